/**
 * REXX's functions on characters, as programs/pattern/functions/pattern_string_functions_.pl1 has them.
 *
 * A string argument comes as its index and its length; a character or an option comes as a code.
 */

import { countDigits } from './conversions.js';
import { readNumber } from './numbers.js';
import { BLANK, handBack, OPTION, type Workspace } from './workspace.js';

/** Longer than any string. */
export const ALL = 1 << 20;

/** Copies `count` characters from an offset in a text, padded where it has none, and returns the end of the copy. */
function putPart(
  space: Workspace,
  to: number,
  text: number,
  length: number,
  offset: number,
  count: number,
  pad: number,
): number {
  const present = Math.max(Math.min(count, length - offset), 0);
  return space.fill(present > 0 ? space.copy(to, text + offset, present) : to, pad, count - present);
}

export function compare(
  space: Workspace,
  one: number,
  oneLength: number,
  other: number,
  otherLength: number,
  pad = BLANK,
): number {
  const { memory } = space;
  for (let i = 0; i < oneLength || i < otherLength; i++) {
    if ((i < oneLength ? memory[one + i] : pad) !== (i < otherLength ? memory[other + i] : pad)) return i + 1;
  }
  return 0;
}

export function copies(space: Workspace, text: number, length: number, count: number): number {
  const result = space.allocate(length * count);
  if (length === 1) space.fill(result, space.memory[text], count);
  else for (let to = result; to < result + length * count; ) to = space.copy(to, text, length);
  return result;
}

export function delstr(space: Workspace, text: number, length: number, start: number, count = ALL): number {
  const kept = Math.min(start - 1, length);
  const deleted = Math.min(count, length - kept);
  const result = space.allocate(length - deleted);
  space.copy(space.copy(result, text, kept), text + kept + deleted, length - kept - deleted);
  return result;
}

export function insert(
  space: Workspace,
  text: number,
  length: number,
  target: number,
  targetLength: number,
  after = 0,
  count = length,
  pad = BLANK,
): number {
  const spare = Math.max(targetLength - after, 0);
  const result = space.allocate(after + count + spare);
  const end = putPart(space, putPart(space, result, target, targetLength, 0, after, pad), text, length, 0, count, pad);
  putPart(space, end, target, targetLength, after, spare, pad);
  return result;
}

export function overlay(
  space: Workspace,
  text: number,
  length: number,
  target: number,
  targetLength: number,
  start = 1,
  count = length,
  pad = BLANK,
): number {
  const total = Math.max(targetLength, start - 1 + count);
  const result = space.allocate(total);
  putPart(space, result, target, targetLength, 0, total, pad);
  putPart(space, result + start - 1, text, length, 0, count, pad);
  return result;
}

export function lastpos(
  space: Workspace,
  needle: number,
  needleLength: number,
  text: number,
  length: number,
  end = ALL,
): number {
  if (needleLength === 0) return 0;
  const { memory } = space;
  for (let offset = Math.min(end, length) - needleLength; offset >= 0; offset--) {
    if (memory[text + offset] !== memory[needle]) continue;
    if (space.equals(text + offset, needle, needleLength)) return offset + 1;
    space.step();
  }
  return 0;
}

export function reverse(space: Workspace, text: number, length: number): number {
  const { memory } = space;
  const result = space.allocate(length);
  for (let i = 0; i < length; i++) memory[result + i] = memory[text + length - 1 - i];
  return result;
}

/** Each character's own code, except while `translate` runs. */
const mapping = Uint16Array.from({ length: 512 }, (_, code) => code);

export function translate(
  space: Workspace,
  text: number,
  length: number,
  images?: number,
  imageCount = 0,
  originals?: number,
  originalCount = 256,
  pad = BLANK,
): number {
  const { memory } = space;
  const result = space.allocate(length);
  // Backwards, so that the first of two equal originals counts.
  for (let i = originalCount - 1; i >= 0; i--) {
    const image = images !== undefined && i < imageCount ? memory[images + i] : pad;
    mapping[originals === undefined ? i : memory[originals + i]] = image;
  }
  for (let i = 0; i < length; i++) memory[result + i] = mapping[memory[text + i]];
  for (let i = 0; i < originalCount; i++) {
    const original = originals === undefined ? i : memory[originals + i];
    mapping[original] = original;
  }
  return result;
}

export function xrange(space: Workspace, first = 0, last = 255): number {
  const result = space.allocate(((last - first) & 255) + 1);
  for (let i = 0; i < space.length; i++) space.memory[result + i] = (first + i) & 255;
  return result;
}

/** BITAND, BITOR or BITXOR. Without a pad, the end of the longer string stays as it is. */
function bitwise(combine: (one: number, other: number) => number, neutral: number) {
  return (space: Workspace, one: number, oneLength: number, other = 0, otherLength = 0, pad = neutral): number => {
    const { memory } = space;
    const result = space.allocate(Math.max(oneLength, otherLength));
    for (let i = 0; i < space.length; i++) {
      memory[result + i] = combine(i < oneLength ? memory[one + i] : pad, i < otherLength ? memory[other + i] : pad);
    }
    return result;
  };
}

export const bitand = bitwise((one, other) => one & other, 511);
export const bitor = bitwise((one, other) => one | other, 0);
export const bitxor = bitwise((one, other) => one ^ other, 0);

const LOWER_CASE = 'abcdefghijklmnopqrstuvwxyz';
const LETTERS = LOWER_CASE + LOWER_CASE.toUpperCase();
const DIGITS = '0123456789';

function setOf(characters: string): Uint8Array {
  const members = new Uint8Array(512);
  for (const character of characters) members[character.charCodeAt(0)] = 1;
  return members;
}

const TYPE_MEMBERS = new Map<number, Uint8Array>([
  [OPTION.A, setOf(LETTERS + DIGITS)],
  [OPTION.L, setOf(LOWER_CASE)],
  [OPTION.M, setOf(LETTERS)],
  [OPTION.S, setOf(`${LETTERS}${DIGITS}_#@$}{\\!~\`.?`)],
  [OPTION.U, setOf(LOWER_CASE.toUpperCase())],
]);

function isOfType(space: Workspace, text: number, length: number, type: number): boolean {
  const { memory } = space;
  if (type === OPTION.B || type === OPTION.X) return countDigits(space, text, length, type === OPTION.B ? 1 : 4) >= 0;
  let at = text;
  if (type === OPTION.N || type === OPTION.W) {
    const number = readNumber(space, text, length);
    while (at < text + length && memory[at] === BLANK) at++;
    return (number | 0) === number && at < text + length;
  }
  const members = TYPE_MEMBERS.get(type) ?? handBack();
  while (at < text + length && members[memory[at]] === 1) at++;
  return length > 0 && at === text + length;
}

export function datatype(space: Workspace, text: number, length: number, type?: number): number {
  if (type === undefined) return space.giveString(isOfType(space, text, length, OPTION.N) ? 'NUM' : 'CHAR');
  return space.giveString(isOfType(space, text, length, type) ? '1' : '0');
}
