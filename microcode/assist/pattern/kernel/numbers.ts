/** The common cases of reading, writing and comparing numbers. run/numbers.ts has the others. */

import { I64, i32, i64 } from '../../../wasm/code.js';
import { normalOrder, toInteger } from '../run/numbers.js';
import { BLANK, NUMBER } from '../run/workspace.js';
import { bytesOf, characterAt, commonLength } from './scans.js';
import { type Area, extend } from './texts.js';
import { all, type Integer, least, type Routine, type Variable, type Writer } from './writer.js';

const { add, sub } = i32;

const ZERO = 48;
const NINE = 57;
const MINUS = 45;
const LONGEST_NUMBER = 11;
/** So many digits always fit into an integer. */
const SAFE_DIGITS = 9;
const NOT_DIGITS = -1;

/** The same code in each of four characters. */
const fourOf = (code: number): bigint => BigInt(code) * 0x0001_0001_0001_0001n;

/** The value of one to nine digits, or NOT_DIGITS. Four are read at once, the first group being the short one. */
const readDigits: Routine = (w, at, length) => {
  w.returnIf(i32.geU(sub(length, 1), SAFE_DIGITS), NOT_DIGITS);
  const number = w.let(0);
  const count = w.let(add(i32.and(sub(length, 1), 3), 1));
  w.loop((again) => {
    const unused = i64.extendU(i32.shl(sub(4, count), 4));
    const digits = w.let(i64.shl(i64.xor(i64.load(bytesOf(at)), fourOf(ZERO)), unused), I64);
    w.returnIf(i64.ne(i64.and(i64.add(digits, fourOf(0x8000 - 10)), fourOf(0x8000)), 0), NOT_DIGITS);
    // The product adds up the digits, each times its weight, in its last 16 bits.
    const group = i64.shrU(i64.mul(digits, (1000n << 48n) | (100n << 32n) | (10n << 16n) | 1n), 48);
    number.set(add(i32.mul(number, 10_000), i32.wrap(group)));
    w.increase(at, count);
    length.set(sub(length, count));
    count.set(4);
    w.goToIf(length, again);
  });
  return number;
};

/** The integer that a value stands for. */
export function readInteger(w: Writer, at: Integer, length: Integer): Variable {
  const number = w.let(at);
  w.when(i32.ne(length, NUMBER), () => {
    number.set(w.call(readDigits, at, length));
    w.when(i32.eq(number, NOT_DIGITS), () => number.set(w.callHost(toInteger, at, length)));
  });
  return number;
}

/** The four digits of a number below 10,000, one in each 16 bits. */
function digitsOf(w: Writer, number: Integer): Variable {
  const hundreds = w.let(i32.divU(number, 100));
  const rest = sub(number, i32.mul(hundreds, 100));
  const pairs = w.let(i64.or(i64.extendU(hundreds), i64.shl(i64.extendU(rest), 32)), I64);
  // Below 100, n * 103 >> 10 is n / 10.
  const tens = w.let(i64.and(i64.shrU(i64.mul(pairs, 103), 10), 0x0000_000f_0000_000fn), I64);
  return w.let(i64.or(tens, i64.shl(i64.sub(pairs, i64.mul(tens, 10)), 16)), I64);
}

/** Writes a number that has no sign, and gives its end. */
const writeMagnitude: Routine = (w, to, number) => {
  w.when(i32.geU(number, 10_000), () => {
    const higher = w.let(i32.divU(number, 10_000));
    to.set(w.call(writeMagnitude, to, higher));
    w.emit(i64.store(bytesOf(to), i64.add(digitsOf(w, w.let(sub(number, i32.mul(higher, 10_000)))), fourOf(ZERO))));
    w.return(add(to, 4));
  });
  const digits = digitsOf(w, number);
  const zeros = w.let(i32.shrU(i32.wrap(i64.ctz(i64.or(digits, 1n << 48n))), 4));
  w.emit(i64.store(bytesOf(to), i64.shrU(i64.add(digits, fourOf(ZERO)), i64.extendU(i32.shl(zeros, 4)))));
  return sub(add(to, 4), zeros);
};

export function appendNumber(w: Writer, area: Area, number: Integer): void {
  const to = extend(w, area, LONGEST_NUMBER);
  const sign = w.fix(i32.shrU(number, 31));
  w.emit(i32.store16(bytesOf(to), MINUS));
  w.cell(area).set(w.call(writeMagnitude, add(to, sign), i32.select(sign, sub(0, number), number)));
}

/** Negative, zero or positive, for two texts character by character. */
export const strictOrder: Routine = (w, left, leftLength, right, rightLength) => {
  const most = w.let(least(leftLength, rightLength));
  const common = commonLength(w, left, right, most);
  w.returnIf(i32.eq(common, most), sub(leftLength, rightLength));
  return sub(characterAt(add(left, common)), characterAt(add(right, common)));
};

/** The same for two values, as `=` and `<` compare them. */
export const looseOrder: Routine = (w, left, leftLength, right, rightLength) => {
  w.when(all(i32.ltS(0, leftLength), i32.ltS(0, rightLength)), () => {
    const [one, other] = [w.let(characterAt(left)), w.let(characterAt(right))];
    const isWord = i32.or(i32.ltS(NINE, one), i32.ltS(NINE, other));
    w.when(all(isWord, i32.ne(one, BLANK), i32.ne(other, BLANK)), () => {
      const common = commonLength(w, left, right, w.let(least(leftLength, rightLength)));
      const next = (at: Integer, length: Integer): Integer =>
        i32.select(i32.ltS(common, length), characterAt(add(at, common)), BLANK);
      const difference = w.let(sub(next(left, leftLength), next(right, rightLength)));
      w.returnIf(i32.or(difference, i32.eq(leftLength, rightLength)), difference);
    });
  });
  w.block((otherwise) => {
    const [one, other] = [
      [left, leftLength],
      [right, rightLength],
    ].map(([at, length]) => {
      const number = w.let(at);
      w.when(i32.ne(length, NUMBER), () => {
        number.set(w.call(readDigits, at, length));
        w.goToIf(i32.eq(number, NOT_DIGITS), otherwise);
      });
      return number;
    });
    w.return(sub(i32.ltS(other, one), i32.ltS(one, other)));
  });
  return w.callHost(normalOrder, left, leftLength, right, rightLength);
};
