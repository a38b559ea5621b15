/**
 * The processor's state while translated code runs, cell by cell.
 *
 * A register has a home in memory, which is up to date between blocks and at every way out, so
 * locals are only a cache. A derived cell has no home; it is computed.
 * A word of memory near a pointer register is a derived cell too, for as long as no write can have reached it.
 */

import { SLOT } from '../../microcode/slots.js';
import { type Code, I32, I64, i32, i64, maximum, type Type, type Value } from '../../microcode/wasm/code.js';
import { BYTES_PER_WORD, JIT_STATE } from '../layout.js';
import { characterAtBit, loadHalf, loadWord, slotElement, spreadWord } from './words.js';

/** Gives the value of another cell. */
export type Reader = (cell: Cell) => Value;

export interface Cell {
  readonly type: Type;
  /** The byte address of a register's home. */
  readonly home: number | undefined;
  readonly derive: ((read: Reader) => Value) | undefined;
  /** The derived cells that a write to this one makes stale. */
  readonly dependents: Cell[];
  /** The number of the pointer register whose window this is. */
  readonly windowOf: number | undefined;
  /** The memory that it stands for. */
  readonly span: Span | undefined;
}

/** A word or pair at a constant offset from a pointer register. */
export interface Span {
  readonly pointer: PointerCells;
  readonly offset: number;
  readonly words: number;
}

function cellWith({ type = I32, home, derive, windowOf, span }: Partial<Cell>, sources: Cell[] = []): Cell {
  const cell = { type, home, element: home && (home - JIT_STATE) / 4, derive, dependents: [], windowOf, span };
  for (const source of sources) source.dependents.push(cell);
  return cell;
}

export interface Register extends Cell {
  readonly home: number;
  /** The same, as an index of 32-bit elements from JIT_STATE on. */
  readonly element: number;
}

export const STATE_BYTES = 1024;
let nextHome = JIT_STATE;

function register(type: Type = I32): Register {
  const home = nextHome;
  nextHome += 8;
  return cellWith({ type, home }) as Register;
}

function derived(type: Type, sources: Cell[], derive: (read: Reader) => Value): Cell {
  return cellWith({ type, derive }, sources);
}

export const A = register(I64);
export const Q = register(I64);
/** A and Q as memory would hold them, so that a load and a store make a plain copy. */
export const SPREAD_A = derived(I64, [A], (read) => spreadWord(read(A)));
export const SPREAD_Q = derived(I64, [Q], (read) => spreadWord(read(Q)));
export const X = Array.from({ length: 8 }, () => register());

/** Stands for two indicators: negative is its top bit, and zero says that all its other bits are off. */
export const RESULT = register(I64);
export const CARRY = register();
export const TALLY_RUNOUT = register();
export const TRUNCATION = register();
/** The rest of them, in their places. */
export const OTHER_INDICATORS = register();
export const E = register();
/** Its value is known only to the microcode. */
export const TIMER_RUNS = register();

/** How many more instructions may run. */
export const BUDGET = register();
/** How many more characters of long strings may pass before the interpreter, which notices a QUIT, gets one. */
export const STRING_BUDGET = register();
/** PPR. Translated code knows it, and stores the IC and the segment's key only where it finds no entry. */
export const RING = register();
export const CODE_SEGMENT = register();
export const IC = register();

// The rest serve the first tier.
export const TPR = { ring: register(), segment: register(), word: register(), bit: register() };
export const DIRECT_OPERAND = register(I64);
/** A word is hot when its element of the entry table has come down to this. */
export const HOT_COUNT = register();
/** A pointer from a ring above this is left to the microcode. */
export const HIGHEST_RING = register();
/** How many instructions it has run. */
export const INTERPRETED = register();

function pointerCells(number: number) {
  const ring = register();
  /** As a key. */
  const segment = register();
  const word = register();
  const bit = register();
  const ofSlot = (element: number): Cell =>
    derived(I32, [ring, segment], (read) => slotElement(maximum(read(ring), read(RING)), read(segment), element));
  return {
    number,
    ring,
    segment,
    word,
    bit,
    base: ofSlot(SLOT.base),
    /** By Access. */
    limits: [ofSlot(SLOT.readLimit), ofSlot(SLOT.writeLimit)],
    /** The number within its segment of the character pointed at. */
    character: derived(I32, [word, bit], (read) => i32.add(i32.shl(read(word), 2), characterAtBit(read(bit)))),
    /** The byte address of the word pointed at. It is loaded only by opening a window, which checks it. */
    window: cellWith({ windowOf: number }, [ring, segment, word]),
  };
}

export const PR = Array.from({ length: 8 }, (_, number) => pointerCells(number));
export type PointerCells = ReturnType<typeof pointerCells>;

export function memoryCells(pointer: PointerCells, offset: number) {
  const span = { pointer, offset, words: 1 };
  const pair = { ...span, words: 2 };
  const byte = offset * BYTES_PER_WORD;
  return {
    word: cellWith({ type: I64, span, derive: (read) => loadWord(read(pointer.window), byte) }),
    upper: cellWith({ span, derive: (read) => loadHalf(read(pointer.window), byte) }),
    /** The parts of an ITS pair, which are set once it has been checked. */
    pair: { segment: cellWith({ span: pair }), word: cellWith({ span: pair }), bit: cellWith({ span: pair }) },
  };
}
export type MemoryCells = ReturnType<typeof memoryCells>;

export function storeCell({ type, home }: Cell, value: Value): Code {
  return (type === I64 ? i64 : i32).store(0, value, home);
}

/** A cell's value without the help of any local. */
export function fetchCell(cell: Cell, read: Reader): Value {
  if (cell.derive !== undefined) return cell.derive(read);
  return (cell.type === I64 ? i64 : i32).load(0, cell.home);
}
