/**
 * Looking through text, sixteen characters at a time. A vector may reach past the end of a text, and so past its
 * region; what it finds there never counts.
 */

import { type Code, i8x16, i16x8, i32, i64, V128, v128 } from '../../../wasm/code.js';
import { poll } from '../run/workspace.js';
import { CELL } from '../scratch.js';
import { all, type Integer, least, type Routine, type Variable, type Writer } from './writer.js';

const { add, sub } = i32;

export interface Text {
  readonly kind: 'text';
  /** The index of its first character. */
  readonly at: Integer;
  readonly length: Integer;
  /** Its characters, if they are known now. */
  readonly literal?: Uint16Array;
}

export function textAt(at: Integer, length: Integer): Text {
  return { kind: 'text', at, length };
}

/** Up to this length the characters of a literal are constants in the code. */
export const SHORT_LITERAL = 16;
export const LANES = 8;
export const STRIDE = 2 * LANES;
const ALL_BITS = (1 << STRIDE) - 1;
const CASE_BIT = 32;

/** Gives a bit for each of the sixteen characters from a position. */
type Marks = (at: Integer) => Integer;

/** So many codes from the first, and what is added to each of them. */
export interface Shift {
  readonly first: number;
  readonly count: number;
  readonly by: number;
}

export const TO_UPPER_CASE: readonly Shift[] = [{ first: 97, count: 26, by: -CASE_BIT }];

export const bytesOf = (at: Integer): Integer => i32.shl(at, 1);
export const characterAt = (at: Integer, offset = 0): Code => i32.load16(bytesOf(at), 2 * offset);
export const vectorAt = (at: Integer, offset = 0): Code => v128.load(bytesOf(at), 2 * offset);
export const endOf = ({ at, length }: Text): Integer => add(at, length);

/** Up to four characters as they lie in memory. */
export function packed(codes: Uint16Array): bigint {
  return codes.reduceRight((rest, code) => (rest << 16n) | BigInt(code), 0n);
}

export function shifted(w: Writer, characters: Code, shifts: readonly Shift[]): Code {
  const original = w.let(characters, V128);
  return shifts.reduce((sum: Code, { first, count, by }) => {
    // Moving the range to the bottom of the signed numbers lets one comparison test both its ends.
    const isInside = i16x8.ltS(i16x8.add(original, v128.splat(0x8000 - first)), v128.splat(0x8000 + count));
    return i16x8.add(sum, v128.and(isInside, v128.splat(by))) as Code;
  }, original);
}

/** Counts work toward the next look at QUIT. */
export function step(w: Writer): void {
  const left = w.let(sub(w.cell(CELL.stepsLeft), 1));
  w.cell(CELL.stepsLeft).set(left);
  w.when(i32.ltS(left, 0), () => w.callHost(poll));
}

/** `test` gives all ones in the lanes that pass, of the eight from an offset. */
function marksOf(test: (offset: number) => Integer): Integer {
  return v128.byteMask(i16x8.narrow(test(0), test(LANES)));
}

export function equalTo(w: Writer, code: Integer): Marks {
  const wanted = w.let(v128.splat(code), V128);
  return (at) => marksOf((offset) => v128.eq(vectorAt(at, offset), wanted));
}

export function inverted(marks: Marks): Marks {
  return (at) => i32.xor(marks(at), ALL_BITS);
}

/** For each low half of an ASCII code, one table has a bit for each high half that makes it a member. */
function memberOfAscii(w: Writer, members: Uint16Array): Marks {
  const highHalves = new Uint8Array(STRIDE);
  for (const code of members) highHalves[code & 15] |= 1 << (code >> 4);
  const byLowHalf = w.let(i8x16.constant(highHalves), V128);
  const byHighHalf = w.let(i8x16.constant(highHalves.map((_, half) => 1 << half)), V128);
  const lowBits = w.let(v128.splat(0x0f0f), V128);
  return (at) => {
    const bytes = w.let(i8x16.narrow(vectorAt(at), vectorAt(at, LANES)), V128);
    const low = i8x16.swizzle(byLowHalf, v128.and(bytes, lowBits));
    const high = i8x16.swizzle(byHighHalf, v128.and(i8x16.shiftPairsRight(bytes, 4), lowBits));
    return i32.xor(v128.byteMask(i8x16.eq(v128.and(low, high), v128.splat(0))), ALL_BITS);
  };
}

const listMarks: Routine = (w, at, list, listEnd) => {
  const bits = w.let(0);
  step(w);
  w.while(i32.ltS(list, listEnd), () => {
    bits.set(i32.or(bits, equalTo(w, characterAt(list))(at)));
    w.increase(list, 1);
  });
  return bits;
};

function memberOf(w: Writer, list: Text): Marks {
  const { literal } = list;
  if (literal?.length === 1) return equalTo(w, literal[0]);
  if (literal?.every((code) => code < 128)) return memberOfAscii(w, literal);
  return (at) => w.call(listMarks, at, list.at, endOf(list));
}

export function isMember(w: Writer, at: Integer, list: Text): Integer {
  if (list.literal?.length === 1) return i32.eq(characterAt(at), list.literal[0]);
  return i32.and(memberOf(w, list)(at), 1);
}

/** The first position that is marked, or `end`. */
export function scan(w: Writer, from: Integer, end: Integer, marks: Marks): Variable {
  const at = w.let(from);
  w.loop((again) => {
    const bits = w.let(marks(at));
    w.either(
      bits,
      () => w.increase(at, i32.ctz(bits)),
      () => {
        w.increase(at, STRIDE);
        w.goToIf(i32.ltS(at, end), again);
      },
    );
  });
  at.set(least(at, end));
  return at;
}

export function scanToMember(w: Writer, from: Integer, end: Integer, list: Text): Variable {
  return scan(w, from, end, memberOf(w, list));
}

export function scanPastMembers(w: Writer, from: Integer, end: Integer, list: Text): Variable {
  if (list.literal?.length !== 1) return scan(w, from, end, inverted(memberOf(w, list)));
  // A separator mostly stands alone, and a predicted branch finds that sooner than a vector would.
  const at = w.let(from);
  w.when(all(isMember(w, at, list), i32.ltS(at, end)), () => {
    w.increase(at, 1);
    w.when(isMember(w, at, list), () => at.set(scan(w, at, end, inverted(memberOf(w, list)))));
  });
  return at;
}

/** How many characters are the same in two places, up to `most`. */
export function commonLength(w: Writer, one: Integer, other: Integer, most: Integer, folds = false): Variable {
  const read = (at: Integer, offset: number): Code =>
    folds ? shifted(w, vectorAt(at, offset), TO_UPPER_CASE) : vectorAt(at, offset);
  const same: Marks = (i) => marksOf((offset) => v128.eq(read(add(one, i), offset), read(add(other, i), offset)));
  return scan(w, 0, most, inverted(same));
}

/** Whether a text stands at a position, from which there are `room` characters. */
export function standsAt(w: Writer, at: Integer, room: Integer, text: Text, folds = false): Integer {
  const { literal, length } = text;
  if (folds || literal === undefined || literal.length > SHORT_LITERAL) {
    return i32.eq(commonLength(w, at, text.at, w.fix(least(length, room)), folds), length);
  }
  const tests = [i32.leS(length, room)];
  for (let i = 0; i < literal.length; i += 4) {
    const part = literal.subarray(i, i + 4);
    const present = i64.and(i64.load(bytesOf(at), 2 * i), (1n << BigInt(16 * part.length)) - 1n);
    tests.push(i64.eq(present, packed(part)));
  }
  return all(...tests);
}

/** The position of a text, or -1. The null string is found at once. */
export function find(w: Writer, from: Integer, end: Integer, text: Text, folds = false): Variable {
  const { length, literal } = text;
  const at = w.let(from);
  // Only places that have its first and last characters are compared. The two cases of a letter differ in one bit.
  const rough = (characters: Integer): Integer => (folds ? v128.or(characters, v128.splat(CASE_BIT)) : characters);
  const wanted = (offset: Integer): Variable =>
    w.let(rough(v128.splat(literal?.[offset as number] ?? characterAt(add(text.at, offset)))), V128);

  w.when(length, () => {
    const span = w.fix(sub(length, 1));
    const [first, last, latest] = [wanted(0), wanted(span), w.let(sub(end, span))];
    const candidates: Marks = (start) =>
      marksOf((offset) => {
        const begins = v128.eq(rough(vectorAt(start, offset)), first);
        return span === 0 ? begins : v128.and(begins, v128.eq(rough(vectorAt(add(start, span), offset)), last));
      });
    w.loop((again, done) => {
      w.when(i32.ltS(at, latest), () => {
        at.set(scan(w, at, latest, candidates));
        w.when(i32.ltS(at, latest), () => {
          w.goToIf(folds ? 0 : i32.leS(length, 2), done);
          w.goToIf(standsAt(w, at, length, text, folds), done);
          w.increase(at, 1);
          step(w);
          w.goTo(again);
        });
      });
      at.set(-1);
    });
  });
  return at;
}
