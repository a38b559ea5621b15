/** An operand in memory that has been checked. Within a window, what is read or written stays in locals. */

import { TAG } from '../../microcode/tags.js';
import { i32, i64, type Value } from '../../microcode/wasm/code.js';
import { BYTES_PER_WORD } from '../layout.js';
import type { BlockBuilder } from './block.js';
import type { MemoryCells, Span } from './cells.js';
import type { Character } from './tallies.js';
import { loadHalf, loadWord, lowerOf, spreadHalf, spreadOfKey, spreadWord, upperOf } from './words.js';

/** The spread lower half of an ITS pair's even word, less its ring. */
export const SPREAD_ITS_TAG = TAG.its << 16;

/** The segment is a key. */
export interface Pointer {
  readonly ring: Value;
  readonly segment: Value;
  readonly word: Value;
  readonly bit: Value;
}

type Loader = (address: Value, offset: number) => Value;

export class Place {
  private readonly firstByte: number;

  /** `address` is the byte address of the operand or, if that is a span, of its window. */
  constructor(
    protected readonly b: BlockBuilder,
    readonly address: Value,
    private readonly span?: Span,
  ) {
    this.firstByte = (span?.offset ?? 0) * BYTES_PER_WORD;
  }

  /** A later word of a block, which is in no window. */
  plus(words: number): Place {
    return new Place(this.b, i32.add(this.address, words * BYTES_PER_WORD));
  }

  /** Part of it, as it lies in memory. */
  load(loader: Loader, byte = 0): Value {
    return loader(this.address, this.firstByte + byte);
  }

  store(storer: typeof i32.store, value: Value, byte = 0): void {
    const { span } = this;
    const written = span && { pointer: span.pointer, offset: span.offset + (byte >> 3), words: 1 };
    this.b.write(storer(this.address, value, this.firstByte + byte), written);
  }

  /** The word, or the second word of a pair if `index` is 1. */
  word(index = 0): Value {
    const cells = this.cells(index);
    return cells ? this.b.get(cells.word) : this.b.holdWide(this.load(loadWord, index * BYTES_PER_WORD));
  }

  upper(): Value {
    const { b } = this;
    const cells = this.cells();
    if (cells && !b.holds(cells.word)) return b.get(cells.upper);
    return b.hold(cells ? upperOf(b.get(cells.word)) : this.load(loadHalf));
  }

  lower(): Value {
    const { b } = this;
    const cells = this.cells();
    return b.hold(cells && b.holds(cells.word) ? lowerOf(b.get(cells.word)) : this.load(loadHalf, 4));
  }

  /** The word as it lies in memory, if a copy of it can be made that way. */
  spread(index = 0): Value | undefined {
    return this.load(i64.load, index * BYTES_PER_WORD);
  }

  /** The word must be a local or a constant. */
  setWord(word: Value, spread = spreadWord(word), index = 0): void {
    this.store(i64.store, spread, index * BYTES_PER_WORD);
    const cells = this.cells(index);
    if (cells) this.b.set(cells.word, word);
  }

  setUpper(half: Value): void {
    this.store(i32.store, spreadHalf(half));
    const cells = this.cells();
    if (cells) this.b.set(cells.upper, half);
  }

  setLower(half: Value): void {
    this.store(i32.store, spreadHalf(half), 4);
  }

  /** Stores an ITS pair. */
  setPointer(pointer: Pointer): void {
    this.store(i32.store, spreadOfKey(pointer.segment));
    this.store(i32.store, i32.or(i32.shl(pointer.ring, 6), SPREAD_ITS_TAG), 4);
    this.store(i32.store, spreadHalf(pointer.word), 8);
    this.store(i32.store, pointer.bit, 12);
    if (this.pairCells()) this.notePointer(pointer);
  }

  /** Holds the parts of the ITS pair that is here. */
  notePointer({ ring, segment, word, bit }: Pointer): Pointer {
    const { b } = this;
    const cells = this.pairCells();
    if (!cells) return { ring, segment: b.hold(segment), word: b.hold(word), bit };
    return { ring, segment: b.set(cells.segment, segment), word: b.set(cells.word, word), bit: b.set(cells.bit, bit) };
  }

  knownPointer(): Pointer | undefined {
    const { b } = this;
    const cells = this.pairCells();
    if (!cells || !b.holds(cells.segment)) return undefined;
    return { ring: b.frame.ring, segment: b.get(cells.segment), word: b.get(cells.word), bit: b.get(cells.bit) };
  }

  private pairCells(): MemoryCells['pair'] | undefined {
    return this.b.frame.tracksRings ? undefined : this.cells()?.pair;
  }

  private cells(index = 0): MemoryCells | undefined {
    return this.span && this.b.frame.cellsAt(this.span.pointer, this.span.offset + index);
  }
}

/** The character that a tally word names. It reads as a word, and a store changes it alone. */
export class CharacterPlace extends Place {
  constructor(
    b: BlockBuilder,
    address: Value,
    private readonly character: Character,
  ) {
    super(b, address);
  }

  override word(): Value {
    const { shift, mask } = this.character;
    return this.b.holdWide(i64.and(i64.shrU(super.word(), shift), mask));
  }

  override spread(): undefined {
    return undefined;
  }

  override setWord(word: Value): void {
    const { shift, mask } = this.character;
    const old = super.word();
    super.setWord(this.b.holdWide(i64.xor(old, i64.and(i64.xor(old, i64.shl(word, shift)), i64.shl(mask, shift)))));
  }
}
