/**
 * Most operands lie at a constant offset from a pointer register. A window is all of them that are reached while the
 * register keeps one value. It is checked as a whole, once, when its address is worked out.
 *
 * So a window can fail over a word that the program was not going to touch. That is harmless, since the microcode
 * takes over; and where it keeps happening, the code is translated again without windows for that register.
 */

import { SLOT } from '../../microcode/slots.js';
import { type Code, i32, i64, maximum, type Value } from '../../microcode/wasm/code.js';
import { BLOCK_MAP, WATCH_MAP } from '../layout.js';
import { BLOCK_SHIFT, BLOCK_WORDS, WATCH } from '../memory.js';
import type { PointerCells, Reader } from './cells.js';
import type { Frame } from './frame.js';
import { slotElement, slotKey } from './words.js';

/** The offset in an instruction is negative from here on. */
export const READ_REACH = 2 ** 14;
/** A window's writes lie below this offset, and so within two blocks of memory. */
export const WRITE_REACH = BLOCK_WORDS;
/** The watch marks of this many words are tested at once. */
const MARKS_AT_ONCE = 8;
/** Writes that need more tests than this are covered by the marks of whole blocks. */
const MOST_MARK_TESTS = 2;

export class Window {
  /** The last offset that is read, or -1. */
  lastRead = -1;
  readonly written = new Set<number>();
  /** Whether the pointer must be even, for the sake of pairs. */
  isEven = false;
  private mergedInto: Window | undefined;

  /** The window that stands for this one and all that have been merged with it. */
  get whole(): Window {
    let window: Window = this;
    while (window.mergedInto !== undefined) window = window.mergedInto;
    return window;
  }

  merge(other: Window): void {
    const [kept, dropped] = [this.whole, other.whole];
    if (kept === dropped) return;
    dropped.mergedInto = kept;
    kept.lastRead = Math.max(kept.lastRead, dropped.lastRead);
    kept.isEven ||= dropped.isEven;
    for (const offset of dropped.written) kept.written.add(offset);
  }
}

/** Starts to open a window: puts the pointer's slot and word in the frame's locals for the purpose. */
export function aimWindow({ ring, windowSlot, windowWord }: Frame, pointer: PointerCells, read: Reader): Code {
  return [
    windowSlot.set(slotKey(maximum(read(pointer.ring), ring), read(pointer.segment), ring as number)),
    windowWord.set(read(pointer.word)),
  ];
}

/** Checks the window that has been aimed at, and loads its cell. `failIf` gives the code that leaves. */
export function openWindow(frame: Frame, pointer: PointerCells, window: Window, failIf: (test: Value) => Code): Code {
  const { lastRead, written, isEven } = window.whole;
  const word = frame.windowWord.get;
  const element = (index: number): Value => slotElement(frame.ring, frame.windowSlot.get, index);
  const offsets = [...written].sort((left, right) => left - right);
  return [
    isEven ? failIf(i32.and(word, 1)) : [],
    lastRead >= 0 ? failIf(i32.geU(i32.add(word, lastRead), element(SLOT.readLimit))) : [],
    offsets.length > 0 ? failIf(i32.geU(i32.add(word, offsets[offsets.length - 1]), element(SLOT.writeLimit))) : [],
    frame.windowWord.set(i32.add(word, element(SLOT.base))),
    watchTests(word, offsets).map(failIf),
    frame.localOf(pointer.window).set(i32.shl(word, 3)),
  ];
}

/** Tests of which one holds if somebody watches for a write at any of these offsets from an absolute address. */
function watchTests(address: Value, offsets: readonly number[]): Value[] {
  const groups: number[][] = [];
  for (const offset of offsets) {
    const group = groups.at(-1);
    if (group !== undefined && offset < group[0] + MARKS_AT_ONCE) group.push(offset);
    else groups.push([offset]);
  }
  if (groups.length > MOST_MARK_TESTS) {
    const blockOf = (offset: number): Value => i32.shrU(i32.add(address, offset), BLOCK_SHIFT);
    const ends = [offsets[0], offsets[offsets.length - 1]];
    return ends.map((offset) => i32.ne(i32.load8(blockOf(offset), BLOCK_MAP), WATCH.unwatched));
  }
  return groups.map((group) => {
    const [first] = group;
    if (group.at(-1) === first + group.length - 1 && group.length <= 2) return isWatched(address, first, group.length);
    const marks = group.reduce((sum, offset) => sum | (BigInt(WATCH.unwatched) << BigInt(8 * (offset - first))), 0n);
    return i64.ne(i64.and(i64.load(address, WATCH_MAP + first), marks), marks);
  });
}

/** Whether somebody watches for a write to 1, 2, 8 or 16 words. The microcode must make such a write. */
export function isWatched(address: Value, offset: number, words: number): Value {
  if (words === 1) return i32.ne(i32.load8(address, WATCH_MAP + offset), WATCH.unwatched);
  if (words === 2) return i32.ne(i32.load16(address, WATCH_MAP + offset), WATCH.unwatched * 0x101);
  const first = i64.ne(i64.load(address, WATCH_MAP + offset), BigInt(WATCH.unwatched) * 0x0101010101010101n);
  return words === MARKS_AT_ONCE ? first : i32.or(first, isWatched(address, offset + MARKS_AT_ONCE, MARKS_AT_ONCE));
}
