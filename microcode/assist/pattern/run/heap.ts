/**
 * The guest's heap of variables (programs/pattern/pattern_heap.incl.pl1), with a journal that can take back every
 * change. An address that leads outside the heap hands the record back.
 */

import { loadWord, type Region, storeWord, WORD_LENGTH } from '../request.js';
import { handBack } from './workspace.js';

const STRIDE_BITS = 18;
const SEGMENT_LENGTH = 261120 * WORD_LENGTH;
/** The top, then a list of free blocks for each power of two. */
const HEADER_LENGTH = 19 * WORD_LENGTH;
const SMALLEST_CLASS = 2;
const MOST_CHANGES = 1 << 21;

/** The block that holds so many characters has 2 ** class words. */
export function classOf(length: number): number {
  return Math.max(SMALLEST_CLASS, 30 - Math.clz32(length - 1));
}

export class Heap {
  private readonly starts = new Int32Array(32);
  private readonly lengths = new Int32Array(32);
  /** Memory by whole words, only to be copied. */
  private readonly words: Float64Array;
  private changedWords = new Int32Array(1024);
  private oldWords = new Float64Array(1024);
  private changes = 0;
  private header = 0;

  constructor(private readonly memory: Uint16Array) {
    this.words = new Float64Array(memory.buffer, memory.byteOffset, memory.length / WORD_LENGTH);
  }

  begin(segments: readonly Region[]): void {
    this.changes = 0;
    this.lengths.fill(0);
    segments.forEach(({ start, end }, i) => {
      this.starts[i] = start;
      this.lengths[i] = end - start;
    });
    this.header = this.locate(0, HEADER_LENGTH);
  }

  undo(): void {
    while (this.changes > 0) {
      this.changes--;
      this.words[this.changedWords[this.changes]] = this.oldWords[this.changes];
    }
  }

  /** The index in memory of so many characters at a heap address. */
  locate(address: number, length: number): number {
    const segment = address >>> STRIDE_BITS;
    const offset = (address & ((1 << STRIDE_BITS) - 1)) * WORD_LENGTH;
    if (segment >= this.lengths.length || length < 0 || length > this.lengths[segment] - offset) handBack();
    return this.starts[segment] + offset;
  }

  /** Call before changing any character of the word at this index. */
  save(at: number): void {
    if (this.changes === this.changedWords.length) this.growJournal();
    this.changedWords[this.changes] = at >> 2;
    this.oldWords[this.changes++] = this.words[at >> 2];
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

  private growJournal(): void {
    if (this.changes === MOST_CHANGES) handBack();
    const { changedWords, oldWords } = this;
    this.changedWords = new Int32Array(2 * this.changes);
    this.oldWords = new Float64Array(2 * this.changes);
    this.changedWords.set(changedWords);
    this.oldWords.set(oldWords);
  }
}
