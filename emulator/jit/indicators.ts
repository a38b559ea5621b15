/** The indicators in translated code, which keeps the last result in place of zero and negative. */

import { INDICATOR } from '../../microcode/registers.js';
import { i32, i64, type Value } from '../../microcode/wasm/code.js';
import type { BlockBuilder } from './block.js';
import { A, CARRY, type Cell, OTHER_INDICATORS, Q, RESULT, TALLY_RUNOUT, TRUNCATION } from './cells.js';

const NEGATIVE_BIT = 1n << 63n;
const FLAGS = [
  [CARRY, INDICATOR.carry],
  [TALLY_RUNOUT, INDICATOR.tallyRunout],
  [TRUNCATION, INDICATOR.truncation],
] as const;
/** Those that a program can load, and that have no cell of their own. */
const OTHERS = 0o075440;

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

/** The indicator register, held. */
export function indicatorsOf(b: BlockBuilder): Value {
  const tested = i32.or(i32.mul(isZero(b), INDICATOR.zero), i32.mul(isNegative(b), INDICATOR.negative));
  const flags = FLAGS.map(([cell, bit]) => i32.mul(b.get(cell), bit));
  return b.hold([tested, ...flags].reduce((all, bits) => i32.or(all, bits), b.get(OTHER_INDICATORS)));
}

/** `bits` must be held. */
export function loadIndicators(b: BlockBuilder, bits: Value): void {
  const isOn = (bit: number): Value => i32.ne(i32.and(bits, bit), 0);
  test(b, i64.or(i64.shl(i64.extendU(isOn(INDICATOR.negative)), 63), i64.extendU(i32.xor(isOn(INDICATOR.zero), 1))));
  for (const [cell, bit] of FLAGS) b.set(cell, isOn(bit));
  b.set(OTHER_INDICATORS, i32.or(i32.and(bits, OTHERS), INDICATOR.notBarMode));
}
