// The built-in functions that reduce an array to one number.

import { constant, widen } from '../../ir/integers.js';
import { elementwise, forEachScalar, shapeOf } from '../aggregates.js';
import { addOrSubtract, multiply, withPrecision } from '../arithmetic.js';
import type { Lowering } from '../context.js';
import { cell } from '../control.js';
import { toFixed } from '../convert.js';
import { isFraction } from '../fractions.js';
import { type FixedValue, fixed, MOST_PRECISION, mismatch, type Value } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';

export const ARRAY_BUILTINS: Record<string, Builtin> = {
  dot: [2, 4, dot],
  prod: [1, 1, (cx, list) => reduce(cx, list.value(0), 1, (a, b) => multiply(cx, a, b))],
  sum: [1, 1, (cx, list) => sum(cx, list.value(0))],
};

function reduce(
  cx: Lowering,
  array: Value,
  start: number,
  step: (a: FixedValue, b: FixedValue) => FixedValue,
): FixedValue {
  const shape = shapeOf(array);
  if (!shape?.dimensions.length) mismatch(array, 'an array');
  const running = cell(cx, constant(start, true));
  const total = fixed(running.value, MOST_PRECISION);
  forEachScalar(cx, shape, array, (_, element) => {
    if (isFraction(element)) mismatch(element, 'an integer');
    running.set(widen(step(total, toFixed(cx, element)).value));
  });
  return total;
}

function sum(cx: Lowering, array: Value): FixedValue {
  return reduce(cx, array, 0, (a, b) => addOrSubtract(cx, '+', a, b));
}

function dot(cx: Lowering, list: Arguments): FixedValue {
  const products = elementwise([list.value(0), list.value(1)], ([a, b]) =>
    multiply(cx, toFixed(cx, a), toFixed(cx, b)),
  );
  return withPrecision(cx, sum(cx, products), list.has(2) ? list.precision(2) : MOST_PRECISION);
}
