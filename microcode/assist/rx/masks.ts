/**
 * Turns a chunk of text into masks: a bit for each character, set where a set, a string or a clue stands.
 *
 * Each mask is made by a loop of its own, so that its constants stay in registers and the chunk in the fastest cache.
 */

import {
  type Code,
  I32,
  i32,
  i64,
  type Local,
  type Locals,
  minimum,
  repeatWhile,
  type Value,
  v128,
  when,
} from '../../wasm/code.js';
import { testClues } from './buckets.js';
import type { Clue } from './clues.js';
import type { CharacterSet } from './expression.js';
import { CHUNK, MAX_MASKS, type Regions } from './scratch.js';
import { equalLanes, everyLane, LANES, loadCharacters, rangesOf, testLanes } from './vectors.js';

/** The characters of a block have a bit each in a 64-bit integer. */
export const BLOCK = 64;
/** A string may not reach further than the block that follows the chunk. */
export const MAX_STRING = BLOCK - 1;
/** Of a string longer than this, the rest is tested only where three characters are right. */
const SHORT_STRING = 4;
/** In machine instructions for each block, roughly. */
const COST = { mask: 14, test: 10 };

const QUARTERS = [0, 1, 2, 3];

export class Masks {
  cost = 0;
  private readonly passes: Code[] = [];
  private readonly known = new Map<string, Value>();
  /** The characters in the chunk, and the place of the block in it. */
  private readonly size: Local;
  private readonly offset: Local;
  private readonly bits: Local;

  constructor(
    locals: Locals,
    private readonly regions: Regions,
  ) {
    [this.size, this.offset, this.bits] = [locals.add(I32), locals.add(I32), locals.add(I32)];
  }

  get blockOffset(): Code {
    return this.offset.get;
  }

  ofSet(set: CharacterSet): Value {
    const ranges = rangesOf(set, 1);
    return this.mask(`set ${ranges}`, ranges.length, (at) => this.bitsOf(testLanes(this.load(at), set)));
  }

  /** The places where the string begins. */
  ofString(codes: number[]): Value {
    const places = [...codes.keys()];
    const first = codes.length > SHORT_STRING ? [0, codes.length >> 1, codes.length - 1] : places;
    const rest = places.filter((place) => !first.includes(place));
    const { bits } = this;
    return this.mask(`string ${codes}`, first.length, (at) => {
      const test = (some: number[]): Code =>
        v128.byteMask(some.map((i) => equalLanes(this.load(at + i), codes[i])).reduce((a, b) => v128.and(a, b)));
      return [bits.set(test(first)), rest.length > 0 ? when(bits.get, bits.set(i32.and(bits.get, test(rest)))) : []];
    });
  }

  ofClues(clues: Clue[]): Value {
    const test = testClues(clues);
    return this.mask('clues', 0, (at) => this.bitsOf(test((place) => this.load(at + place))));
  }

  /** Makes the masks of the chunk at `from`, which `left` characters follow, then runs the body for each block. */
  forChunk(from: Value, left: Value, ...body: Code[]): Code {
    const { size, offset, regions } = this;
    const source = i32.shl(i32.add(from, offset.get), 1);
    const narrow = QUARTERS.map((n) =>
      v128.store(offset.get, loadCharacters(source, 2 * n * LANES), regions.bytes + n * LANES),
    );
    return [
      size.set(minimum(left, CHUNK + BLOCK)),
      this.forEachBlock(narrow),
      // Zeros follow the text, so that its last block has no newline past the end.
      QUARTERS.map((n) => v128.store(size.get, everyLane(0), regions.bytes + n * LANES)),
      size.set(minimum(left, CHUNK)),
      this.passes,
      this.forEachBlock(body),
    ];
  }

  /** `findBits` leaves in `bits` the mask of the sixteen characters at an offset in the block. */
  private mask(key: string, tests: number, findBits: (at: number) => Code): Value {
    const known = this.known.get(key);
    if (known !== undefined) return known;
    this.cost += this.passes.length < MAX_MASKS ? COST.mask + COST.test * tests : Number.POSITIVE_INFINITY;
    const address = this.regions.masks + (this.passes.length * CHUNK) / 8;
    const inMask = i32.shrU(this.offset.get, 3);
    this.passes.push(
      this.forEachBlock(
        QUARTERS.map((n) => [findBits(n * LANES), i32.store16(inMask, this.bits.get, address + 2 * n)]),
      ),
    );
    const mask = i64.load(inMask, address);
    this.known.set(key, mask);
    return mask;
  }

  private bitsOf(lanes: Value): Code {
    return this.bits.set(v128.byteMask(lanes));
  }

  private load(at: number): Code {
    return v128.load(this.offset.get, this.regions.bytes + at);
  }

  private forEachBlock(body: Code): Code {
    const { offset, size } = this;
    return [offset.set(0), repeatWhile(i32.ltU(offset.get, size.get), body, offset.set(i32.add(offset.get, BLOCK)))];
  }
}
