/** REXX's conversions, as programs/pattern/functions/pattern_number_functions_.pl1 has them. */

import { exactly } from './numbers.js';
import { handBack, upperCase, type Workspace } from './workspace.js';

function hexDigit(value: number): number {
  return value + (value < 10 ? 48 : 55);
}

/** Digits with blanks among them are left to guest code. */
function hexValue(code: number): number {
  if (code >= 48 && code <= 57) return code - 48;
  const letter = upperCase(code);
  return letter >= 65 && letter <= 70 ? letter - 55 : handBack();
}

export function c2x(space: Workspace, text: number, length: number): number {
  const { memory } = space;
  const result = space.allocate(2 * length);
  for (let i = 0; i < length; i++) {
    memory[result + 2 * i] = hexDigit((memory[text + i] >> 4) & 15);
    memory[result + 2 * i + 1] = hexDigit(memory[text + i] & 15);
  }
  return result;
}

export function x2c(space: Workspace, text: number, length: number): number {
  const { memory } = space;
  const result = space.allocate((length + 1) >> 1);
  for (let from = -(length & 1), to = result; from < length; from += 2) {
    memory[to++] = (from < 0 ? 0 : hexValue(memory[text + from]) << 4) | hexValue(memory[text + from + 1]);
  }
  return result;
}

/** With a count, only the last digits matter, and they have a sign. */
export function x2d({ memory }: Workspace, text: number, length: number, count = length + 1): number {
  const first = Math.max(length - count, 0);
  let number = 0;
  for (let i = 0; i < length; i++) {
    const digit = hexValue(memory[text + i]);
    if (i === length - count && digit >= 8) number = -1;
    if (i >= first) number = exactly(number * 16 + digit);
  }
  return number;
}

export function c2d(space: Workspace, text: number, length: number, count = length + 1): number {
  return x2d(space, c2x(space, text, length), 2 * length, 2 * count);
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
