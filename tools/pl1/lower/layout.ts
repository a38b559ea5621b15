// Where the members and elements of a variable lie, by the rules of Multics PL/I.

import { fail } from '../diagnostics.js';
import { addOffsets, NO_OFFSET, offsetOf, plus, roundUp, scaleOffset } from '../ir/addresses.js';
import { add, constant, known, multiply, ONE, subtract, ZERO } from '../ir/integers.js';
import { type Address, type Int, type Offset, withOffset } from '../ir/nodes.js';
import { isStar, ownExtents, type Variable, withMembers } from '../scopes/model.js';
import { fixedBits } from '../scopes/variables.js';
import type { Extent } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { evaluateWord } from './expressions.js';
import type { Dimension, Place } from './values.js';

/** Names one extent of a variable. The numbers count its own dimensions from 0. */
export type Role = 'length' | `lower ${number}` | `upper ${number}` | `stride ${number}`;

/** Supplies an extent that is not constant. */
export type ExtentSource = (variable: Variable, role: Role, extent: Extent) => Int;

const LARGEST_EXTENT = 2 ** 24 - 1;
export const AREA_HEADER_WORDS = 24;

/** The value of an extent, if it is known now. */
export function constantExtent(cx: Lowering, variable: Variable, extent: Extent): number | undefined {
  if (extent.refer || isStar(extent)) return undefined;
  if (cx.extentsOnTrial.has(extent)) {
    cx.extentsOnTrial.set(extent, true);
    return undefined;
  }
  if (!cx.constantExtents.has(extent)) cx.constantExtents.set(extent, tryExtent(cx, variable, extent));
  return cx.constantExtents.get(extent);
}

/** An extent may use a constant extent of its own structure or, if that is based or a parameter, an earlier member. */
function tryExtent(cx: Lowering, variable: Variable, extent: Extent): number | undefined {
  const { name, storage, scope } = variable;
  const evaluate = (): Int => cx.inDeclarationOf(variable, () => evaluateWord(cx, extent.value));
  cx.extentsOnTrial.set(extent, false);
  try {
    const value = known(cx.trial(() => cx.with({ block: scope }, evaluate)));
    if (Math.abs(value ?? 0) > LARGEST_EXTENT) fail(`an extent of ${name} is too large`, extent.value.at);
    const isCircular = value === undefined && cx.extentsOnTrial.get(extent);
    if (isCircular && storage !== 'based' && storage !== 'parameter')
      fail(`an extent of ${name} depends on itself`, extent.value.at);
    return value;
  } finally {
    cx.extentsOnTrial.delete(extent);
  }
}

export function isAdjustable(cx: Lowering, root: Variable): boolean {
  return constantLayout(cx, root) === undefined;
}

/** The layout of a variable of level 1 whose extents are all constant. */
export function constantLayout(cx: Lowering, root: Variable): Layout | undefined {
  if (!cx.constantLayouts.has(root)) {
    const isConstant = (member: Variable): boolean =>
      ownExtents(member).every((extent) => constantExtent(cx, member, extent) !== undefined);
    const layout = withMembers(root).every(isConstant) ? new Layout(cx, () => ZERO) : undefined;
    // During a trial, an extent that will prove constant may not seem so yet.
    if (!layout && cx.extentsOnTrial.size > 0) return undefined;
    cx.constantLayouts.set(root, layout);
  }
  return cx.constantLayouts.get(root);
}

/** Each extent of the variable itself. */
export function extentsByRole(variable: Variable): [Role, Extent][] {
  const roles: [Role, Extent | undefined][] = [['length', variable.length]];
  variable.dimensions.forEach(({ lower, upper }, index) => {
    roles.push([`lower ${index}`, lower], [`upper ${index}`, upper]);
  });
  return roles.filter((pair): pair is [Role, Extent] => pair[1] !== undefined);
}

/** An array parameter with * bounds may be a cross-section, so its caller tells the distance between its elements. */
export function hasGivenStrides({ parent, dimensions }: Variable): boolean {
  return !parent && dimensions.some(({ upper }) => isStar(upper));
}

/** The bits in a unit of a given stride. */
export function strideUnit({ boundary }: Variable): number {
  return Math.min(boundary, 36);
}

/** Sizes and offsets are worked out only as they are asked for, so no extent is evaluated needlessly. */
export class Layout {
  private readonly extents = new Map<Variable, Map<Role, Int>>();
  private readonly ownDimensions = new Map<Variable, Dimension[]>();
  private readonly memberOffsets = new Map<Variable, Offset[]>();

  constructor(
    private readonly cx: Lowering,
    private readonly source: ExtentSource,
  ) {}

  extent(variable: Variable, role: Role, extent: Extent): Int {
    const roles = this.extents.get(variable) ?? new Map<Role, Int>();
    let value = roles.get(role);
    if (!value) {
      const fixedValue = constantExtent(this.cx, variable, extent);
      value = fixedValue === undefined ? this.source(variable, role, extent) : constant(fixedValue);
      this.extents.set(variable, roles.set(role, value));
    }
    return value;
  }

  /** Of a string (the most, if it is varying) or of an area. */
  length(variable: Variable): Int {
    const length = variable.length ? this.extent(variable, 'length', variable.length) : ZERO;
    const least = variable.type.kind === 'area' ? AREA_HEADER_WORDS : 0;
    if ((known(length) ?? least) < least) fail(`the size of ${variable.name} is less than ${least}`, variable.at);
    return length;
  }

  dimensions(variable: Variable): Dimension[] {
    const dimensions = this.ownDimensions.get(variable) ?? this.measureDimensions(variable);
    this.ownDimensions.set(variable, dimensions);
    return dimensions;
  }

  /** The bits that one element uses, without any padding after them. */
  elementBits(variable: Variable): Offset {
    const { type, packed, members } = variable;
    switch (type.kind) {
      case 'fixed':
        return { constant: packed ? fixedBits(type) : variable.boundary };
      case 'pointer':
        return { constant: packed ? 36 : 72 };
      case 'string':
        return addOffsets(offsetOf(this.length(variable), type.unit), { constant: type.varying ? 36 : 0 });
      case 'area':
        return offsetOf(this.length(variable), 36);
      case 'structure':
        return this.endOf(members[members.length - 1]);
      default:
        return { constant: 144 };
    }
  }

  elementSize(variable: Variable): Offset {
    return variable.packed ? this.elementBits(variable) : roundUp(this.elementBits(variable), 36);
  }

  size(variable: Variable): Offset {
    const [first] = this.dimensions(variable);
    return first ? scaleOffset(first.stride, countOfElements([first])) : this.elementSize(variable);
  }

  /** From the start of the structure that contains it. */
  offsetOf(member: Variable): Offset {
    const { parent } = member;
    if (!parent) return NO_OFFSET;
    const offsets = this.memberOffsets.get(parent) ?? [NO_OFFSET];
    this.memberOffsets.set(parent, offsets);
    const index = parent.members.indexOf(member);
    while (offsets.length <= index) {
      const [previous, next] = parent.members.slice(offsets.length - 1, offsets.length + 1);
      offsets.push(roundUp(this.endOf(previous), next.boundary));
    }
    return offsets[index];
  }

  private endOf(member: Variable): Offset {
    return addOffsets(this.offsetOf(member), this.size(member));
  }

  private measureDimensions(variable: Variable): Dimension[] {
    const dimensions: Dimension[] = [];
    for (const [index, bounds] of [...variable.dimensions.entries()].reverse()) {
      const lower = bounds.lower ? this.extent(variable, `lower ${index}`, bounds.lower) : ONE;
      const upper = this.extent(variable, `upper ${index}`, bounds.upper);
      if ((known(subtract(upper, lower)) ?? 0) < -1) fail(`the bounds of ${variable.name} are reversed`, variable.at);
      const [inner] = dimensions;
      let stride: Offset;
      if (hasGivenStrides(variable)) {
        stride = offsetOf(this.source(variable, `stride ${index}`, bounds.upper), strideUnit(variable));
      } else if (inner) stride = scaleOffset(inner.stride, countOfElements([inner]));
      else stride = roundUp(this.elementSize(variable), variable.boundary);
      if (Math.abs(stride.constant) > 2 ** 28) fail(`${variable.name} is larger than a segment`, variable.at);
      dimensions.unshift({ lower, upper, stride });
    }
    return dimensions;
  }
}

export function countOfElements(dimensions: Dimension[]): Int {
  return dimensions.reduce((count, { lower, upper }) => multiply(count, add(subtract(upper, lower), ONE)), ONE);
}

export function wholePlace(variable: Variable, address: Address, layout: Layout): Place {
  return {
    variable,
    address: withOffset(address, address.offset, variable),
    layout,
    dimensions: layout.dimensions(variable),
  };
}

export function memberOf({ address, layout, dimensions }: Place, variable: Variable): Place {
  return {
    variable,
    layout,
    address: withOffset(address, addOffsets(address.offset, layout.offsetOf(variable)), variable),
    dimensions: [...dimensions, ...layout.dimensions(variable)],
  };
}

/** The part that lies `steps` elements along one dimension. */
export function elementOf(place: Place, steps: Int, dimension = place.dimensions[0]): Place {
  const dimensions = place.dimensions.filter((other) => other !== dimension);
  return { ...place, dimensions, address: plus(place.address, scaleOffset(dimension.stride, steps)) };
}

/** Its elements follow one another with nothing else between them. */
export function isConnected({ variable, layout, dimensions }: Place): boolean {
  if (dimensions.length === 0) return true;
  const own = layout.dimensions(variable).slice(-dimensions.length);
  return !hasGivenStrides(variable) && dimensions.every((dimension, index) => dimension === own[index]);
}

/** Can it be viewed as one string? An array parameter is trusted not to be a cross-section. */
export function liesTogether(place: Place): boolean {
  return isConnected(place) || hasGivenStrides(place.variable);
}

/** The storage of a connected place. */
export function sizeOf({ variable, layout, dimensions: [first] }: Place): Offset {
  return first ? scaleOffset(first.stride, countOfElements([first])) : layout.elementSize(variable);
}
