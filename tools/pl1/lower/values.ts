// What an expression evaluates to while it is lowered: its PL/I type, and how the intermediate form can get at it.

import { fail } from '../diagnostics.js';
import { asWord, constant, known, narrow, ONE } from '../ir/integers.js';
import type { Address, Condition, Int, Offset, Pointer } from '../ir/nodes.js';
import type { EntryPoint, Signature, Variable } from '../scopes/model.js';
import type { Unit } from '../syntax/tree.js';
import type { Layout } from './layout.js';

export const WORD_MAGNITUDE = 2 ** 35;
export const MOST_PRECISION = 71;
export const CHARACTER_CODES = 512;
/** Of lengths, positions and bounds. */
export const LENGTH_PRECISION = 24;

export interface FixedValue {
  kind: 'fixed';
  value: Int;
  /** As the language defines it. It shows in conversions and descriptors. */
  precision: number;
  /** The largest that the value can be: often much less than its precision allows, so that one word will do. */
  magnitude: number;
  /** Of a decimal constant. */
  digits?: number;
}

/** What the operator / gives: see fractions.ts. */
export interface Fraction {
  kind: 'fraction';
  dividend: FixedValue;
  divisor: FixedValue;
}

/** An operation on arrays or structures. It is done for each scalar in turn, once its use is known. */
export interface Elementwise {
  kind: 'elementwise';
  operands: Value[];
  combine(scalars: Value[]): Value;
}

/** A string is not put anywhere until its use is known. */
export type StringForm =
  | { kind: 'literal'; text: string }
  | { kind: 'stored'; address: Address }
  /** At most 36 bits, right-justified. */
  | { kind: 'word'; value: Int }
  /** One bit. The condition may hold statements, so it can be used only once. */
  | { kind: 'test'; condition: Condition }
  | { kind: 'joined'; parts: StringValue[] }
  | { kind: 'repeated'; code: number }
  | { kind: 'reversed'; address: Address }
  | { kind: 'translated'; address: Address; table: Address };

export interface StringValue {
  kind: 'string';
  unit: Unit;
  length: Int;
  /** A limit on a length that is not constant, if one is known. */
  most?: number;
  form: StringForm;
}

export interface EntryValue {
  kind: 'entry';
  code: Pointer;
  /** Absent for an external entry constant. */
  environment?: Pointer;
  signature: Signature;
  /** If it is an entry constant of this program. */
  point?: EntryPoint;
}

export interface Dimension {
  lower: Int;
  upper: Int;
  stride: Offset;
}

/** A variable, or part of one, in storage. If it has dimensions, the address is that of its first element. */
export interface Place {
  variable: Variable;
  address: Address;
  /** Those that have not been subscripted, inherited ones first. */
  dimensions: Dimension[];
  layout: Layout;
  /** A scalar made for one call, with whole words to itself. */
  isDummy?: boolean;
}

export type Value =
  | FixedValue
  | Fraction
  | Elementwise
  | StringValue
  | EntryValue
  | { kind: 'pointer'; value: Pointer }
  | { kind: 'label'; code: Pointer; frame: Pointer }
  /** An array, a structure or an area. */
  | { kind: 'aggregate'; place: Place }
  /** The value of `empty ()`. */
  | { kind: 'empty' };

export function fixed(value: Int, precision: number, magnitude = 2 ** precision - 1): FixedValue {
  const word = asWord(value) ?? (magnitude < WORD_MAGNITUDE ? narrow(value) : undefined);
  const limit = Math.abs(known(value) ?? (word ? Math.min(magnitude, WORD_MAGNITUDE - 1) : magnitude));
  return { kind: 'fixed', value: word ?? value, precision: Math.min(precision, MOST_PRECISION), magnitude: limit };
}

export function fixedConstant(value: bigint, precision: number): FixedValue {
  if (BigInt.asIntN(72, value) !== value) fail('this constant value does not fit in 71 bits');
  return fixed(constant(value, true), precision, Math.abs(Number(value)));
}

export function literal(unit: Unit, text: string): StringValue {
  return { kind: 'string', unit, length: constant(text.length), form: { kind: 'literal', text } };
}

export function wordString(unit: Unit, length: number, value: Int): StringValue {
  if (value.op !== 'constant') return { kind: 'string', unit, length: constant(length), form: { kind: 'word', value } };
  const codeAt = (_: unknown, index: number): number =>
    Number(BigInt.asUintN(unit, value.value >> BigInt((length - 1 - index) * unit)));
  return literal(unit, String.fromCharCode(...Array.from({ length }, codeAt)));
}

export function truth(condition: Condition): StringValue {
  if (condition.op === 'known') return literal(1, condition.value ? '\x01' : '\0');
  return { kind: 'string', unit: 1, length: ONE, form: { kind: 'test', condition } };
}

export function pointerValue(value: Pointer): Value {
  return { kind: 'pointer', value };
}

/** What pads a string: a blank or a zero bit. */
export function padding(unit: Unit): number {
  return unit === 9 ? 32 : 0;
}

export function kindOf(value: Value): string {
  switch (value.kind) {
    case 'fixed':
      return 'a number';
    case 'string':
      return value.unit === 9 ? 'a character string' : 'a bit string';
    case 'aggregate':
      if (value.place.dimensions.length > 0) return 'an array';
      return value.place.variable.type.kind === 'area' ? 'an area' : 'a structure';
    case 'elementwise':
      return 'an array or structure expression';
    case 'fraction':
      return 'a fraction (divide gives a whole quotient)';
    case 'empty':
      return 'an empty area';
    case 'entry':
      return value.signature.returns ? 'an entry (a call of it needs parentheses)' : 'an entry';
    default:
      return `a ${value.kind}`;
  }
}

export function mismatch(value: Value, wanted: string): never {
  fail(`${wanted} is needed here, but this is ${kindOf(value)}`);
}
