// Variables in memory: finding one by name in a frame, selecting its members and elements, and reading it.

import { TAG } from '../alm/notation.js';
import { UserError } from '../host/errors.js';
import {
  bitAddress,
  evaluateFormula,
  type Formula,
  type FormulaContext,
  readField,
  type Shape,
  splitBitAddress,
  type Variable,
} from '../object/symbols.js';
import type { Place } from './api.js';
import type { Scope } from './stack.js';

export interface Bounds {
  lower: number;
  upper: number;
  stride: number;
}

/** A variable, or a part of one. */
export interface Stored {
  kind: 'stored';
  shape: Shape;
  /** A `bitAddress`: of the first element, while there are dimensions. */
  address: number;
  /** Those that have no subscript yet, the ones that it inherits first. */
  dimensions: Bounds[];
  context: FormulaContext;
  /** The block whose automatic storage it is, if any. */
  owner?: Scope;
}

export type Scalar =
  | { kind: 'integer'; value: bigint; bits?: number }
  /** `units` holds characters or bits, but perhaps not all of them. */
  | { kind: 'char' | 'bit'; units: number[]; length: number }
  /** A `bitAddress`, unless the words hold no pointer. */
  | { kind: 'pointer'; address: number | undefined; isCode?: boolean };

export type Value = Stored | Scalar;

export const UNIT_BITS = { char: 9, bit: 1 };

export function placeOf(address: number): Place {
  const { segment, word } = splitBitAddress(address);
  return { segment, offset: word };
}

export function calculate(formula: Formula, context: FormulaContext): number {
  try {
    return evaluateFormula(formula, context);
  } catch (error) {
    if (error instanceof RangeError) throw new UserError(`It cannot be reached: ${error.message}.`);
    throw error;
  }
}

/** The ways from a variable of level 1 to what some names mean. PL/I lets any but the last be left out. */
export function findPaths(variables: Variable[], names: string[]): [Variable, ...Shape[]][] {
  const search = (shape: Shape, wanted: string[]): Shape[][] => {
    const rest = shape.name === wanted[0] ? wanted.slice(1) : wanted;
    const below = (left: string[]): Shape[][] =>
      (shape.members ?? []).flatMap((member) => search(member, left).map((path) => [shape, ...path]));
    return rest.length === 0 ? [[shape], ...below(wanted)] : below(rest);
  };
  const paths = variables.flatMap((variable) => search(variable, names)) as [Variable, ...Shape[]][];
  const complete = paths.filter((path) => path.length === names.length);
  return complete.length > 0 ? complete : paths;
}

export function storedAt(shape: Shape, address: number, context: FormulaContext, inherited: Bounds[] = []): Stored {
  const own = (shape.dimensions ?? []).map(({ lower, upper, stride }) => ({
    lower: calculate(lower, context),
    upper: calculate(upper, context),
    stride: calculate(stride, context),
  }));
  return { kind: 'stored', shape, address, dimensions: [...inherited, ...own], context };
}

export function member({ address, context, dimensions, owner }: Stored, shape: Shape): Stored {
  return { ...storedAt(shape, address + calculate(shape.offset ?? 0, context), context, dimensions), owner };
}

/** A subscript out of bounds is followed all the same, as the program would follow it. */
export function element(array: Stored, subscript: number): Stored {
  const [bounds, ...dimensions] = array.dimensions;
  if (!bounds) throw new UserError(`Too many subscripts for ${array.shape.name}.`);
  return { ...array, dimensions, address: array.address + (subscript - bounds.lower) * bounds.stride };
}

export const isAggregate = ({ shape, dimensions }: Stored): boolean =>
  dimensions.length > 0 || shape.type === 'structure' || shape.type === 'area';

/** Reads at most so many characters or bits of a string. */
export function load(stored: Stored, mostUnits = Number.POSITIVE_INFINITY): Scalar {
  const { shape, address, context } = stored;
  if (isAggregate(stored)) throw new UserError(`${shape.name} is not a scalar.`);
  const { type, bits = 36 } = shape;
  if (type === 'fixed') {
    const field = readField(context, address, bits);
    return { kind: 'integer', value: shape.unsigned ? field : BigInt.asIntN(bits, field), bits };
  }
  if (type === 'char' || type === 'bit') {
    const room = Math.max(0, calculate(shape.length ?? 0, context));
    const length = shape.varying ? Math.min(Number(readField(context, address, 36)), room) : room;
    const [start, size] = [shape.varying ? address + 36 : address, UNIT_BITS[type]];
    const unit = (_: unknown, index: number): number => Number(readField(context, start + index * size, size));
    return { kind: type, length, units: Array.from({ length: Math.min(length, mostUnits, LONGEST_STRING) }, unit) };
  }
  if (type === 'pointer' && bits === 36) return { kind: 'pointer', address: calculate(['packed', address], context) };
  const isSet = readField(context, address + 30, 6) === BigInt(TAG.its);
  return {
    kind: 'pointer',
    address: isSet ? calculate(['pointer', address], context) : undefined,
    isCode: type !== 'pointer',
  };
}

/** The characters of a whole segment. A length beyond that is garbage. */
const LONGEST_STRING = 2 ** 20;

/** The runs of bits that it takes up. The elements of a cross-section lie apart. */
export function extents(stored: Stored): { address: number; bits: number }[] {
  const { shape, address, dimensions, context } = stored;
  const [first] = dimensions;
  if (first && dimensions.length > (shape.dimensions?.length ?? 0)) {
    const count = Math.min(first.upper - first.lower + 1, LONGEST_STRING);
    return Array.from({ length: count }, (_, index) => extents(element(stored, first.lower + index))).flat();
  }
  if (first) return [{ address, bits: Math.max(0, first.upper - first.lower + 1) * first.stride }];
  const last = shape.members?.at(-1);
  if (last) {
    const [end] = extents(member(stored, last));
    return [{ address, bits: end.address + end.bits - address }];
  }
  const length = calculate(shape.length ?? 0, context);
  if (shape.type === 'char' || shape.type === 'bit') {
    return [{ address, bits: length * UNIT_BITS[shape.type] + (shape.varying ? 36 : 0) }];
  }
  return [{ address, bits: shape.type === 'area' ? 36 * length : (shape.bits ?? 144) }];
}

export const WORD_SHAPE: Shape = { name: 'the word', type: 'bit', length: 36 };

export const addressOfPlace = ({ segment, offset }: Place): number => bitAddress(segment, offset);
