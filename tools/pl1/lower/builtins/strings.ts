// The built-in functions that make strings.

import { fail } from '../../diagnostics.js';
import { advance, plus } from '../../ir/addresses.js';
import { compare } from '../../ir/conditions.js';
import { constant, extreme, known, lowBits, multiply, ONE, subtract, ZERO } from '../../ir/integers.js';
import type { Address, Int } from '../../ir/nodes.js';
import type { Unit } from '../../syntax/tree.js';
import { scalarsOf } from '../aggregates.js';
import { prepareArgument } from '../arguments.js';
import { combineBits, RULES } from '../bits.js';
import type { Lowering } from '../context.js';
import { forEachIndex, reusable, when } from '../control.js';
import { commonUnit, toStringOf } from '../convert.js';
import { emitMove, fillExactly, moveString } from '../moves.js';
import { packText, textToInteger } from '../packing.js';
import { read, readBits, stringAt } from '../read.js';
import {
  concatenate,
  copyOf,
  fitText,
  mostOf,
  reusableString,
  shortLength,
  spanOf,
  stringTemporary,
  substring,
  textOf,
  wordOf,
} from '../strings.js';
import { CHARACTER_CODES, fixed, literal, type StringValue, type Value, wordString } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';
import { bitsOf, packedString, substringBounds, unitOfStrings } from './pseudovariables.js';

const LONGEST_FOLDED_COPY = 2 ** 16;

const toCharacters: Builtin = [1, 2, (cx, list) => resize(cx, list, 9)];

export const STRING_BUILTINS: Record<string, Builtin> = {
  bit: [1, 2, (cx, list) => resize(cx, list, 1)],
  bool: [3, 3, (cx, list) => bool(cx, list.string(0, 1), list.string(1, 1), list.string(2, 1))],
  byte: [1, 1, (_, list) => wordString(9, 1, lowBits(list.word(0), 9))],
  char: toCharacters,
  character: toCharacters,
  collate: [0, 0, () => literal(9, collatingSequence(128))],
  collate9: [0, 0, () => literal(9, collatingSequence(CHARACTER_CODES))],
  copy: [2, 2, (cx, list) => copy(cx, list.string(0), list.word(1))],
  high: [1, 1, (cx, list) => copy(cx, literal(9, '\x7f'), list.word(0))],
  high9: [1, 1, (cx, list) => copy(cx, literal(9, '\u01ff'), list.word(0))],
  low: [1, 1, (cx, list) => copy(cx, literal(9, '\0'), list.word(0))],
  rank: [1, 1, (cx, list) => fixed(rank(cx, list.string(0, 9)), 9)],
  reverse: [1, 1, (cx, list) => reverse(cx, list.string(0))],
  string: [1, 1, (cx, list) => asOneString(cx, list.value(0))],
  substr: [2, 3, substr],
  translate: [2, 3, translate],
  unspec: [1, 1, unspec],
};

function collatingSequence(length: number): string {
  return String.fromCharCode(...Array.from({ length }, (_, code) => code));
}

function substr(cx: Lowering, list: Arguments): Value {
  const whole = list.string(0);
  return substring(cx, whole, ...substringBounds(cx, whole.length, list));
}

function resize(cx: Lowering, list: Arguments, unit: Unit): StringValue {
  const string = list.string(0, unit);
  if (!list.has(1)) return string;
  const length = reusable(cx, extreme('max', list.word(1), ZERO));
  const [count, text, short] = [known(length), textOf(string), shortLength({ unit, length })];
  if (count !== undefined && count <= (known(string.length) ?? -1)) return substring(cx, string, ZERO, length);
  if (count !== undefined && count <= LONGEST_FOLDED_COPY && text !== undefined)
    return literal(unit, fitText(unit, text, count));
  if (short !== undefined && shortLength(string) !== undefined)
    return wordString(unit, short, wordOf(cx, string, short));
  const address = stringTemporary(cx, unit, length);
  moveString(cx, { address, length }, string);
  return stringAt(unit, address, length);
}

function bool(cx: Lowering, left: StringValue, right: StringValue, rule: StringValue): StringValue {
  const text = textOf(rule);
  if (text !== undefined) return combineBits(cx, Number(textToInteger(1, fitText(1, text, 4))), left, right);
  // Each bit of the rule decides whether one of the four cases contributes.
  const [a, b] = [reusableString(cx, left), reusableString(cx, right)];
  const table = cx.temporary(1);
  moveString(cx, { address: table, length: constant(4) }, rule);
  const length = reusable(cx, extreme('max', a.length, b.length));
  const result = { address: stringTemporary(cx, 1, length), length };
  moveString(cx, result, literal(1, ''));
  for (let bit = 0; bit < 4; bit++) {
    when(cx, compare(readBits(plus(table, bit), 1), '^=', ZERO), () => {
      emitMove(cx, { unit: 1, from: spanOf(cx, combineBits(cx, 8 >> bit, a, b)), to: result, fill: 0, rule: RULES.or });
    });
  }
  return stringAt(1, result.address, length);
}

function rank(cx: Lowering, character: StringValue): Int {
  if ((known(character.length) ?? 1) !== 1) fail('the argument of rank must be one character');
  return wordOf(cx, known(character.length) === 1 ? character : substring(cx, character, ZERO, ONE));
}

function copy(cx: Lowering, string: StringValue, times: Int): StringValue {
  const { unit } = string;
  const count = reusable(cx, extreme('max', times, ZERO));
  const [text, fixedCount] = [textOf(string), known(count)];
  if (
    text !== undefined &&
    fixedCount !== undefined &&
    text.length * fixedCount <= (text.length === 1 ? 4 : LONGEST_FOLDED_COPY)
  ) {
    return literal(unit, text.repeat(fixedCount));
  }
  if (text?.length === 1)
    return { kind: 'string', unit, length: count, form: { kind: 'repeated', code: text.charCodeAt(0) } };
  const piece = reusableString(cx, string);
  const length = reusable(cx, multiply(piece.length, count));
  const address = stringTemporary(cx, unit, length);
  forEachIndex(cx, count, (index) => fillExactly(cx, advance(address, multiply(index, piece.length), unit), piece));
  return stringAt(unit, address, length);
}

function reverse(cx: Lowering, string: StringValue): StringValue {
  const text = textOf(string);
  if (text !== undefined) return literal(string.unit, [...text].reverse().join(''));
  const { address, length } = spanOf(cx, reusableString(cx, string));
  return { ...string, length, form: { kind: 'reversed', address } };
}

function translate(cx: Lowering, list: Arguments): StringValue {
  const [string, to] = [list.string(0, 9), list.string(1, 9)];
  const from = list.has(2) ? list.string(2, 9) : literal(9, collatingSequence(CHARACTER_CODES));
  const [text, toText, fromText] = [string, to, from].map(textOf);
  let table: Address;
  if (toText !== undefined && fromText !== undefined) {
    const map = (character: string): string =>
      fromText.includes(character) ? (toText[fromText.indexOf(character)] ?? ' ') : character;
    if (text !== undefined) return literal(9, Array.from(text, map).join(''));
    table = cx.constant(packText(9, Array.from(collatingSequence(CHARACTER_CODES), map).join('')));
  } else table = translationTable(cx, to, reusableString(cx, from));
  const { address, length } = spanOf(cx, reusableString(cx, string));
  return { kind: 'string', unit: 9, length, most: mostOf(string), form: { kind: 'translated', address, table } };
}

/** The pairs are entered from the right, since the first occurrence of a character decides. */
function translationTable(cx: Lowering, to: StringValue, from: StringValue): Address {
  const { address: table } = copyOf(cx, literal(9, collatingSequence(CHARACTER_CODES)));
  const { address: originals, length } = spanOf(cx, from);
  const replacements = stringTemporary(cx, 9, length, mostOf(from));
  moveString(cx, { address: replacements, length }, to);
  forEachIndex(cx, length, (done) => {
    const index = subtract(subtract(length, done), ONE);
    const code = readBits(advance(originals, index, 9), 9);
    fillExactly(cx, advance(table, code, 9), stringAt(9, advance(replacements, index, 9), ONE));
  });
  return table;
}

function asOneString(cx: Lowering, value: Value): StringValue {
  if (value.kind !== 'aggregate') return toStringOf(cx, commonUnit([value]), value);
  const packed = packedString(value.place);
  if (packed) return stringAt(packed.unit, packed.address, packed.length);
  const unit = unitOfStrings(value.place);
  return scalarsOf(value.place).reduce(
    (all, part) => concatenate(cx, all, toStringOf(cx, unit, read(cx, part))),
    literal(unit, ''),
  );
}

/** An expression is first put in storage, as it would be for a call. */
function unspec(cx: Lowering, list: Arguments): StringValue {
  const { address, length } = bitsOf(prepareArgument(cx, list.expressions[0], undefined));
  return stringAt(1, address, length);
}
