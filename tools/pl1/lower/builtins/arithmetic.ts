// The arithmetic built-in functions.

import { abs, add, constant, extreme, load, narrow, widen, ZERO } from '../../ir/integers.js';
import { forEachScalar } from '../aggregates.js';
import { addOrSubtract, divide, mod, multiply, sameWidth, withPrecision } from '../arithmetic.js';
import type { Lowering } from '../context.js';
import { cell } from '../control.js';
import { toFixed } from '../convert.js';
import { read } from '../read.js';
import { type FixedValue, fixed, MOST_PRECISION, mismatch, type Value } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';

const MOST_OPERANDS = 64;

const convertToFixed: Builtin = [
  1,
  3,
  (cx, list) => {
    const number = list.fixed(0);
    return withPrecision(cx, number, list.has(1) ? list.precision(1) : number.precision);
  },
];
/** Every value is an integer already. */
const wholeNumber: Builtin = [1, 1, (_, list) => list.fixed(0)];

export const ARITHMETIC_BUILTINS: Record<string, Builtin> = {
  abs: [1, 1, (_, list) => absolute(list.fixed(0))],
  add: [3, 4, (cx, list) => withPrecision(cx, addOrSubtract(cx, '+', list.fixed(0), list.fixed(1)), list.precision(2))],
  bin: convertToFixed,
  binary: convertToFixed,
  ceil: wholeNumber,
  clock: [0, 0, readClock],
  divide: [3, 4, (cx, list) => divide(cx, list.fixed(0), list.fixed(1), list.precision(2))],
  fixed: convertToFixed,
  floor: wholeNumber,
  max: [2, MOST_OPERANDS, (_, list) => extremeOf('max', list)],
  min: [2, MOST_OPERANDS, (_, list) => extremeOf('min', list)],
  mod: [2, 2, (cx, list) => mod(cx, list.fixed(0), list.fixed(1))],
  multiply: [3, 4, (cx, list) => withPrecision(cx, multiply(cx, list.fixed(0), list.fixed(1)), list.precision(2))],
  prec: convertToFixed,
  precision: convertToFixed,
  sign: [1, 1, (_, list) => sign(list.fixed(0))],
  subtract: [
    3,
    4,
    (cx, list) => withPrecision(cx, addOrSubtract(cx, '-', list.fixed(0), list.fixed(1)), list.precision(2)),
  ],
  sum: [1, 1, (cx, list) => sum(cx, list.value(0))],
  trunc: wholeNumber,
};

function absolute({ value, precision, magnitude }: FixedValue): FixedValue {
  return fixed(abs(value), precision, magnitude);
}

function sign({ value }: FixedValue): FixedValue {
  const [lowest, highest] = [constant(-1, value.wide), constant(1, value.wide)];
  return fixed(narrow(extreme('min', extreme('max', value, lowest), highest)), 17, 1);
}

function extremeOf(operator: 'min' | 'max', list: Arguments): FixedValue {
  return list.expressions
    .map((_, index) => list.fixed(index))
    .reduce((a, b) =>
      fixed(
        extreme(operator, ...sameWidth(a, b)),
        Math.max(a.precision, b.precision),
        Math.max(a.magnitude, b.magnitude),
      ),
    );
}

function sum(cx: Lowering, array: Value): FixedValue {
  if (array.kind !== 'aggregate' || array.place.dimensions.length === 0) mismatch(array, 'an array');
  const total = cell(cx, widen(ZERO));
  forEachScalar(cx, array.place, array, (element) => {
    total.set(add(total.value, widen(toFixed(cx, read(cx, element)).value), cx.checks.has('fixedoverflow')));
  });
  return fixed(total.value, MOST_PRECISION);
}

function readClock(cx: Lowering): FixedValue {
  const address = cx.temporary(2);
  cx.emit({ op: 'readClock', address });
  return fixed(load(address, true), MOST_PRECISION);
}
