// The built-in functions that look through a string. With a constant set or a short pattern, each is one instruction.

import { advance, plus } from '../../ir/addresses.js';
import { compare } from '../../ir/conditions.js';
import { add, constant, extreme, known, multiply, ONE, scan, subtract, ZERO } from '../../ir/integers.js';
import { type Int, Label, type Sought, type Span } from '../../ir/nodes.js';
import type { Lowering } from '../context.js';
import { cell, forEachIndex, jump, jumpIf, mark, reusable, snapshot, when } from '../control.js';
import { moveString } from '../moves.js';
import { packText } from '../packing.js';
import { readBits, stringAt } from '../read.js';
import { compareStrings, concatenate, mostOf, reusableString, spanOf, substring, textOf } from '../strings.js';
import { CHARACTER_CODES, fixed, LENGTH_PRECISION, literal, type StringValue, type Value } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';

export const SEARCH_BUILTINS: Record<string, Builtin> = {
  after: [2, 2, (cx, list) => around(cx, 'after', ...list.twoStrings())],
  before: [2, 2, (cx, list) => around(cx, 'before', ...list.twoStrings())],
  decat: [3, 3, decat],
  index: [2, 2, (cx, list) => position(indexOf(cx, ...list.twoStrings()))],
  ltrim: [1, 2, (cx, list) => trim(cx, list, false)],
  rtrim: [1, 2, (cx, list) => trim(cx, list, true)],
  search: [2, 2, (cx, list) => position(findInSet(cx, list.string(0, 9), list.string(1, 9), true))],
  verify: [2, 2, (cx, list) => position(findInSet(cx, list.string(0, 9), list.string(1, 9), false))],
};

function position(value: Int): Value {
  return fixed(value, LENGTH_PRECISION);
}

/** The reverse of a string is never made: the string itself is scanned from the right. */
function subjectOf(cx: Lowering, string: StringValue): [span: Span, backward: boolean] {
  const { form, length } = string;
  return form.kind === 'reversed' ? [{ address: form.address, length }, true] : [spanOf(cx, string), false];
}

/** What finds the first `length` characters of a pattern, one or two. */
function soughtPrefix(cx: Lowering, pattern: StringValue, length: 1 | 2): Sought {
  const text = textOf(pattern);
  if (text !== undefined)
    return { kind: 'codes', codes: Array.from(text.slice(0, length), (one) => one.charCodeAt(0)) };
  return { kind: length === 1 ? 'character' : 'pair', address: spanOf(cx, pattern).address };
}

function indexOf(cx: Lowering, string: StringValue, pattern: StringValue): Int {
  const [text, patternText] = [textOf(string), textOf(pattern)];
  if (patternText === '') return ZERO;
  if (text !== undefined && patternText !== undefined) return constant(text.indexOf(patternText) + 1);
  if (string.unit === 9 && known(pattern.length) === 1) {
    const [span, backward] = subjectOf(cx, string);
    return scan(span, soughtPrefix(cx, pattern, 1), 'position', backward);
  }
  if (string.unit === 9 && known(pattern.length) === 2 && (known(string.length) ?? 0) > 0) {
    return scan(spanOf(cx, string), soughtPrefix(cx, pattern, 2), 'position');
  }
  return searchLoop(cx, reusableString(cx, string), reusableString(cx, pattern));
}

/** Tries the pattern at each place where it fits; for characters, only where a scan finds its beginning. */
function searchLoop(cx: Lowering, string: StringValue, pattern: StringValue): Int {
  const { unit } = string;
  const { address } = spanOf(cx, string);
  const [failed, done] = [new Label(), new Label()];
  const places = snapshot(cx, add(subtract(string.length, pattern.length), ONE));
  const tried = cell(cx, ZERO);
  jumpIf(cx, compare(pattern.length, '<=', ZERO), failed);
  const top = mark(cx, new Label(true));
  jumpIf(cx, compare(tried.value, '>=', places), failed);
  const prefix = (known(pattern.length) ?? 1) >= 2 ? 2 : 1;
  if (unit === 9) {
    const rest = {
      address: advance(address, tried.value, 9),
      length: add(subtract(places, tried.value), constant(prefix - 1)),
    };
    tried.set(add(scan(rest, soughtPrefix(cx, pattern, prefix), 'count'), tried.value));
    jumpIf(cx, compare(tried.value, '>=', places), failed);
  }
  tried.set(add(tried.value, ONE));
  const candidate = stringAt(unit, advance(address, subtract(tried.value, ONE), unit), pattern.length);
  if (unit === 1 || known(pattern.length) !== prefix) jumpIf(cx, compareStrings(cx, candidate, '^=', pattern), top);
  jump(cx, done);
  mark(cx, failed);
  tried.set(ZERO);
  mark(cx, done);
  return tried.value;
}

/** The position of the first character that is in the set, or that is not. */
function findInSet(cx: Lowering, string: StringValue, set: StringValue, isIn: boolean): Int {
  const [text, members] = [textOf(string), textOf(set)];
  if (text !== undefined && members !== undefined)
    return constant([...text].findIndex((one) => members.includes(one) === isIn) + 1);
  if (isIn && known(set.length) === 1) return indexOf(cx, string, set);
  const [span, backward] = subjectOf(cx, string);
  if (members !== undefined) return scan(span, tableFor(cx, members, isIn), 'position', backward);
  const length = reusable(cx, span.length);
  const passed = countUntil(cx, { ...span, length }, set, isIn, backward);
  const result = cell(cx, ZERO);
  when(cx, compare(passed, '<', length), () => result.set(add(passed, ONE)));
  return result.value;
}

function tableFor(cx: Lowering, members: string, isIn: boolean): Sought {
  const entry = (_: unknown, code: number): string =>
    members.includes(String.fromCharCode(code)) === isIn ? '\x01' : '\0';
  return { kind: 'table', address: cx.constant(packText(9, Array.from({ length: CHARACTER_CODES }, entry).join(''))) };
}

/** The characters passed over before one that is in the set, or that is not. */
function countUntil(cx: Lowering, span: Span, set: StringValue, isIn: boolean, backward: boolean): Int {
  const members = textOf(set);
  if (members !== undefined) return snapshot(cx, scan(span, tableFor(cx, members, isIn), 'count', backward));
  const setSpan = spanOf(cx, reusableString(cx, set));
  return forEachIndex(cx, span.length, (passed, exit) => {
    const address = advance(span.address, backward ? subtract(subtract(span.length, passed), ONE) : passed, 9);
    jumpIf(cx, compare(scan(setSpan, { kind: 'character', address }, 'position'), isIn ? '^=' : '=', ZERO), exit);
  });
}

function trim(cx: Lowering, list: Arguments, fromRight: boolean): StringValue {
  const string = reusableString(cx, list.string(0, 9));
  const set = list.has(1) ? list.string(1, 9) : literal(9, ' ');
  const [text, members] = [textOf(string), textOf(set)];
  if (text !== undefined && members !== undefined) {
    const isKept = (character: string): boolean => !members.includes(character);
    const [first, last] = [[...text].findIndex(isKept), [...text].findLastIndex(isKept)];
    return literal(9, first < 0 ? '' : fromRight ? text.slice(0, last + 1) : text.slice(first));
  }
  const count = countUntil(cx, spanOf(cx, string), set, false, fromRight);
  return partOf(cx, string, fromRight ? ZERO : count, subtract(string.length, count));
}

function partOf(cx: Lowering, string: StringValue, start: Int, length: Int): StringValue {
  return { ...substring(cx, string, start, length), most: mostOf(string) };
}

/** Where the pattern is absent, all is before it. An empty pattern stands at the very start. */
function around(cx: Lowering, side: 'before' | 'after', given: StringValue, givenPattern: StringValue): StringValue {
  const [string, pattern] = [reusableString(cx, given), reusableString(cx, givenPattern)];
  const [text, patternText] = [textOf(string), textOf(pattern)];
  let start: Int;
  if (text !== undefined && patternText !== undefined)
    start = constant(text.includes(patternText) ? text.indexOf(patternText) : text.length);
  else if (string.unit === 9 && known(pattern.length) === 1) {
    start = snapshot(cx, scan(spanOf(cx, string), soughtPrefix(cx, pattern, 1), 'count'));
  } else {
    const found = cell(cx, subtract(indexOf(cx, string, pattern), ONE));
    when(cx, compare(found.value, '<', ZERO), () => found.set(string.length));
    when(cx, compare(pattern.length, '=', ZERO), () => found.set(ZERO));
    start = found.value;
  }
  if (side === 'before') return partOf(cx, string, ZERO, start);
  const end = reusable(cx, extreme('min', add(start, pattern.length), string.length));
  return partOf(cx, string, end, subtract(string.length, end));
}

/** Of what is before the pattern, the pattern and what is after it, the parts that three bits choose. */
function decat(cx: Lowering, list: Arguments): StringValue {
  const [string, pattern] = list.twoStrings().map((one) => reusableString(cx, one));
  const choice = cx.temporary(1);
  moveString(cx, { address: choice, length: constant(3) }, list.string(2, 1));
  const [before, after] = [around(cx, 'before', string, pattern), around(cx, 'after', string, pattern)];
  const found = partOf(cx, string, before.length, subtract(subtract(string.length, before.length), after.length));
  return [before, found, after]
    .map((part, bit) => partOf(cx, part, ZERO, multiply(part.length, readBits(plus(choice, bit), 1))))
    .reduce((all, part) => concatenate(cx, all, part));
}
