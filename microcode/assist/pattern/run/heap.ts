/**
 * The guest's heap of variables (programs/pattern/pattern_heap.incl.pl1), with a journal that can take back every
 * change. An address that leads outside the heap hands the record back.
 */

import { STRIDE_BITS } from '../heap-layout.js';
import { loadWord, MOST_HEAP_SEGMENTS, type Region, storeWord, WORD_LENGTH } from '../request.js';
import { CELL, HEAP_TABLE, JOURNAL, JOURNAL_BYTES, JOURNAL_ENTRY_BYTES } from '../scratch.js';
import { handBack, type Workspace } from './workspace.js';

const SEGMENT_LENGTH = 261120 * WORD_LENGTH;
/** The top, then a list of free blocks for each power of two. */
const HEADER_LENGTH = 19 * WORD_LENGTH;
const SMALLEST_CLASS = 2;

/** The block that holds so many characters has 2 ** class words. */
export function classOf(length: number): number {
  return Math.max(SMALLEST_CLASS, 30 - Math.clz32(length - 1));
}

export class Heap {
  private readonly memory: Uint16Array;
  private readonly cells: Int32Array;
  /** Memory by halves of words, only to be copied. */
  private readonly halves: Int32Array;
  private readonly table: Int32Array;
  private header = 0;

  constructor({ memory, cells }: Workspace) {
    this.memory = memory;
    this.cells = cells;
    this.halves = new Int32Array(memory.buffer);
    this.table = cells.subarray(HEAP_TABLE / 4, HEAP_TABLE / 4 + 2 * MOST_HEAP_SEGMENTS);
  }

  begin(segments: readonly Region[]): void {
    const { table } = this;
    table.fill(0);
    segments.forEach(({ start, end }, i) => {
      table[2 * i] = start;
      table[2 * i + 1] = end - start;
    });
    this.header = this.locate(0, HEADER_LENGTH);
  }

  /** The changes so far stand. */
  commit(): void {
    this.cells[CELL.journalSize] = 0;
  }

  undo(): void {
    const { cells, halves } = this;
    for (let size = cells[CELL.journalSize]; size > 0; size -= JOURNAL_ENTRY_BYTES) {
      const entry = (JOURNAL + size - JOURNAL_ENTRY_BYTES) >> 2;
      const half = cells[entry + 2] >> 1;
      halves[half] = cells[entry];
      halves[half + 1] = cells[entry + 1];
    }
    this.commit();
  }

  /** The index in memory of so many characters at a heap address. */
  locate(address: number, length: number): number {
    const segment = address >>> STRIDE_BITS;
    const offset = (address & ((1 << STRIDE_BITS) - 1)) * WORD_LENGTH;
    if (segment >= MOST_HEAP_SEGMENTS || length < 0 || length > this.table[2 * segment + 1] - offset) handBack();
    return this.table[2 * segment] + offset;
  }

  /** Call before changing any character of the word at this index. */
  save(at: number): void {
    const { cells, halves } = this;
    const size = cells[CELL.journalSize];
    if (size >= JOURNAL_BYTES) handBack();
    const entry = (JOURNAL + size) >> 2;
    const word = at & -WORD_LENGTH;
    cells[entry] = halves[word >> 1];
    cells[entry + 1] = halves[(word >> 1) + 1];
    cells[entry + 2] = word;
    cells[CELL.journalSize] = size + JOURNAL_ENTRY_BYTES;
  }

  saveText(at: number, length: number): void {
    for (let i = 0; i < length; i += WORD_LENGTH) this.save(at + i);
  }

  store(at: number, value: number): void {
    this.save(at);
    storeWord(this.memory, at, value);
  }

  /** The address of a block for so many characters. Only guest code can add a segment. */
  allocate(length: number): number {
    const list = this.freeList(length);
    let address = loadWord(this.memory, list);
    if (address !== 0) {
      this.store(list, loadWord(this.memory, this.locate(address, WORD_LENGTH)));
      return address;
    }
    const blockLength = Math.min(WORD_LENGTH << classOf(length), SEGMENT_LENGTH);
    address = loadWord(this.memory, this.header);
    this.locate(address, blockLength);
    this.store(this.header, address + blockLength / WORD_LENGTH);
    return address;
  }

  free(address: number, length: number): void {
    const list = this.freeList(length);
    this.store(this.locate(address, WORD_LENGTH), loadWord(this.memory, list));
    this.store(list, address);
  }

  private freeList(length: number): number {
    if (length <= 0 || length > SEGMENT_LENGTH) handBack();
    return this.header + classOf(length) * WORD_LENGTH;
  }
}
