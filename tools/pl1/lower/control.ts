// Small pieces of intermediate code that the rest of lowering is built from.

import {
  advance,
  derivePointer,
  FRAME,
  FRAME_HEADER,
  headerPointer,
  loadPointer,
  plus,
  pointerTo,
  slotAddress,
  target,
} from '../ir/addresses.js';
import { compare, not } from '../ir/conditions.js';
import { add, and, constant, extract, extreme, known, load, ONE, ZERO } from '../ir/integers.js';
import { type Address, type Condition, type Int, Label, type Pointer } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import type { Lowering } from './context.js';

/** Anything larger goes in an extension of the frame. */
export const LARGEST_TEMPORARY_WORDS = 256;
const LAST_WORD = 0o777777;

export function store(cx: Lowering, address: Address, value: Int): void {
  cx.emit({ op: 'store', address, value });
}

export function storePointer(cx: Lowering, address: Address, value: Pointer): void {
  cx.emit({ op: 'storePointer', address, value, packed: false });
}

/** A temporary that can be assigned to again. */
export function cell(cx: Lowering, initial?: Int, wide = initial?.wide): { value: Int; set(value: Int): void } {
  const address = cx.temporary(wide ? 2 : 1);
  if (initial) store(cx, address, initial);
  return { value: load(address, wide), set: (value) => store(cx, address, value) };
}

/** The value as it is now, whatever is stored later. */
export function snapshot(cx: Lowering, value: Int): Int {
  return value.reads.length === 0 ? value : cell(cx, value).value;
}

export function snapshotPointer(cx: Lowering, value: Pointer): Pointer {
  if (value.reads.length === 0) return value;
  const address = cx.temporary(2);
  storePointer(cx, address, value);
  return loadPointer(address);
}

/** The value in a form that is cheap to use several times. */
export function reusable(cx: Lowering, value: Int): Int {
  const isSum = value.op === 'binary' && value.operator.startsWith('add') && value.right.op === 'constant';
  return (isSum ? value.left : value).op === 'load' ? value : snapshot(cx, value);
}

export function jump(cx: Lowering, to: Label): void {
  cx.emit({ op: 'jump', target: to });
}

export function jumpIf(cx: Lowering, condition: Condition, to: Label): void {
  cx.emit({ op: 'branch', condition, target: to });
}

export function mark(cx: Lowering, label: Label): Label {
  cx.emit({ op: 'label', label });
  return label;
}

/** Goes to the target with this index, from 0. */
export function dispatch(cx: Lowering, index: Int, targets: Label[]): void {
  const label = new Label(true);
  for (const each of targets) each.isOpen = true;
  cx.emit({ op: 'jumpTo', pointer: pointerTo(advance(slotAddress(label), index, 36)) });
  cx.emit({ op: 'jumpTable', label, targets });
}

export function when(cx: Lowering, condition: Condition, whenTrue: () => void, whenFalse?: () => void): void {
  const [otherwise, done] = [new Label(), new Label()];
  jumpIf(cx, not(condition), otherwise);
  whenTrue();
  if (whenFalse) jump(cx, done);
  mark(cx, otherwise);
  whenFalse?.();
  mark(cx, done);
}

/** Runs the body for each index from 0 up to `count`, which the body must not change. It may leave by `exit`. */
export function forEachIndex(cx: Lowering, count: Int, body: (index: Int, exit: Label) => void): Int {
  const exit = new Label();
  const index = cell(cx, ZERO);
  jumpIf(cx, compare(count, '<=', ZERO), exit);
  const top = mark(cx, new Label(true));
  body(index.value, exit);
  index.set(add(index.value, ONE));
  jumpIf(cx, compare(index.value, '<', count), top);
  mark(cx, exit);
  return index.value;
}

/** Where the two words of the pointer can be read. */
export function pointerWords(cx: Lowering, pointer: Pointer): Address {
  if (pointer.op === 'loadPointer' && !pointer.address.slot?.link) return pointer.address;
  const address = cx.temporary(2);
  storePointer(cx, address, pointer);
  return address;
}

export function wordNumber(cx: Lowering, pointer: Pointer): Int {
  return extract(load(plus(pointerWords(cx, pointer), 36)), 0, 18);
}

export function nullPointer(cx: Lowering): Pointer {
  return loadPointer(cx.constant([0o077777_000043, 0o000001_000000]));
}

export function stackWord(number: Int): Pointer {
  return pointerTo(advance(target(derivePointer('segmentBase', FRAME)), number, 36));
}

/** Where a frame can end that holds `words` words from `start` on. Touches that word, to meet the stack's guard. */
export function claimStack(cx: Lowering, start: Pointer, words: Int): Int {
  const end = add(add(extreme('max', words, ZERO), wordNumber(cx, start)), constant(15));
  const claimed = snapshot(cx, extreme('min', and(end, constant(-16)), constant(LAST_WORD)));
  cx.emit({ op: 'touch', address: target(stackWord(claimed)) });
  return claimed;
}

export function frameEnd(frame = FRAME): Address {
  return slotAddress(FRAME_HEADER.next, frame);
}

/** Adds words to the end of the frame. */
export function extendFrame(cx: Lowering, words: Int): Pointer {
  const start = snapshotPointer(cx, headerPointer('next'));
  storePointer(cx, frameEnd(), stackWord(claimStack(cx, headerPointer('next'), words)));
  return start;
}

export function noteFrameExtended(cx: Lowering): void {
  cx.hasExtendedFrame = true;
  cx.storageOf(cx.block).extendsFrame = true;
}

/** Storage that lasts until the statement ends. */
export function temporaryStorage(cx: Lowering, words: Int): Address {
  const count = known(words);
  if (count !== undefined && count <= LARGEST_TEMPORARY_WORDS) return cx.temporary(Math.max(count, 1));
  noteFrameExtended(cx);
  return { ...target(extendFrame(cx, words)), isTemporary: true };
}

/** Where a block keeps the end that its frame has between statements. */
export function frameEndMark(cx: Lowering, block: Block): Address {
  return cx.frameSlot(block, block, 'frame end', 2);
}

/** Gives back the statement's extensions of the frame. */
export function shortenFrame(cx: Lowering): void {
  if (cx.hasExtendedFrame) storePointer(cx, frameEnd(), loadPointer(frameEndMark(cx, cx.block)));
  cx.hasExtendedFrame = false;
}
