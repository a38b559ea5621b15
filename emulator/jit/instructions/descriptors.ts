/** What the translators of character strings and of bit strings share. */

import { TRUNCATION_FAULT_FLAG } from '../../../microcode/eis/character-strings.js';
import { LENGTH_MASK, LONG_STRING, MF, modificationField } from '../../../microcode/eis/descriptors.js';
import { REGISTER, REGISTER_MASK } from '../../../microcode/tags.js';
import { i32, type Value, when } from '../../../microcode/wasm/code.js';
import type { BlockBuilder } from '../block.js';
import { STRING_BUDGET } from '../cells.js';
import { type Address, isDirect, registerCount, startAddress } from '../operands.js';
import type { Instruction } from '../source.js';

/** A checked string: where it starts, and its length. */
export interface Text {
  readonly start: Value;
  readonly length: Value;
}

export const fieldOf = ({ upper, lower }: Instruction, number: number): number =>
  modificationField(upper, lower, number);

/** Whether a descriptor is in line, and its registers are legal. Descriptors are numbered from 1. */
export function isPlain(instruction: Instruction, number: number): boolean {
  const modification = fieldOf(instruction, number);
  const register = instruction.descriptors[number - 1].lower & REGISTER_MASK;
  const givesNoLength = isDirect(register) || register === REGISTER.n || register === REGISTER.ic;
  if (modification & MF.registerLength && givesNoLength) return false;
  return (modification & MF.indirect) === 0 && !isDirect(modification & REGISTER_MASK);
}

/** A descriptor's word address, the register that adds characters or bits to it, and its lower half. */
export function readDescriptor(b: BlockBuilder, number: number): { address: Address; register: number; lower: number } {
  const modification = fieldOf(b.instruction, number);
  const { upper, lower } = b.instruction.descriptors[number - 1];
  const register = modification & REGISTER_MASK;
  const addsWords = register === REGISTER.ic;
  const address = startAddress(b, upper, (modification & MF.pointer) !== 0, addsWords ? register : REGISTER.n);
  return { address, register: addsWords ? REGISTER.n : register, lower };
}

export function lengthOf(b: BlockBuilder, number: number): Value {
  const { lower } = b.instruction.descriptors[number - 1];
  if ((fieldOf(b.instruction, number) & MF.registerLength) === 0) return lower & 0o7777;
  const length = b.hold(i32.and(registerCount(b, lower & REGISTER_MASK), LENGTH_MASK));
  const budget = i32.load(0, STRING_BUDGET.home);
  const charge = i32.store(0, i32.sub(budget, length), STRING_BUDGET.home);
  b.emit(when(i32.gtU(length, LONG_STRING), charge, b.bailCode(i32.ltS(budget, 0))));
  return length;
}

/** Whether a move loses part of its source. Bails out if that is to fault. */
export function checkTruncation(b: BlockBuilder, source: Text, target: Text): Value {
  const truncated = b.hold(i32.gtU(source.length, target.length));
  if (b.instruction.upper & TRUNCATION_FAULT_FLAG) b.bailIf(truncated);
  return truncated;
}
