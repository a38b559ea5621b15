/** Translates boolean operations and comparisons. */

import { i32, i64, type Value } from '../../../microcode/wasm/code.js';
import { HALF_SIGN_BIT } from '../../../microcode/word.js';
import type { BlockBuilder } from '../block.js';
import { A, CARRY, Q, X } from '../cells.js';
import { loadAq, loadIndex, loadTested, setZeroUnless, test, testHalf, testPair } from '../indicators.js';
import { forAandQ, locateOperand, readPair, readUpper, readWord, type Translators, UPDATE } from '../operands.js';
import { zeroExtend } from '../words.js';

/** The seven instructions of one boolean operation, whose mnemonics start with `stem`. */
function booleans(stem: string, operation: 'and' | 'or' | 'xor'): Translators {
  const onWords = i64[operation];
  const onHalves = i32[operation];
  return {
    ...forAandQ([`${stem}a`, `${stem}q`], (b, register) => {
      loadTested(b, register, onWords(b.get(register), readWord(b)));
    }),
    [`${stem}x#`]: (b, n) => loadIndex(b, X[n], onHalves(b.get(X[n]), readUpper(b))),
    [`${stem}aq`]: (b) => {
      const [high, low] = readPair(b);
      loadAq(b, onWords(b.get(A), high), onWords(b.get(Q), low));
    },
    ...forAandQ([`${stem}sa`, `${stem}sq`], (b, register) => {
      const place = locateOperand(b, UPDATE);
      const word = b.holdWide(onWords(b.get(register), place.word()));
      test(b, word);
      place.setWord(word);
    }),
    [`${stem}sx#`]: (b, n) => {
      const place = locateOperand(b, UPDATE);
      const half = b.hold(onHalves(b.get(X[n]), place.upper()));
      testHalf(b, half);
      place.setUpper(half);
    },
  };
}

/** The four instructions that test a register against the operand, after `flip` (0 or -1) has inverted it or not. */
function maskedTests(stem: string, flip: number): Translators {
  const masked = (register: Value, word: Value): Value => i64.and(register, i64.xor(word, flip));
  return {
    ...forAandQ([`${stem}a`, `${stem}q`], (b, register) => test(b, masked(b.get(register), readWord(b)))),
    [`${stem}x#`]: (b, n) => testHalf(b, i32.and(b.get(X[n]), i32.xor(readUpper(b), flip))),
    [`${stem}aq`]: (b) => {
      const [high, low] = readPair(b);
      testPair(b, masked(b.get(A), high), masked(b.get(Q), low));
    },
  };
}

function compare(b: BlockBuilder, register: Value, operand: Value): void {
  test(b, i64.sub(register, operand));
  b.set(CARRY, i64.geU(register, operand));
}

const magnitude = (word: Value): Value => i64.select(i64.ltS(word, 0), i64.sub(0, word), word);

export const LOGIC: Translators = {
  ...booleans('an', 'and'),
  ...booleans('or', 'or'),
  ...booleans('er', 'xor'),
  ...maskedTests('can', 0),
  ...maskedTests('cna', -1),

  ...forAandQ(['cmpa', 'cmpq'], (b, register) => compare(b, b.get(register), readWord(b))),
  'cmpx#'(b, n) {
    const operand = readUpper(b);
    const register = b.get(X[n]);
    test(b, i64.extendS(i32.sub(i32.xor(register, HALF_SIGN_BIT), i32.xor(operand, HALF_SIGN_BIT))));
    b.set(CARRY, i32.geU(register, operand));
  },
  cmpaq(b) {
    const [high, low] = readPair(b);
    const decidedByA = b.hold(i64.ne(b.get(A), high));
    const register = b.holdWide(i64.select(decidedByA, b.get(A), zeroExtend(b.get(Q))));
    compare(b, register, b.holdWide(i64.select(decidedByA, high, zeroExtend(low))));
  },
  cmg: (b) => test(b, i64.sub(magnitude(b.get(A)), magnitude(readWord(b)))),
  cmk: (b) => test(b, i64.and(i64.xor(b.get(A), readWord(b)), i64.xor(b.get(Q), -1))),
  cwl(b) {
    const word = readWord(b);
    const [a, q] = [b.get(A), b.get(Q)];
    compare(b, q, word);
    const isBelow = i32.and(i64.ltS(word, a), i64.ltS(word, q));
    setZeroUnless(b, i32.or(isBelow, i32.and(i64.ltS(a, word), i64.ltS(q, word))));
  },
};
