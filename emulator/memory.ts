/**
 * Main memory. Each 9-bit character has 16 bits of its own, so that strings can be moved and matched in place.
 *
 * Three parties care about writes: readers of the dirty marks, the JIT and the debugger. One byte for each word, the
 * watch map, tells whether a write there is news to any of them, so that most writes cost a single test.
 */

import type { Scratch, Store } from '../microcode/hardware.js';
import { HALF_MASK, HALF_MODULUS, type Word } from '../microcode/word.js';
import { ASSIST_SCRATCH, BLOCK_MAP, BUFFER_BYTES, MAX_MEMORY_WORDS, WATCH_MAP } from './layout.js';

export const BLOCK_WORDS = 1024;
export const BLOCK_SHIFT = 10;
const WASM_PAGE_BYTES = 65536;
/** Only the first word of an operand is known to lie in memory. */
const LARGEST_OPERAND = 16;

/** The watch map's values: the word's block is clean for some reader; nobody cares; or else the bits of watchers. */
export enum WATCH {
  clean = 0,
  unwatched = 1,
  jit = 2,
  debugger = 4,
}
export type Watcher = 'jit' | 'debugger';

/** Each reader has dirty marks of its own. */
const READERS = { disk: 1, snapshot: 2, cases: 4 } as const;
const ALL_READERS = 7;
export type DirtyReader = keyof typeof READERS;

/** A WebAssembly memory reserves gigabytes of address space, which a host may refuse. */
function tryWasmMemory(): WebAssembly.Memory | undefined {
  const pages = Math.ceil(BUFFER_BYTES / WASM_PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return undefined;
  }
}

export class Memory implements Store {
  /** Absent where the host has no WebAssembly, and then nothing is translated. */
  readonly wasm = tryWasmMemory();
  readonly buffer: ArrayBuffer = this.wasm?.buffer ?? new ArrayBuffer(BUFFER_BYTES);
  readonly scratch: Scratch = { memory: this.wasm, buffer: this.buffer, base: ASSIST_SCRATCH };
  readonly characters: Uint16Array;
  /** Each watcher is told of a write to a word that it watches. */
  readonly onWrite: Record<Watcher, (address: number) => void> = { jit: () => {}, debugger: () => {} };

  /** Two characters in each element, the first in the low bits. */
  private readonly halves: Int32Array;
  private readonly watch: Uint8Array;
  /** Marks as unwatched each block whose words all are. */
  private readonly blockWatch: Uint8Array;
  private readonly dirty: Uint8Array;
  /** How many words of each block have a watcher. */
  private readonly watchedWords: Uint16Array;

  constructor(readonly words = MAX_MEMORY_WORDS) {
    if (!Number.isInteger(words / BLOCK_WORDS) || words <= 0 || words > MAX_MEMORY_WORDS) {
      throw new RangeError(`Memory is a multiple of ${BLOCK_WORDS} words, up to ${MAX_MEMORY_WORDS}; not ${words}.`);
    }
    this.characters = new Uint16Array(this.buffer, 0, words * 4);
    this.halves = new Int32Array(this.buffer, 0, (words + LARGEST_OPERAND) * 2);
    this.watch = new Uint8Array(this.buffer, WATCH_MAP, words);
    this.blockWatch = new Uint8Array(this.buffer, BLOCK_MAP, words / BLOCK_WORDS);
    this.dirty = new Uint8Array(words / BLOCK_WORDS);
    this.watchedWords = new Uint16Array(words / BLOCK_WORDS);
  }

  readUpper(address: number): number {
    const pair = this.halves[address << 1];
    return ((pair & 0o777) << 9) | (pair >> 16);
  }

  readLower(address: number): number {
    const pair = this.halves[(address << 1) | 1];
    return ((pair & 0o777) << 9) | (pair >> 16);
  }

  readWord(address: number): Word {
    const first = this.halves[address << 1];
    const second = this.halves[(address << 1) | 1];
    return (((first & 0o777) << 9) | (first >> 16)) * HALF_MODULUS + (((second & 0o777) << 9) | (second >> 16));
  }

  writeHalves(address: number, upperHalf: number, lowerHalf: number): void {
    if (this.watch[address] !== WATCH.unwatched) this.noteWrite(address, 1);
    this.halves[address << 1] = (upperHalf >> 9) | ((upperHalf & 0o777) << 16);
    this.halves[(address << 1) | 1] = (lowerHalf >> 9) | ((lowerHalf & 0o777) << 16);
  }

  writeWord(address: number, word: Word): void {
    this.writeHalves(address, (word * (1 / HALF_MODULUS)) | 0, word & HALF_MASK);
  }

  /** Announces a write made straight into `characters`, just before or after it. */
  noteWrite(address: number, words: number): void {
    const end = Math.min(address + words, this.words);
    for (let start = address; start < end; start = (start | (BLOCK_WORDS - 1)) + 1) {
      const block = start >> BLOCK_SHIFT;
      if (this.dirty[block] !== ALL_READERS) {
        this.dirty[block] = ALL_READERS;
        this.setWatch(block, WATCH.unwatched);
      }
      if (this.watchedWords[block] === 0) continue;
      for (let word = start; word < end && word >> BLOCK_SHIFT === block; word++) {
        if (this.watch[word] & WATCH.jit) this.onWrite.jit(word);
        if (this.watch[word] & WATCH.debugger) this.onWrite.debugger(word);
      }
    }
  }

  /** Whether a block of 1,024 words has been written since `reader` last took it. */
  isDirty(reader: DirtyReader, block: number): boolean {
    return (this.dirty[block] & READERS[reader]) !== 0;
  }

  /** The numbers of the dirty blocks among `count` from `first` on. They become clean for this reader alone. */
  takeDirtyBlocks(reader: DirtyReader, first = 0, count = this.dirty.length - first): number[] {
    const { dirty } = this;
    const mark = READERS[reader];
    const blocks: number[] = [];
    for (let block = first; block < first + count; block++) {
      if ((dirty[block] & mark) === 0) continue;
      if (dirty[block] === ALL_READERS) this.setWatch(block, WATCH.clean);
      dirty[block] &= ~mark;
      blocks.push(block);
    }
    return blocks;
  }

  /** Starts or stops watching a word. */
  watchWord(watcher: Watcher, address: number, watches: boolean): void {
    const block = address >> BLOCK_SHIFT;
    const before = this.watch[address] & ~WATCH.unwatched;
    const after = watches ? before | WATCH[watcher] : before & ~WATCH[watcher];
    this.watchedWords[block] += Math.sign(after) - Math.sign(before);
    const otherwise = this.dirty[block] === ALL_READERS ? WATCH.unwatched : WATCH.clean;
    this.watch[address] = after || otherwise;
    this.blockWatch[block] = this.watchedWords[block] === 0 ? otherwise : WATCH.clean;
  }

  private setWatch(block: number, value: WATCH): void {
    const start = block << BLOCK_SHIFT;
    const end = start + BLOCK_WORDS;
    this.blockWatch[block] = this.watchedWords[block] === 0 ? value : WATCH.clean;
    if (this.watchedWords[block] === 0) this.watch.fill(value, start, end);
    else for (let word = start; word < end; word++) if (this.watch[word] <= WATCH.unwatched) this.watch[word] = value;
  }
}
