// Packing and unpacking of 36-bit words, for the translators and the object format.

import type { Word } from './module.js';

export const HALF_MODULUS = 2 ** 18;

/** The most words that a segment holds. */
export const SEGMENT_WORDS = 255 * 1024;

/** The low `bits` bits of an integer in two's complement. */
export function lowBits(value: number, bits: number): number {
  const modulus = 2 ** bits;
  return value - Math.floor(value / modulus) * modulus;
}

export const joinHalves = (upper: number, lower: number): Word =>
  lowBits(upper, 18) * HALF_MODULUS + lowBits(lower, 18);
export const upperHalf = (word: Word): number => Math.floor(word / HALF_MODULUS);
export const lowerHalf = (word: Word): number => word % HALF_MODULUS;

/** Bits `first` to `last` of a word, where bit 0 is the most significant. */
export const bitField = (word: Word, first: number, last: number): number =>
  Math.floor(word / 2 ** (35 - last)) % 2 ** (last - first + 1);

/** The value of the low `bits` bits as a two's complement number. */
export const signExtend = (value: number, bits: number): number =>
  value >= 2 ** (bits - 1) ? value - 2 ** bits : value;

export const octal = (value: number, digits = 0): string => value.toString(8).padStart(digits, '0');

/** Four 9-bit characters to a word. Zeros fill the last one. */
export function charactersToWords(characters: ArrayLike<number>): Word[] {
  const words: Word[] = [];
  const half = (at: number): number => ((characters[at] ?? 0) << 9) | (characters[at + 1] ?? 0);
  for (let at = 0; at < characters.length; at += 4) words.push(half(at) * HALF_MODULUS + half(at + 2));
  return words;
}

export function wordsToCharacters(words: readonly Word[]): Uint16Array {
  const characters = new Uint16Array(words.length * 4);
  words.forEach((word, index) => {
    const upper = upperHalf(word);
    const lower = word - upper * HALF_MODULUS;
    characters[index * 4] = upper >> 9;
    characters[index * 4 + 1] = upper & 0o777;
    characters[index * 4 + 2] = lower >> 9;
    characters[index * 4 + 3] = lower & 0o777;
  });
  return characters;
}

/** Text as UTF-8, one byte to a character. */
export const textToWords = (text: string): Word[] => charactersToWords(new TextEncoder().encode(text));
