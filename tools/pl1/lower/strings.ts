// Gets at a string value in the way that its use needs: as a word, in storage, or as a condition.

import { advance, countOf, offsetOf, plus, positionInWord } from '../ir/addresses.js';
import { compare, holds, knownCondition, MIRRORED } from '../ir/conditions.js';
import { add, constant, extract, known, ONE, or, shift, ZERO } from '../ir/integers.js';
import type { Address, Condition, Int, Relation, Span } from '../ir/nodes.js';
import type { Unit } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { cell, LARGEST_TEMPORARY_WORDS, reusable, store, temporaryStorage, when } from './control.js';
import { fillExactly } from './moves.js';
import { packText, textToInteger } from './packing.js';
import { readBits, stringAt } from './read.js';
import { literal, padding, type StringValue, wordString } from './values.js';

const LONGEST_FOLDED_REPETITION = 2 ** 20;

/** The text of a string that is known now. */
export function textOf({ form, length }: StringValue): string | undefined {
  if (form.kind === 'literal') return form.text;
  const count = known(length);
  if (form.kind !== 'repeated' || count === undefined || count > LONGEST_FOLDED_REPETITION) return undefined;
  return String.fromCharCode(form.code).repeat(Math.max(count, 0));
}

export function fitText(unit: Unit, text: string, length: number): string {
  return text.slice(0, Math.max(length, 0)).padEnd(length, String.fromCharCode(padding(unit)));
}

/** The length of a string that fits in a word. */
export function shortLength({ unit, length }: { unit: Unit; length: Int }): number | undefined {
  const count = known(length);
  return count !== undefined && count >= 0 && count * unit <= 36 ? count : undefined;
}

/** Single-word instructions can get it, with no help from a string instruction. */
export function isHandy(string: StringValue): boolean {
  const { form, unit } = string;
  const length = shortLength(string);
  if (length === undefined) return false;
  if (form.kind === 'stored') return positionInWord(form.address, length * unit) !== undefined;
  return form.kind !== 'joined' || form.parts.every(isHandy);
}

/** A short string as an unsigned number, after it is cut or padded to `length`. */
export function wordOf(cx: Lowering, string: StringValue, length = shortLength(string) ?? 0): Int {
  const { unit } = string;
  const text = textOf(string);
  if (text !== undefined) return constant(textToInteger(unit, fitText(unit, text, length)));
  const own = shortLength(string) ?? 0;
  const value = own === 0 ? ZERO : wholeWord(cx, string, own * unit);
  if (length <= own) return extract(value, 36 - own * unit, length * unit);
  return or(shift(value, (length - own) * unit), wordOf(cx, literal(unit, ''), length - own));
}

function wholeWord(cx: Lowering, string: StringValue, bits: number): Int {
  const { form, unit } = string;
  switch (form.kind) {
    case 'word':
      return form.value;
    case 'test': {
      const result = cell(cx, ZERO);
      when(cx, form.condition, () => result.set(ONE));
      return result.value;
    }
    case 'joined':
      return form.parts.reduce(
        (word, part) => or(shift(word, (shortLength(part) ?? 0) * unit), wordOf(cx, part)),
        ZERO,
      );
    default:
      return readBits(spanOf(cx, string).address, bits);
  }
}

/** Storage for a string of this length. */
export function stringTemporary(cx: Lowering, unit: Unit, length: Int, most?: number): Address {
  const isBounded = known(length) === undefined && most !== undefined && most * unit <= LARGEST_TEMPORARY_WORDS * 36;
  return temporaryStorage(cx, countOf(offsetOf(isBounded ? constant(most) : length, unit), 36));
}

/** The string in storage: where it is, if it is anywhere. It must not be changed there. */
export function spanOf(cx: Lowering, string: StringValue): Span {
  const { form, unit, length } = string;
  if (form.kind === 'stored') return { address: form.address, length };
  if (form.kind === 'literal') return { address: cx.constant(packText(unit, form.text)), length };
  if (form.kind !== 'word' && form.kind !== 'test') return copyOf(cx, string);
  const address = cx.temporary(1);
  store(cx, address, wordOf(cx, string));
  return { address: plus(address, 36 - (shortLength(string) ?? 0) * unit), length };
}

/** The string in new storage, from the start of a word. */
export function copyOf(cx: Lowering, string: StringValue): Span {
  const length = reusable(cx, string.length);
  const address = stringTemporary(cx, string.unit, length, string.most);
  fillExactly(cx, address, { ...string, length });
  return { address, length };
}

/** The string in a form that is cheap to use several times. */
export function reusableString(cx: Lowering, string: StringValue): StringValue {
  if (string.form.kind === 'literal') return string;
  const { address, length } = spanOf(cx, string);
  const { words, chars, bits } = address.offset;
  const [w, c, b] = [words, chars, bits].map((part) => part && reusable(cx, part));
  const offset = { ...address.offset, words: w, chars: c, bits: b };
  return stringAt(string.unit, { ...address, offset }, reusable(cx, length), string.most);
}

export function mostOf({ length, most }: StringValue): number | undefined {
  return known(length) ?? most;
}

/** `length` elements after the first `start`. */
export function substring(cx: Lowering, string: StringValue, start: Int, length: Int): StringValue {
  const { unit, form } = string;
  const [first, count, whole] = [known(start), known(length), known(string.length)];
  if (
    first !== undefined &&
    count !== undefined &&
    whole !== undefined &&
    first >= 0 &&
    count >= 0 &&
    first + count <= whole
  ) {
    if (form.kind === 'literal') return literal(unit, form.text.slice(first, first + count));
    if (form.kind === 'word')
      return wordString(unit, count, extract(form.value, 36 - (whole - first) * unit, count * unit));
  }
  const { address } = spanOf(cx, string);
  // Programs reach past the declared length of a based string, so only other strings limit their parts.
  return stringAt(unit, advance(address, start, unit), length, address.slot && mostOf(string));
}

export function concatenate(cx: Lowering, left: StringValue, right: StringValue): StringValue {
  const parts: StringValue[] = [];
  for (const part of [left, right].flatMap((side) => (side.form.kind === 'joined' ? side.form.parts : [side]))) {
    const previous = parts.at(-1);
    const [before, text] = [previous && textOf(previous), textOf(part)];
    if (before !== undefined && text !== undefined) parts[parts.length - 1] = literal(part.unit, before + text);
    else if (text !== '') parts.push({ ...part, length: reusable(cx, part.length) });
  }
  if (parts.length <= 1) return parts[0] ?? left;
  const length = parts.reduce((sum, part) => add(sum, part.length), ZERO);
  const most = parts.reduce((sum, part) => sum + (mostOf(part) ?? Number.POSITIVE_INFINITY), 0);
  return { kind: 'string', unit: left.unit, length, most, form: { kind: 'joined', parts } };
}

export function compareStrings(cx: Lowering, left: StringValue, relation: Relation, right: StringValue): Condition {
  const { unit } = left;
  const [leftText, rightText] = [textOf(left), textOf(right)];
  if (leftText !== undefined) {
    if (rightText === undefined) return compareStrings(cx, right, MIRRORED[relation], left);
    const length = Math.max(leftText.length, rightText.length);
    return knownCondition(holds(relation, fitText(unit, leftText, length), fitText(unit, rightText, length)));
  }
  const fill = padding(unit);
  const trimmed = rightText?.replace(unit === 9 ? /(?<! ) +$/ : /(?<!\0)\0+$/, '');
  const other = trimmed === undefined ? right : literal(unit, trimmed);
  const lengths = [shortLength(left), shortLength(other)];
  const inRegister = [left, other].some(({ form }) => form.kind === 'word' || form.kind === 'test');
  if (lengths[0] !== undefined && lengths[1] !== undefined && (inRegister || (isHandy(left) && isHandy(other)))) {
    const length = Math.max(lengths[0], lengths[1]);
    return compare(wordOf(cx, left, length), relation, wordOf(cx, other, length), length * unit === 36);
  }
  const comparison = { op: 'compareStrings', relation, unit, left: spanOf(cx, left), fill } as const;
  if (trimmed === '') return comparison;
  // One character is compared with the fill of an empty string, which needs no constant.
  if (trimmed?.length === 1 && lengths[0] === 1) return { ...comparison, fill: trimmed.charCodeAt(0) };
  return { ...comparison, right: spanOf(cx, other) };
}

/** Is any bit on? */
export function anyBitOn(cx: Lowering, bits: StringValue): Condition {
  return bits.form.kind === 'test' ? bits.form.condition : compareStrings(cx, bits, '^=', literal(1, ''));
}
