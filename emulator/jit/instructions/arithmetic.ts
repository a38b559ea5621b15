/** Translates fixed-point arithmetic. An overflow or a divide check bails out. */

import { i32, i64, type Value } from '../../../microcode/wasm/code.js';
import { HALF_MASK, HALF_SIGN_BIT, SIGN_BIT } from '../../../microcode/word.js';
import type { BlockBuilder } from '../block.js';
import { A, CARRY, Q, X } from '../cells.js';
import { loadAq, loadIndex, loadTested, test, testHalf } from '../indicators.js';
import {
  forAandQ,
  formAddress,
  locateOperand,
  readPair,
  readUpper,
  readWord,
  type Translators,
  UPDATE,
} from '../operands.js';
import { signExtend, zeroExtend } from '../words.js';

/** A signed operation can overflow; a logical one wraps round. */
type Mode = 'signed' | 'logical';
type Operation = (b: BlockBuilder, left: Value, right: Value, mode: Mode) => Value;

/** Cuts an exact result to a word. */
function toWord(b: BlockBuilder, exact: Value, mode: Mode): Value {
  if (mode === 'logical') return b.holdWide(signExtend(exact));
  const word = b.holdWide(exact);
  b.bailIf(i64.ne(word, signExtend(word)));
  return word;
}

const add: Operation = (b, left, right, mode) => {
  const sum = toWord(b, i64.add(left, right), mode);
  b.set(CARRY, i64.ltU(sum, left));
  return sum;
};

const subtract: Operation = (b, left, right, mode) => {
  const difference = toWord(b, i64.sub(left, right), mode);
  b.set(CARRY, i64.geU(left, right));
  return difference;
};

function addWithCarry(b: BlockBuilder, left: Value, right: Value, carry: Value, mode: Mode): Value {
  const sum = toWord(b, i64.add(i64.add(left, right), carry), mode);
  b.set(CARRY, i32.wrap(i64.shrU(i64.add(i64.add(zeroExtend(left), zeroExtend(right)), carry), 36)));
  return sum;
}

const addHalves: Operation = (b, left, right, mode) => {
  const sum = b.hold(i32.add(left, right));
  if (mode === 'signed') b.bailIf(i32.and(i32.and(i32.xor(left, sum), i32.xor(right, sum)), HALF_SIGN_BIT));
  b.set(CARRY, i32.shrU(sum, 18));
  return i32.and(sum, HALF_MASK);
};

const subtractHalves: Operation = (b, left, right, mode) => {
  const difference = b.hold(i32.sub(left, right));
  if (mode === 'signed') b.bailIf(i32.and(i32.and(i32.xor(left, right), i32.xor(left, difference)), HALF_SIGN_BIT));
  b.set(CARRY, i32.geU(left, right));
  return i32.and(difference, HALF_MASK);
};

const complement = (word: Value): Value => i64.xor(word, -1);

function addToAq(b: BlockBuilder, high: Value, low: Value, carry: number, mode: Mode): void {
  const lowSum = b.holdWide(i64.add(i64.add(zeroExtend(b.get(Q)), zeroExtend(low)), carry));
  loadAq(b, addWithCarry(b, b.get(A), high, i64.shrU(lowSum, 36), mode), signExtend(lowSum));
}

function addPair(b: BlockBuilder, mode: Mode): void {
  addToAq(b, ...readPair(b), 0, mode);
}

function subtractPair(b: BlockBuilder, mode: Mode): void {
  const [high, low] = readPair(b);
  addToAq(b, complement(high), complement(low), 1, mode);
}

function inRegister(mnemonics: [string, string], operation: Operation, mode: Mode): Translators {
  return forAandQ(mnemonics, (b, register) =>
    loadTested(b, register, operation(b, b.get(register), readWord(b), mode)),
  );
}

function inIndex(b: BlockBuilder, n: number, operation: Operation, mode: Mode): void {
  loadIndex(b, X[n], operation(b, b.get(X[n]), readUpper(b), mode));
}

function inStorage(b: BlockBuilder, register: Value, operation: Operation): void {
  const place = locateOperand(b, UPDATE);
  const word = operation(b, register, place.word(), 'signed');
  test(b, word);
  place.setWord(word);
}

function inStorageHalf(b: BlockBuilder, n: number, operation: Operation): void {
  const place = locateOperand(b, UPDATE);
  const half = b.hold(operation(b, b.get(X[n]), place.upper(), 'signed'));
  testHalf(b, half);
  place.setUpper(half);
}

function negate(b: BlockBuilder, word: Value): Value {
  if (typeof word === 'number' && word !== -SIGN_BIT) return 0 - word;
  return toWord(b, i64.sub(0, word), 'signed');
}

function loadNegatedPair(b: BlockBuilder, high: Value, low: Value): void {
  const borrow = i64.extendU(i64.ne(low, 0));
  loadAq(b, toWord(b, i64.sub(i64.sub(0, high), borrow), 'signed'), signExtend(i64.sub(0, low)));
}

/** The product has up to 71 bits, so its high word is made from the halves of the multiplier. */
function loadProduct(b: BlockBuilder, left: Value, right: Value): void {
  const lowProduct = i64.mul(left, i64.and(right, HALF_MASK));
  const high = i64.shrS(i64.add(i64.mul(left, i64.shrS(right, 18)), i64.shrS(lowProduct, 18)), 18);
  loadAq(b, toWord(b, high, 'signed'), signExtend(i64.mul(left, right)));
}

/** The quotient and the remainder. */
function divide(b: BlockBuilder, dividend: Value, divisor: Value): [Value, Value] {
  const quotient = b.holdWide(i64.divS(dividend, divisor));
  return [quotient, b.holdWide(i64.sub(dividend, i64.mul(quotient, divisor)))];
}

export const ARITHMETIC: Translators = {
  ...inRegister(['ada', 'adq'], add, 'signed'),
  ...inRegister(['adla', 'adlq'], add, 'logical'),
  ...inRegister(['sba', 'sbq'], subtract, 'signed'),
  ...inRegister(['sbla', 'sblq'], subtract, 'logical'),
  ...forAandQ(['awca', 'awcq'], (b, register) => {
    loadTested(b, register, addWithCarry(b, b.get(register), readWord(b), i64.extendU(b.get(CARRY)), 'signed'));
  }),
  ...forAandQ(['swca', 'swcq'], (b, register) => {
    const operand = complement(readWord(b));
    loadTested(b, register, addWithCarry(b, b.get(register), operand, i64.extendU(b.get(CARRY)), 'signed'));
  }),
  'adx#': (b, n) => inIndex(b, n, addHalves, 'signed'),
  'adlx#': (b, n) => inIndex(b, n, addHalves, 'logical'),
  'sbx#': (b, n) => inIndex(b, n, subtractHalves, 'signed'),
  'sblx#': (b, n) => inIndex(b, n, subtractHalves, 'logical'),
  adaq: (b) => addPair(b, 'signed'),
  adlaq: (b) => addPair(b, 'logical'),
  sbaq: (b) => subtractPair(b, 'signed'),
  sblaq: (b) => subtractPair(b, 'logical'),
  adl(b) {
    const word = readWord(b);
    addToAq(b, i64.shrS(word, 63), word, 0, 'signed');
  },

  aos: (b) => inStorage(b, 1, add),
  ...forAandQ(['asa', 'asq'], (b, register) => inStorage(b, b.get(register), add)),
  ...forAandQ(['ssa', 'ssq'], (b, register) => inStorage(b, b.get(register), subtract)),
  'asx#': (b, n) => inStorageHalf(b, n, addHalves),
  'ssx#': (b, n) => inStorageHalf(b, n, subtractHalves),

  ...forAandQ(['lca', 'lcq'], (b, register) => loadTested(b, register, negate(b, readWord(b)))),
  lcaq: (b) => loadNegatedPair(b, ...readPair(b)),
  'lcx#'(b, n) {
    const half = readUpper(b);
    b.bailIf(i32.eq(half, HALF_SIGN_BIT));
    loadIndex(b, X[n], i32.and(i32.sub(0, half), HALF_MASK));
  },
  neg(b) {
    formAddress(b);
    loadTested(b, A, negate(b, b.get(A)));
  },
  negl(b) {
    formAddress(b);
    loadNegatedPair(b, b.get(A), b.get(Q));
  },

  mpy: (b) => loadProduct(b, b.get(Q), readWord(b)),
  mpf: (b) => loadProduct(b, i64.shl(b.get(A), 1), readWord(b)),
  div(b) {
    const divisor = readWord(b);
    b.bailIf(i64.eqz(divisor));
    b.bailIf(i64.eq(b.get(Q), -SIGN_BIT));
    const [quotient, remainder] = divide(b, b.get(Q), divisor);
    b.set(A, remainder);
    loadTested(b, Q, quotient);
  },
  /** Long division in two steps, of numbers that are not negative. */
  dvf(b) {
    const divisor = readWord(b);
    b.bailIf(i64.ltS(divisor, 0));
    b.bailIf(i64.geU(b.get(A), divisor));
    const low = b.holdWide(zeroExtend(b.get(Q)));
    const [first, carried] = divide(b, b.holdWide(i64.or(i64.shl(b.get(A), 18), i64.shrU(low, 18))), divisor);
    const rest = b.holdWide(i64.or(i64.shl(carried, 17), i64.shrU(i64.and(low, HALF_MASK), 1)));
    const [second, remainder] = divide(b, rest, divisor);
    b.set(Q, remainder);
    loadTested(b, A, i64.add(i64.shl(first, 17), second));
  },
};
