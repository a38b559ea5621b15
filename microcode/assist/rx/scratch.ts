/** Where the assist keeps its tables and its work, beside guest memory. Every address here counts bytes. */

import type { Scratch } from '../../hardware.js';
import { type FunctionDefinition, instantiate, type WasmFunction } from '../../wasm/encode.js';

const KILOBYTE = 1024;
/** A text or an output holds at most this many characters. */
export const MAX_CHARACTERS = 1 << 20;
/** Vector loops run a little past the end of what they read and write. */
const SLACK = 256;

/** The sieve takes this many characters at a time. */
export const CHUNK = 4096;
export const MAX_MASKS = 64;

export const SLOT_COUNT = 16;
export const DFA_BYTES = 1536 * KILOBYTE;
export const SET_TABLE_BYTES = 256 * KILOBYTE;
export const LIST_BYTES = 512 * KILOBYTE;
export const STACK_BYTES = 256 * KILOBYTE;
export const PIECE_BYTES = 16 * KILOBYTE;
const CELL_BYTES = KILOBYTE;

/** What belongs to one cached expression. */
export interface Slot {
  readonly dfa: number;
  readonly setTables: number;
}

export class Regions {
  readonly output: number;
  /** The sieve's copy of a chunk, a byte for each character, and its masks. */
  readonly bytes: number;
  readonly masks: number;
  /** The lines that the sieve has passed. */
  readonly list: number;
  /** The finder's checkpoints, and its results. */
  readonly stack: number;
  readonly finderCells: number;
  /** The editor's registers, and the pieces of its change. */
  readonly editorCells: number;
  readonly pieces: number;
  readonly slots: readonly Slot[];

  constructor(private readonly scratch: Scratch) {
    let next = scratch.base;
    const take = (bytes: number): number => {
      next += bytes;
      return next - bytes;
    };
    this.output = take(2 * MAX_CHARACTERS + SLACK);
    this.bytes = take(CHUNK + SLACK);
    this.masks = take((MAX_MASKS * CHUNK) / 8);
    this.list = take(LIST_BYTES);
    this.stack = take(STACK_BYTES);
    this.finderCells = take(CELL_BYTES);
    this.editorCells = take(CELL_BYTES);
    this.pieces = take(PIECE_BYTES);
    this.slots = Array.from({ length: SLOT_COUNT }, () => ({ dfa: take(DFA_BYTES), setTables: take(SET_TABLE_BYTES) }));
  }

  get buffer(): ArrayBuffer {
    return this.scratch.buffer;
  }

  /** Without WebAssembly, the DFA and the backtracker do all the work. */
  get canCompile(): boolean {
    return this.scratch.memory !== undefined;
  }

  integers(address: number, bytes = CELL_BYTES): Int32Array {
    return new Int32Array(this.buffer, address, bytes / 4);
  }

  /** The function calls the imported ones by their places in the list. */
  compile(definition: FunctionDefinition, ...functions: WasmFunction[]): WasmFunction {
    return instantiate([definition], { memory: this.scratch.memory as WebAssembly.Memory, functions })[0];
  }
}
