// Builds offsets, addresses and pointer expressions, and tells whether two regions of storage can overlap.

import { add, and, constant, divide, known, multiply, powerOfTwo, shift, splitConstant } from './integers.js';
import {
  type Address,
  addressKey,
  addressReads,
  contentReads,
  type Int,
  isConstantOffset,
  type Offset,
  type Pointer,
  type Region,
  Slot,
  withOffset,
} from './nodes.js';

export const NO_OFFSET: Offset = { constant: 0 };

/** `count` units of `bits` bits each. */
export function offsetOf(count: Int, bits: number): Offset {
  const [variable, term] = splitConstant(count);
  const offset: Offset = { constant: Number(term) * bits };
  if (!variable || bits === 0) return offset;
  if (bits % 36 === 0) offset.words = multiply(variable, constant(bits / 36));
  else if (bits % 9 === 0) offset.chars = multiply(variable, constant(bits / 9));
  else offset.bits = multiply(variable, constant(bits));
  return offset;
}

export function addOffsets(first: Offset, second: Offset): Offset {
  const sum = (a?: Int, b?: Int): Int | undefined => (a && b ? add(a, b) : (a ?? b));
  return {
    constant: first.constant + second.constant,
    words: sum(first.words, second.words),
    chars: sum(first.chars, second.chars),
    bits: sum(first.bits, second.bits),
  };
}

/** The largest of 36, 9 and 1 bits that the offset is sure to be a multiple of. */
export function grainOf({ constant: bits, chars, bits: variableBits }: Offset): number {
  if (variableBits || bits % 9 !== 0) return 1;
  return chars || bits % 36 !== 0 ? 9 : 36;
}

/** The offset as a number of units of 36, 9 or 1 bits, rounded up. */
export function countOf(offset: Offset, unit: number): Int {
  if (isConstantOffset(offset)) return constant(Math.ceil(offset.constant / unit));
  const grain = Math.min(unit, grainOf(offset));
  const parts = [
    [offset.words, 36],
    [offset.chars, 9],
    [offset.bits, 1],
  ] as const;
  const total = parts.reduce(
    (sum, [count, bits]) => (count ? add(sum, multiply(count, constant(bits / grain))) : sum),
    constant((offset.constant + unit - grain) / grain),
  );
  const ratio = constant(unit / grain);
  const power = powerOfTwo(ratio);
  return power === undefined ? divide(total, ratio) : shift(total, -power);
}

export function roundUp(offset: Offset, boundary: number): Offset {
  if (isConstantOffset(offset)) return { constant: Math.ceil(offset.constant / boundary) * boundary };
  if (boundary === 72) return offsetOf(and(add(countOf(offset, 36), constant(1)), constant(-2)), 36);
  if (grainOf({ ...offset, constant: 0 }) < boundary) return offsetOf(countOf(offset, boundary), boundary);
  return { ...offset, constant: Math.ceil(offset.constant / boundary) * boundary };
}

export function scaleOffset(offset: Offset, count: Int): Offset {
  if (isConstantOffset(offset)) return offsetOf(count, offset.constant);
  const grain = grainOf(offset);
  return known(count) === 1 ? offset : offsetOf(multiply(countOf(offset, grain), count), grain);
}

export function plus(address: Address, offset: Offset | number): Address {
  const added = typeof offset === 'number' ? { constant: offset } : offset;
  return withOffset(address, addOffsets(address.offset, added));
}

/** `count` units of `bits` bits further on. */
export function advance(address: Address, count: Int, bits: number): Address {
  return plus(address, offsetOf(count, bits));
}

/** The address is sure to be a multiple of this many bits: 36, 9 or 1. */
export function alignmentOf(address: Address): number {
  return Math.min(address.grain, grainOf(address.offset));
}

/** Where in its word a field starts, if that is known. */
export function startInWord({ grain, offset }: Address): number | undefined {
  return grain === 36 && !offset.chars && !offset.bits ? ((offset.constant % 36) + 36) % 36 : undefined;
}

/** The same, if the field also ends in that word. */
export function positionInWord(address: Address, bits: number): number | undefined {
  const position = startInWord(address);
  return position !== undefined && position + bits <= 36 ? position : undefined;
}

export function slotAddress(slot: Slot, pointer?: Pointer): Address {
  return { pointer, slot, offset: NO_OFFSET, grain: 36 };
}

/** What a pointer points at, given that it is a multiple of `grain` bits. */
export function target(pointer: Pointer, grain = 36): Address {
  if (pointer.op !== 'address' || grainOf(pointer.address.offset) < grain) return { pointer, offset: NO_OFFSET, grain };
  return { ...pointer.address, grain: Math.max(grain, pointer.address.grain) };
}

export const FRAME: Pointer = { op: 'frame', key: 'sp', reads: [] };

export function pointerTo(address: Address): Pointer {
  const { pointer, slot, offset } = address;
  if (pointer && !slot && offset.constant === 0 && isConstantOffset(offset)) return pointer;
  return { op: 'address', address, key: `&[${addressKey(address)}]`, reads: addressReads(address) };
}

/** A pointer that the program may keep and store through. */
export function expose(address: Address): Pointer {
  if (address.slot) address.slot.escapes = true;
  return pointerTo(address);
}

export function loadPointer(address: Address, packed = false): Pointer {
  const key = `${packed ? 'p' : 'P'}[${addressKey(address)}]`;
  return { op: packed ? 'loadPacked' : 'loadPointer', address, key, reads: contentReads(address, packed ? 36 : 72) };
}

export function derivePointer(op: 'segmentBase' | 'wordStart', operand: Pointer): Pointer {
  return { op, operand, key: `${op}(${operand.key})`, reads: operand.reads };
}

function headerSlot(offset: number, escapes = false): Slot {
  return Object.assign(new Slot('frame', 2), { offset, escapes });
}

/** The fixed words of a stack frame: see docs/calling-convention.md. */
export const FRAME_HEADER = {
  previous: headerSlot(16),
  next: headerSlot(18, true),
  returnPointer: headerSlot(20),
  linkage: headerSlot(24),
  argumentList: headerSlot(26),
  display: headerSlot(28),
  onUnits: headerSlot(30, true),
};
export const FRAME_HEADER_WORDS = 32;
export const SEGMENT_WORDS = 255 * 1024;

export function headerPointer(field: keyof typeof FRAME_HEADER, frame = FRAME): Pointer {
  return loadPointer(slotAddress(FRAME_HEADER[field], frame));
}

/** How many bits `second` lies after `first`, if that is a constant. */
export function distance(first: Address, second: Address): number | undefined {
  const variablePart = (address: Address): string => addressKey(plus(address, -address.offset.constant));
  return variablePart(first) === variablePart(second) ? second.offset.constant - first.offset.constant : undefined;
}

/** `escapes` tells whether a pointer can reach a slot. */
export function mayOverlap(first: Region, second: Region, escapes: (slot: Slot) => boolean): boolean {
  const [a, b] = [first.address, second.address];
  if (a.slot !== b.slot) {
    const slot = a.slot && b.slot ? undefined : (a.slot ?? b.slot);
    return slot !== undefined && slot.section !== 'text' && escapes(slot);
  }
  if (a.pointer?.key !== b.pointer?.key || !isConstantOffset(a.offset) || !isConstantOffset(b.offset)) return true;
  const gap = b.offset.constant - a.offset.constant;
  return gap >= 0 ? gap < first.bits : -gap < second.bits;
}
