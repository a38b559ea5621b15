// Finds the storage of a variable: by its storage class, then through its members and subscripts.

import type { LinkTarget } from '../../object/module.js';
import { fail, plural } from '../diagnostics.js';
import { countOf, headerPointer, loadPointer, plus, SEGMENT_WORDS, slotAddress, target } from '../ir/addresses.js';
import { compare, join } from '../ir/conditions.js';
import { known, load, narrow, subtract } from '../ir/integers.js';
import { type Address, type Condition, type Pointer, Slot } from '../ir/nodes.js';
import { lookUp, lookUpRefer } from '../scopes/lookup.js';
import { type Block, ownExtents, pathTo, rankOf, type Variable, withMembers } from '../scopes/model.js';
import type { Expression, Reference } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { nullPointer, reusable, snapshot } from './control.js';
import { toFixed } from './convert.js';
import { definedPlace } from './defined.js';
import { evaluatePointer, evaluateWord } from './expressions.js';
import { staticImage } from './initial.js';
import { constantLayout, elementOf, Layout, memberOf, type Role, wholePlace } from './layout.js';
import { read } from './read.js';
import { signalIf } from './system.js';
import type { Place } from './values.js';

/** `shape` is for those who want only extents, so that a based variable needs no pointer. */
export type Need = 'storage' | 'shape';

/** The variable that a reference names. `role` tells a user what it was needed for. */
export function variableOf(cx: Lowering, expression: Expression, role: string): [Variable, Reference] {
  const meaning = expression.kind === 'reference' ? lookUp(cx.scope, expression) : undefined;
  if (expression.kind === 'reference' && !meaning) fail(`${expression.names.join('.')} is not declared`, expression.at);
  if (expression.kind !== 'reference' || meaning?.kind !== 'variable')
    fail(`${role} must be a variable`, expression.at);
  return [meaning, expression];
}

/** A reference that must be to a variable, with nothing after its subscripts. */
export function placeOf(cx: Lowering, expression: Expression, role: string, need: Need = 'storage'): Place {
  const [variable, reference] = variableOf(cx, expression, role);
  if (argumentLists(variable, reference).length > 0) fail(`${role} must be a variable`, reference.at);
  return locate(cx, variable, reference, need);
}

/** The lists of a reference that are not subscripts. */
export function argumentLists(variable: Variable, { innerSubscripts, lists }: Reference): Expression[][] {
  if (variable.type.kind !== 'entry') return lists.slice(1);
  return lists.slice(innerSubscripts.length < rankOf(variable) ? 1 : 0);
}

export function locate(cx: Lowering, variable: Variable, reference: Reference, need: Need = 'storage'): Place {
  const [root, ...members] = pathTo(variable);
  const lastSubscripts =
    reference.lists.length > argumentLists(variable, reference).length ? reference.lists[0] : undefined;
  const subscripts = [...reference.innerSubscripts, ...(lastSubscripts ?? [])];
  const rank = rankOf(variable);
  if (rank === 0 && (lastSubscripts || subscripts.length > 0)) fail(`${variable.name} is not an array`, reference.at);
  if (subscripts.length > rank || (lastSubscripts && subscripts.length < rank)) {
    fail(
      `${variable.name} has ${plural(rank, 'dimension')}, but is given ${plural(subscripts.length, 'subscript')}`,
      reference.at,
    );
  }

  const whole = members.reduce(memberOf, rootPlace(cx, root, locatorOf(cx, root, reference, need)));
  return subscripts.reduce((place, subscript, position) => {
    if (subscript.kind === 'star') return place;
    const dimension = whole.dimensions[position];
    let index = evaluateWord(cx, subscript);
    const isOutside = (): Condition =>
      join('any', compare(index, '<', dimension.lower), compare(index, '>', dimension.upper));
    // Programs reach past the declared bounds of a based or external array on purpose.
    const verdict = index.op === 'constant' && root.storage !== 'based' && root.storage !== 'external' && isOutside();
    if (verdict && verdict.op === 'known' && verdict.value) {
      cx.diagnostics.warn(`this subscript is outside the bounds of ${variable.name}`, subscript.at);
    }
    if (cx.checks.has('subscriptrange')) {
      index = reusable(cx, index);
      signalIf(cx, isOutside(), 'subscriptrange');
    }
    return elementOf(place, subtract(index, dimension.lower), dimension);
  }, whole);
}

function locatorOf(cx: Lowering, root: Variable, { locator, at }: Reference, need: Need): Pointer | undefined {
  if (locator && root.storage !== 'based') fail(`${root.name} is not based, so "->" cannot come before it`, at);
  if (locator) return evaluatePointer(cx, locator);
  if (root.storage !== 'based') return undefined;
  const declared = root.locator;
  const isSelfDefining = (): boolean =>
    withMembers(root)
      .flatMap(ownExtents)
      .some(({ refer }) => refer);
  if (need === 'shape' && !isSelfDefining()) return nullPointer(cx);
  if (declared) return cx.inDeclarationOf(root, () => evaluatePointer(cx, declared));
  return fail(`${root.name} is based, and needs a pointer: write p -> ${root.name}, or declare it based (p)`, at);
}

/** A whole variable of level 1. A based one needs its locator. */
export function rootPlace(cx: Lowering, root: Variable, locator?: Pointer): Place {
  cx.referenced.add(root);
  cx.prepare?.(root);
  const base = baseOf(cx, root);
  const address = locator ? target(locator, grainOf(root)) : (base?.address ?? rootAddress(cx, root));
  if (address.slot) address.slot.isPrivate = false;
  const layout: Layout =
    constantLayout(cx, root) ??
    new Layout(cx, (variable, role, extent) => {
      if (extent.refer) return narrow(toFixed(cx, read(cx, referPlace(variable, extent.refer, address, layout))).value);
      const isSaved = hasSavedExtents(root) || extent.value.kind === 'star';
      if (isSaved) return load(savedExtent(cx, variable, role));
      return reusable(
        cx,
        cx.inDeclarationOf(variable, () => evaluateWord(cx, extent.value)),
      );
    });
  const whole = wholePlace(root, address, layout);
  return base ? cx.inDeclarationOf(root, () => definedPlace(cx, whole, base)) : whole;
}

/** Its extents are evaluated when its block begins. */
export function hasSavedExtents({ storage }: Variable): boolean {
  return storage === 'automatic' || storage === 'defined';
}

function baseOf(cx: Lowering, root: Variable): Place | undefined {
  const { base } = root;
  return base && cx.inDeclarationOf(root, () => placeOf(cx, base, 'the base of a defined variable'));
}

/** The member that holds an extent of `variable`, in the structure at `address`. */
export function referPlace(variable: Variable, refer: Reference, address: Address, layout: Layout): Place {
  const [root, ...members] = pathTo(lookUpRefer(variable, refer));
  return members.reduce(memberOf, wholePlace(root, address, layout));
}

/** The layout that a variable would have if it were allocated now. */
export function allocationLayout(cx: Lowering, root: Variable): Layout {
  return (
    constantLayout(cx, root) ??
    new Layout(cx, (variable, _role, { value }) =>
      snapshot(
        cx,
        cx.inDeclarationOf(variable, () => evaluateWord(cx, value)),
      ),
    )
  );
}

/** Where an extent of a parameter or an automatic variable is kept from the start of its block. */
export function savedExtent(cx: Lowering, variable: Variable, role: Role): Address {
  return cx.frameSlot(variable.block, variable, role, 1);
}

/** Where the address of a parameter or of an adjustable automatic variable is kept. */
export function savedPointer(cx: Lowering, variable: Variable): Address {
  return cx.frameSlot(variable.block, variable, 'pointer', 2);
}

function grainOf({ boundary }: Variable): number {
  return Math.min(boundary, 36);
}

/** The size of a variable whose extents must be constant. */
export function constantWordsOf(cx: Lowering, root: Variable): number {
  const layout = constantLayout(cx, root) ?? fail(`${root.name} is static, so its extents must be constant`, root.at);
  const words = known(countOf(layout.size(root), 36)) ?? 0;
  if (words < 0 || words > SEGMENT_WORDS) fail(`${root.name} is larger than a segment`, root.at);
  return words;
}

function rootAddress(cx: Lowering, root: Variable): Address {
  switch (root.storage) {
    case 'automatic':
      if (constantLayout(cx, root)) return cx.frameSlot(root.block, root, 'value', constantWordsOf(cx, root));
      return target(loadPointer(savedPointer(cx, root)));
    case 'parameter':
      return plus(target(parameterPointer(cx, root), grainOf(root)), -argumentOffset(root));
    case 'external':
      return target(cx.link(externalLink(cx, root)));
    default: {
      const section = root.storage === 'constant' ? 'text' : 'linkage';
      const slot = cx.slots.get(root, 'value', () =>
        Object.assign(new Slot(section, constantWordsOf(cx, root)), { data: staticImage(cx, root) }),
      );
      return section === 'text' ? slotAddress(slot) : cx.inLinkage(slot);
    }
  }
}

/** An argument pointer to a varying string points past its length. */
export function argumentOffset({ type }: Variable): number {
  return type.kind === 'string' && type.varying ? 36 : 0;
}

/** `segment$name`, or `name` for `name$name`. */
export function searchLink(name: string): LinkTarget {
  const [segment, ...rest] = name.split('$');
  return { kind: 'search', segment, entry: rest.length > 0 ? rest.join('$') : segment };
}

function externalLink(cx: Lowering, root: Variable): LinkTarget {
  const { name } = root;
  if (name.includes('$')) return searchLink(name);
  const existing = cx.slots.find('variable', name)?.link;
  if (existing) return existing;
  const words = constantWordsOf(cx, root);
  const image = staticImage(cx, root);
  return { kind: 'variable', name, words, initial: image.slice(0, image.findLastIndex((word) => word !== 0) + 1) };
}

/** The position of a parameter, if it is read from the argument list whenever it is needed. */
export function fixedPosition(parameter: Variable): number | undefined {
  const { block } = parameter;
  const positions = new Set(block.entries.map(({ parameters }) => parameters.indexOf(parameter)));
  positions.delete(-1);
  return positions.size === 1 && !block.isQuick ? [...positions][0] : undefined;
}

function parameterPointer(cx: Lowering, parameter: Variable): Pointer {
  const position = fixedPosition(parameter);
  if (position === undefined) return loadPointer(savedPointer(cx, parameter));
  return loadPointer(argumentAddress(cx, parameter.block, position));
}

export function argumentList(cx: Lowering, procedure: Block): Address {
  return { ...target(headerPointer('argumentList', cx.frameOf(procedure))), isSteady: true };
}

/** Where the argument list holds the pointer to an argument, counted from 0. */
export function argumentAddress(cx: Lowering, procedure: Block, position: number): Address {
  return plus(argumentList(cx, procedure), 72 * (position + 1));
}
