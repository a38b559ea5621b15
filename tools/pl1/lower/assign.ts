// Assignment: converts a value to the type of its target and stores it.

import { fail } from '../diagnostics.js';
import { plus, positionInWord } from '../ir/addresses.js';
import { compare, join } from '../ir/conditions.js';
import { constant, known, load, narrow, shift, widen } from '../ir/integers.js';
import type { Address, Int, Pointer } from '../ir/nodes.js';
import { lookUp } from '../scopes/lookup.js';
import { type DataType, isScalar, withMembers } from '../scopes/model.js';
import { fixedBits } from '../scopes/variables.js';
import type { Expression, Reference, Unit } from '../syntax/tree.js';
import { forEachScalar, sameRepresentation, storageOf, temporaryArray } from './aggregates.js';
import { pseudovariable } from './builtins/pseudovariables.js';
import type { Lowering } from './context.js';
import { nullPointer, reusable, store, storePointer, when } from './control.js';
import { toFixed, toPointer, toStringOf } from './convert.js';
import { at, evaluate, inOrder, settle } from './expressions.js';
import { AREA_HEADER_WORDS, isConnected, memberOf } from './layout.js';
import { emitMove, moveString, moveToVarying, storeBits } from './moves.js';
import { placeOf } from './places.js';
import { read, stringAt } from './read.js';
import { fitText, isHandy, shortLength, textOf, wordOf } from './strings.js';
import { signalIf } from './system.js';
import { literal, mismatch, type Place, type StringValue, type Value } from './values.js';

/** Something that can be assigned to: a variable or a pseudovariable. */
export type Target = (value: Value) => void;

export function lowerAssignment(cx: Lowering, references: Reference[], expression: Expression): void {
  const [value, targets] = inOrder(cx, evaluate(cx, expression), () => references.map((one) => targetOf(cx, one)));
  const source = targets.length > 1 ? settle(cx, value) : value;
  for (const target of targets) at(expression.at, () => target(source));
}

export function lowerAssignmentByName(cx: Lowering, references: Reference[], expression: Expression): void {
  const structure = (place: Place, { at: position }: Expression): Place =>
    place.variable.members.length > 0 ? place : fail('by name needs a structure on each side', position);
  const value = evaluate(cx, expression);
  if (value.kind !== 'aggregate') fail('by name needs a structure, not an expression', expression.at);
  const source = structure(value.place, expression);
  for (const reference of references) assignByName(cx, structure(writablePlace(cx, reference), reference), source);
}

function assignByName(cx: Lowering, target: Place, source: Place): void {
  for (const member of target.variable.members) {
    const namesake = source.variable.members.find(({ name }) => name === member.name);
    if (!namesake) continue;
    const [to, from] = [memberOf(target, member), memberOf(source, namesake)];
    if (member.members.length > 0 && namesake.members.length > 0) assignByName(cx, to, from);
    else if (member.members.length === 0 && namesake.members.length === 0) assign(cx, to, read(cx, from));
  }
}

export function targetOf(cx: Lowering, reference: Reference): Target {
  return at(reference.at, () => {
    const kind = lookUp(cx.scope, reference)?.kind ?? 'builtin';
    const pseudo = kind === 'builtin' && reference.names.length === 1 ? pseudovariable(cx, reference) : undefined;
    if (pseudo) return pseudo;
    const place = writablePlace(cx, reference);
    return (value) => assign(cx, place, value);
  });
}

export function writablePlace(cx: Lowering, expression: Expression): Place {
  const place = placeOf(cx, expression, 'the target of an assignment');
  const { name, storage } = place.variable;
  if (storage === 'constant' || (storage === 'defined' && place.address.slot?.section === 'text'))
    fail(`${name} is a constant, and cannot be changed`, expression.at);
  return place;
}

export function assign(cx: Lowering, place: Place, value: Value): void {
  if (place.dimensions.length === 0 && place.variable.members.length === 0) assignScalar(cx, place, value);
  else {
    const visit = (part: Place, partner: Value): void => assignScalar(cx, part, partner);
    const source = apartFrom(cx, place, settle(cx, value));
    forEachScalar(cx, place, source, visit, (part, partner) => assignWhole(cx, part, partner));
  }
}

/** A cross-section that crosses the target is copied first, as in m (1, *) = m (*, 3). */
function apartFrom(cx: Lowering, target: Place, value: Value): Value {
  if (value.kind === 'elementwise')
    return { ...value, operands: value.operands.map((one) => apartFrom(cx, target, one)) };
  if (value.kind !== 'aggregate' || value.place.variable !== target.variable || target.address.isTemporary)
    return value;
  const { variable, layout, dimensions } = value.place;
  const free = (place: Place): string =>
    place.dimensions.map((one) => place.layout.dimensions(variable).indexOf(one)).join();
  if (free(value.place) === free(target)) return value;
  const copy = temporaryArray(cx, variable, layout, dimensions);
  assign(cx, copy, value);
  return { kind: 'aggregate', place: copy };
}

/** Copies, clears or fills an array or a structure in one move, if that can be done. */
function assignWhole(cx: Lowering, place: Place, value: Value): boolean {
  const isElementary = place.dimensions.length === 0 && place.variable.members.length === 0;
  if (isElementary || !isConnected(place)) return false;
  if (value.kind === 'aggregate') {
    if (!isConnected(value.place) || !sameRepresentation(place, value.place, (a, b) => a.key === b.key)) return false;
    copyStorage(cx, place, value.place.address);
    return true;
  }
  const { unit, ...to } = storageOf(place);
  const isCleared = withMembers(place.variable).every(({ type }) => isAllZeros(type, value));
  const code = isCleared ? 0 : repeatedCode(place, unit, value);
  if (code === undefined) return false;
  moveString(cx, to, { kind: 'string', unit, length: to.length, form: { kind: 'repeated', code } });
  return true;
}

/** The one character or bit that the value would fill a packed array of strings with, if there is one. */
function repeatedCode({ variable, layout }: Place, unit: Unit, value: Value): number | undefined {
  const { type, packed } = variable;
  const text = value.kind === 'string' && value.unit === unit ? textOf(value) : undefined;
  if (text === undefined || !packed || type.kind !== 'string' || type.unit !== unit) return undefined;
  const codes = new Set(fitText(unit, text, known(layout.length(variable)) ?? text.length + 1));
  return codes.size === 1 ? [...codes][0].charCodeAt(0) : undefined;
}

function copyStorage(cx: Lowering, place: Place, source: Address): void {
  const { unit, address, length } = storageOf(place);
  const bits = (known(length) ?? 0) * unit;
  if (bits === 72 && !place.variable.packed) {
    for (const offset of [0, 36]) store(cx, plus(address, offset), load(plus(source, offset)));
  } else if (bits > 0 && bits <= 36) moveString(cx, { address, length }, stringAt(unit, source, length));
  else emitMove(cx, { unit, from: { address: source, length }, to: { address, length }, fill: 0 });
}

/** Would assigning the value to this type store nothing but zero bits? */
function isAllZeros(type: DataType, value: Value): boolean {
  const text = value.kind === 'string' ? textOf(value) : undefined;
  const isZeroBits = value.kind === 'string' && value.unit === 1 && /^\0*$/.test(text ?? '1');
  const isZero = text === '' || isZeroBits || (value.kind === 'fixed' && known(value.value) === 0);
  if (type.kind === 'string') return type.varying ? text === '' : type.unit === 1 && isZero;
  return type.kind === 'structure' || (type.kind === 'fixed' && isZero);
}

function assignScalar(cx: Lowering, place: Place, value: Value): void {
  const { address, variable } = place;
  const { type, packed } = variable;
  switch (type.kind) {
    case 'fixed': {
      const number = checkedSize(cx, type, toFixed(cx, value).value);
      const bits = fixedBits(type);
      if (packed) storeBits(cx, address, bits, number);
      else store(cx, address, bits > 36 ? widen(number) : narrow(number, !type.unsigned));
      break;
    }
    case 'string':
      assignString(cx, place, toStringOf(cx, type.unit, value), type.varying);
      break;
    case 'pointer':
      if (packed) storePacked(cx, address, toPointer(value));
      else storePointer(cx, address, toPointer(value));
      break;
    case 'entry':
      if (value.kind !== 'entry') mismatch(value, 'an entry');
      storePair(cx, address, value.code, value.environment ?? nullPointer(cx));
      break;
    case 'label':
      if (value.kind !== 'label') mismatch(value, 'a label');
      storePair(cx, address, value.code, value.frame);
      break;
    default:
      if (value.kind !== 'empty') fail('an area can be assigned only empty ()');
      emptyArea(cx, place);
  }
}

function checkedSize(cx: Lowering, { precision, unsigned }: DataType & { kind: 'fixed' }, value: Int): Int {
  if (!cx.checks.has('size') || precision > 70) return value;
  const number = reusable(cx, value);
  const most = 2n ** BigInt(precision) - 1n;
  const [lowest, highest] = [constant(unsigned ? 0n : -most, true), constant(most, true)];
  signalIf(cx, join('any', compare(number, '<', lowest), compare(number, '>', highest)), 'size');
  return number;
}

function assignString(cx: Lowering, place: Place, string: StringValue, varying: boolean): void {
  const { address, variable, layout } = place;
  const { unit, form } = string;
  const length = layout.length(variable);
  if (cx.checks.has('stringsize')) signalIf(cx, compare(string.length, '>', length), 'stringsize');
  if (form.kind === 'test') {
    const assignBit = (bit: string) => (): void => assignString(cx, place, literal(1, bit), varying);
    when(cx, form.condition, assignBit('\x01'), assignBit('\0'));
    return;
  }
  const short = shortLength({ unit, length });
  const isAllocatedAlone = !variable.parent && isScalar(variable) && ['automatic', 'static'].includes(variable.storage);
  const ownsWord = !variable.packed || isAllocatedAlone || place.isDummy;
  if (varying) moveToVarying(cx, address, length, string);
  else if (short && ownsWord && (isHandy(string) || form.kind === 'literal')) {
    store(cx, address, shift(wordOf(cx, string, short), 36 - short * unit));
  } else moveString(cx, { address, length }, string);
}

function storePacked(cx: Lowering, address: Address, value: Pointer): void {
  const word = positionInWord(address, 36) === undefined ? cx.temporary(1) : address;
  cx.emit({ op: 'storePointer', address: word, value, packed: true });
  if (word !== address) storeBits(cx, address, 36, load(word));
}

export function storePair(cx: Lowering, address: Address, first: Pointer, second: Pointer): void {
  storePointer(cx, address, first);
  storePointer(cx, plus(address, 72), second);
}

/** An empty area is a header of zeros, but for its size in the first word. See os/common/area_header.incl.pl1. */
function emptyArea(cx: Lowering, { address, variable, layout }: Place): void {
  emitMove(cx, { unit: 9, to: { address: plus(address, 36), length: constant(4 * (AREA_HEADER_WORDS - 1)) }, fill: 0 });
  store(cx, address, layout.length(variable));
}
