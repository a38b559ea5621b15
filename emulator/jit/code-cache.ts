/**
 * Keeps translations for as long as they are true: until a word they were made from is written, or their segment's
 * descriptor changes. `cams` only empties the descriptor cache; a segment found unchanged gets its entry table back.
 */

import { ringOfSlot, SLOT, segmentOfSlot } from '../../microcode/slots.js';
import type { Place } from '../breakpoints.js';
import { ENTRY_TABLES, ENTRY_TABLES_BYTES } from '../layout.js';
import type { Memory } from '../memory.js';
import { BLOCK_BITS, BREAKPOINT, entryOf, MOST_TRANSLATIONS } from './entries.js';
import type { Frame } from './frame.js';
import type { BasicBlock } from './region.js';
import type { CodeSegment, Site } from './source.js';
import type { Stop } from './stops.js';

/** An element of an entry table for a word that has run, and is not hot. */
const HAS_RUN = -1;

export interface Translation {
  readonly number: number;
  /** The segments that it holds code of. */
  readonly segments: Set<CodeSegment>;
  /** The sites at which it is entered. */
  readonly entries: Set<Site>;
  /** The absolute addresses of the words that it was made from. */
  readonly words: Set<number>;
  readonly stops: readonly Stop[];
  /** The instruction count up to which its failed windows have been paid for. */
  inDebtUntil: number;
}

function sitesOf(places: readonly Place[], { segment, executeLimit, firstSite }: CodeSegment): Site[] {
  return places.filter((place) => place.segment === segment && place.ic < executeLimit).map(({ ic }) => firstSite + ic);
}

export class CodeCache {
  /** The whole buffer, as far as the last entry table. */
  readonly entries: Int32Array;
  /** By site, like the entries. */
  private readonly targets: Int32Array;
  private breakpoints: readonly Place[] = [];
  private readonly segments = new Map<number, CodeSegment>();
  private lastFound: CodeSegment | undefined;
  private readonly translations = new Map<number, Translation>();
  private readonly madeFrom = new Map<number, Translation[]>();
  private readonly freeNumbers: number[] = [];
  private nextTable = ENTRY_TABLES / 4;

  constructor(
    private readonly memory: Memory,
    private readonly slots: Int32Array,
  ) {
    this.entries = new Int32Array(memory.buffer, 0, (ENTRY_TABLES + ENTRY_TABLES_BYTES) / 4);
    this.targets = new Int32Array(memory.buffer, ENTRY_TABLES_BYTES, this.entries.length);
    memory.onWrite.jit = (address) => {
      for (const translation of this.madeFrom.get(address) ?? []) this.discard(translation);
    };
  }

  /** The segment of a filled slot that allows execution. Gives the slot its entry table. */
  segmentAt(slot: number): CodeSegment {
    const old = this.segments.get(slot);
    const code = old !== undefined && this.stillDescribes(slot, old) ? old : this.replace(slot, old);
    this.slots[slot + SLOT.entryTable] = code.firstSite * 4;
    return code;
  }

  /** The segment that holds a site, if any still does. */
  segmentOf(site: Site): CodeSegment | undefined {
    const holds = ({ firstSite, executeLimit }: CodeSegment): boolean =>
      site >= firstSite && site < firstSite + executeLimit;
    if (!this.lastFound || !holds(this.lastFound)) this.lastFound = [...this.segments.values()].find(holds);
    return this.lastFound;
  }

  /** The site to which a transfer has led each time that the first tier took it. */
  onlyTargetOf(site: Site): Site | undefined {
    return this.targets[site] > 0 ? this.targets[site] : undefined;
  }

  /** A breakpoint is a mark in the entry tables of its segment, and is in no translation. */
  setBreakpoints(places: readonly Place[]): void {
    const isNew = (code: CodeSegment): boolean =>
      sitesOf(places, code).some((site) => this.entries[site] !== BREAKPOINT);
    this.discardWhere(isNew);
    for (const code of this.segments.values()) {
      for (const site of sitesOf(this.breakpoints, code)) this.cool(site);
      for (const site of sitesOf(places, code)) this.entries[site] = BREAKPOINT;
    }
    this.breakpoints = [...places];
  }

  translation(number: number): Translation {
    return this.translations.get(number) as Translation;
  }

  /** The number for the next translation. All are discarded if there is none to spare. */
  nextNumber(): number {
    if (this.translations.size === MOST_TRANSLATIONS - 1) this.discardWhere(() => true);
    return this.freeNumbers.pop() ?? this.translations.size + 1;
  }

  /** Records a translation, and gives it its entries. */
  add(number: number, blocks: readonly BasicBlock[], { constantWords, stops }: Frame): void {
    const [segments, entries, words] = [new Set<CodeSegment>(), new Set<Site>(), new Set(constantWords)];
    const translation: Translation = { number, segments, entries, words, stops: stops.list, inDebtUntil: 0 };
    for (const [index, block] of blocks.entries()) {
      for (const { code, ic, next } of block.instructions) {
        segments.add(code);
        for (let offset = ic; offset < next; offset++) words.add(code.base + offset);
      }
      for (const { site } of block.instructions.slice(0, block.inLine)) this.takeEntry(site);
      if (!block.isEntry) continue;
      entries.add(block.site);
      this.entries[block.site] = entryOf(number, index + 1);
    }
    for (const address of translation.words) {
      this.madeFrom.set(address, [...(this.madeFrom.get(address) ?? []), translation]);
      this.memory.watchWord('jit', address, true);
    }
    this.translations.set(number, translation);
  }

  isTranslated(code: CodeSegment, ic: number): boolean {
    return this.madeFrom.get(code.base + ic)?.some((translation) => translation.segments.has(code)) ?? false;
  }

  /** Starts the count of a word's executions again. */
  cool(site: Site): void {
    this.entries[site] = HAS_RUN;
  }

  discardWhere(test: (code: CodeSegment) => boolean): void {
    for (const translation of this.translations.values()) {
      if ([...translation.segments].some(test)) this.discard(translation);
    }
  }

  /** An older translation gives up its entry at a word, and goes when it has none left. */
  private takeEntry(site: Site): void {
    const owner = this.translations.get(this.entries[site] >> BLOCK_BITS);
    this.cool(site);
    if (owner?.entries.delete(site) && owner.entries.size === 0) this.discard(owner);
  }

  discard(translation: Translation): void {
    for (const site of translation.entries) this.cool(site);
    for (const address of translation.words) {
      const others = (this.madeFrom.get(address) ?? []).filter((other) => other !== translation);
      if (others.length > 0) this.madeFrom.set(address, others);
      else this.madeFrom.delete(address);
      this.memory.watchWord('jit', address, others.length > 0);
    }
    this.translations.delete(translation.number);
    this.freeNumbers.push(translation.number);
  }

  private stillDescribes(slot: number, code: CodeSegment): boolean {
    const { slots } = this;
    return (
      code.base === slots[slot + SLOT.base] &&
      code.readLimit === slots[slot + SLOT.readLimit] &&
      code.writeLimit === slots[slot + SLOT.writeLimit] &&
      code.executeLimit === slots[slot + SLOT.executeLimit] &&
      code.pointerRing === slots[slot + SLOT.pointerRing]
    );
  }

  private replace(slot: number, old: CodeSegment | undefined): CodeSegment {
    const { slots } = this;
    if (old !== undefined) this.discardWhere((code) => code === old);
    const executeLimit = slots[slot + SLOT.executeLimit];
    const fits = old !== undefined && executeLimit <= old.executeLimit;
    // Code that runs off the end of its segment looks for an entry at the limit, and must find none.
    const table = fits ? old.firstSite : this.allocateTable(executeLimit + 1);
    if (fits) this.wipe(table, table + old.executeLimit);
    const code: CodeSegment = {
      ring: ringOfSlot(slot),
      segment: segmentOfSlot(slot),
      base: slots[slot + SLOT.base],
      readLimit: slots[slot + SLOT.readLimit],
      writeLimit: slots[slot + SLOT.writeLimit],
      executeLimit,
      pointerRing: slots[slot + SLOT.pointerRing],
      firstSite: table,
      distrusted: 0,
    };
    this.lastFound = undefined;
    this.segments.set(slot, code);
    for (const site of sitesOf(this.breakpoints, code)) this.entries[site] = BREAKPOINT;
    return code;
  }

  private wipe(first: Site, end: Site): void {
    this.entries.fill(0, first, end);
    this.targets.fill(0, first, end);
  }

  /** Tables are never freed one by one. When their room runs out, everything starts afresh. */
  private allocateTable(length: number): number {
    if (this.nextTable + length > this.entries.length) {
      this.discardWhere(() => true);
      for (const slot of this.segments.keys()) this.slots[slot + SLOT.entryTable] = 0;
      this.segments.clear();
      this.wipe(ENTRY_TABLES / 4, this.nextTable);
      this.nextTable = ENTRY_TABLES / 4;
    }
    this.nextTable += length;
    return this.nextTable - length;
  }
}
