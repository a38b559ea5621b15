// Arrays and structures as wholes: their shapes, and going through their elements.

import { fail, refuse } from '../diagnostics.js';
import { countOf, grainOf } from '../ir/addresses.js';
import { constant, known } from '../ir/integers.js';
import type { Int, Span } from '../ir/nodes.js';
import type { DataType, Variable } from '../scopes/model.js';
import type { Unit } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { forEachIndex, snapshot } from './control.js';
import { countOfElements, elementOf, memberOf, sizeOf, wholePlace } from './layout.js';
import { read } from './read.js';
import type { Place, Value } from './values.js';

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
  const partner = other.kind === 'aggregate' ? other.place : undefined;
  const { variable, dimensions } = place;
  const descend = (part: Place, partnerPart?: Place): void =>
    forEachScalar(cx, part, partnerPart ? read(cx, partnerPart) : other, visit, shortcut);

  const partnerRank = partner?.dimensions.length ?? 0;
  if (partnerRank > 0 && partnerRank !== dimensions.length)
    fail(`${variable.name} and ${partner?.variable.name} differ in their dimensions`);
  if (dimensions.length > 0) {
    const paired = partnerRank > 0 ? partner : undefined;
    const bounds = (one: Place): (number | undefined)[] => [
      known(one.dimensions[0].lower),
      known(one.dimensions[0].upper),
    ];
    const differs = (bound: number | undefined, index: number): boolean =>
      bound !== undefined && bound !== (bounds(place)[index] ?? bound);
    if (paired && bounds(paired).some(differs))
      fail(`${variable.name} and ${paired.variable.name} differ in their bounds`);
    forEachIndex(cx, snapshot(cx, countOfElements([dimensions[0]])), (index) => {
      descend(elementOf(place, index), paired && elementOf(paired, index));
    });
  } else if (variable.members.length > 0) {
    if (partner && partner.variable.members.length !== variable.members.length) {
      fail(`${variable.name} and ${partner.variable.name} differ in their members`);
    }
    variable.members.forEach((member, index) => {
      descend(memberOf(place, member), partner && memberOf(partner, partner.variable.members[index]));
    });
  } else visit(place, other);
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
