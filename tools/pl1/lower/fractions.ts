// The operator /, whose result has a fractional part. No variable can hold one, so it lasts only as long as its
// expression. A quotient that is truncated at once costs one division; any other is worked out to 35 binary places.

import { refuse } from '../diagnostics.js';
import { addOrSubtract, divide, mod, multiply, negate, sign } from './arithmetic.js';
import type { Lowering } from './context.js';
import { reusable } from './control.js';
import { toFixed } from './convert.js';
import { type FixedValue, type Fraction, fixedConstant, MOST_PRECISION, type Value } from './values.js';

const PLACES = 35;
const UNIT = fixedConstant(1n << BigInt(PLACES), PLACES + 1);
const HALF = fixedConstant(1n << BigInt(PLACES - 1), PLACES);

export function isFraction(value: Value): value is Fraction {
  return value.kind === 'fraction';
}

/** The number times 2 ** 35. */
export function scaled(cx: Lowering, number: Value): FixedValue {
  if (!isFraction(number)) return multiply(cx, toFixed(cx, number), UNIT);
  const { dividend, divisor } = number;
  return divisor.value.key === UNIT.value.key
    ? dividend
    : divide(cx, multiply(cx, dividend, UNIT), divisor, MOST_PRECISION);
}

export function unscaled(dividend: FixedValue): Fraction {
  return { kind: 'fraction', dividend, divisor: UNIT };
}

export function fractionOperation(cx: Lowering, operator: '+' | '-' | '*' | '/', left: Value, right: Value): Fraction {
  if (operator === '+' || operator === '-')
    return unscaled(addOrSubtract(cx, operator, scaled(cx, left), scaled(cx, right)));
  if (operator === '*' && !isFraction(left)) return fractionOperation(cx, operator, right, left);
  if (isFraction(right)) refuse(operator === '*' ? 'a product of two fractions' : 'division by a fraction');
  const whole = toFixed(cx, right);
  if (operator === '*') return unscaled(multiply(cx, scaled(cx, left), whole));
  if (isFraction(left)) return unscaled(divide(cx, scaled(cx, left), whole, MOST_PRECISION));
  return { kind: 'fraction', dividend: toFixed(cx, left), divisor: whole };
}

export function negateFraction(fraction: Fraction): Fraction {
  return { ...fraction, dividend: negate(fraction.dividend) };
}

export function truncate(cx: Lowering, { dividend, divisor }: Fraction): FixedValue {
  return divide(cx, dividend, divisor, Math.max(dividend.precision, PLACES));
}

function kept(cx: Lowering, number: FixedValue): FixedValue {
  return number.value.op === 'constant' ? number : { ...number, value: reusable(cx, number.value) };
}

export function floor(cx: Lowering, fraction: Fraction): FixedValue {
  const [dividend, divisor] = [kept(cx, fraction.dividend), kept(cx, fraction.divisor)];
  return truncate(cx, { ...fraction, divisor, dividend: addOrSubtract(cx, '-', dividend, mod(cx, dividend, divisor)) });
}

/** To the nearest integer, and a half away from zero. */
export function round(cx: Lowering, fraction: Fraction): FixedValue {
  const number = kept(cx, scaled(cx, fraction));
  return truncate(cx, unscaled(addOrSubtract(cx, '+', number, multiply(cx, sign(number), HALF))));
}
