/**
 * Words as translated code holds them.
 *
 * In a register, a word is a 64-bit integer with its sign extended, and a half word is an unsigned 32-bit one.
 * In memory they are spread: each 9-bit character has 16 bits, the first character lowest.
 * Functions that use an operand twice need it to be a local or a constant.
 */

import { segmentOfSlot, slotOf } from '../../microcode/slots.js';
import { type Code, i32, i64, type Value } from '../../microcode/wasm/code.js';
import { DESCRIPTOR_CACHE } from '../layout.js';

const FIRST_CHARACTERS = 0x000001ff_000001ffn;
const SPREAD_SEGMENT_MASK = 0x1ff003f;

export const signExtend = (value: Value): Value => i64.shrS(i64.shl(value, 28), 28);
export const zeroExtend = (word: Value): Value => i64.and(word, 2 ** 36 - 1);
export const upperOf = (word: Value): Value => i32.and(i32.wrap(i64.shrU(word, 18)), 0o777777);
export const lowerOf = (word: Value): Value => i32.and(i32.wrap(word), 0o777777);

/** The word with this upper half and zeros below. */
export const inUpperHalf = (half: Value): Value => i64.shrS(i64.shl(i64.extendU(half), 46), 28);

/** Multiplying a spread half by this puts its two characters side by side in the top 18 bits. */
const GATHER = 2n ** 55n + 2n ** 30n;

export function loadWord(address: Value, offset: number): Value {
  const gathered = (byte: number): Value => i64.mul(i64.load32(address, offset + byte), GATHER);
  return i64.or(i64.shl(i64.shrS(gathered(0), 46), 18), i64.shrU(gathered(4), 46));
}

export function spreadWord(word: Value): Value {
  // With a half in each 32 bits, both can be spread at once. The masks drop whatever else comes along.
  const halves = i64.or(i64.extendU(i32.wrap(i64.shrU(word, 18))), i64.shl(word, 32));
  return i64.or(i64.and(i64.shrU(halves, 9), FIRST_CHARACTERS), i64.shl(i64.and(halves, FIRST_CHARACTERS), 16));
}

export const spreadHalf = (half: Value): Value => i32.or(i32.shrU(half, 9), i32.shl(i32.and(half, 0o777), 16));
export const gatherHalf = (spread: Value): Value => i32.or(i32.shl(i32.and(spread, 0o777), 9), i32.shrU(spread, 16));

export function loadHalf(address: Value, offset: number): Value {
  return i32.or(i32.shl(i32.load16(address, offset), 9), i32.load16(address, offset + 2));
}

/** A segment number is held as its key: the byte offset of its ring 0 slot in the descriptor cache. */
export const keyOfSegment = (segment: number): number => 4 * slotOf(0, segment);
export const segmentOfKey = (key: number): number => segmentOfSlot(key >> 2);
export const keyOfSpread = (spread: Value): Value => i32.rotl(i32.and(spread, SPREAD_SEGMENT_MASK), 21);
export const spreadOfKey = (key: Value): Value => i32.rotl(key, 11);

const SLOT_BYTES_PER_RING = 4 * slotOf(1, 0);

/** The key that leads `slotElement`, given the ring `least`, to the slot of a ring that may be higher. */
export function slotKey(ring: Value, key: Value, least: number): Value {
  return i32.add(key, i32.mul(i32.sub(ring, least), SLOT_BYTES_PER_RING));
}

export function slotElement(ring: Value, key: Value, element: number): Code {
  const least = typeof ring === 'number' ? ring : 0;
  return i32.load(slotKey(ring, key, least), DESCRIPTOR_CACHE + 4 * element + least * SLOT_BYTES_PER_RING);
}

/** A bit offset, which is below 64, divided by 9. */
export const characterAtBit = (bit: Value): Value => i32.shrU(i32.mul(bit, 57), 9);
