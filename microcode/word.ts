/**
 * Arithmetic on 36-bit words. A word is a number from 0 to 2^36 - 1, which a double holds exactly.
 * Bit 0 is the most significant.
 */

export type Word = number;

export const WORD_MODULUS = 2 ** 36;
export const WORD_MASK = WORD_MODULUS - 1;
export const SIGN_BIT = 2 ** 35;
export const HALF_MODULUS = 0o1000000;
export const HALF_MASK = 0o777777;
export const HALF_SIGN_BIT = 0o400000;

const POWERS = Float64Array.from({ length: 37 }, (_, exponent) => 2 ** exponent);
const RECIPROCALS = POWERS.map((power) => 1 / power);

export function upper(word: Word): number {
  return (word * (1 / HALF_MODULUS)) | 0;
}

export function lower(word: Word): number {
  return word & HALF_MASK;
}

export function join(upperHalf: number, lowerHalf: number): Word {
  return upperHalf * HALF_MODULUS + lowerHalf;
}

/** The two's complement value of a word. */
export function signed(word: Word): number {
  return word >= SIGN_BIT ? word - WORD_MODULUS : word;
}

/** The word for a value from -2^36 to 2^36 - 1. */
export function unsigned(value: number): Word {
  return value < 0 ? value + WORD_MODULUS : value + 0; // Adding 0 turns minus zero into zero.
}

export function and(left: Word, right: Word): Word {
  return join(upper(left) & upper(right), lower(left) & lower(right));
}

export function or(left: Word, right: Word): Word {
  return join(upper(left) | upper(right), lower(left) | lower(right));
}

export function xor(left: Word, right: Word): Word {
  return join(upper(left) ^ upper(right), lower(left) ^ lower(right));
}

export function not(word: Word): Word {
  return WORD_MASK - word;
}

/** A logical shift by 0 or more places. */
export function shiftRight(word: Word, places: number): Word {
  return places >= 36 ? 0 : Math.floor(word * RECIPROCALS[places]);
}

export function shiftLeft(word: Word, places: number): Word {
  return places >= 36 ? 0 : lowBits(word, 36 - places) * POWERS[places];
}

export function lowBits(word: Word, count: number): Word {
  return word - Math.floor(word * RECIPROCALS[count]) * POWERS[count];
}

/** The `width` bits that start at bit `first`. */
export function field(word: Word, first: number, width: number): number {
  return lowBits(shiftRight(word, 36 - first - width), width);
}

/** The word with `value` in place of the `width` bits that start at bit `first`. */
export function withField(word: Word, first: number, width: number, value: number): Word {
  return word + (value - field(word, first, width)) * POWERS[36 - first - width];
}

/** The signed offset in the low 15 bits of an address whose top three bits name a pointer register. */
export function pointerOffset(address: number): number {
  return (address << 17) >> 17;
}
