// The calls that the compiler adds: to its operators, the area package, signal_ and unwinder_.

import { expose, plus } from '../ir/addresses.js';
import { constant } from '../ir/integers.js';
import type { Address, Condition, Int, Pointer } from '../ir/nodes.js';
import type { Lowering } from './context.js';
import { store, storePointer, when } from './control.js';
import { stringDescriptor } from './descriptors.js';
import { spanOf } from './strings.js';
import { literal } from './values.js';

const STANDARD_CALL = 4;

/** Builds an argument list. There is a descriptor for every argument, or for none. */
export function buildArgumentList(cx: Lowering, places: Address[], descriptors: Address[]): Pointer {
  const all = [...places, ...descriptors];
  const list = cx.temporary(2 + 2 * all.length);
  const [first, second] = [2 * places.length * 2 ** 18 + STANDARD_CALL, 2 * descriptors.length * 2 ** 18];
  if (all.length === 0) return expose(cx.constant([first, second]));
  all.forEach((address, index) => {
    storePointer(cx, plus(list, 72 * (index + 1)), expose(address));
  });
  store(cx, list, constant((BigInt(first) << 36n) + BigInt(second), true));
  return expose(list);
}

export function callSystem(
  cx: Lowering,
  segment: string,
  entry: string,
  places: Address[],
  descriptors: Address[] = [],
): void {
  const list = buildArgumentList(cx, places, descriptors);
  cx.emit({ op: 'call', target: cx.link({ kind: 'system', segment, entry }), list, isInternal: false });
}

export function callOperator(cx: Lowering, entry: string, places: Address[]): void {
  callSystem(cx, 'pl1_operators_', entry, places);
}

/** An argument for a system call. */
export function inTemporary(cx: Lowering, value: Int): Address {
  const address = cx.temporary(value.wide ? 2 : 1);
  store(cx, address, value);
  return address;
}

export function signal(cx: Lowering, condition: string): void {
  const { address } = spanOf(cx, literal(9, condition));
  callSystem(cx, 'signal_', 'signal_', [address], [cx.constant([stringDescriptor(condition.length)])]);
}

export function signalIf(cx: Lowering, isWrong: Condition, condition: string): void {
  when(cx, isWrong, () => signal(cx, condition));
}
