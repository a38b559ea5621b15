// Packs constant strings into words, and unpacks them. A string has one code unit for each character or bit.

import type { Word } from '../../object/module.js';
import type { Unit } from '../syntax/tree.js';

/** What one unit counts for in its word. */
function weight(bit: number, unit: Unit): number {
  return 2 ** (36 - unit - (bit % 36));
}

/** Adds the text to the words from bit `start` on, where they must be zero. */
export function packTextInto(words: Word[], start: number, unit: Unit, text: string): void {
  for (let index = 0, bit = start; index < text.length; index++, bit += unit) {
    words[Math.floor(bit / 36)] += text.charCodeAt(index) * weight(bit, unit);
  }
}

export function packText(unit: Unit, text: string): Word[] {
  const words: Word[] = new Array(Math.ceil((text.length * unit) / 36)).fill(0);
  packTextInto(words, 0, unit, text);
  return words;
}

export function unpackText(words: Word[], start: number, unit: Unit, length: number): string {
  let text = '';
  for (let bit = start; text.length < length; bit += unit) {
    text += String.fromCharCode(Math.floor(words[Math.floor(bit / 36)] / weight(bit, unit)) % 2 ** unit);
  }
  return text;
}

export function textToInteger(unit: Unit, text: string): bigint {
  return [...text].reduce((value, character) => (value << BigInt(unit)) + BigInt(character.charCodeAt(0)), 0n);
}

/** The low bits of a two's complement value. */
export function integerToBits(value: bigint, bits: number): string {
  const digits = BigInt.asUintN(bits, value).toString(2).padStart(bits, '0');
  return bits === 0 ? '' : digits.replaceAll('0', '\0').replaceAll('1', '\x01');
}
