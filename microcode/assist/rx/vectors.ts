/** Tests sixteen characters at a time. They are seen as bytes, in which 255 stands for every character above it too. */

import { type Code, i8x16, type Value, v128 } from '../../wasm/code.js';
import { type CharacterSet, LAST_BYTE } from './expression.js';

export const LANES = 16;

type Range = [first: number, last: number];

export const everyLane = (byte: number): Code => i8x16.constant(new Array(LANES).fill(byte));

/** Sixteen characters of guest memory. */
export function loadCharacters(address: Value, offset = 0): Code {
  return i8x16.narrow(v128.load(address, offset), v128.load(address, offset + LANES)) as Code;
}

/** The stretches of bytes that are in the set (`member` is 1) or outside it (0). */
export function rangesOf(set: CharacterSet, member: number): Range[] {
  const ranges: Range[] = [];
  for (let first = set.indexOf(member); first >= 0 && first <= LAST_BYTE; ) {
    const after = set.indexOf(1 - member, first);
    ranges.push([first, after < 0 || after > LAST_BYTE ? LAST_BYTE : after - 1]);
    first = after < 0 ? -1 : set.indexOf(member, after);
  }
  return ranges;
}

/** All ones in the lanes whose bytes are in the set (`member` is 1) or outside it (0). */
export function testLanes(bytes: Code, set: CharacterSet, member = 1): Value {
  const [inside, outside] = [rangesOf(set, member), rangesOf(set, 1 - member)];
  return inside.length <= outside.length ? inAny(bytes, inside) : i8x16.not(inAny(bytes, outside));
}

export function equalLanes(bytes: Code, byte: number): Value {
  return i8x16.eq(bytes, everyLane(byte));
}

function inAny(bytes: Code, ranges: Range[]): Value {
  // The addition moves a range to the top of the signed bytes, so that one comparison tests both its ends.
  const tests = ranges.map(([first, last]) =>
    first === last
      ? equalLanes(bytes, first)
      : i8x16.gtS(i8x16.add(bytes, everyLane(127 - last)), everyLane(126 - (last - first))),
  );
  return tests.length === 0 ? everyLane(0) : tests.reduce((a, b) => v128.or(a, b));
}
