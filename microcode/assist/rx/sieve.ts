/**
 * The prefilter: lists the lines that hold a clue, sixteen characters at a time, with WebAssembly's vectors.
 *
 * Clues are dealt into eight buckets, one bit each. For each of a clue's places, one table gives the buckets that
 * allow a byte's low four bits there, and another its high four. A bit that survives all the tables marks a place
 * where a clue may stand. So the sieve passes some lines needlessly, and never drops one that it should pass.
 */

import { CLUE_LENGTH, type Clue } from './clues.js';
import { ANY_CHARACTER, CHARACTER_COUNT, type CharacterSet, NEWLINE } from './expression.js';
import {
  type Code,
  forever,
  get,
  i8x16,
  i16x8,
  i32,
  increase,
  instantiate,
  loop,
  repeatIf,
  returnIf,
  set,
  v128,
  type WasmFunction,
} from './wasm.js';

/** A piece of text is this long, and then goes on to the end of its line. */
export const PIECE_LENGTH = 1 << 15;
/** The integers for each listed line: its start, the first place where a clue may stand, and its newline. */
export const LINE_SIZE = 3;

const LANES = 16;
const BUCKETS = 8;
const TABLE_COUNT = 2 * CLUE_LENGTH;
const MAX_PIECE = 1 << 20;
const MAX_LINES = PIECE_LENGTH + 1;

/** The memory: the tables, the list, a newline to stop the search for the start of the first line, and the text. */
const TABLES = 0;
const LIST = TABLES + TABLE_COUNT * LANES;
const TEXT = Math.ceil((LIST + 4 * LINE_SIZE * MAX_LINES) / 64) * 64 + 64;
const MEMORY_BYTES = TEXT + 2 * MAX_PIECE + 4 * LANES;

export function sieveTables(clues: Clue[]): Uint8Array {
  const tables = new Uint8Array(TABLE_COUNT * LANES);
  const nibbles = new Map<CharacterSet, number[]>();
  const keyOf = (clue: Clue): number => (clue[0] ?? ANY_CHARACTER).indexOf(1);
  // Clues that begin alike share a bucket, where they do the least harm.
  clues
    .toSorted((a, b) => keyOf(a) - keyOf(b))
    .forEach((clue, number) => {
      const bucket = 1 << Math.floor((number * BUCKETS) / clues.length);
      for (let place = 0; place < CLUE_LENGTH; place++) {
        const members = clue[place] ?? ANY_CHARACTER;
        const entries = nibbles.get(members) ?? entriesFor(members);
        nibbles.set(members, entries);
        for (const entry of entries) tables[2 * place * LANES + entry] |= bucket;
      }
    });
  return tables;
}

/** The entries that a set's members select in a pair of tables. The sieve sees 255 for any character above it. */
function entriesFor(members: CharacterSet): number[] {
  const entries = new Set<number>();
  for (let character = 0; character < CHARACTER_COUNT; character++) {
    const byte = Math.min(character, 255);
    if (members[character] !== 0) entries.add(byte & 15).add(LANES + (byte >> 4));
  }
  return [...entries];
}

export class Sieve {
  /** What `sift` has found. Positions count from the start of the piece. */
  readonly lines: Int32Array;
  private readonly kernel = instantiate(MEMORY_BYTES, { narrow: narrow(), count: count(), sift: sift() });
  private readonly bytes: Uint8Array;
  private readonly characters: Uint16Array;

  /** A host may lack WebAssembly or its vectors, or refuse the address space. Every line is then examined. */
  static create(): Sieve | null {
    try {
      return new Sieve();
    } catch {
      return null;
    }
  }

  private constructor() {
    const { buffer } = this.kernel.memory;
    this.lines = new Int32Array(buffer, LIST, LINE_SIZE * MAX_LINES);
    this.characters = new Uint16Array(buffer, TEXT, MAX_PIECE);
    this.bytes = new Uint8Array(buffer);
    this.bytes[TEXT - 1] = NEWLINE;
  }

  /** Takes a piece of whole lines, and answers how many integers of `lines` it has filled. */
  sift(piece: Uint16Array, tables: Uint8Array): number {
    this.bytes.set(tables, TABLES);
    this.characters.set(piece);
    this.kernel.narrow(0, piece.length);
    return this.kernel.sift(0, piece.length) / 4;
  }

  /** The newlines in part of the last piece. */
  countLines(from: number, to: number): number {
    return from < to ? this.kernel.count(from, to) : 0;
  }
}

/** Every function of the kernel takes a range of the text. */
const POSITION = 0;
const END = 1;

const constant = i32.const;
const isPastEnd = (position: number): Code => i32.geS(get(position), get(END));
/** A bit for each newline among the sixteen bytes that start `offset` from a position. */
const newlineBits = (position: number, offset: number, newlines: number): Code =>
  i8x16.bitmask(i8x16.eq(v128.load(get(position), TEXT + offset), get(newlines)));

/** Turns the characters into bytes, in place. */
function narrow(): WasmFunction {
  const wide = (offset: number): Code => v128.load(i32.shl(get(POSITION), constant(1)), TEXT + offset);
  const body = forever(
    returnIf(isPastEnd(POSITION), constant(0)),
    v128.store(get(POSITION), TEXT, i8x16.narrowUnsigned(wide(0), wide(LANES))),
    increase(POSITION, constant(LANES)),
  );
  return { integers: 0, vectors: 0, body: [body] };
}

function count(): WasmFunction {
  const [TOTAL, BITS, NEWLINES] = [2, 3, 4];
  // The shift drops the bits that lie past the end.
  const lastBits = i32.shl(get(BITS), i32.add(i32.sub(get(POSITION), get(END)), constant(LANES)));
  const body = [
    set(NEWLINES, i8x16.splat(constant(NEWLINE))),
    forever(
      set(BITS, newlineBits(POSITION, 0, NEWLINES)),
      increase(POSITION, constant(LANES)),
      returnIf(isPastEnd(POSITION), i32.add(get(TOTAL), i32.popcnt(lastBits))),
      increase(TOTAL, i32.popcnt(get(BITS))),
    ),
  ];
  return { integers: 2, vectors: 1, body };
}

/** Answers the size of the list, in bytes. */
function sift(): WasmFunction {
  const [SIZE, CLUE, START, BITS] = [2, 3, 4, 5];
  const [NEWLINES, LOW_FOUR, BYTES, SURVIVORS, FIRST_TABLE] = [6, 7, 8, 9, 10];

  const loadTable = (table: number): Code => set(FIRST_TABLE + table, v128.load(constant(0), TABLES + table * LANES));
  const lookUp = (table: number, indexes: Code): Code =>
    i8x16.swizzle(get(FIRST_TABLE + table), v128.and(indexes, get(LOW_FOUR)));
  const testPlace = (place: number): Code => {
    const allowed = v128.and(lookUp(2 * place, get(BYTES)), lookUp(2 * place + 1, i16x8.shrU(get(BYTES), constant(4))));
    return [
      ...set(BYTES, v128.load(get(POSITION), TEXT + place)),
      ...set(SURVIVORS, place === 0 ? allowed : v128.and(get(SURVIVORS), allowed)),
    ];
  };

  const findClue = [
    loop(
      returnIf(isPastEnd(POSITION), get(SIZE)),
      ...Array.from({ length: CLUE_LENGTH }, (_, place) => testPlace(place)),
      increase(POSITION, constant(LANES)),
      repeatIf(i32.eqz(v128.anyTrue(get(SURVIVORS)))),
    ),
    set(BITS, i8x16.bitmask(i8x16.ne(get(SURVIVORS), i8x16.splat(constant(0))))),
    set(CLUE, i32.add(i32.sub(get(POSITION), constant(LANES)), i32.ctz(get(BITS)))),
    returnIf(isPastEnd(CLUE), get(SIZE)),
  ];
  const findStart = [
    set(START, i32.add(get(CLUE), constant(LANES))),
    loop(
      increase(START, constant(-LANES)),
      set(BITS, newlineBits(START, -LANES, NEWLINES)),
      repeatIf(i32.eqz(get(BITS))),
    ),
    increase(START, i32.sub(constant(32 - LANES), i32.clz(get(BITS)))),
  ];
  const findNewline = [
    set(POSITION, i32.sub(get(CLUE), constant(LANES))),
    loop(
      increase(POSITION, constant(LANES)),
      set(BITS, newlineBits(POSITION, 0, NEWLINES)),
      repeatIf(i32.eqz(get(BITS))),
    ),
    increase(POSITION, i32.ctz(get(BITS))),
  ];
  const listLine = [
    ...[START, CLUE, POSITION].map((local, i) => i32.store(get(SIZE), LIST + 4 * i, get(local))),
    increase(SIZE, constant(4 * LINE_SIZE)),
    increase(POSITION, constant(1)),
  ];
  const body = [
    set(NEWLINES, i8x16.splat(constant(NEWLINE))),
    set(LOW_FOUR, i8x16.splat(constant(15))),
    ...Array.from({ length: TABLE_COUNT }, (_, table) => loadTable(table)),
    forever(...findClue, ...findStart, ...findNewline, ...listLine),
  ];
  return { integers: 4, vectors: 4 + TABLE_COUNT, body };
}
