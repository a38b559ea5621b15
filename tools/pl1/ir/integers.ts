// Builds integer expressions, folding constants and dropping operations that change nothing.

import {
  type Address,
  addressKey,
  type BinaryOperator,
  contentReads,
  type Int,
  isConstantOffset,
  type Sought,
  type Span,
  type UnaryOperator,
  withOffset,
} from './nodes.js';

const WORD_LIMIT = 2n ** 35n;

/** The most negative word is left out, since its negation would not fit. */
export function fitsWord(value: bigint): boolean {
  return value > -WORD_LIMIT && value < WORD_LIMIT;
}

/** The value wraps around to fit. */
export function constant(value: number | bigint, wide = false): Int {
  const wrapped = BigInt.asIntN(wide ? 72 : 36, BigInt(value));
  return { op: 'constant', value: wrapped, wide, key: wide ? `${wrapped}w` : `${wrapped}`, reads: [] };
}

export const ZERO = constant(0);
export const ONE = constant(1);

/** The value of a constant; undefined for anything else. */
export function known(value: Int | undefined): number | undefined {
  return value?.op === 'constant' ? Number(value.value) : undefined;
}

export function ones(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

/** The mask of a field of a word. */
export function fieldMask(position: number, bits: number): Int {
  return constant(ones(bits) << BigInt(36 - position - bits));
}

/** The words of a constant of the text, from the one that holds the address, if they are known now. */
export function constantWords({ slot, offset }: Address, count: number): number[] | undefined {
  if (slot?.section !== 'text' || !slot.data || !isConstantOffset(offset)) return undefined;
  const first = Math.floor(offset.constant / 36);
  return first >= 0 && first + count <= slot.data.length ? slot.data.slice(first, first + count) : undefined;
}

/** Loads the word, or pair of words, that holds the address. */
export function load(place: Address, wide = false): Int {
  const words = constantWords(place, wide ? 2 : 1);
  if (words) return constant(wide ? (BigInt(words[0]) << 36n) | BigInt(words[1]) : words[0], wide);
  const { offset } = place;
  const start = Math.floor(offset.constant / 36) * 36;
  const address = start === offset.constant ? place : withOffset(place, { ...offset, constant: start });
  const key = `${wide ? 'L' : 'l'}[${addressKey(address)}]`;
  return { op: 'load', address, wide, key, reads: contentReads(address, wide ? 72 : 36) };
}

export function fetch(address: Address, bits: number): Int {
  const key = `f${bits}[${addressKey(address)}]`;
  return { op: 'fetch', address, bits, wide: bits > 36, key, reads: contentReads(address, bits) };
}

/** How many low bits of a word can be on; 36 if it can be negative. */
function significantBits(value: Int): number {
  if (value.op === 'fetch' || (value.op === 'extract' && !value.signed)) return value.bits;
  if (value.op === 'constant' && value.value >= 0n) return value.value.toString(2).length;
  return value.op === 'scan' ? 24 : 36;
}

export function extract(operand: Int, position: number, bits: number, signed = false): Int {
  const end = position + bits;
  if (bits === 36) return operand;
  if (bits === 0) return ZERO;
  if (operand.op === 'constant') {
    const shifted = operand.value >> BigInt(36 - end);
    return constant(signed ? BigInt.asIntN(bits, shifted) : BigInt.asUintN(bits, shifted));
  }
  if (end === 36 && significantBits(operand) + (signed ? 1 : 0) <= bits) return operand;
  if (operand.op === 'extract' && position >= 36 - operand.bits) {
    return extract(operand.operand, operand.position + position - (36 - operand.bits), bits, signed);
  }
  if (operand.op === 'shift' && operand.count > 0 && end + operand.count <= 36) {
    return extract(operand.operand, position + operand.count, bits, signed);
  }
  const key = `${signed ? 'E' : 'e'}${position}:${bits}(${operand.key})`;
  return { op: 'extract', operand, position, bits, signed, wide: false, key, reads: operand.reads };
}

export function lowBits(operand: Int, bits: number, signed = false): Int {
  return extract(operand, 36 - bits, bits, signed);
}

export function shift(operand: Int, count: number): Int {
  const { wide, reads } = operand;
  if (count === 0) return operand;
  if (operand.op === 'constant') return constant(operand.value << BigInt(count), wide);
  if (operand.op === 'extract' && !operand.signed && operand.position + operand.bits + count === 36) {
    return and(operand.operand, fieldMask(operand.position, operand.bits));
  }
  return { op: 'shift', operand, count, wide, key: `s${count}(${operand.key})`, reads };
}

function unary(operator: UnaryOperator, operand: Int, wide: boolean): Int {
  return { op: 'unary', operator, operand, wide, key: `${operator}(${operand.key})`, reads: operand.reads };
}

function binary(operator: BinaryOperator, left: Int, right: Int, wide = left.wide): Int {
  const key = `${operator}(${left.key},${right.key})`;
  return { op: 'binary', operator, left, right, wide, key, reads: [...left.reads, ...right.reads] };
}

export function negate(operand: Int): Int {
  return operand.op === 'constant' ? constant(-operand.value, operand.wide) : unary('negate', operand, operand.wide);
}

export function abs(operand: Int): Int {
  if (operand.op === 'constant') return operand.value < 0n ? negate(operand) : operand;
  return !operand.wide && significantBits(operand) < 36 ? operand : unary('abs', operand, operand.wide);
}

export function widen(operand: Int, unsigned = false): Int {
  if (operand.wide) return operand;
  if (operand.op === 'constant') return constant(unsigned ? BigInt.asUintN(36, operand.value) : operand.value, true);
  return unary(unsigned && significantBits(operand) === 36 ? 'widenUnsigned' : 'widen', operand, true);
}

/** The one word that has the same value, if there is known to be one. */
export function asWord(value: Int): Int | undefined {
  if (!value.wide) return value;
  if (value.op === 'constant') return fitsWord(value.value) ? constant(value.value) : undefined;
  return value.op === 'unary' && value.operator === 'widen' ? value.operand : undefined;
}

/** The low word. If `checked`, a sum or difference of two words faults when it does not fit. */
export function narrow(value: Int, checked = false): Int {
  if (!value.wide) return value;
  if (value.op === 'constant') return constant(value.value);
  if (value.op === 'load') {
    const { address } = value;
    return load({ ...address, offset: { ...address.offset, constant: address.offset.constant + 36 } });
  }
  if (value.op === 'unary' && value.operator.startsWith('widen')) return value.operand;
  if (value.op === 'shift' && value.count > 0 && value.count < 36) return shift(narrow(value.operand), value.count);
  if (value.op !== 'binary') return unary('narrow', value, false);
  const { operator, left, right } = value;
  if (operator === 'product') return multiply(left, right);
  const canFault = checked && operator.endsWith('Checked') && !!asWord(left) && !!asWord(right);
  if (operator.startsWith('add')) return add(narrow(left), narrow(right), canFault);
  if (operator.startsWith('subtract')) return subtract(narrow(left), narrow(right), canFault);
  return unary('narrow', value, false);
}

/** Separates a constant term: x + 3 gives [x, 3], and 3 gives [undefined, 3]. */
export function splitConstant(value: Int): [Int | undefined, bigint] {
  if (value.op === 'constant') return [undefined, value.value];
  const isSum = value.op === 'binary' && value.operator.startsWith('add');
  return isSum && value.right.op === 'constant' ? [value.left, value.right.value] : [value, 0n];
}

function plusConstant(value: Int | undefined, term: bigint, wide: boolean, checked: boolean): Int {
  if (!value) return constant(term, wide);
  return term === 0n ? value : binary(checked ? 'addChecked' : 'add', value, constant(term, wide));
}

/** Constant terms move to the outside, where they combine and can become part of an address. */
export function add(left: Int, right: Int, checked = false): Int {
  const [[a, first], [b, second]] = [splitConstant(left), splitConstant(right)];
  const operator = checked ? 'addChecked' : 'add';
  if (checked && (a || b) && !areSmall(first, second)) {
    return a ? binary(operator, left, right) : binary(operator, right, left);
  }
  return plusConstant(a && b ? binary(operator, a, b) : (a ?? b), first + second, left.wide, checked);
}

export function subtract(left: Int, right: Int, checked = false): Int {
  const [[a, first], [b, second]] = [splitConstant(left), splitConstant(right)];
  const operator = checked ? 'subtractChecked' : 'subtract';
  if (checked && (a || b) && !areSmall(first, second)) return binary(operator, left, right);
  if (!b || a?.key === b.key) return plusConstant(b ? undefined : a, first - second, left.wide, checked);
  if (!a) return binary(operator, constant(first - second, left.wide), b);
  return plusConstant(binary(operator, a, b), first - second, left.wide, checked);
}

/** Moving a large term could make a partial sum overflow. */
function areSmall(...terms: bigint[]): boolean {
  return terms.every((term) => term > -(2n ** 24n) && term < 2n ** 24n);
}

/** n if the value is the constant 2 ** n. */
export function powerOfTwo(value: Int): number | undefined {
  if (value.op !== 'constant' || value.value <= 0n || (value.value & (value.value - 1n)) !== 0n) return undefined;
  return value.value.toString(2).length - 1;
}

export function multiply(left: Int, right: Int): Int {
  if (left.op === 'constant')
    return right.op === 'constant' ? constant(left.value * right.value) : multiply(right, left);
  if (known(right) === 0) return ZERO;
  const power = powerOfTwo(right);
  return power === undefined ? binary('multiply', left, right) : shift(left, power);
}

export function product(left: Int, right: Int): Int {
  if (left.op !== 'constant') return binary('product', left, right, true);
  return right.op === 'constant' ? constant(left.value * right.value, true) : product(right, left);
}

export function divide(left: Int, right: Int): Int {
  if (left.op === 'constant' && right.op === 'constant' && right.value !== 0n)
    return constant(left.value / right.value);
  const power = left.wide ? undefined : powerOfTwo(right);
  if (power === 0 || (power !== undefined && significantBits(left) < 36)) return shift(left, -power);
  return binary('divide', left, right, false);
}

/** PL/I's mod: the result has the sign of the divisor, and mod (x, 0) is x. */
export function modulo(left: bigint, right: bigint): bigint {
  return right === 0n ? left : ((left % right) + right) % right;
}

export function mod(left: Int, right: Int): Int {
  if (left.op === 'constant' && right.op === 'constant') return constant(modulo(left.value, right.value));
  const power = powerOfTwo(right);
  return power === undefined ? binary('mod', left, right, false) : lowBits(narrow(left), power);
}

export function extreme(operator: 'min' | 'max', left: Int, right: Int): Int {
  const [[a, first], [b, second]] = [splitConstant(left), splitConstant(right)];
  if (!a && !b) return first < second === (operator === 'min') ? left : right;
  if (left.key === right.key) return left;
  return a ? binary(operator, left, right) : binary(operator, right, left);
}

function bitwise(operator: 'and' | 'or' | 'xor', left: Int, right: Int): Int {
  if (left.op !== 'constant') {
    const identity = operator === 'and' ? -1 : 0;
    return known(right) === identity ? left : binary(operator, left, right);
  }
  if (right.op !== 'constant') return bitwise(operator, right, left);
  const [a, b] = [left.value, right.value];
  return constant(operator === 'and' ? a & b : operator === 'or' ? a | b : a ^ b, left.wide);
}

export function and(left: Int, right: Int): Int {
  return bitwise('and', left, right);
}

export function or(left: Int, right: Int): Int {
  return bitwise('or', left, right);
}

export function xor(left: Int, right: Int): Int {
  return bitwise('xor', left, right);
}

export function scan(span: Span, sought: Sought, gives: 'count' | 'position', backward = false): Int {
  const target = sought.kind === 'codes' ? sought.codes.join() : `${sought.kind}[${addressKey(sought.address)}]`;
  const key = `${gives}${backward ? '<' : '>'}[${addressKey(span.address)}](${span.length.key};${target})`;
  const reads = [...contentReads(span.address, Number.POSITIVE_INFINITY), ...span.length.reads];
  if (sought.kind !== 'codes') reads.push(...contentReads(sought.address, Number.POSITIVE_INFINITY));
  return { op: 'scan', span, sought, backward, gives, wide: false, key, reads };
}
