// The arithmetic built-in functions.

import { refuse } from '../../diagnostics.js';
import { abs, extreme } from '../../ir/integers.js';
import { addOrSubtract, divide, mod, multiply, negate, sameWidth, sign, withPrecision } from '../arithmetic.js';
import type { Lowering } from '../context.js';
import { toFixed } from '../convert.js';
import { floor, isFraction, negateFraction, round, scaled, truncate, unscaled } from '../fractions.js';
import { type FixedValue, type Fraction, fixed } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';

const MOST_OPERANDS = 64;

const convertToFixed: Builtin = [
  1,
  3,
  (cx, list) => {
    const number = list.number(0);
    if (!list.has(1)) return isFraction(number) ? number : withPrecision(cx, number, number.precision);
    return withPrecision(cx, toFixed(cx, number), list.precision(1));
  },
];

export const ARITHMETIC_BUILTINS: Record<string, Builtin> = {
  abs: scalable(1, 1, (_, [{ value, precision, magnitude }]) => fixed(abs(value), precision, magnitude)),
  add: toPrecision((cx, a, b) => addOrSubtract(cx, '+', a, b)),
  bin: convertToFixed,
  binary: convertToFixed,
  ceil: toInteger((cx, fraction) => negate(floor(cx, negateFraction(fraction)))),
  divide: [3, 4, (cx, list) => divide(cx, list.fixed(0), list.fixed(1), list.precision(2))],
  fixed: convertToFixed,
  floor: toInteger(floor),
  max: scalable(2, MOST_OPERANDS, (_, numbers) => extremeOf('max', numbers)),
  min: scalable(2, MOST_OPERANDS, (_, numbers) => extremeOf('min', numbers)),
  mod: scalable(2, 2, (cx, [a, b]) => mod(cx, a, b)),
  multiply: toPrecision(multiply),
  prec: convertToFixed,
  precision: convertToFixed,
  round: [2, 2, roundToPlaces],
  sign: [1, 1, (cx, list) => sign(onOneScale(cx, [list.number(0)])[0])],
  subtract: toPrecision((cx, a, b) => addOrSubtract(cx, '-', a, b)),
  trunc: toInteger(truncate),
};

function onOneScale(cx: Lowering, numbers: (FixedValue | Fraction)[]): FixedValue[] {
  return numbers.map(numbers.some(isFraction) ? (one) => scaled(cx, one) : (one) => toFixed(cx, one));
}

/** A function whose result scales as its arguments do, so that it serves for fractions too. */
function scalable(least: number, most: number, compute: (cx: Lowering, numbers: FixedValue[]) => FixedValue): Builtin {
  const lower: Builtin[2] = (cx, list) => {
    const numbers = list.expressions.map((_, index) => list.number(index));
    const result = compute(cx, onOneScale(cx, numbers));
    return numbers.some(isFraction) ? unscaled(result) : result;
  };
  return [least, most, lower];
}

function toPrecision(compute: (cx: Lowering, left: FixedValue, right: FixedValue) => FixedValue): Builtin {
  return [3, 4, (cx, list) => withPrecision(cx, compute(cx, list.fixed(0), list.fixed(1)), list.precision(2))];
}

function toInteger(compute: (cx: Lowering, fraction: Fraction) => FixedValue): Builtin {
  const lower: Builtin[2] = (cx, list) => {
    const number = list.number(0);
    return isFraction(number) ? compute(cx, number) : number;
  };
  return [1, 1, lower];
}

function roundToPlaces(cx: Lowering, list: Arguments): FixedValue {
  const [number, places] = [list.number(0), list.constant(1, 'the number of places')];
  if (isFraction(number) ? places !== 0 : places < 0) refuse('rounding to anything but an integer');
  return isFraction(number) ? round(cx, number) : number;
}

function extremeOf(operator: 'min' | 'max', numbers: FixedValue[]): FixedValue {
  return numbers.reduce((a, b) =>
    fixed(
      extreme(operator, ...sameWidth(a, b)),
      Math.max(a.precision, b.precision),
      Math.max(a.magnitude, b.magnitude),
    ),
  );
}
