// Argument descriptors: building them, and taking a parameter's * extents from them.

import type { Word } from '../../object/module.js';
import { countOf, plus } from '../ir/addresses.js';
import { add, constant, divide, known, load, lowBits } from '../ir/integers.js';
import type { Address, Int } from '../ir/nodes.js';
import { isStar, type Variable, withMembers } from '../scopes/model.js';
import { fixedBits } from '../scopes/variables.js';
import type { Lowering } from './context.js';
import { store } from './control.js';
import { extentsByRole, hasGivenStrides, Layout, type Role, strideUnit, wholePlace } from './layout.js';
import type { Dimension, Place } from './values.js';

const TYPE_CODES = { pointer: 13, label: 15, entry: 16, structure: 17, area: 18 };
const SIZE_BITS = 24;
const STAR = constant(2 ** SIZE_BITS - 1);

function typeCode({ type }: Variable): number {
  if (type.kind === 'fixed') return (type.unsigned ? 33 : 1) + (fixedBits(type) > 36 ? 1 : 0);
  if (type.kind === 'string') return (type.unit === 9 ? 21 : 19) + (type.varying ? 1 : 0);
  return TYPE_CODES[type.kind];
}

function firstWord(code: number, packed: boolean, rank: number): Word {
  return 2 ** 35 + code * 2 ** 29 + (packed ? 2 ** 28 : 0) + rank * 2 ** SIZE_BITS;
}

export function stringDescriptor(length: number): Word {
  return firstWord(21, true, 0) + length;
}

/** The first word of a descriptor, which is all that a scalar has. */
export function descriptorWord(variable: Variable, size: Int, rank = 0): Int {
  return add(size, constant(firstWord(typeCode(variable), variable.packed, rank)));
}

export function sizeInDescriptor(address: Address): Int {
  return lowBits(load(address), SIZE_BITS);
}

function descriptorWords(variable: Variable, layout: Layout, dimensions: Dimension[]): Int[] {
  const { type, members, packed } = variable;
  const size = variable.length
    ? layout.length(variable)
    : constant(type.kind === 'fixed' ? type.precision : members.length);
  return [
    descriptorWord(variable, size, dimensions.length),
    ...dimensions.toReversed().flatMap(({ lower, upper, stride }) => [lower, upper, countOf(stride, packed ? 1 : 36)]),
    ...members.flatMap((member) => descriptorWords(member, layout, layout.dimensions(member))),
  ];
}

function constantDescriptor(cx: Lowering, words: Int[]): Address | undefined {
  const values = words.flatMap((word) => known(word) ?? []);
  return values.length === words.length ? cx.constant(values.map((value) => (value + 2 ** 36) % 2 ** 36)) : undefined;
}

export function describeArgument(cx: Lowering, { variable, layout, dimensions }: Place): Address {
  const words = descriptorWords(variable, layout, dimensions);
  const ready = constantDescriptor(cx, words);
  if (ready) return ready;
  const address = cx.temporary(words.length);
  for (const [index, word] of words.entries()) store(cx, plus(address, 36 * index), word);
  return address;
}

/** For an entry's signature, where any extent that is not constant shows as *. */
export function describeParameter(cx: Lowering, parameter: Variable): Address {
  const unknown = load(cx.temporary(1));
  const layout = new Layout(cx, () => unknown);
  const words = descriptorWords(parameter, layout, layout.dimensions(parameter)).map((word) => {
    if (word.op === 'constant') return word;
    const isFirstWord = word.op === 'binary' && word.left === unknown && (known(word.right) ?? 0) < -(2 ** SIZE_BITS);
    return isFirstWord ? add(word.right, STAR) : STAR;
  });
  return constantDescriptor(cx, words) ?? cx.constant([]);
}

/** A parameter, or a member of one, with one of the extents that its caller supplies. */
export type GivenExtent = [variable: Variable, role: Role, value: Int];

function givenRoles(variable: Variable): Role[] {
  const strides = hasGivenStrides(variable) ? variable.dimensions.map((_, index): Role => `stride ${index}`) : [];
  return [...extentsByRole(variable).flatMap(([role, extent]) => (isStar(extent) ? [role] : [])), ...strides];
}

function splitRole(role: Role): ['length' | 'lower' | 'upper' | 'stride', number] {
  const [name, index] = role.split(' ');
  return [name as 'length' | 'lower' | 'upper' | 'stride', Number(index)];
}

export function extentsFromDescriptor(parameter: Variable, descriptor: Address): GivenExtent[] {
  let next = descriptor;
  return withMembers(parameter).flatMap((variable) => {
    const start = next;
    const rank = variable.dimensions.length;
    next = plus(start, 36 * (1 + 3 * rank));
    return givenRoles(variable).map((role): GivenExtent => {
      const [name, index] = splitRole(role);
      if (name === 'length') return [variable, role, sizeInDescriptor(start)];
      const word = load(plus(start, 36 * (1 + 3 * (rank - 1 - index) + ['lower', 'upper', 'stride'].indexOf(name))));
      return [
        variable,
        role,
        name === 'stride' && variable.packed ? divide(word, constant(strideUnit(variable))) : word,
      ];
    });
  });
}

/** The same, straight from an argument that matches the parameter. */
export function extentsFromArgument(parameter: Variable, argument: Place): GivenExtent[] {
  const { variable, layout, dimensions, address } = argument;
  const own = givenRoles(parameter).map((role): GivenExtent => {
    const [name, index] = splitRole(role);
    if (name === 'length') return [parameter, role, layout.length(variable)];
    const dimension = dimensions[index];
    return [parameter, role, name === 'stride' ? countOf(dimension.stride, strideUnit(parameter)) : dimension[name]];
  });
  const ofMembers = parameter.members.flatMap((member, index) =>
    extentsFromArgument(member, wholePlace(variable.members[index], address, layout)),
  );
  return [...own, ...ofMembers];
}
