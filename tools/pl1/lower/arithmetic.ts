// Fixed binary arithmetic, with the precisions that Multics PL/I gives its results.

import * as ir from '../ir/integers.js';
import type { Int } from '../ir/nodes.js';
import type { Lowering } from './context.js';
import { reusable } from './control.js';
import { BITS_PER_DIGIT } from './convert.js';
import { callOperator, inTemporary } from './system.js';
import { type FixedValue, fixed, fixedConstant, MOST_PRECISION, WORD_MAGNITUDE } from './values.js';

function constantOf({ value }: FixedValue): bigint | undefined {
  return value.op === 'constant' ? value.value : undefined;
}

/** A decimal constant is converted to binary, but never takes two words for the sake of its digits alone. */
export function numberConstant(value: bigint, digits: number, isBinary: boolean): FixedValue {
  const precision = isBinary ? digits : Math.ceil(digits * BITS_PER_DIGIT) + 1;
  const result = fixedConstant(value, ir.fitsWord(value) ? Math.min(precision, 35) : precision);
  return isBinary ? result : { ...result, digits };
}

/** Both operands in one word, or both in two if either needs that or the result may. */
export function sameWidth(left: FixedValue, right: FixedValue, magnitude = 0): [Int, Int] {
  const isWide = left.value.wide || right.value.wide || magnitude >= WORD_MAGNITUDE;
  return isWide ? [ir.widen(left.value), ir.widen(right.value)] : [left.value, right.value];
}

export function negate(operand: FixedValue): FixedValue {
  return { ...fixed(ir.negate(operand.value), operand.precision, operand.magnitude), digits: operand.digits };
}

export function sign({ value }: FixedValue): FixedValue {
  const [lowest, highest] = [ir.constant(-1, value.wide), ir.constant(1, value.wide)];
  return fixed(ir.narrow(ir.extreme('min', ir.extreme('max', value, lowest), highest)), 17, 1);
}

export function addOrSubtract(cx: Lowering, operator: '+' | '-', left: FixedValue, right: FixedValue): FixedValue {
  const precision = Math.max(left.precision, right.precision) + 1;
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a !== undefined && b !== undefined) return fixedConstant(operator === '+' ? a + b : a - b, precision);
  const magnitude = left.magnitude + right.magnitude;
  const combine = operator === '+' ? ir.add : ir.subtract;
  return fixed(combine(...sameWidth(left, right, magnitude), cx.checks.has('fixedoverflow')), precision, magnitude);
}

export function multiply(cx: Lowering, left: FixedValue, right: FixedValue): FixedValue {
  const precision = left.precision + right.precision + 1;
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a !== undefined && b !== undefined) return fixedConstant(a * b, precision);
  if (a !== undefined) return multiply(cx, right, left);
  const magnitude = left.magnitude * right.magnitude;
  if (!left.value.wide && !right.value.wide) {
    return fixed(
      (magnitude < WORD_MAGNITUDE ? ir.multiply : ir.product)(left.value, right.value),
      precision,
      magnitude,
    );
  }
  const isChecked = cx.checks.has('fixedoverflow') && magnitude >= 2 ** MOST_PRECISION;
  const power = ir.powerOfTwo(right.value);
  if (power !== undefined && !isChecked) return fixed(ir.shift(ir.widen(left.value), power), precision, magnitude);
  return fixed(wideOperation(cx, isChecked ? 'multiply' : 'multiply_unchecked', left, right), precision, magnitude);
}

function wideOperation(cx: Lowering, operator: string, left: FixedValue, right: FixedValue): Int {
  const result = cx.temporary(2);
  callOperator(cx, `wide_${operator}`, [
    inTemporary(cx, ir.widen(left.value)),
    inTemporary(cx, ir.widen(right.value)),
    result,
  ]);
  return ir.load(result, true);
}

/** Multics computes a power in floating point unless the exponent is a small constant. Here it is always an integer. */
export function power(cx: Lowering, base: FixedValue, exponent: FixedValue): FixedValue {
  const count = ir.known(exponent.value) ?? -1;
  if (count < 0 || count > MOST_PRECISION) return fixed(wideOperation(cx, 'power', base, exponent), MOST_PRECISION);
  const factor = { ...base, value: reusable(cx, base.value) };
  let result = count === 0 ? fixedConstant(1n, 1) : factor;
  for (let done = 1; done < count; done++) result = multiply(cx, result, factor);
  return result;
}

/** The value with another precision. One that does not fit keeps its low word, or signals fixedoverflow. */
export function withPrecision(cx: Lowering, { value, magnitude }: FixedValue, precision: number): FixedValue {
  return fixed(precision <= 35 ? ir.narrow(value, cx.checks.has('fixedoverflow')) : value, precision, magnitude);
}

/** The quotient is truncated toward zero. */
export function divide(cx: Lowering, left: FixedValue, right: FixedValue, precision: number): FixedValue {
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a !== undefined && b) return fixedConstant(a / b, precision);
  const magnitude = Math.ceil(left.magnitude / (b ? right.magnitude : 1));
  const isInline = !right.value.wide && (!left.value.wide || precision <= 35);
  const quotient = isInline ? ir.divide(left.value, right.value) : wideOperation(cx, 'divide', left, right);
  return withPrecision(cx, fixed(quotient, precision, magnitude), precision);
}

export function mod(cx: Lowering, left: FixedValue, right: FixedValue): FixedValue {
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a !== undefined && b !== undefined) return fixedConstant(ir.modulo(a, b), right.precision);
  return fixed(
    remainder(cx, left, right),
    right.precision,
    b ? right.magnitude - 1 : Math.max(right.magnitude, left.magnitude),
  );
}

function remainder(cx: Lowering, left: FixedValue, right: FixedValue): Int {
  const power = ir.powerOfTwo(right.value);
  if (power !== undefined && power <= 35) return ir.lowBits(ir.narrow(left.value), power);
  if (power !== undefined) return ir.and(ir.widen(left.value), ir.constant(ir.ones(power), true));
  if (right.value.wide) return wideOperation(cx, 'mod', left, right);
  if (!left.value.wide) return ir.mod(left.value, right.value);
  // The quotient of a two-word division must fit in one word, so the upper part is reduced first.
  const [dividend, divisor] = [reusable(cx, left.value), reusable(cx, right.value)];
  const upper = ir.mod(ir.narrow(ir.shift(dividend, -35)), divisor);
  return ir.mod(ir.or(ir.shift(ir.widen(upper), 35), ir.and(dividend, ir.constant(ir.ones(35), true))), divisor);
}
