/**
 * What a running matcher works in: guest memory, the record, room for computed strings, and the count of its steps.
 *
 * A text is an index into guest memory and a length, so nothing is converted or copied to be looked at. A function
 * that gives a text returns the index and leaves the length in `length`.
 */

import type { Request } from '../request.js';

/** Thrown for a record that guest code must match. */
export const HAND_BACK = Symbol('hand back');

export function handBack(): never {
  throw HAND_BACK;
}

/** As the length of a value: it is a number, which stands where a text has its index. */
export const NUMBER = -1;

export const NEWLINE = 10;
export const BLANK = 32;

const STEPS_BETWEEN_POLLS = 1024;
/** A match that may never end goes to guest code, whose instructions are counted against a tape's budget. */
const MOST_POLLS = 1 << 18;
/** From this length on, the library's copy is faster than a loop. */
const LONG_COPY = 128;

export function upperCase(code: number): number {
  return code >= 97 && code <= 122 ? code - 32 : code;
}

export class Workspace {
  length = 0;
  recordStart = 0;
  recordEnd = 0;
  isFirst = false;
  /** Where the form's text is. */
  literals = 0;
  /** Strings below the floor may be the values of variables. Those from there to the top last for one expression. */
  floor = 0;
  top = 0;

  private readonly bytes: DataView;
  private readonly members = new Uint8Array(512);
  private limit = 0;
  private comfortLimit = 0;
  private stepsLeft = 0;
  private polls = 0;

  constructor(
    readonly memory: Uint16Array,
    private readonly pollQuit: () => void,
  ) {
    this.bytes = new DataView(memory.buffer, memory.byteOffset, memory.byteLength);
  }

  begin({ work, text, isFirst }: Request): void {
    this.isFirst = isFirst;
    this.literals = text.start;
    this.recordStart = this.recordEnd = 0;
    this.floor = this.top = work.start;
    this.limit = work.end;
    this.comfortLimit = work.end - ((work.end - work.start) >> 2);
    this.stepsLeft = STEPS_BETWEEN_POLLS;
    this.polls = 0;
  }

  beginRecord(start: number, end: number): void {
    this.recordStart = start;
    this.recordEnd = end;
    this.step();
  }

  /** Whether another record is likely to fit. */
  hasRoom(): boolean {
    return this.floor < this.comfortLimit;
  }

  step(): void {
    if (--this.stepsLeft < 0) this.poll();
  }

  private poll(): void {
    this.pollQuit();
    this.stepsLeft = STEPS_BETWEEN_POLLS;
    if (++this.polls > MOST_POLLS) handBack();
  }

  /** Room for a text, whose length this also sets. */
  allocate(length: number): number {
    const at = this.top;
    if (length > this.limit - at) handBack();
    this.top = at + length;
    this.length = length;
    this.stepsLeft -= length >> 8;
    return at;
  }

  /** A text that is already somewhere. */
  give(at: number, length: number): number {
    this.length = length;
    return at;
  }

  /** A copy, for a text that may change. */
  duplicate(at: number, length: number): number {
    const copy = this.allocate(length);
    this.copy(copy, at, length);
    return copy;
  }

  /** Returns the end of the copy. The two do not overlap. */
  copy(to: number, from: number, length: number): number {
    const { memory, bytes } = this;
    if (length < 4) {
      for (let i = 0; i < length; i++) memory[to + i] = memory[from + i];
    } else if (length < LONG_COPY) {
      // Four characters at a time. They are below 512, so as a float they are never a NaN, which a move may alter.
      const last = length - 4;
      for (let i = 0; i < last; i += 4) bytes.setFloat64((to + i) << 1, bytes.getFloat64((from + i) << 1, true), true);
      bytes.setFloat64((to + last) << 1, bytes.getFloat64((from + last) << 1, true), true);
    } else {
      memory.copyWithin(to, from, from + length);
    }
    return to + length;
  }

  /** Returns the end of the padding, of which there is none if the length is negative. */
  fill(to: number, code: number, length: number): number {
    const { memory } = this;
    let at = to;
    for (const end = to + length; at < end; at++) memory[at] = code;
    return at;
  }

  equals(one: number, other: number, length: number): boolean {
    const { memory } = this;
    for (let i = 0; i < length; i++) if (memory[one + i] !== memory[other + i]) return false;
    return true;
  }

  /** The index of a character from `from` up to `end`, or -1. */
  findCharacter(from: number, end: number, code: number): number {
    const { memory, bytes } = this;
    const pair = code | (code << 16);
    let at = from;
    // Two characters to an integer: taking 1 from each sets a sign bit only if one of them has become zero.
    for (; at + 4 <= end; at += 4) {
      const low = bytes.getInt32(at << 1, true) ^ pair;
      const high = bytes.getInt32((at << 1) + 4, true) ^ pair;
      if (((low - 0x10001) | (high - 0x10001)) & 0x80008000) break;
    }
    for (; at < end; at++) if (memory[at] === code) return at;
    return -1;
  }

  /** The index of a text, or -1. The null string is found at once. */
  findText(from: number, end: number, text: number, length: number): number {
    if (length === 0) return from;
    const first = this.memory[text];
    for (let at = from; ; at++) {
      at = this.findCharacter(at, end - length + 1, first);
      if (at < 0 || this.equals(at + 1, text + 1, length - 1)) return at;
      if (length > LONG_COPY) this.step();
    }
  }

  /** The index of the first character whose being in the list is not `inside`; `end` if there is none. */
  scan(from: number, end: number, list: number, length: number, inside: boolean): number {
    const { memory, members } = this;
    const wanted = inside ? 1 : 0;
    for (let i = 0; i < length; i++) members[memory[list + i]] = 1;
    let at = from;
    while (at < end && members[memory[at]] === wanted) at++;
    for (let i = 0; i < length; i++) members[memory[list + i]] = 0;
    return at;
  }
}
