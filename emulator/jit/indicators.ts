/** The zero and negative indicators in translated code, which keeps the last result instead of them. */

import { i32, i64, type Value } from '../../microcode/wasm/code.js';
import type { BlockBuilder } from './block.js';
import { A, type Cell, Q, RESULT } from './cells.js';

const NEGATIVE_BIT = 1n << 63n;

export const isZero = (b: BlockBuilder): Value => i64.eqz(i64.shl(b.get(RESULT), 1));
export const isNegative = (b: BlockBuilder): Value => i64.ltS(b.get(RESULT), 0);
export const isZeroOrNegative = (b: BlockBuilder): Value => i64.leS(b.get(RESULT), 0);

/** Sets zero and negative from a word, or from any other signed number. */
export function test(b: BlockBuilder, word: Value): void {
  b.set(RESULT, word);
}

export function testHalf(b: BlockBuilder, half: Value): void {
  test(b, i64.extendS(i32.shl(half, 14)));
}

export function testPair(b: BlockBuilder, high: Value, low: Value): void {
  test(b, i64.or(high, i64.extendU(i64.ne(low, 0))));
}

/** Sets zero alone: on unless `isNonzero`, which is 0 or 1. */
export function setZeroUnless(b: BlockBuilder, isNonzero: Value): void {
  test(b, i64.or(i64.and(b.get(RESULT), NEGATIVE_BIT), i64.extendU(isNonzero)));
}

/** Loads A or Q, and sets zero and negative from it. */
export function loadTested(b: BlockBuilder, register: Cell, word: Value): void {
  test(b, b.set(register, word));
}

export function loadIndex(b: BlockBuilder, register: Cell, half: Value): void {
  testHalf(b, b.set(register, half));
}

export function loadAq(b: BlockBuilder, high: Value, low: Value): void {
  const heldLow = b.holdWide(low); // It may depend on the old A.
  testPair(b, b.set(A, high), b.set(Q, heldLow));
}
