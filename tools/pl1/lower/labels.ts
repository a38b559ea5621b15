// Labels, label arrays and goto.

import { fail } from '../diagnostics.js';
import { advance, FRAME, pointerTo, slotAddress } from '../ir/addresses.js';
import { compare, join } from '../ir/conditions.js';
import { constant, known, subtract } from '../ir/integers.js';
import type { Label, Pointer, Statement } from '../ir/nodes.js';
import { lookUp } from '../scopes/lookup.js';
import type { Block, LabelConstant } from '../scopes/model.js';
import type { Expression, LabelNode, Reference } from '../syntax/tree.js';
import { storePair } from './assign.js';
import { samePointer } from './compare.js';
import type { Lowering } from './context.js';
import { jump, mark, reusable, shortenFrame, snapshotPointer, when } from './control.js';
import { at, evaluate, evaluateConstant, evaluateWord } from './expressions.js';
import { callSystem, signalIf } from './system.js';
import { mismatch, type Value } from './values.js';

const WIDEST_LABEL_ARRAY = 32_768;

export function placeLabel(cx: Lowering, node: LabelNode): void {
  const body: Statement[] = [];
  cx.landings.set(mark(cx, cx.openLabel(node)), body);
  cx.emit({ op: 'group', body });
}

/** The labels of an array by their subscripts, and its bounds. */
function elementsOf(cx: Lowering, array: LabelConstant): { labels: Map<number, Label>; lower: number; upper: number } {
  let labels = cx.labelArrays.get(array);
  if (!labels) {
    labels = new Map<number, Label>();
    cx.labelArrays.set(array, labels);
    for (const node of array.nodes) {
      const { subscript } = node;
      const index = cx.diagnostics.attempt(node.at, () =>
        cx.with(
          { scope: array.block, code: [] },
          () => subscript && evaluateConstant(cx, subscript, 'the subscript of a label'),
        ),
      );
      if (labels.has(index ?? Number.NaN))
        cx.diagnostics.error(`the label ${array.name} (${index}) is defined twice`, node.at);
      if (index !== undefined) labels.set(index, cx.openLabel(node));
    }
  }
  const indices = labels.size > 0 ? [...labels.keys()] : [0];
  const [lower, upper] = [Math.min(...indices), Math.max(...indices)];
  if (upper - lower >= WIDEST_LABEL_ARRAY) fail(`the subscripts of ${array.name} are too far apart`, array.nodes[0].at);
  return { labels, lower, upper };
}

export function labelBounds(cx: Lowering, array: LabelConstant): [number, number] {
  const { lower, upper } = elementsOf(cx, array);
  return [lower, upper];
}

/** The transfer tables of the block's label arrays. */
export function emitLabelTables(cx: Lowering, block: Block): void {
  for (const meaning of [...block.names.values()].flat()) {
    if (meaning.kind !== 'label' || !meaning.nodes[0].subscript) continue;
    cx.diagnostics.attempt(meaning.nodes[0].at, () => {
      const { labels, lower, upper } = elementsOf(cx, meaning);
      const targets = Array.from({ length: upper - lower + 1 }, (_, index) => labels.get(lower + index));
      cx.emit({ op: 'jumpTable', label: cx.openLabel(meaning), targets });
    });
  }
}

/** Where a label constant leads: a label, or an entry of a transfer table. */
function destination(cx: Lowering, label: LabelConstant, lists: Expression[][]): Label | Pointer {
  const isArray = label.nodes[0].subscript !== undefined;
  if (!isArray && lists.length > 0) fail(`the label ${label.name} is not an array`);
  if (!isArray) return cx.openLabel(label.nodes[0]);
  if (lists.length !== 1 || lists[0].length !== 1) fail(`the label array ${label.name} needs one subscript`);
  const { labels, lower, upper } = elementsOf(cx, label);
  let index = evaluateWord(cx, lists[0][0]);
  const fixedIndex = known(index);
  if (fixedIndex !== undefined)
    return labels.get(fixedIndex) ?? fail(`there is no label ${label.name} (${fixedIndex})`);
  if (cx.checks.has('subscriptrange')) {
    index = reusable(cx, index);
    signalIf(
      cx,
      join('any', compare(index, '<', constant(lower)), compare(index, '>', constant(upper))),
      'subscriptrange',
    );
  }
  return pointerTo(advance(slotAddress(cx.openLabel(label)), subtract(index, constant(lower)), 36));
}

function markForeign(cx: Lowering, { nodes, block }: LabelConstant): void {
  block.routine.hasForeignLabels = true;
  for (const node of nodes) cx.foreignLabels.set(cx.openLabel(node), block);
}

export function labelValue(cx: Lowering, label: LabelConstant, lists: Expression[][]): Value {
  const to = destination(cx, label, lists);
  markForeign(cx, label);
  return { kind: 'label', code: 'op' in to ? to : pointerTo(slotAddress(to)), frame: cx.frameOf(label.block) };
}

export function lowerGoto(cx: Lowering, reference: Reference): void {
  const meaning = reference.locator ? undefined : lookUp(cx.scope, reference);
  if (meaning?.kind === 'label' && meaning.block.owner === cx.block.owner) {
    const to = at(reference.at, () => destination(cx, meaning, reference.lists));
    if (meaning.block !== cx.block) markForeign(cx, meaning);
    const pointer = 'op' in to && cx.hasExtendedFrame ? snapshotPointer(cx, to) : to;
    shortenFrame(cx);
    if ('op' in pointer) cx.emit({ op: 'jumpTo', pointer });
    else jump(cx, pointer);
    return;
  }
  const label = evaluate(cx, reference);
  if (label.kind !== 'label') mismatch(label, 'a label');
  if (meaning?.kind !== 'label')
    when(cx, samePointer(cx, label.frame, FRAME), () => cx.emit({ op: 'jumpTo', pointer: label.code }));
  const argument = cx.temporary(4);
  storePair(cx, argument, label.code, label.frame);
  callSystem(cx, 'unwinder_', 'unwinder_', [argument]);
}
