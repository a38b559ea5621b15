// substr, string and unspec, which view storage as a string, and so can also be assigned to.

import { fail } from '../../diagnostics.js';
import { advance, countOf, plus } from '../../ir/addresses.js';
import { compare, join } from '../../ir/conditions.js';
import { add, constant, known, load, multiply, ONE, subtract, ZERO } from '../../ir/integers.js';
import type { Int, Span } from '../../ir/nodes.js';
import { lookUp } from '../../scopes/lookup.js';
import { withMembers } from '../../scopes/model.js';
import type { Expression, Reference, Unit } from '../../syntax/tree.js';
import { forEachScalar, scalarsOf } from '../aggregates.js';
import { assign, type Target, writablePlace } from '../assign.js';
import type { Lowering } from '../context.js';
import { forEachIndex, reusable, snapshot } from '../control.js';
import { toStringOf } from '../convert.js';
import { settle } from '../expressions.js';
import { countOfElements, elementOf, liesTogether, sizeOf } from '../layout.js';
import { moveString } from '../moves.js';
import { stringAt } from '../read.js';
import { stringTemporary } from '../strings.js';
import { signalIf } from '../system.js';
import type { Place, StringValue } from '../values.js';
import { Arguments } from './arguments.js';

export type Overlay = Span & { unit: Unit };

const ARGUMENT_COUNTS = new Map([
  ['substr', [2, 3]],
  ['string', [1, 1]],
  ['unspec', [1, 1]],
]);

function pseudovariableArguments(cx: Lowering, expression: Expression): Arguments | undefined {
  if (expression.kind !== 'reference' || expression.names.length > 1 || expression.lists.length !== 1) return undefined;
  const [name] = expression.names;
  const counts = ARGUMENT_COUNTS.get(name);
  if (!counts || (lookUp(cx.scope, expression)?.kind ?? 'builtin') !== 'builtin') return undefined;
  return new Arguments(cx, name, expression.lists[0], counts[0], counts[1]);
}

export function pseudovariable(cx: Lowering, reference: Reference): Target | undefined {
  const list = pseudovariableArguments(cx, reference);
  if (list?.name === 'string') {
    const place = writablePlace(cx, list.expressions[0]);
    if (place.dimensions.length === 0 && place.variable.members.length === 0)
      return (value) => assign(cx, place, value);
    if (!packedString(place)) return piecewiseTarget(cx, place);
  }
  if (list && list.name !== 'string' && !pseudovariableArguments(cx, list.expressions[0])) {
    const place = writablePlace(cx, list.expressions[0]);
    return list.name === 'substr'
      ? substringTarget(cx, place, list)
      : (value) => assignBits(cx, place, toStringOf(cx, 1, value));
  }
  const overlay = overlayOf(cx, reference);
  if (overlay?.address.variable?.storage === 'constant') fail('a constant cannot be changed');
  return overlay && ((value) => moveString(cx, overlay, toStringOf(cx, overlay.unit, value)));
}

/** Of an array of strings, it stands for that part of each element. */
function substringTarget(cx: Lowering, place: Place, list: Arguments): Target {
  const partOfElement = (element: Place): Target => {
    const part = partOf(cx, stringVariable(element, list), list);
    return (value) => moveString(cx, part, toStringOf(cx, part.unit, value));
  };
  if (place.dimensions.length === 0) return partOfElement(place);
  return (value) => forEachScalar(cx, place, settle(cx, value), (element, each) => partOfElement(element)(each));
}

/** Elements that do not lie together each get the bits. */
function assignBits(cx: Lowering, place: Place, bits: StringValue): void {
  if (liesTogether(place)) moveString(cx, bitsOf(place), bits);
  else {
    const each = toStringOf(cx, 1, settle(cx, bits));
    forEachIndex(cx, snapshot(cx, countOfElements([place.dimensions[0]])), (index) =>
      assignBits(cx, elementOf(place, index), each),
    );
  }
}

/** The storage that a pseudovariable stands for, if the expression is one. */
export function overlayOf(cx: Lowering, expression: Expression): Overlay | undefined {
  const list = pseudovariableArguments(cx, expression);
  if (!list) return undefined;
  const inner = overlayOf(cx, list.expressions[0]);
  if (list.name === 'unspec') return inner ? asBits(inner) : bitsOf(list.place(0));
  const whole = inner ?? stringVariable(list.place(0), list);
  return list.name === 'string' ? whole : partOf(cx, whole, list);
}

function stringVariable(place: Place, { name }: Arguments): Overlay {
  return packedString(place) ?? fail(`${name} needs a string variable, or packed strings`);
}

function partOf(cx: Lowering, whole: Overlay, list: Arguments): Overlay {
  const [start, length] = substringBounds(cx, whole.length, list);
  return { unit: whole.unit, address: advance(whole.address, start, whole.unit), length };
}

/** How many elements substr skips, and how many it takes. */
export function substringBounds(cx: Lowering, whole: Int, list: Arguments): [Int, Int] {
  const isChecked = cx.checks.has('stringrange');
  const position = list.word(1);
  const start = subtract(isChecked || !list.has(2) ? reusable(cx, position) : position, ONE);
  const given = list.has(2) ? list.word(2) : subtract(whole, start);
  const length = isChecked || given.op === 'scan' ? reusable(cx, given) : given;
  if (isChecked) {
    const isNegative = join('any', compare(start, '<', ZERO), compare(length, '<', ZERO));
    signalIf(cx, join('any', isNegative, compare(add(start, length), '>', whole)), 'stringrange');
  }
  if ((known(length) ?? 0) >= 0) return [start, length];
  cx.diagnostics.warn('the length of this substr is negative', list.expressions[0].at);
  return [start, ZERO];
}

/** Of a string, only its present characters or bits, without a length word or padding. */
export function bitsOf(place: Place): Overlay {
  const { variable, address, dimensions } = place;
  const string = variable.type.kind === 'string' && dimensions.length === 0 && packedString(place);
  if (string) return asBits(string);
  if (!liesTogether(place)) fail(`the elements of ${variable.name} do not lie together`);
  return { unit: 1, address, length: countOf(sizeOf(place), 1) };
}

function asBits({ address, length, unit }: Overlay): Overlay {
  return { unit: 1, address, length: multiply(length, constant(unit)) };
}

/** Whether the place holds only strings of one kind. */
export function unitOfStrings({ variable }: Place): Unit {
  const types = withMembers(variable).flatMap(({ type }) => (type.kind === 'structure' ? [] : [type]));
  const units = new Set(types.map((type) => (type.kind === 'string' ? type.unit : undefined)));
  const [unit] = units;
  return units.size === 1 && unit
    ? unit
    : fail(`${variable.name} must consist of character strings only, or of bit strings only`);
}

/** A string variable, or an aggregate of strings with no gaps between them, as one string. */
export function packedString(place: Place): Overlay | undefined {
  const { variable, layout, address, dimensions } = place;
  const unit = unitOfStrings(place);
  if (dimensions.length === 0 && variable.type.kind === 'string') {
    if (variable.type.varying) return { unit, address: plus(address, 36), length: load(address) };
    return { unit, address, length: layout.length(variable) };
  }
  const mustBePacked = withMembers(variable).slice(dimensions.length > 0 ? 0 : 1);
  if (!mustBePacked.every(({ packed }) => packed) || !liesTogether(place)) return undefined;
  return { unit, address, length: countOf(dimensions.length > 0 ? sizeOf(place) : layout.elementBits(variable), unit) };
}

/** Each string of an aggregate with gaps takes its share of the value. */
function piecewiseTarget(cx: Lowering, place: Place): Target {
  const unit = unitOfStrings(place);
  return (value) => {
    const parts = scalarsOf(place);
    const lengths = parts.map(({ layout, variable }) => layout.length(variable));
    const length = reusable(
      cx,
      lengths.reduce((sum, one) => add(sum, one), ZERO),
    );
    let address = stringTemporary(cx, unit, length);
    moveString(cx, { address, length }, toStringOf(cx, unit, value));
    parts.forEach((part, index) => {
      assign(cx, part, stringAt(unit, address, lengths[index]));
      address = advance(address, lengths[index], unit);
    });
  };
}
