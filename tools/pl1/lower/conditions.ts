// On units: the list of them in a frame, and the on and revert statements.

import { expose, FRAME, FRAME_HEADER, plus, pointerTo, slotAddress } from '../ir/addresses.js';
import { constant, shift, ZERO } from '../ir/integers.js';
import type { Address } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import { storePair } from './assign.js';
import type { Lowering } from './context.js';
import { nullPointer, store, storePointer, wordNumber } from './control.js';
import { spanOf } from './strings.js';
import { literal } from './values.js';

/** Bit offsets in an on unit: see docs/calling-convention.md. */
const ON_UNIT = { name: 4 * 36, nameLength: 6 * 36, next: 7 * 36 };
const ON_UNIT_WORDS = 8;

function unitFor(cx: Lowering, condition: string): Address {
  return cx.frameSlot(cx.block, cx.block, `on ${condition}`, ON_UNIT_WORDS);
}

/** A block has one unit for each condition that it names in an on statement. They start out reverted. */
export function linkOnUnits(cx: Lowering): void {
  let first = ZERO;
  for (const condition of cx.block.node.conditions) {
    const unit = unitFor(cx, condition);
    store(cx, plus(unit, ON_UNIT.nameLength), ZERO);
    store(cx, plus(unit, ON_UNIT.next), first);
    first = wordNumber(cx, expose(unit));
  }
  if (first !== ZERO) store(cx, slotAddress(FRAME_HEADER.onUnits, FRAME), shift(first, 18));
}

/** No handler stands for `system`. */
export function lowerOn(cx: Lowering, condition: string, handler: Block | undefined): void {
  const unit = unitFor(cx, condition);
  storePair(cx, unit, handler ? pointerTo(slotAddress(cx.openLabel(handler))) : nullPointer(cx), FRAME);
  storePointer(cx, plus(unit, ON_UNIT.name), pointerTo(spanOf(cx, literal(9, condition)).address));
  store(cx, plus(unit, ON_UNIT.nameLength), constant(condition.length));
}

export function lowerRevert(cx: Lowering, condition: string): void {
  if (cx.block.node.conditions.has(condition)) store(cx, plus(unitFor(cx, condition), ON_UNIT.nameLength), ZERO);
}
