/** Integers with signs, blanks or many digits; powers; and the comparisons that kernel/numbers.ts leaves. */

import { BLANK, handBack, NUMBER, type Workspace } from './workspace.js';

const ZERO = 48;
const PLUS = 43;
const MINUS = 45;
const LARGEST_READ = 999_999_999_999_999;

/** The whole number of up to 15 digits that a text stands for, or NaN. A blank text is 0. */
export function readNumber(space: Workspace, text: number, length: number): number {
  const { memory } = space;
  let at = text;
  let end = text + length;
  while (at < end && memory[at] === BLANK) at++;
  if (at === end) return 0;
  while (memory[end - 1] === BLANK) end--;
  const sign = memory[at];
  if (sign === PLUS || sign === MINUS) {
    if (++at === end) return Number.NaN;
    while (memory[at] === BLANK) at++;
  }
  let number = 0;
  for (; at < end; at++) {
    const digit = memory[at] - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    number = number * 10 + digit;
  }
  if (number > LARGEST_READ) return Number.NaN;
  return sign === MINUS ? 0 - number : number;
}

export function toInteger(space: Workspace, text: number, length: number): number {
  return exactly(readNumber(space, text, length));
}

/** A number that must fit into 32 bits. */
export function exactly(number: number): number {
  return (number | 0) === number ? number | 0 : handBack();
}

function toText(space: Workspace, at: number, length: number): number {
  return length === NUMBER ? space.giveString(`${at}`) : space.give(at, length);
}

export function power(_: Workspace, base: number, exponent: number): number {
  if (exponent < 0) handBack();
  let product = 1;
  for (let square = base, rest = exponent; rest > 0; rest >>= 1) {
    if (rest & 1) product = Math.imul(product, square);
    square = Math.imul(square, square);
  }
  return product;
}

/** Negative, zero or positive: by number if both values are numbers, else as text without the blanks around it. */
export function normalOrder(
  space: Workspace,
  left: number,
  leftLength: number,
  right: number,
  rightLength: number,
): number {
  const rightNumber = rightLength === NUMBER ? right : readNumber(space, right, rightLength);
  if (!Number.isNaN(rightNumber)) {
    const leftNumber = leftLength === NUMBER ? left : readNumber(space, left, leftLength);
    if (!Number.isNaN(leftNumber)) return leftNumber < rightNumber ? -1 : leftNumber > rightNumber ? 1 : 0;
  }
  const { memory } = space;
  let one = toText(space, left, leftLength);
  const oneEnd = one + space.length;
  let other = toText(space, right, rightLength);
  const otherEnd = other + space.length;
  while (one < oneEnd && memory[one] === BLANK) one++;
  while (other < otherEnd && memory[other] === BLANK) other++;
  for (; one < oneEnd || other < otherEnd; one++, other++) {
    const difference = (one < oneEnd ? memory[one] : BLANK) - (other < otherEnd ? memory[other] : BLANK);
    if (difference !== 0) return difference;
  }
  return 0;
}
