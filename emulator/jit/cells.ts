/**
 * The processor's state while translated code runs, cell by cell.
 *
 * A register has a home in memory, which is written whenever the register is. So translated code can leave at any
 * instruction with nothing to tidy, and its locals are only a cache. A derived cell has no home; it is computed.
 */

import { INDICATOR, type Registers } from '../../microcode/registers.js';
import { SLOT } from '../../microcode/slots.js';
import { I32, I64, i32, i64, maximum, type Type, type Value } from '../../microcode/wasm/code.js';
import { signed, unsigned } from '../../microcode/word.js';
import { JIT_STATE } from '../layout.js';
import { keyOfSegment, segmentOfKey, slotElement, spreadWord } from './words.js';

/** Gives the value of another cell. */
export type Reader = (cell: Cell) => Value;

export interface Cell {
  readonly type: Type;
  /** The byte address of a register's home. */
  readonly home: number | undefined;
  readonly derive: ((read: Reader) => Value) | undefined;
  /** The derived cells that a write to this one makes stale. */
  readonly dependents: Cell[];
}

const STATE_BYTES = 512;
let nextHome = JIT_STATE;

function register(type: Type = I32): Cell & { readonly home: number } {
  nextHome += 8;
  return { type, home: nextHome - 8, derive: undefined, dependents: [] };
}

function derived(type: Type, sources: Cell[], derive: (read: Reader) => Value): Cell {
  const cell = { type, home: undefined, derive, dependents: [] };
  for (const source of sources) source.dependents.push(cell);
  return cell;
}

export const A = register(I64);
export const Q = register(I64);
/** A and Q as memory would hold them, so that a load and a store make a plain copy. */
export const SPREAD_A = derived(I64, [A], (read) => spreadWord(read(A)));
export const SPREAD_Q = derived(I64, [Q], (read) => spreadWord(read(Q)));
export const X = Array.from({ length: 8 }, () => register());

/** Stands for two indicators: negative is its top bit, and zero says that all its other bits are off. */
export const RESULT = register(I64);
export const CARRY = register();
export const TALLY_RUNOUT = register();
export const TRUNCATION = register();

/** How many more instructions may run. */
export const BUDGET = register();
/** How many more characters of long strings may pass before the interpreter, which notices a QUIT, gets one. */
export const STRING_BUDGET = register();
/** Where translated code stopped: the IC, and the segment's key. */
export const IC = register();
export const CODE_SEGMENT = register();
/** PPR's ring. Every translation is for one ring, so this is always a known constant. */
export const RING: Cell = { type: I32, home: undefined, derive: undefined, dependents: [] };

function pointerCells() {
  const ring = register();
  /** As a key. */
  const segment = register();
  const word = register();
  const bit = register();
  const ofSlot = (element: number): Cell =>
    derived(I32, [ring, segment], (read) => slotElement(maximum(read(ring), read(RING)), read(segment), element));
  const base = ofSlot(SLOT.base);
  const limits = [ofSlot(SLOT.readLimit), ofSlot(SLOT.writeLimit)];
  const all = [ring, segment, word];
  return {
    ring,
    segment,
    word,
    bit,
    base,
    /** By Access. */
    limits,
    /** The absolute address of the word pointed at. */
    address: derived(I32, all, (read) => i32.add(read(base), read(word))),
    /** By Access, how many words from there on are within reach; it may be negative. */
    room: limits.map((limit) => derived(I32, all, (read) => i32.sub(read(limit), read(word)))),
  };
}

export const PR = Array.from({ length: 8 }, pointerCells);
export type PointerCells = (typeof PR)[number];

/** A cell's value without the help of any local. */
export function fetchCell(cell: Cell, read: Reader): Value {
  if (cell.derive !== undefined) return cell.derive(read);
  return (cell.type === I64 ? i64 : i32).load(0, cell.home);
}

/** Copies the registers to their homes and back. */
export class Homes {
  private readonly elements: Int32Array;

  constructor(buffer: ArrayBuffer) {
    this.elements = new Int32Array(buffer, JIT_STATE, STATE_BYTES / 4);
  }

  get({ home }: { home: number }): number {
    return this.elements[(home - JIT_STATE) >> 2];
  }

  set({ home }: { home: number }, value: number): void {
    this.elements[(home - JIT_STATE) >> 2] = value;
  }

  fill(cpu: Registers): void {
    this.setWide(A, signed(cpu.a));
    this.setWide(Q, signed(cpu.q));
    this.setWide(RESULT, (cpu.negative ? -(2 ** 63) : 0) + (cpu.zero ? 0 : 2 ** 32));
    this.set(CARRY, cpu.carry ? 1 : 0);
    this.set(TALLY_RUNOUT, cpu.isOn(INDICATOR.tallyRunout) ? 1 : 0);
    this.set(TRUNCATION, cpu.isOn(INDICATOR.truncation) ? 1 : 0);
    for (let n = 0; n < 8; n++) {
      const pointer = cpu.pr[n];
      this.set(X[n], cpu.x[n]);
      this.set(PR[n].ring, pointer.ring);
      this.set(PR[n].segment, keyOfSegment(pointer.segment));
      this.set(PR[n].word, pointer.word);
      this.set(PR[n].bit, pointer.bit);
    }
  }

  empty(cpu: Registers): void {
    cpu.a = unsigned(this.getWide(A));
    cpu.q = unsigned(this.getWide(Q));
    const result = this.getWide(RESULT);
    cpu.negative = result < 0;
    cpu.zero = this.get(RESULT) === 0 && (result === 0 || result === -(2 ** 63));
    cpu.carry = this.get(CARRY) !== 0;
    cpu.turn(INDICATOR.tallyRunout, this.get(TALLY_RUNOUT) !== 0);
    cpu.turn(INDICATOR.truncation, this.get(TRUNCATION) !== 0);
    for (let n = 0; n < 8; n++) {
      const pointer = cpu.pr[n];
      cpu.x[n] = this.get(X[n]);
      pointer.ring = this.get(PR[n].ring);
      pointer.segment = segmentOfKey(this.get(PR[n].segment));
      pointer.word = this.get(PR[n].word);
      pointer.bit = this.get(PR[n].bit);
    }
  }

  private getWide({ home }: { home: number }): number {
    const index = (home - JIT_STATE) >> 2;
    return this.elements[index + 1] * 2 ** 32 + (this.elements[index] >>> 0);
  }

  private setWide({ home }: { home: number }, value: number): void {
    const index = (home - JIT_STATE) >> 2;
    this.elements[index] = value;
    this.elements[index + 1] = Math.floor(value / 2 ** 32);
  }
}
