// The allocate and free statements. The work is done by os/common/pl1_area_.pl1.

import { fail } from '../diagnostics.js';
import { countOf, loadPointer, target } from '../ir/addresses.js';
import type { Address } from '../ir/nodes.js';
import { type Variable, withMembers } from '../scopes/model.js';
import type { Reference } from '../syntax/tree.js';
import { assign, targetOf } from './assign.js';
import type { Lowering } from './context.js';
import { at } from './expressions.js';
import { initialize } from './initial.js';
import { extentsByRole, wholePlace } from './layout.js';
import { allocationLayout, placeOf, referPlace, variableOf } from './places.js';
import { callSystem, inTemporary } from './system.js';
import { fixed, LENGTH_PRECISION, pointerValue } from './values.js';

const AREA_PACKAGE = 'pl1_area_';

function basedRoot(cx: Lowering, reference: Reference, verb: string): Variable {
  const [variable] = variableOf(cx, reference, `what is ${verb}`);
  if (variable.storage !== 'based' || variable.parent || reference.lists.length > 0) {
    fail(`only a whole based variable can be ${verb}, and ${variable.name} is not one`, reference.at);
  }
  return variable;
}

function areaAddress(cx: Lowering, reference: Reference): Address {
  const { variable, address, dimensions } = placeOf(cx, reference, 'an area');
  if (variable.type.kind !== 'area' || dimensions.length > 0) fail(`${variable.name} is not an area`, reference.at);
  return address;
}

export function lowerAllocate(cx: Lowering, item: { variable: Reference; area?: Reference; set?: Reference }): void {
  const root = basedRoot(cx, item.variable, 'allocated');
  if (item.variable.locator) fail('allocate takes its pointer as set (p), not before "->"', item.variable.at);
  const pointer =
    item.set ?? root.locator ?? fail(`${root.name} is declared with no pointer, so allocate needs set (p)`);
  const layout = allocationLayout(cx, root);
  const words = inTemporary(cx, countOf(layout.size(root), 36));
  const result = cx.temporary(2);
  if (item.area) callSystem(cx, AREA_PACKAGE, 'allocate', [areaAddress(cx, item.area), words, result]);
  else callSystem(cx, AREA_PACKAGE, 'allocate_system', [words, result]);

  const address = target(loadPointer(result));
  const setPointer = cx.with({ scope: item.set ? cx.scope : root.scope }, () => targetOf(cx, pointer));
  at(pointer.at, () => setPointer(pointerValue(loadPointer(result))));
  for (const member of withMembers(root)) {
    for (const [role, extent] of extentsByRole(member)) {
      const value = fixed(layout.extent(member, role, extent), LENGTH_PRECISION);
      if (extent.refer) assign(cx, referPlace(member, extent.refer, address, layout), value);
    }
  }
  initialize(cx, wholePlace(root, address, layout));
}

/** A block knows its own area, so `in` is only checked. */
export function lowerFree(cx: Lowering, item: { variable: Reference; area?: Reference }): void {
  basedRoot(cx, item.variable, 'freed');
  if (item.area) areaAddress(cx, item.area);
  callSystem(cx, AREA_PACKAGE, 'free', [placeOf(cx, item.variable, 'what is freed').address]);
}
