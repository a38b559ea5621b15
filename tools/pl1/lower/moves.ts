// Puts string values into storage, with padding and truncation, and right even if the source overlaps the target.

import {
  advance,
  alignmentOf,
  countOf,
  distance,
  grainOf,
  mayOverlap,
  offsetOf,
  plus,
  positionInWord,
  startInWord,
} from '../ir/addresses.js';
import { compare } from '../ir/conditions.js';
import { add, constant, extreme, known, load, narrow, ONE, shift, subtract, widen, ZERO } from '../ir/integers.js';
import {
  type Address,
  addressReads,
  type Int,
  isConstantOffset,
  type Move,
  type Offset,
  type Region,
  type Span,
} from '../ir/nodes.js';
import type { Unit } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { forEachIndex, reusable, snapshot, store, when } from './control.js';
import { stringAt } from './read.js';
import { copyOf, isHandy, mostOf, shortLength, spanOf, stringTemporary, textOf, wordOf } from './strings.js';
import { padding, type StringValue } from './values.js';

/** Stores the low bits of a value: up to 36, or 72 if it is wide. */
export function storeBits(cx: Lowering, address: Address, bits: number, value: Int): void {
  if (bits === 0) return;
  if (positionInWord(address, bits) !== undefined) {
    cx.emit(
      bits === 36
        ? { op: 'store', address, value: narrow(value) }
        : { op: 'deposit', address, bits, value: narrow(value) },
    );
    return;
  }
  const head = 36 - (startInWord(address) ?? 36);
  if (head > 0 && bits <= 36 && isConstantOffset(address.offset)) {
    const word = snapshot(cx, narrow(value));
    storeBits(cx, address, head, shift(word, head - bits));
    storeBits(cx, plus(address, head), bits - head, word);
    return;
  }
  const whole = bits > 36 ? widen(value) : narrow(value);
  const temporary = cx.temporary(whole.wide ? 2 : 1);
  store(cx, temporary, whole);
  const length = constant(bits);
  emitMove(cx, {
    unit: 1,
    from: { address: plus(temporary, (whole.wide ? 72 : 36) - bits), length },
    to: { address, length },
    fill: 0,
  });
}

/** Bits that make whole characters are moved as characters, which is quicker. */
export function emitMove(cx: Lowering, move: Omit<Move, 'op'>): void {
  const { unit, from, to, fill, rule } = move;
  if (known(to.length) === 0) return;
  const inCharacters = (span: Span): Span | undefined => {
    const size = bitsAsOffset(span.length);
    return alignmentOf(span.address) >= 9 && grainOf(size) >= 9 ? { ...span, length: countOf(size, 9) } : undefined;
  };
  const [newFrom, newTo] = unit === 1 && rule === undefined ? [from && inCharacters(from), inCharacters(to)] : [];
  if (newTo && (newFrom || !from))
    cx.emit({ ...move, op: 'move', unit: 9, from: newFrom, to: newTo, fill: fill * 0o777 });
  else cx.emit({ ...move, op: 'move' });
}

/** Recognizes a number of bits that was computed from a number of words or characters. */
function bitsAsOffset(bits: Int): Offset {
  const factor = bits.op === 'binary' && bits.operator === 'multiply' ? known(bits.right) : undefined;
  return bits.op === 'binary' && factor !== undefined ? offsetOf(bits.left, factor) : offsetOf(bits, 1);
}

/** The storage that making the string reads. */
function sourcesOf({ form, length }: StringValue): Region[] {
  const anywhere = (address: Address): Region[] => [
    { address, bits: Number.POSITIVE_INFINITY },
    ...addressReads(address),
  ];
  switch (form.kind) {
    case 'joined':
      return form.parts.flatMap(sourcesOf);
    case 'word':
      return form.value.reads;
    case 'stored':
    case 'reversed':
    case 'translated':
      return [...anywhere(form.address), ...length.reads];
    default:
      return length.reads;
  }
}

function mayDisturb(to: Span, unit: Unit, strings: StringValue[]): boolean {
  const written = { address: to.address, bits: (known(to.length) ?? Number.POSITIVE_INFINITY) * unit };
  const isShared = ({ address }: Region): boolean => !address.isTemporary && address.slot?.section !== 'text';
  const overlaps = (source: Region): boolean => mayOverlap(source, written, ({ isPrivate }) => !isPrivate);
  return (
    isShared(written) &&
    strings.some((string) => string.form.kind === 'test' || sourcesOf(string).filter(isShared).some(overlaps))
  );
}

/** Assigns to a nonvarying string. */
export function moveString(cx: Lowering, to: Span, string: StringValue): void {
  const { form, unit } = string;
  const short = shortLength({ unit, length: to.length });
  const isWordTarget = short !== undefined && positionInWord(to.address, short * unit) !== undefined;
  if (isWordTarget && (isHandy(string) || form.kind === 'literal')) {
    storeBits(cx, to.address, short * unit, wordOf(cx, string, short));
  } else if (form.kind === 'stored') moveStored(cx, unit, { address: form.address, length: string.length }, to);
  else if (['joined', 'reversed', 'translated'].includes(form.kind) && mayDisturb(to, unit, [string])) {
    moveStored(cx, unit, truncatedCopy(cx, string, to), to);
  } else moveApart(cx, to, string);
}

/** A copy of as much of the string as a target has room for. */
function truncatedCopy(cx: Lowering, string: StringValue, { address: target, length: room }: Span): Span {
  const { form, unit } = string;
  const most = known(room) ?? (target.slot && (target.slot.words * 36) / unit);
  if (most === undefined || form.kind !== 'joined' || (mostOf(string) ?? Number.POSITIVE_INFINITY) <= most) {
    return copyOf(cx, string);
  }
  const kept = reusable(cx, extreme('min', room, constant(most)));
  const address = stringTemporary(cx, unit, kept, most);
  return { address, length: append(cx, address, ZERO, form.parts, kept) };
}

/** The target does not overlap what the string is made from. */
function moveApart(cx: Lowering, to: Span, string: StringValue): void {
  const { form, unit } = string;
  const fill = padding(unit);
  const isSameLength = string.length.key === to.length.key;
  const short = isSameLength && isHandy(string) ? shortLength(string) : undefined;
  const text = textOf(string);

  if (
    short !== undefined &&
    positionInWord(to.address, short * unit) !== undefined &&
    form.kind !== 'reversed' &&
    form.kind !== 'translated'
  ) {
    storeBits(cx, to.address, short * unit, wordOf(cx, string));
  } else if (text === '' || (form.kind === 'repeated' && (isSameLength || form.code === fill))) {
    emitMove(cx, { unit, to, fill: form.kind === 'repeated' && text !== '' ? form.code : fill });
  } else if (text?.length === 1 && isSameLength) emitMove(cx, { unit, to, fill: text.charCodeAt(0) });
  else if (form.kind === 'joined') {
    const end = append(cx, to.address, ZERO, form.parts.slice(0, -1), to.length, mostOf(string));
    moveApart(cx, restOf(to, end, unit), form.parts[form.parts.length - 1]);
  } else if (form.kind === 'translated' && isSameLength) {
    emitMove(cx, { unit, from: { address: form.address, length: to.length }, to, fill, table: form.table });
  } else if (form.kind === 'reversed' && isSameLength) reverseInto(cx, to, form.address, unit);
  else if (form.kind === 'translated' || form.kind === 'repeated') {
    const length = reusable(cx, extreme('min', string.length, to.length));
    moveApart(cx, { ...to, length }, { ...string, length });
    emitMove(cx, { unit, to: restOf(to, length, unit), fill });
  } else emitMove(cx, { unit, from: spanOf(cx, string), to, fill });
}

function restOf({ address, length }: Span, used: Int, unit: Unit): Span {
  return { address: advance(address, used, unit), length: subtract(length, used) };
}

function reverseInto(cx: Lowering, to: Span, source: Address, unit: Unit): void {
  const length = reusable(cx, to.length);
  forEachIndex(cx, length, (index) => {
    const from = { address: advance(source, subtract(subtract(length, index), ONE), unit), length: ONE };
    emitMove(cx, { unit, from, to: { address: advance(to.address, index, unit), length: ONE }, fill: 0 });
  });
}

/** Puts the whole string at an address that has room for it and does not overlap it. */
export function fillExactly(cx: Lowering, address: Address, string: StringValue): void {
  if (string.form.kind === 'joined') append(cx, address, ZERO, string.form.parts);
  else moveApart(cx, { address, length: string.length }, string);
}

/** Puts the parts one after another from `start` on, but not past `room`, and returns where they end. */
function append(cx: Lowering, address: Address, start: Int, parts: StringValue[], room?: Int, most?: number): Int {
  const mustFit = room && (most ?? Number.POSITIVE_INFINITY) > (known(room) ?? -1);
  let end = start;
  for (const part of parts) {
    const position = reusable(cx, end);
    const length = mustFit ? reusable(cx, extreme('min', subtract(room, position), part.length)) : part.length;
    const isCuttable = part.form.kind === 'repeated' || part.form.kind === 'translated';
    moveApart(cx, { address: advance(address, position, part.unit), length }, isCuttable ? { ...part, length } : part);
    end = add(position, length);
  }
  return end;
}

/** Within one variable, a move toward higher addresses has to start from the right. */
function moveStored(cx: Lowering, unit: Unit, from: Span, to: Span): void {
  const fill = padding(unit);
  const [source, goal] = [from.address, to.address];
  const forward = (): void => emitMove(cx, { unit, from, to, fill });
  const backward = (): void => {
    const isSameLength = from.length.key === to.length.key;
    const length = isSameLength ? to.length : snapshot(cx, extreme('min', from.length, to.length));
    emitMove(cx, { unit, from: { ...from, length }, to: { ...to, length }, fill, backward: true });
    if (!isSameLength) emitMove(cx, { unit, to: restOf(to, length, unit), fill });
  };

  const isSameVariable = source.slot === goal.slot && source.pointer?.key === goal.pointer?.key;
  const gap = distance(source, goal);
  const reach = Math.min(...[from, to].map(({ length }) => known(length) ?? Number.POSITIVE_INFINITY)) * unit;
  if (!isSameVariable || reach <= unit || (gap !== undefined && (gap <= 0 || gap >= reach))) forward();
  else if (gap !== undefined) backward();
  else if (isConstantOffset(goal.offset) && goal.offset.constant === 0 && goal.slot) forward();
  else when(cx, compare(countOf(goal.offset, unit), '<=', countOf(source.offset, unit)), forward, backward);
}

/** Assigns to the varying string whose length word is at the address. */
export function moveToVarying(cx: Lowering, address: Address, room: Int, string: StringValue): void {
  const { form, unit } = string;
  const data = plus(address, 36);
  const current = load(address);
  const parts = form.kind === 'joined' ? form.parts : [string];
  const [first, ...rest] = parts;
  const isAppending =
    first.form.kind === 'stored' && first.length.key === current.key && distance(first.form.address, data) === 0;

  if (isAppending && rest.length === 1 && known(rest[0].length) === 1) {
    when(cx, compare(current, '<', room), () => {
      moveApart(cx, { address: advance(data, current, unit), length: ONE }, rest[0]);
      store(cx, address, add(current, ONE, true));
    });
  } else if (isAppending) store(cx, address, append(cx, data, current, rest, room));
  else if (form.kind === 'stored') {
    const fits = (mostOf(string) ?? Number.POSITIVE_INFINITY) <= (known(room) ?? -1);
    const length = snapshot(cx, fits ? string.length : extreme('min', string.length, room));
    if (distance(form.address, data) !== 0) moveString(cx, { address: data, length }, { ...string, length });
    store(cx, address, length);
  } else if (mayDisturb({ address: data, length: room }, unit, parts)) {
    const copy = truncatedCopy(cx, string, { address: data, length: room });
    moveToVarying(cx, address, room, stringAt(unit, copy.address, copy.length, mostOf(string)));
  } else store(cx, address, append(cx, data, ZERO, parts, room, mostOf(string)));
}
