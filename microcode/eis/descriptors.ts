/** Decodes the descriptors that follow a multiword (EIS) instruction. They are numbered from 1. */

import { registerCount, registerOffset, startAddress } from '../address.js';
import type { Cpu } from '../cpu.js';
import { illegalProcedure } from '../faults.js';
import { READ } from '../hardware.js';
import { POINTER_FLAG, REGISTER, REGISTER_MASK } from '../tags.js';
import { HALF_MASK } from '../word.js';
import { Operand } from './operand.js';
import { type UnitSize, unitAtBit } from './units.js';

/** The flags of a modification field. Its low four bits name a register that adds characters or bits. */
export enum MF {
  pointer = 0o100,
  registerLength = 0o040,
  indirect = 0o020,
}

/** Of a length in a register, this many bits count. */
export const LENGTH_MASK = 2 ** 24 - 1;

/** An instruction on a string longer than this gives way to a QUIT, since a few thousand of them can take seconds. */
export const LONG_STRING = 4096;

/** No instruction outlives its operands, so these are used again and again. */
const operands = [new Operand(), new Operand(), new Operand()];

export function modificationField(upperHalf: number, lowerHalf: number, number: number): number {
  return (number === 1 ? lowerHalf : upperHalf) & 0o177;
}

export function alphanumericUnit(descriptor: number): UnitSize {
  const type = (descriptor >> 13) & 3;
  if (type === 3) throw illegalProcedure('ill_proc');
  return type === 0 ? 9 : type === 1 ? 6 : 4;
}

export function numericUnit(descriptor: number): UnitSize {
  return descriptor & 0o40000 ? 4 : 9;
}

/** The unit of its word at which a descriptor starts. */
export function startOf(descriptor: number, size: UnitSize): number {
  if (size === 9) return descriptor >> 16;
  if (size === 1) {
    const bit = (descriptor >> 12) & 0o17;
    if (bit > 8) throw illegalProcedure('ill_proc');
    return (descriptor >> 16) * 9 + bit;
  }
  if (size === 6 && descriptor >> 15 > 5) throw illegalProcedure('ill_proc');
  return descriptor >> 15;
}

function fieldOf(cpu: Cpu, number: number): number {
  return modificationField(cpu.instructionUpper, cpu.instructionLower, number);
}

/** Forms the word address in an argument word at an absolute address. */
function formArgument(cpu: Cpu, at: number): void {
  const lowerHalf = cpu.store.readLower(at);
  const register = lowerHalf & REGISTER_MASK;
  if (register === REGISTER.du || register === REGISTER.dl) throw illegalProcedure('ill_mod');
  startAddress(cpu, cpu.store.readUpper(at), (lowerHalf & POINTER_FLAG) !== 0);
  cpu.address = (cpu.address + registerOffset(cpu, register)) & HALF_MASK;
}

/** The absolute address of a descriptor. The instruction goes on after the last one that is located. */
function locateDescriptor(cpu: Cpu, number: number, modification: number): number {
  const at = cpu.locateInstruction(cpu.after(number));
  cpu.next = cpu.after(number + 1);
  if ((modification & MF.indirect) === 0) return at;
  formArgument(cpu, at);
  return cpu.locate(READ, cpu.address);
}

function lengthIn(cpu: Cpu, register: number): number {
  const usable = register !== REGISTER.du && register !== REGISTER.ic && register !== REGISTER.dl;
  if (!usable || register === REGISTER.n) throw illegalProcedure('ill_mod');
  return registerCount(cpu, register) & LENGTH_MASK;
}

function decode(cpu: Cpu, number: number, at: number, size: UnitSize, lengthMask: number): Operand {
  const modification = fieldOf(cpu, number);
  const descriptor = cpu.store.readLower(at);
  const register = modification & REGISTER_MASK;
  if (register === REGISTER.du || register === REGISTER.dl) throw illegalProcedure('ill_mod');
  const length = modification & MF.registerLength ? lengthIn(cpu, descriptor & REGISTER_MASK) : descriptor & lengthMask;
  if (length > LONG_STRING && cpu.ring !== 0) cpu.pollQuit();
  startAddress(cpu, cpu.store.readUpper(at), (modification & MF.pointer) !== 0);
  let units = startOf(descriptor, size) + unitAtBit(size, cpu.tprBit);
  if (register === REGISTER.ic) cpu.address += cpu.ic;
  else if (register !== REGISTER.n) units += registerCount(cpu, register);
  const operand = operands[number - 1];
  operand.descriptor = descriptor;
  return operand.startAt(cpu, size, units, length);
}

/** An alphanumeric operand, whose own type is ignored if `size` is given. */
export function characterOperand(cpu: Cpu, number: number, size?: UnitSize): Operand {
  const at = locateDescriptor(cpu, number, fieldOf(cpu, number));
  return decode(cpu, number, at, size ?? alphanumericUnit(cpu.store.readLower(at)), 0o7777);
}

export function bitOperand(cpu: Cpu, number: number): Operand {
  return decode(cpu, number, locateDescriptor(cpu, number, fieldOf(cpu, number)), 1, 0o7777);
}

export function numericOperand(cpu: Cpu, number: number, size?: UnitSize): Operand {
  const at = locateDescriptor(cpu, number, fieldOf(cpu, number));
  const operand = decode(cpu, number, at, size ?? numericUnit(cpu.store.readLower(at)), 0o77);
  operand.length &= 0o77;
  return operand;
}

/** A word address with no modification field, as a string of 9-bit characters: a table, or a result. */
export function argumentOperand(cpu: Cpu, number: number, length: number): Operand {
  formArgument(cpu, locateDescriptor(cpu, number, 0));
  return operands[number - 1].startAt(cpu, 9, 0, length);
}

/** The one or two characters that `scm` and `scd` look for, the first of them in the high bits. */
export function soughtCharacters(cpu: Cpu, size: UnitSize, count: 1 | 2): number {
  const modification = fieldOf(cpu, 2);
  if ((modification & REGISTER_MASK) === REGISTER.du) {
    const characters = cpu.store.readUpper(locateDescriptor(cpu, 2, modification));
    const pair = size === 9 ? characters : size === 6 ? characters >> 6 : (characters >> 9) & 0xff;
    return count === 2 ? pair : pair >> size;
  }
  const operand = characterOperand(cpu, 2, size);
  operand.length = count;
  return count === 2 ? (operand.get(cpu, 0) << size) | operand.get(cpu, 1) : operand.get(cpu, 0);
}
