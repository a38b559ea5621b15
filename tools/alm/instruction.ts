// Machine instructions, from the one opcode table.

import { type Modifier, type Opcode, opcodeByMnemonic } from '../../microcode/opcodes.js';
import type { Word } from '../object/module.js';
import { type Address, addressWord, readAddress } from './address.js';
import type { Assembly } from './assembly.js';
import { assembleMultiword } from './eis.js';
import { readInRange } from './expression.js';
import {
  endingAt,
  INHIBIT_FLAG,
  numbered,
  POINTER_FLAG,
  POINTER_NAMES,
  REGISTER_NAMES,
  REPEAT_CONDITIONS,
  REPEAT_FLAGS,
  TAG,
  TALLY_TAG_NAMES,
} from './notation.js';

const CONDITION_BITS = numbered(REPEAT_CONDITIONS, 11);

/** Instructions whose bits 0-2 name an address register even with the pointer flag off. */
export const ADDS_TO_POINTER = /^[as](?:[469]?b|w)d$/;

/** The statement for a mnemonic, if there is one. `eppbp` is `epp2`, and `a9bdx` is `a9bd` with the pointer flag off. */
export function instructionNamed(name: string): ((assembly: Assembly) => void) | undefined {
  const pointer = POINTER_NAMES.indexOf(name.slice(-2));
  const clearsPointer = name.endsWith('x') && ADDS_TO_POINTER.test(name.slice(0, -1));
  const opcode =
    opcodeByMnemonic(clearsPointer ? name.slice(0, -1) : name) ??
    (pointer < 0 ? undefined : opcodeByMnemonic(`${name.slice(0, -2)}${pointer}`));
  if (!opcode) return undefined;
  if (opcode.descriptors > 0) return (assembly) => assembleMultiword(assembly, opcode, operationBits(assembly, opcode));
  return (assembly) => assembly.emit([readInstruction(assembly, opcode, clearsPointer)]);
}

/** Emits an instruction that the assembler itself writes. */
export function emitInstruction(assembly: Assembly, mnemonic: string, address: Address): void {
  const opcode = opcodeByMnemonic(mnemonic);
  if (!opcode) throw new Error(`${mnemonic} is not in the opcode table`);
  assembly.emit([instructionWord(assembly, opcode, address)]);
}

const operationBits = (assembly: Assembly, opcode: Opcode): Word =>
  endingAt(opcode.code, 27) + (assembly.inhibit ? INHIBIT_FLAG : 0);

function readInstruction(assembly: Assembly, opcode: Opcode, clearsPointer: boolean): Word {
  const repeatFlags = REPEAT_FLAGS.get(opcode.mnemonic);
  if (repeatFlags !== undefined) return readRepeat(assembly, opcode, repeatFlags);

  const address = readAddress(assembly, opcode.hasTag);
  if (!opcode.hasTag && assembly.scanner.acceptComma())
    address.tag = readInRange(assembly, 'The mask', 0, 0o77, 'boolean');
  if (ADDS_TO_POINTER.test(opcode.mnemonic) && address.pointer === undefined) {
    assembly.report(`${opcode.mnemonic} needs a pointer register.`, address.position ?? 0);
    return 0;
  }
  return instructionWord(assembly, opcode, address) - (clearsPointer ? POINTER_FLAG : 0);
}

function instructionWord(assembly: Assembly, opcode: Opcode, address: Address): Word {
  const modifier = illegalModifier(opcode, address.tag);
  if (modifier) assembly.report(`${opcode.mnemonic} cannot take the modifier ${modifier}.`, address.position ?? 0);
  return addressWord(assembly, address) + operationBits(assembly, opcode);
}

/** The name of the modifier, if the processor would refuse this tag on this instruction. */
export function illegalModifier(opcode: Opcode, tag: number): Modifier | undefined {
  const names = modifiersOf(tag);
  return opcode.illegalModifiers.find((modifier) => names.includes(modifier));
}

/** The names under which the opcode table may forbid a tag. */
function modifiersOf(tag: number): string[] {
  const register = tag & TAG.registerMask;
  const tagClass = tag & TAG.classMask;
  if (tagClass === TAG.tally) return ['it', TALLY_TAG_NAMES[register]];
  if (tagClass === TAG.registerIndirect) return ['ri'];
  return tagClass === TAG.indirectRegister ? ['ir'] : [REGISTER_NAMES[register]];
}

/** repeat = tally "," delta { "," condition } */
function readRepeat(assembly: Assembly, opcode: Opcode, flags: number): Word {
  const { scanner } = assembly;
  const tally = readInRange(assembly, 'The tally', 0, 256) % 256;
  scanner.expectComma();
  const delta = readInRange(assembly, 'The delta', 0, 63);
  let conditions = 0;
  while (scanner.acceptComma()) {
    const bit = scanner.acceptKeyword(CONDITION_BITS);
    if (bit === undefined) throw scanner.expected(`one of ${REPEAT_CONDITIONS.join(', ')}`);
    conditions |= 1 << (17 - bit);
  }
  return (
    endingAt(tally, 7) +
    endingAt(flags, 10) +
    endingAt(conditions, 17) +
    endingAt(opcode.code, 27) +
    INHIBIT_FLAG +
    delta
  );
}
