// Arrays and structures as wholes: their shapes, and going through their elements.

import { fail, refuse } from '../diagnostics.js';
import { countOf, grainOf, roundUp, scaleOffset } from '../ir/addresses.js';
import { constant, known } from '../ir/integers.js';
import type { Int, Span } from '../ir/nodes.js';
import type { DataType, Variable } from '../scopes/model.js';
import type { Unit } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { forEachIndex, snapshot, temporaryStorage } from './control.js';
import { countOfElements, elementOf, type Layout, memberOf, sizeOf, wholePlace } from './layout.js';
import { read } from './read.js';
import type { Dimension, Elementwise, Place, Value } from './values.js';

export function sameType(first: DataType, second: DataType): boolean {
  if (first.kind === 'fixed' && second.kind === 'fixed') {
    return first.precision === second.precision && first.unsigned === second.unsigned;
  }
  if (first.kind === 'string' && second.kind === 'string') {
    return first.unit === second.unit && first.varying === second.varying;
  }
  return first.kind === second.kind;
}

/** Do the two have the same types and alignments throughout, and extents that `agree`? */
export function sameRepresentation(first: Place, second: Place, agree: (a: Int, b: Int) => boolean): boolean {
  const [a, b] = [first.variable, second.variable];
  const whole = ({ address, layout }: Place, member: Variable): Place => wholePlace(member, address, layout);
  return (
    sameType(a.type, b.type) &&
    a.packed === b.packed &&
    a.members.length === b.members.length &&
    first.dimensions.length === second.dimensions.length &&
    agree(first.layout.length(a), second.layout.length(b)) &&
    first.dimensions.every(({ lower, upper }, index) => {
      const other = second.dimensions[index];
      return agree(lower, other.lower) && agree(upper, other.upper);
    }) &&
    a.members.every((member, index) => sameRepresentation(whole(first, member), whole(second, b.members[index]), agree))
  );
}

/** All the storage of a connected place, as a string. */
export function storageOf(place: Place): Span & { unit: Unit } {
  const size = sizeOf(place);
  const unit = grainOf(size) >= 9 && place.variable.boundary >= 9 ? 9 : 1;
  return { address: place.address, length: countOf(size, unit), unit };
}

/** An array, a structure, or an expression on them. */
export function isAggregate(value: Value): boolean {
  return shapeOf(value) !== undefined;
}

/** The arrays and structures that a value is made from. */
function placesIn(value: Value): Place[] {
  if (value.kind === 'elementwise') return value.operands.flatMap(placesIn);
  if (value.kind !== 'aggregate') return [];
  return value.place.dimensions.length > 0 || value.place.variable.members.length > 0 ? [value.place] : [];
}

/** A place with the bounds and members of the value. */
export function shapeOf(value: Value): Place | undefined {
  const places = placesIn(value);
  return places.find(({ dimensions }) => dimensions.length > 0) ?? places[0];
}

/** Combines scalars now, and aggregates element by element when they are used. */
export function elementwise(operands: Value[], combine: Elementwise['combine']): Value {
  return operands.some(isAggregate) ? { kind: 'elementwise', operands, combine } : combine(operands);
}

/** Where one value is wanted, the operation gets its aggregates whole. It can then compare them, but little else. */
export function asScalar(value: Value): Value {
  return value.kind === 'elementwise' ? value.combine(value.operands.map(asScalar)) : value;
}

/** The same part of each aggregate in a value. A scalar stands for every one of its own parts. */
function partOf(cx: Lowering, value: Value, select: (place: Place) => Place): Value {
  if (value.kind === 'aggregate') return read(cx, select(value.place));
  if (value.kind !== 'elementwise') return value;
  return elementwise(
    value.operands.map((operand) => partOf(cx, operand, select)),
    value.combine,
  );
}

/** Shows what type the elements of an array have. Its code is thrown away. */
export function sampleElement(cx: Lowering, array: Value): Value {
  return cx.trial(() => partOf(cx, array, (place) => ({ ...place, dimensions: [] })));
}

function checkExtent(place: Place, partner: Place): void {
  const names = `${place.variable.name} and ${partner.variable.name}`;
  if (partner.dimensions.length !== place.dimensions.length) fail(`${names} differ in their dimensions`);
  const [a, b] = [place, partner].map(({ dimensions }) => known(countOfElements([dimensions[0]])));
  if (a !== undefined && b !== undefined && a !== b) fail(`${names} differ in their number of elements`);
}

/**
 * Visits each scalar or area of a place, along with its partner in `other`: the corresponding part of an aggregate,
 * or else that value itself. The visitor's code runs in loops. `shortcut` may deal with a whole part by itself.
 */
export function forEachScalar(
  cx: Lowering,
  place: Place,
  other: Value,
  visit: (place: Place, other: Value) => void,
  shortcut?: (place: Place, other: Value) => boolean,
): void {
  if (shortcut?.(place, other)) return;
  const { variable, dimensions } = place;
  const descend = (select: (whole: Place) => Place): void =>
    forEachScalar(cx, select(place), partOf(cx, other, select), visit, shortcut);

  for (const partner of placesIn(other)) {
    if (partner.dimensions.length > 0) checkExtent(place, partner);
    else if (dimensions.length === 0 && partner.variable.members.length !== variable.members.length) {
      fail(`${variable.name} and ${partner.variable.name} differ in their members`);
    }
  }
  if (dimensions.length > 0) {
    forEachIndex(cx, snapshot(cx, countOfElements([dimensions[0]])), (index) => {
      descend((whole) => (whole.dimensions.length > 0 ? elementOf(whole, index) : whole));
    });
  } else if (variable.members.length > 0) {
    for (const index of variable.members.keys()) descend((whole) => memberOf(whole, whole.variable.members[index]));
  } else visit(place, other);
}

/** Storage for an array of these bounds, whose elements are like those of `variable`. */
export function temporaryArray(cx: Lowering, variable: Variable, layout: Layout, bounds: Dimension[]): Place {
  const dimensions: Dimension[] = [];
  let stride = roundUp(layout.elementSize(variable), variable.boundary);
  for (const { lower, upper } of bounds.toReversed()) {
    dimensions.unshift({ lower: snapshot(cx, lower), upper: snapshot(cx, upper), stride });
    stride = scaleOffset(stride, countOfElements([dimensions[0]]));
  }
  return { variable, layout, dimensions, address: temporaryStorage(cx, countOf(stride, 36)) };
}

const MOST_ENUMERATED = 1000;

/** Each scalar of a place with constant bounds, in order. */
export function scalarsOf(place: Place): Place[] {
  const [dimension] = place.dimensions;
  if (!dimension) {
    const { members } = place.variable;
    return members.length === 0 ? [place] : members.flatMap((member) => scalarsOf(memberOf(place, member)));
  }
  const count = known(countOfElements([dimension])) ?? Number.POSITIVE_INFINITY;
  const scalars: Place[] = [];
  for (let index = 0; index < count; index++) {
    scalars.push(...scalarsOf(elementOf(place, constant(index))));
    if (scalars.length > MOST_ENUMERATED) refuse(`string of a large or adjustable aggregate that is not packed`);
  }
  return scalars;
}
