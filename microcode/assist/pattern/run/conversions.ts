/** REXX's conversions, as programs/pattern/functions/pattern_number_functions_.pl1 has them. */

import { exactly } from './numbers.js';
import { BLANK, handBack, upperCase, type Workspace } from './workspace.js';

function hexDigit(value: number): number {
  return value + (value < 10 ? 48 : 55);
}

/** 16 if it is no digit. */
function hexValue(code: number): number {
  if (code >= 48 && code <= 57) return code - 48;
  const letter = upperCase(code);
  return letter >= 65 && letter <= 70 ? letter - 55 : 16;
}

/** How many digits of so many bits a text has, or -1. Blanks may stand between bytes, or between fours of bits. */
export function countDigits({ memory }: Workspace, text: number, length: number, bits: 1 | 4): number {
  let count = 0;
  for (let i = length - 1; i >= 0; i--) {
    const code = memory[text + i];
    if (hexValue(code) < 1 << bits) count++;
    else if (code !== BLANK || i === 0 || i === length - 1 || count % (bits === 4 ? 2 : 4) !== 0) return -1;
  }
  return count;
}

function toDigits(space: Workspace, text: number, length: number, bits: 1 | 4): number {
  const { memory } = space;
  const result = space.allocate((length * 8) / bits);
  for (let i = 0, to = result; i < length; i++) {
    for (let shift = 8 - bits; shift >= 0; shift -= bits) {
      memory[to++] = hexDigit((memory[text + i] >> shift) & ((1 << bits) - 1));
    }
  }
  return result;
}

function fromDigits(space: Workspace, text: number, length: number, bits: 1 | 4): number {
  const { memory } = space;
  const count = countDigits(space, text, length, bits);
  if (count < 0) handBack();
  const result = space.allocate((count * bits + 7) >> 3);
  for (let at = text, to = result, pending = 0, held = (-count * bits) & 7; at < text + length; at++) {
    if (memory[at] === BLANK) continue;
    pending = (pending << bits) | hexValue(memory[at]);
    held += bits;
    if (held < 8) continue;
    memory[to++] = pending;
    pending = held = 0;
  }
  return result;
}

export const c2b = (space: Workspace, text: number, length: number): number => toDigits(space, text, length, 1);
export const c2x = (space: Workspace, text: number, length: number): number => toDigits(space, text, length, 4);
export const b2c = (space: Workspace, text: number, length: number): number => fromDigits(space, text, length, 1);
export const x2c = (space: Workspace, text: number, length: number): number => fromDigits(space, text, length, 4);

/** With a count, only so many hexadecimal digits at the end matter, and they have a sign. */
function integerOf({ memory }: Workspace, text: number, length: number, count = 2 * length + 1): number {
  const first = 2 * length - count;
  let number = 0;
  for (let i = Math.max(first, 0); i < 2 * length; i++) {
    const digit = (memory[text + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15;
    number = exactly((i === first && digit >= 8 ? -1 : number) * 16 + digit);
  }
  return number;
}

export function x2d(space: Workspace, text: number, length: number, count?: number): number {
  return integerOf(space, x2c(space, text, length), space.length, count);
}

export function c2d(space: Workspace, text: number, length: number, count?: number): number {
  return integerOf(space, text, length, count === undefined ? undefined : 2 * count);
}

/** With a count it is in two's complement. */
export function d2x(space: Workspace, number: number, count?: number): number {
  if (count === undefined && number < 0) handBack();
  const result = space.allocate(count ?? Math.max((35 - Math.clz32(number)) >> 2, 1));
  for (let at = result + space.length - 1, rest = number; at >= result; at--, rest >>= 4) {
    space.memory[at] = hexDigit(rest & 15);
  }
  return result;
}

export function d2c(space: Workspace, number: number, count?: number): number {
  return x2c(space, d2x(space, number, count === undefined ? undefined : 2 * count), space.length);
}
