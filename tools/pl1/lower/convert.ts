// Conversions among numbers, character strings and bit strings.

import { advance, plus } from '../ir/addresses.js';
import { compare } from '../ir/conditions.js';
import { abs, add, constant, known, load, lowBits, narrow, ONE, subtract, widen, ZERO } from '../ir/integers.js';
import type { Condition, Pointer } from '../ir/nodes.js';
import type { Unit } from '../syntax/tree.js';
import { asScalar } from './aggregates.js';
import type { Lowering } from './context.js';
import { forEachIndex, reusable } from './control.js';
import { truncate } from './fractions.js';
import { emitMove, storeBits } from './moves.js';
import { integerToBits, textToInteger } from './packing.js';
import { readBits, stringAt } from './read.js';
import { anyBitOn, mostOf, reusableString, shortLength, spanOf, stringTemporary, textOf, wordOf } from './strings.js';
import { callOperator, inTemporary, signalIf } from './system.js';
import {
  type FixedValue,
  fixed,
  fixedConstant,
  literal,
  MOST_PRECISION,
  mismatch,
  type StringValue,
  type Value,
  wordString,
} from './values.js';

/** The language's own figure for the bits in a decimal digit. */
export const BITS_PER_DIGIT = 3.32;
/** What pl1_operators_$to_characters fills: enough for the greatest precision. */
const NUMBER_FIELD_LENGTH = 26;
const DIGIT_ZERO = constant(48);

export function toPointer(value: Value): Pointer {
  return value.kind === 'pointer' ? value.value : mismatch(value, 'a pointer');
}

export function toFixed(cx: Lowering, value: Value): FixedValue {
  if (value.kind === 'fixed') return value;
  if (value.kind === 'fraction') return truncate(cx, value);
  if (value.kind === 'elementwise') return toFixed(cx, asScalar(value));
  if (value.kind !== 'string') mismatch(value, 'a number');
  return value.unit === 1 ? bitsToFixed(cx, value) : charactersToFixed(cx, value);
}

function bitsToFixed(cx: Lowering, bits: StringValue): FixedValue {
  const text = textOf(bits);
  const precision = Math.max(1, Math.min(known(bits.length) ?? MOST_PRECISION, MOST_PRECISION));
  if (text !== undefined) return fixedConstant(textToInteger(1, text.slice(-MOST_PRECISION)), precision);
  if (shortLength(bits) !== undefined) return fixed(widen(wordOf(cx, bits), true), precision);
  const result = cx.temporary(2);
  emitMove(cx, {
    unit: 1,
    from: spanOf(cx, bits),
    to: { address: result, length: constant(72) },
    fill: 0,
    backward: true,
  });
  return fixed(load(result, true), precision);
}

function charactersToFixed(cx: Lowering, characters: StringValue): FixedValue {
  const [, sign, digits] = textOf(characters)?.match(/^ *(?:([-+]?)(\d{1,21}) *)?$/) ?? [undefined, undefined, null];
  if (digits !== null) return fixedConstant(BigInt(digits ?? 0) * (sign === '-' ? -1n : 1n), MOST_PRECISION);
  const { address, length } = spanOf(cx, characters);
  const result = cx.temporary(2);
  callOperator(cx, 'to_fixed', [address, inTemporary(cx, length), result]);
  return fixed(load(result, true), MOST_PRECISION);
}

export function toStringOf(cx: Lowering, unit: Unit, value: Value): StringValue {
  if (value.kind === 'fixed') return unit === 1 ? fixedToBits(cx, value) : fixedToCharacters(cx, value);
  if (value.kind === 'elementwise') return toStringOf(cx, unit, asScalar(value));
  if (value.kind !== 'string') mismatch(value, unit === 1 ? 'a bit string' : 'a character string');
  return value.unit === unit ? value : changeUnit(cx, value, unit);
}

/** Values that are used together are bit strings if all are, and else character strings. */
export function commonUnit(values: Value[]): Unit {
  return values.every((value) => value.kind === 'string' && value.unit === 1) ? 1 : 9;
}

/** The magnitude, in as many bits as the precision. */
function fixedToBits(cx: Lowering, { value, precision, digits }: FixedValue): StringValue {
  const length = digits === undefined ? precision : Math.min(Math.ceil(digits * BITS_PER_DIGIT), MOST_PRECISION);
  const magnitude = abs(value);
  if (magnitude.op === 'constant') return literal(1, integerToBits(magnitude.value, length));
  if (length <= 36) return wordString(1, length, lowBits(narrow(magnitude), length));
  return stringAt(1, plus(inTemporary(cx, widen(magnitude)), 72 - length), constant(length));
}

/** Right-justified, in three characters more than the decimal precision. */
function fixedToCharacters(cx: Lowering, { value, precision, digits }: FixedValue): StringValue {
  const length = (digits ?? Math.ceil(precision / BITS_PER_DIGIT) + 1) + 3;
  if (value.op === 'constant') return literal(9, `${value.value}`.padStart(length).slice(-length));
  const field = cx.temporary(Math.ceil(NUMBER_FIELD_LENGTH / 4));
  callOperator(cx, 'to_characters', [inTemporary(cx, widen(value)), field]);
  return stringAt(9, plus(field, 9 * (NUMBER_FIELD_LENGTH - length)), constant(length));
}

/** Bits to the digits 0 and 1, or back. */
function changeUnit(cx: Lowering, string: StringValue, unit: Unit): StringValue {
  const text = textOf(string);
  if (text !== undefined && unit === 9) return literal(9, text.replaceAll('\0', '0').replaceAll('\x01', '1'));
  if (text !== undefined && /^[01]*$/.test(text)) return literal(1, text.replaceAll('0', '\0').replaceAll('1', '\x01'));
  const { address, length } = spanOf(cx, reusableString(cx, string));
  const result = stringTemporary(cx, unit, length, mostOf(string));
  forEachIndex(cx, length, (index) => {
    const element = readBits(advance(address, index, string.unit), string.unit);
    const code = reusable(cx, unit === 9 ? add(element, DIGIT_ZERO) : subtract(element, DIGIT_ZERO));
    if (unit === 1) signalIf(cx, compare(code, '>', ONE, true), 'conversion');
    storeBits(cx, advance(result, index, unit), unit, code);
  });
  return stringAt(unit, result, length, mostOf(string));
}

export function toCondition(cx: Lowering, value: Value): Condition {
  return value.kind === 'fixed' ? compare(value.value, '^=', ZERO) : anyBitOn(cx, toStringOf(cx, 1, value));
}
