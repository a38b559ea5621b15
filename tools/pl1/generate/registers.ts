// What the registers are known to hold, and which of them an instruction being formed has reserved.

import { mayOverlap } from '../ir/addresses.js';
import { type Int, isPointer, type Pointer, type Region } from '../ir/nodes.js';

/** Registers are numbered: PR0 to PR7 from 0, X0 to X7 from 8 (as in a tag), then Q, or AQ for a wide value. */
export const Q = 16;
export const FRAME_REGISTER = 6;
const POINTER_REGISTERS = [2, 3, 5, 7, 1, 4, 0];
const INDEX_REGISTERS = [14, 13, 12, 11, 10, 9, 8, 15];

export interface Fact {
  register: number;
  value: Int | Pointer;
}

export function commonFacts(first: readonly Fact[], second: readonly Fact[]): Fact[] {
  return first.filter((a) => second.some((b) => a.register === b.register && a.value.key === b.value.key));
}

export function isChangedBy(value: Int | Pointer, store: Region): boolean {
  return value.reads.some((read) => mayOverlap(read, store, (slot) => slot.escapes));
}

export class Registers {
  /** Never changed in place, so that a branch can keep it for its target. */
  facts: readonly Fact[] = [];
  private readonly reserved: number[] = [];
  private readonly lastUse: number[] = new Array(Q).fill(0);
  private clock = 0;

  /** So many registers are reserved that further operands must wait in memory. */
  get areScarce(): boolean {
    const pointers = this.reserved.filter((register) => register < 8).length;
    return pointers >= 3 || this.reserved.length - pointers >= 4;
  }

  inQ(value: Int): boolean {
    return this.facts.some((fact) => fact.register === Q && fact.value.key === value.key);
  }

  /** The pointer or index register that holds the value. */
  holding(value: Int | Pointer): number | undefined {
    return this.facts.find((fact) => fact.register !== Q && fact.value.key === value.key)?.register;
  }

  set(register: number, value: Int | Pointer): void {
    this.forget(register);
    this.alsoHolds(register, value);
  }

  alsoHolds(register: number, value: Int | Pointer): void {
    this.facts = [...this.facts, { register, value }];
  }

  forget(register: number): void {
    this.facts = this.facts.filter((fact) => fact.register !== register);
  }

  forgetA(): void {
    this.facts = this.facts.filter(({ value }) => isPointer(value) || !value.wide);
  }

  noteStore(store: Region): void {
    this.facts = this.facts.filter(({ value }) => !isChangedBy(value, store));
  }

  /** Registers reserved during `action` are free again after it. */
  reserving<Result>(action: () => Result): Result {
    const count = this.reserved.length;
    const result = action();
    this.reserved.length = count;
    return result;
  }

  reserve(register: number): number {
    if (register !== FRAME_REGISTER) this.reserved.push(register);
    this.lastUse[register] = ++this.clock;
    return register;
  }

  /** A register to load: one that holds nothing worth keeping, or else the one unused for longest. */
  choose(kind: 'pointer' | 'index'): number {
    const free = (kind === 'pointer' ? POINTER_REGISTERS : INDEX_REGISTERS).filter((r) => !this.reserved.includes(r));
    const empty = free.find((register) => !this.facts.some((fact) => fact.register === register));
    return empty ?? free.reduce((a, b) => (this.lastUse[a] <= this.lastUse[b] ? a : b));
  }
}
