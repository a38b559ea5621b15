/**
 * What the JavaScript parts of a running matcher work in: memory, the cells that they share with its WebAssembly,
 * room for computed strings, and the count of its steps.
 *
 * A text is an index into memory and a length, so nothing is converted or copied to be looked at. A function that
 * gives a text returns the index and leaves the length in `length`.
 */

import type { Scratch } from '../../../hardware.js';
import type { Request } from '../request.js';
import { CELL, scratchStart, WORK, WORK_BYTES } from '../scratch.js';

/** Thrown for a record that guest code must match. */
export const HAND_BACK = Symbol('hand back');

export function handBack(): never {
  throw HAND_BACK;
}

/** As the length of a value: it is a number, which stands where a text has its index. */
export const NUMBER = -1;

export const NEWLINE = 10;
export const BLANK = 32;

/** The codes of the letters that functions take as options. */
export const OPTION = { A: 65, B: 66, L: 76, M: 77, N: 78, R: 82, S: 83, T: 84, U: 85, W: 87, X: 88 } as const;

const STEPS_BETWEEN_POLLS = 1024;
/** A match that may never end goes to guest code, whose instructions are counted against a tape's budget. */
const MOST_POLLS = 1 << 19;
/** From this length on, the library's copy is faster than a loop. */
const LONG_COPY = 64;

export function upperCase(code: number): number {
  return code >= 97 && code <= 122 ? code - 32 : code;
}

export class Workspace {
  /** Guest memory, and after it the scratch space. */
  readonly memory: Uint16Array;
  /** The byte address of our part of the scratch space, and its integers. */
  readonly start: number;
  readonly cells: Int32Array;
  private readonly limit: number;
  private polls = 0;

  constructor(
    scratch: Scratch,
    private readonly pollQuit: () => void,
  ) {
    this.memory = new Uint16Array(scratch.buffer);
    this.start = scratchStart(scratch);
    this.cells = new Int32Array(scratch.buffer, this.start);
    this.limit = (this.start + WORK + WORK_BYTES) / 2;
  }

  get length(): number {
    return this.cells[CELL.length];
  }

  begin({ input, text, isFirst }: Request): void {
    const { cells } = this;
    cells[CELL.isFirst] = isFirst ? 1 : 0;
    cells[CELL.literals] = text.start;
    cells[CELL.inputStart] = input.start;
    cells[CELL.inputEnd] = input.end;
    cells[CELL.recordCount] = 0;
    cells[CELL.floor] = cells[CELL.top] = (this.start + WORK) / 2;
    cells[CELL.stepsLeft] = STEPS_BETWEEN_POLLS;
    this.polls = 0;
  }

  step(): void {
    if (--this.cells[CELL.stepsLeft] < 0) this.poll();
  }

  poll(): void {
    this.pollQuit();
    this.cells[CELL.stepsLeft] = STEPS_BETWEEN_POLLS;
    if (++this.polls > MOST_POLLS) handBack();
  }

  /** Room for a text, whose length this also sets. */
  allocate(length: number): number {
    const { cells } = this;
    const at = cells[CELL.top];
    if (length > this.limit - at) handBack();
    cells[CELL.top] = at + length;
    cells[CELL.stepsLeft] -= length >> 8;
    return this.give(at, length);
  }

  /** A text that is already somewhere. */
  give(at: number, length: number): number {
    this.cells[CELL.length] = length;
    return at;
  }

  /** A copy of a string of the host's. */
  giveString(text: string): number {
    const result = this.allocate(text.length);
    for (let i = 0; i < text.length; i++) this.memory[result + i] = text.charCodeAt(i);
    return result;
  }

  /** Returns the end of the copy. The two do not overlap. */
  copy(to: number, from: number, length: number): number {
    const { memory } = this;
    if (length >= LONG_COPY) memory.copyWithin(to, from, from + length);
    else for (let i = 0; i < length; i++) memory[to + i] = memory[from + i];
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
}

export function poll(space: Workspace): void {
  space.poll();
}
