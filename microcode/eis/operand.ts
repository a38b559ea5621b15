/**
 * A string in memory, as a multiword instruction names it.
 *
 * Most strings are of 9-bit characters and lie within an unpaged segment. `span` gives their place in the memory's
 * characters. `get` and `set` serve all the others, and locate each word as they come to it.
 */

import type { Cpu } from '../cpu.js';
import { accessViolation, Fault } from '../faults.js';
import { type Access, READ, WRITE } from '../hardware.js';
import { SLOT, slotOf } from '../slots.js';
import { field, HALF_MASK, withField } from '../word.js';
import { type UnitSize, unitsPerWord } from './units.js';

export const NO_SPAN = -1;
const PAGE_WORDS = 1024;

export class Operand {
  size: UnitSize = 9;
  length = 0;
  /** The word where the string starts, and its first unit there. */
  word = 0;
  first = 0;
  /** The lower half of its descriptor. */
  descriptor = 0;
  ring = 0;
  segment = 0;
  appends = false;

  /** Starts the string `units` units after the computed address. */
  startAt(cpu: Cpu, size: UnitSize, units: number, length: number): this {
    const words = size === 9 ? units >> 2 : Math.floor(units / unitsPerWord(size));
    this.size = size;
    this.length = length;
    this.word = (cpu.address + words) & HALF_MASK;
    this.first = size === 9 ? units & 3 : (units - words * unitsPerWord(size)) | 0;
    this.ring = cpu.tprRing;
    this.segment = cpu.tprSegment;
    this.appends = cpu.appends;
    return this;
  }

  /** The index in the memory's characters of the first `count`, if they are 9-bit, in one piece and within reach. */
  span(cpu: Cpu, access: Access, count: number): number {
    if (this.size !== 9 || this.appends === false) return NO_SPAN;
    const end = this.word + ((this.first + count + 3) >> 2);
    const slot = slotOf(this.ring, this.segment);
    // Or the first use of a segment, however long the string, would go a character at a time.
    if (cpu.slots[slot + access] === 0) cpu.appender.prefetch(this.ring, this.segment);
    const limit = cpu.slots[slot + access];
    return end > limit || limit === 0 ? NO_SPAN : (cpu.slots[slot + SLOT.base] + this.word) * 4 + this.first;
  }

  /** Raises any fault that an access to `count` units from `start` on would, so that a move can be all or nothing. */
  check(cpu: Cpu, access: Access, start: number, count: number): void {
    if (count === 0) return;
    const last = this.wordOf(start + count - 1);
    this.locate(cpu, access, last);
    for (let word = this.wordOf(start); word < last; word = (word | (PAGE_WORDS - 1)) + 1) {
      this.locate(cpu, access, word);
    }
  }

  get(cpu: Cpu, index: number): number {
    const word = cpu.store.readWord(this.addressOf(cpu, READ, index));
    return field(word, this.bitOf(index), this.size);
  }

  /** Stores the low bits of `value`. */
  set(cpu: Cpu, index: number, value: number): void {
    const at = this.addressOf(cpu, WRITE, index);
    const bit = this.bitOf(index);
    const spare = this.size === 4 && bit % 9 === 1 ? 1 : 0; // The bit above a pair of 4-bit characters is cleared.
    const unit = value & ((1 << this.size) - 1);
    cpu.store.writeWord(at, withField(cpu.store.readWord(at), bit - spare, this.size + spare, unit));
  }

  /** The absolute address of the word that holds a unit. */
  addressOf(cpu: Cpu, access: Access, index: number): number {
    return this.locate(cpu, access, this.wordOf(index));
  }

  /** The absolute address of a word. Out of bounds, the fault names the string's last word: one growth is enough. */
  locate(cpu: Cpu, access: Access, word: number): number {
    cpu.tprRing = this.ring;
    cpu.tprSegment = this.segment;
    cpu.tprBit = 0;
    cpu.appends = this.appends;
    try {
      const at = cpu.locate(access, Math.min(word, HALF_MASK) | 0);
      if (word > HALF_MASK) throw accessViolation('oosb');
      return at;
    } catch (fault) {
      if (fault instanceof Fault && fault.subtype === 'oosb') {
        cpu.address = Math.min(Math.max(word, this.wordOf(this.length - 1)), HALF_MASK) | 0;
      }
      throw fault;
    }
  }

  private wordOf(index: number): number {
    return this.word + Math.floor((this.first + index) / unitsPerWord(this.size));
  }

  /** Where a unit starts in its word. */
  bitOf(index: number): number {
    const unit = (this.first + index) % unitsPerWord(this.size);
    return this.size === 4 ? (unit >> 1) * 9 + (unit & 1) * 4 + 1 : unit * this.size;
  }
}
