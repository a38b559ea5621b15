// The built-in functions that make pointers and take them apart.

import { advance, derivePointer, expose, FRAME, loadPointer, plus, pointerTo, target } from '../../ir/addresses.js';
import { add, constant, divide, extract, load, lowBits, multiply, ONE, or, shift, ZERO } from '../../ir/integers.js';
import { type Int, Label, type Pointer } from '../../ir/nodes.js';
import { lookUp } from '../../scopes/lookup.js';
import type { Lowering } from '../context.js';
import { cell, mark, nullPointer, pointerWords, store, wordNumber } from '../control.js';
import { shortLength, wordOf } from '../strings.js';
import { fixed, LENGTH_PRECISION, mismatch, pointerValue, type Value, wordString } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';
import { overlayOf } from './pseudovariables.js';

const ITS_TAG = 0o43;

/** A function that moves a pointer on by units of `bits`: from where it is, or from the base of its segment. */
function mover(bits: number, from: 'here' | 'base'): Builtin {
  const lower = (_: Lowering, list: Arguments): Value => {
    const start =
      from === 'here'
        ? target(list.pointer(0), bits === 9 ? 9 : 1)
        : target(derivePointer('segmentBase', list.pointer(0)));
    return pointerValue(pointerTo(advance(start, list.word(1), bits)));
  };
  return [2, 2, lower];
}

export const POINTER_BUILTINS: Record<string, Builtin> = {
  addbitno: mover(1, 'here'),
  addcharno: mover(9, 'here'),
  addr: [1, 1, (cx, list) => pointerValue(addressOf(cx, list))],
  addrel: [
    2,
    2,
    (_, list) =>
      pointerValue(derivePointer('wordStart', pointerTo(advance(target(list.pointer(0), 1), list.word(1), 36)))),
  ],
  addwordno: mover(36, 'here'),
  baseno: [1, 1, (cx, list) => wordString(1, 18, segmentNumber(cx, list.pointer(0)))],
  baseptr: [1, 1, (cx, list) => pointerValue(segmentPointer(cx, list.word(0)))],
  bitno: [1, 1, (cx, list) => fixed(offsetInSegment(cx, list.pointer(0), 1), LENGTH_PRECISION)],
  charno: [1, 1, (cx, list) => fixed(offsetInSegment(cx, list.pointer(0), 9), 21)],
  codeptr: [1, 1, (cx, list) => pointerValue(partsOf(cx, list.value(0))[0])],
  environmentptr: [1, 1, (cx, list) => pointerValue(partsOf(cx, list.value(0))[1])],
  null: [0, 0, (cx) => pointerValue(nullPointer(cx))],
  pointer: mover(36, 'base'),
  ptr: mover(36, 'base'),
  rel: [1, 1, (cx, list) => wordString(1, 18, wordNumber(cx, list.pointer(0)))],
  segno: [1, 1, (cx, list) => fixed(segmentNumber(cx, list.pointer(0)), 15)],
  setbitno: mover(1, 'base'),
  setcharno: mover(9, 'base'),
  setwordno: mover(36, 'base'),
  stac: [2, 2, (cx, list) => storeIfEqual(cx, list.pointer(0), wholeWord(cx, list, 1), ZERO)],
  stackbaseptr: [0, 0, () => pointerValue(derivePointer('segmentBase', FRAME))],
  stackframeptr: [0, 0, () => pointerValue(FRAME)],
  stacq: [3, 3, (cx, list) => storeIfEqual(cx, addressOf(cx, list), wholeWord(cx, list, 1), wholeWord(cx, list, 2))],
  wordno: [1, 1, (cx, list) => fixed(wordNumber(cx, list.pointer(0)), 18)],
};

/** Period programs declare an external name as an entry just to take its address. */
function addressOf(cx: Lowering, list: Arguments): Pointer {
  const [argument] = list.expressions;
  const isEntry =
    argument.kind === 'reference' && argument.lists.length === 0 && lookUp(cx.scope, argument)?.kind === 'entry';
  if (isEntry) return partsOf(cx, list.value(0))[0];
  const { address } = overlayOf(cx, argument) ?? list.place(0);
  if (address.variable) address.variable.isOverlaid = true;
  return expose(address);
}

function segmentNumber(cx: Lowering, pointer: Pointer): Int {
  return extract(load(pointerWords(cx, pointer)), 3, 15);
}

function offsetInSegment(cx: Lowering, pointer: Pointer, unit: number): Int {
  const word = load(plus(pointerWords(cx, pointer), 36));
  return add(multiply(extract(word, 0, 18), constant(36 / unit)), divide(extract(word, 21, 6), constant(unit)));
}

function segmentPointer(cx: Lowering, segment: Int): Pointer {
  const first = or(shift(lowBits(segment, 15), 18), constant(ITS_TAG));
  if (first.op === 'constant') return loadPointer(cx.constant([Number(first.value), 0]));
  const pair = cx.temporary(2);
  store(cx, pair, first);
  store(cx, plus(pair, 36), ZERO);
  return loadPointer(pair);
}

function partsOf(cx: Lowering, value: Value): [Pointer, Pointer] {
  if (value.kind === 'entry') return [value.code, value.environment ?? nullPointer(cx)];
  return value.kind === 'label' ? [value.code, value.frame] : mismatch(value, 'an entry or a label');
}

function wholeWord(cx: Lowering, list: Arguments, index: number): Int {
  const bits = list.string(index, 1);
  return shortLength(bits) === undefined ? mismatch(bits, 'a string of at most 36 bits') : wordOf(cx, bits, 36);
}

function storeIfEqual(cx: Lowering, pointer: Pointer, value: Int, expected: Int): Value {
  const stored = new Label();
  const result = cell(cx, ONE);
  cx.callCount++;
  cx.emit({ op: 'storeIfEqual', address: target(pointer), value, expected, stored });
  result.set(ZERO);
  mark(cx, stored);
  return wordString(1, 1, result.value);
}
