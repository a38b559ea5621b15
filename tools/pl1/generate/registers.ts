// What the registers are known to hold, and which of them an instruction being formed has reserved.

import { mayOverlap } from '../ir/addresses.js';
import { type Int, isPointer, type Pointer, type Region } from '../ir/nodes.js';
import type { Variable } from '../scopes/model.js';

/** Registers are numbered: PR0 to PR7 from 0, X0 to X7 from 8 (as in a tag), then Q, or AQ for a wide value. */
export const Q = 16;
export const FRAME_REGISTER = 6;
const POINTER_REGISTERS = [2, 3, 5, 7, 1, 4, 0];
/** X7 is kept for the return from a quick procedure. */
const INDEX_REGISTERS = [14, 13, 12, 11, 10, 9, 8];

export interface Fact {
  register: number;
  value: Int | Pointer;
}

export function commonFacts(first: readonly Fact[], second: readonly Fact[]): Fact[] {
  return first.filter((a) => second.some((b) => a.register === b.register && a.value.key === b.value.key));
}

export function isChangedBy(value: Int | Pointer, store: Region): boolean {
  const isChanged = (read: Region): boolean =>
    !differInType(read.address.variable, store.address.variable) && mayOverlap(read, store, (slot) => slot.escapes);
  return value.reads.some(isChanged);
}

/** Unless its address is taken, a number or pointer of level 1 has other names only as an argument of its type. */
function differInType(read: Variable | undefined, stored: Variable | undefined): boolean {
  if (!read || !stored || read.parent || read.isOverlaid || read.storage === 'based' || read.storage === 'defined')
    return false;
  const [kind, other] = [read.type.kind, stored.type.kind];
  return (kind === 'fixed' || kind === 'pointer') && other !== kind && other !== 'structure';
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

  /** A register to load: the one it is `usual` to use, or one that holds nothing, or the one unused for longest. */
  choose(kind: 'pointer' | 'index', usual?: number): number {
    const free = (kind === 'pointer' ? POINTER_REGISTERS : INDEX_REGISTERS).filter((r) => !this.reserved.includes(r));
    if (usual !== undefined && free.includes(usual)) return usual;
    const empty = free.find((register) => !this.facts.some((fact) => fact.register === register));
    return empty ?? free.reduce((a, b) => (this.lastUse[a] <= this.lastUse[b] ? a : b));
  }
}
