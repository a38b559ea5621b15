/**
 * Keeps translations for as long as they are true: until a word they were made from is written, or their segment's
 * descriptor changes. `cams` only empties the descriptor cache; a segment found unchanged gets its entry table back.
 */

import { ringOfSlot, SLOT, segmentOfSlot } from '../../microcode/slots.js';
import { ENTRY_TABLES, ENTRY_TABLES_BYTES } from '../layout.js';
import type { Memory } from '../memory.js';
import { BLOCK_BITS, entryOf } from './entries.js';
import type { BasicBlock } from './region.js';
import { MOST_TRANSLATIONS } from './runtime.js';
import type { CodeSegment } from './source.js';

/** An element of an entry table for a word that has run, and is not hot. */
const HAS_RUN = -1;

export interface CachedSegment extends CodeSegment {
  /** The index of its entry table in `entries`. */
  readonly table: number;
}

interface Translation {
  readonly number: number;
  readonly code: CachedSegment;
  /** The offsets at which it is entered. */
  readonly entries: Set<number>;
  /** The absolute addresses of the words that it was made from. */
  readonly words: Set<number>;
}

export class CodeCache {
  /** The whole buffer, as far as the last entry table. */
  readonly entries: Int32Array;
  private readonly segments = new Map<number, CachedSegment>();
  private readonly translations = new Map<number, Translation>();
  private readonly madeFrom = new Map<number, Translation[]>();
  private readonly freeNumbers: number[] = [];
  private nextTable = ENTRY_TABLES / 4;

  constructor(
    private readonly memory: Memory,
    private readonly slots: Int32Array,
  ) {
    this.entries = new Int32Array(memory.buffer, 0, (ENTRY_TABLES + ENTRY_TABLES_BYTES) / 4);
    memory.onWrite.jit = (address) => {
      for (const translation of this.madeFrom.get(address) ?? []) this.discard(translation);
    };
  }

  /** The segment of a filled slot that allows execution. Gives the slot its entry table. */
  segmentAt(slot: number): CachedSegment {
    const { slots } = this;
    const current: CodeSegment = {
      ring: ringOfSlot(slot),
      segment: segmentOfSlot(slot),
      base: slots[slot + SLOT.base],
      readLimit: slots[slot + SLOT.readLimit],
      writeLimit: slots[slot + SLOT.writeLimit],
      executeLimit: slots[slot + SLOT.executeLimit],
      pointerRing: slots[slot + SLOT.pointerRing],
    };
    const old = this.segments.get(slot);
    const keys = Object.keys(current) as (keyof CodeSegment)[];
    const code = old && keys.every((key) => old[key] === current[key]) ? old : this.replace(slot, old, current);
    slots[slot + SLOT.entryTable] = code.table * 4;
    return code;
  }

  /** The number for the next translation. All are discarded if there is none to spare. */
  nextNumber(): number {
    if (this.translations.size === MOST_TRANSLATIONS - 1) this.discardWhere(() => true);
    return this.freeNumbers.pop() ?? this.translations.size + 1;
  }

  /** Records a translation, and gives it its entries. `constants` are the offsets of the data built into it. */
  add(number: number, code: CachedSegment, blocks: readonly BasicBlock[], constants: Iterable<number>): void {
    const translation: Translation = { number, code, entries: new Set(), words: new Set() };
    for (const offset of constants) translation.words.add(code.base + offset);
    for (const [index, block] of blocks.entries()) {
      for (const { ic, next } of block.instructions) {
        for (let offset = ic; offset < next; offset++) translation.words.add(code.base + offset);
        this.takeEntry(code, ic);
      }
      if (!block.isEntry) continue;
      translation.entries.add(block.ic);
      this.entries[code.table + block.ic] = entryOf(number, index + 1);
    }
    for (const address of translation.words) {
      this.madeFrom.set(address, [...(this.madeFrom.get(address) ?? []), translation]);
      this.memory.watchWord('jit', address, true);
    }
    this.translations.set(number, translation);
  }

  isTranslated(code: CachedSegment, ic: number): boolean {
    return this.madeFrom.get(code.base + ic)?.some((translation) => translation.code === code) ?? false;
  }

  /** Starts the count of a word's executions again. */
  cool(code: CachedSegment, ic: number): void {
    this.entries[code.table + ic] = HAS_RUN;
  }

  discardWhere(test: (code: CodeSegment) => boolean): void {
    for (const translation of this.translations.values()) if (test(translation.code)) this.discard(translation);
  }

  /** An older translation gives up its entry at a word, and goes when it has none left. */
  private takeEntry(code: CachedSegment, ic: number): void {
    const owner = this.translations.get(this.entries[code.table + ic] >> BLOCK_BITS);
    this.cool(code, ic);
    if (owner?.entries.delete(ic) && owner.entries.size === 0) this.discard(owner);
  }

  private discard(translation: Translation): void {
    for (const ic of translation.entries) this.cool(translation.code, ic);
    for (const address of translation.words) {
      const others = (this.madeFrom.get(address) ?? []).filter((other) => other !== translation);
      if (others.length > 0) this.madeFrom.set(address, others);
      else this.madeFrom.delete(address);
      this.memory.watchWord('jit', address, others.length > 0);
    }
    this.translations.delete(translation.number);
    this.freeNumbers.push(translation.number);
  }

  private replace(slot: number, old: CachedSegment | undefined, current: CodeSegment): CachedSegment {
    this.discardWhere((code) => code === old);
    const fits = old !== undefined && current.executeLimit <= old.executeLimit;
    // Code that runs off the end of its segment looks for an entry at the limit, and must find none.
    const table = fits ? old.table : this.allocateTable(current.executeLimit + 1);
    if (fits) this.entries.fill(0, table, table + old.executeLimit);
    const code = { ...current, table };
    this.segments.set(slot, code);
    return code;
  }

  /** Tables are never freed one by one. When their room runs out, everything starts afresh. */
  private allocateTable(length: number): number {
    if (this.nextTable + length > this.entries.length) {
      this.discardWhere(() => true);
      for (const slot of this.segments.keys()) this.slots[slot + SLOT.entryTable] = 0;
      this.segments.clear();
      this.entries.fill(0, ENTRY_TABLES / 4, this.nextTable);
      this.nextTable = ENTRY_TABLES / 4;
    }
    this.nextTable += length;
    return this.nextTable - length;
  }
}
