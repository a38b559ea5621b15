// The arguments of a built-in function, each evaluated as what the function wants it to be.

import { fail, plural, refuse } from '../../diagnostics.js';
import { narrow } from '../../ir/integers.js';
import type { Int, Pointer } from '../../ir/nodes.js';
import type { Expression, Unit } from '../../syntax/tree.js';
import type { Lowering } from '../context.js';
import { commonUnit, toFixed, toPointer, toStringOf } from '../convert.js';
import { at, evaluate, evaluateConstant } from '../expressions.js';
import { isFraction } from '../fractions.js';
import { type Need, placeOf } from '../places.js';
import {
  type FixedValue,
  type Fraction,
  MOST_PRECISION,
  mismatch,
  type Place,
  type StringValue,
  type Value,
} from '../values.js';

export type Builtin = [least: number, most: number, lower: (cx: Lowering, list: Arguments) => Value];

export class Arguments {
  constructor(
    private readonly cx: Lowering,
    readonly name: string,
    readonly expressions: Expression[],
    least: number,
    most: number,
    /** The arguments, if they have been evaluated already. */
    private readonly values?: Value[],
  ) {
    const count = expressions.length;
    if (count >= least && count <= most) return;
    const wanted =
      least === most
        ? plural(least, 'argument')
        : count < least
          ? `at least ${plural(least, 'argument')}`
          : `at most ${plural(most, 'argument')}`;
    fail(`${name} takes ${wanted}, but is given ${count}`);
  }

  has(index: number): boolean {
    return index < this.expressions.length;
  }

  value(index: number): Value {
    return this.values?.[index] ?? evaluate(this.cx, this.expressions[index]);
  }

  /** A number that has to be whole. */
  fixed(index: number): FixedValue {
    return this.as(index, (value) => (isFraction(value) ? mismatch(value, 'an integer') : toFixed(this.cx, value)));
  }

  /** A number, perhaps with a fraction. */
  number(index: number): FixedValue | Fraction {
    return this.as(index, (value) => (isFraction(value) ? value : toFixed(this.cx, value)));
  }

  word(index: number): Int {
    return this.as(index, (value) => narrow(toFixed(this.cx, value).value));
  }

  pointer(index: number): Pointer {
    return this.as(index, toPointer);
  }

  /** Without a unit, a bit string stays one and anything else becomes characters. */
  string(index: number, unit?: Unit): StringValue {
    return this.as(index, (value) => toStringOf(this.cx, unit ?? commonUnit([value]), value));
  }

  /** The first two, as strings of the same kind. */
  twoStrings(): [StringValue, StringValue] {
    const values = [this.value(0), this.value(1)];
    const [first, second] = values.map((value, index) =>
      at(this.expressions[index].at, () => toStringOf(this.cx, commonUnit(values), value)),
    );
    return [first, second];
  }

  place(index: number, need?: Need): Place {
    return placeOf(this.cx, this.expressions[index], `the argument of ${this.name}`, need);
  }

  constant(index: number, role: string): number {
    return evaluateConstant(this.cx, this.expressions[index], role);
  }

  /** A precision, perhaps followed by a scale factor of zero. */
  precision(index: number): number {
    const precision = this.constant(index, 'a precision');
    if (precision < 1 || precision > MOST_PRECISION)
      fail(`a precision must be from 1 to ${MOST_PRECISION}`, this.expressions[index].at);
    if (this.has(index + 1) && this.constant(index + 1, 'a scale factor') !== 0)
      refuse('a scale factor', this.expressions[index + 1].at);
    return precision;
  }

  private as<Result>(index: number, convert: (value: Value) => Result): Result {
    return at(this.expressions[index].at, () => convert(this.value(index)));
  }
}
