/**
 * REXX's functions on characters, as programs/pattern/functions/pattern_string_functions_.pl1 has them.
 *
 * A string argument comes as its index and its length; a character or an option comes as a code.
 */

import { readNumber } from './numbers.js';
import { BLANK, handBack, upperCase, type Workspace } from './workspace.js';

/** Longer than any string. */
export const ALL = 1 << 20;

const OPTION = { A: 65, B: 66, L: 76, M: 77, N: 78, T: 84, U: 85, W: 87 } as const;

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

/** `count` characters, in which the text begins after `margin` pads. A negative margin cuts it. */
function field(space: Workspace, text: number, length: number, count: number, margin: number, pad: number): number {
  if (margin <= 0 && count <= length) return space.give(text - margin, count);
  const result = space.allocate(count);
  putPart(space, space.fill(result, pad, margin), text, length, 0, count - margin, pad);
  return result;
}

export function left(space: Workspace, text: number, length: number, count: number, pad = BLANK): number {
  return field(space, text, length, count, 0, pad);
}

export function right(space: Workspace, text: number, length: number, count: number, pad = BLANK): number {
  return field(space, text, length, count, count - length, pad);
}

export function center(space: Workspace, text: number, length: number, count: number, pad = BLANK): number {
  return field(space, text, length, count, ((count - length) / 2) | 0, pad);
}

export function substr(
  space: Workspace,
  text: number,
  length: number,
  start = 1,
  count = Math.max(length - start + 1, 0),
  pad = BLANK,
): number {
  if (count <= length - start + 1) return space.give(text + start - 1, count);
  const result = space.allocate(count);
  putPart(space, result, text, length, start - 1, count, pad);
  return result;
}

export function abbrev(
  space: Workspace,
  full: number,
  fullLength: number,
  short: number,
  shortLength: number,
  minimum = 0,
): number {
  return shortLength >= minimum && shortLength <= fullLength && space.equals(full, short, shortLength) ? 1 : 0;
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

export function pos(
  space: Workspace,
  needle: number,
  needleLength: number,
  text: number,
  length: number,
  start = 1,
): number {
  if (needleLength === 0 || start > length) return 0;
  const found = space.findText(text + start - 1, text + length, needle, needleLength);
  return found < 0 ? 0 : found - text + 1;
}

export function index(
  space: Workspace,
  text: number,
  length: number,
  needle: number,
  needleLength: number,
  start = 1,
): number {
  return pos(space, needle, needleLength, text, length, start);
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

export function strip(space: Workspace, text: number, length: number, ends: number = OPTION.B, pad = BLANK): number {
  if (ends !== OPTION.B && ends !== OPTION.L && ends !== OPTION.T) handBack();
  const { memory } = space;
  let start = text;
  let end = text + length;
  if (ends !== OPTION.L) while (end > start && memory[end - 1] === pad) end--;
  if (ends !== OPTION.T) while (start < end && memory[start] === pad) start++;
  return space.give(start, end - start);
}

export function verify(
  space: Workspace,
  text: number,
  length: number,
  list: number,
  listLength: number,
  option: number = OPTION.N,
  start = 1,
): number {
  if (option !== OPTION.N && option !== OPTION.M) handBack();
  if (start > length) return 0;
  const found = space.scan(text + start - 1, text + length, list, listLength, option === OPTION.N);
  return found < text + length ? found - text + 1 : 0;
}

/** Each character's own code, except while `translate` runs. */
const mapping = Uint16Array.from({ length: 512 }, (_, code) => code);
const upperCaseMapping = mapping.map(upperCase);

function mapped(space: Workspace, to: number, text: number, length: number, table: Uint16Array): void {
  const { memory } = space;
  for (let i = 0; i < length; i++) memory[to + i] = table[memory[text + i]];
}

export function translate(
  space: Workspace,
  text: number,
  length: number,
  images?: number,
  imageCount = 0,
  originals?: number,
  originalCount = 256,
  pad?: number,
): number {
  const { memory } = space;
  const result = space.allocate(length);
  if (images === undefined && originals === undefined && pad === undefined) {
    mapped(space, result, text, length, upperCaseMapping);
    return result;
  }
  // Backwards, so that the first of two equal originals counts.
  for (let i = originalCount - 1; i >= 0; i--) {
    const image = images !== undefined && i < imageCount ? memory[images + i] : (pad ?? BLANK);
    mapping[originals === undefined ? i : memory[originals + i]] = image;
  }
  mapped(space, result, text, length, mapping);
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
export function bitwise(combine: (one: number, other: number) => number, neutral: number) {
  return (space: Workspace, one: number, oneLength: number, other = 0, otherLength = 0, pad = neutral): number => {
    const { memory } = space;
    const result = space.allocate(Math.max(oneLength, otherLength));
    for (let i = 0; i < space.length; i++) {
      memory[result + i] = combine(i < oneLength ? memory[one + i] : pad, i < otherLength ? memory[other + i] : pad);
    }
    return result;
  };
}

/** DATATYPE with a type. The types B, S and X are left to guest code. */
function isOfType(space: Workspace, text: number, length: number, type: number): number {
  const { memory } = space;
  if (type === OPTION.N || type === OPTION.W) {
    const number = readNumber(space, text, length);
    strip(space, text, length);
    return (number | 0) === number && space.length > 0 ? 1 : 0;
  }
  if (type !== OPTION.A && type !== OPTION.L && type !== OPTION.M && type !== OPTION.U) handBack();
  for (let at = text; at < text + length; at++) {
    const code = memory[at];
    const fits =
      (code >= 97 && code <= 122 && type !== OPTION.U) ||
      (code >= 65 && code <= 90 && type !== OPTION.L) ||
      (code >= 48 && code <= 57 && type === OPTION.A);
    if (!fits) return 0;
  }
  return length > 0 ? 1 : 0;
}

export function datatype(space: Workspace, text: number, length: number, type?: number): number {
  const answer =
    type === undefined
      ? isOfType(space, text, length, OPTION.N)
        ? 'NUM'
        : 'CHAR'
      : '01'[isOfType(space, text, length, type)];
  const result = space.allocate(answer.length);
  for (let i = 0; i < answer.length; i++) space.memory[result + i] = answer.charCodeAt(i);
  return result;
}
