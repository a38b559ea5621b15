/**
 * Works on bit strings a chunk at a time. A chunk is 27 bits, since any four characters hold that many from any bit of
 * the first. A string is the absolute number of its first bit, and a length.
 */

import { type Code, I32, I64, i32, i64, type Local, type Value } from '../../microcode/wasm/code.js';
import { loadWord, spreadWord } from './words.js';

export const CHUNK_BITS = 27;
const WHOLE_CHUNK = 2 ** CHUNK_BITS - 1;

/** The bits from `start` on. Those before `first` and from `end` on are not the string's, and read as the fill. */
export interface BitSource {
  readonly start: Value;
  readonly first: Value;
  readonly end: Value;
  /** 0 or 1. */
  readonly fill: Value;
}

/** The bits of a chunk from place `count` on, which may lie outside it. */
function bitsFrom(count: Value): Value {
  if (typeof count === 'number') return WHOLE_CHUNK >>> Math.min(Math.max(count, 0), CHUNK_BITS);
  const places = i32.select(i32.ltS(count, 0), 0, i32.select(i32.ltS(count, CHUNK_BITS), count, CHUNK_BITS));
  return i32.shrU(WHOLE_CHUNK, places);
}

/** Writes code that leaves its results in locals. Offsets and lengths must be locals or constants. */
export class Chunks {
  private readonly address: Local;
  private readonly shift: Local;
  private readonly characters: Local;
  private readonly old: Local;
  private readonly left: Local;
  private readonly right: Local;
  /** Of `combine`, not zero if any bit of the result has been on; of `compare`, the difference. */
  readonly outcome: Local;

  constructor(newLocal: (type: typeof I32 | typeof I64) => Local) {
    [this.address, this.shift, this.old, this.left, this.right, this.outcome] = [1, 2, 3, 4, 5, 6].map(() =>
      newLocal(I32),
    );
    this.characters = newLocal(I64);
  }

  /** Combines a chunk of the source with the target's, by a truth table, and stores it if `stores`. */
  combine(source: BitSource, target: Value, length: Value, offset: Value, table: Value, stores: boolean): Code {
    const { left, old, right: result, characters, shift } = this;
    const row = (number: number): Value => i32.sub(0, i32.and(i32.shrU(table, 3 - number), 1));
    const choose = (by: Value, off: Value, on: Value): Value => i32.xor(off, i32.and(i32.xor(off, on), by));
    const used = i32.xor(bitsFrom(i32.sub(length, offset)), WHOLE_CHUNK);
    const changes = i64.shl(i64.extendU(i32.xor(result.get, i32.and(old.get, used))), i64.extendU(shift.get));
    return [
      this.read(left, source, offset),
      this.load(old, i32.add(target, offset)),
      result.set(i32.and(choose(left.get, choose(old.get, row(0), row(1)), choose(old.get, row(2), row(3))), used)),
      this.outcome.set(i32.or(this.outcome.get, result.get)),
      stores
        ? [characters.set(i64.xor(characters.get, changes)), i64.store(this.address.get, spreadWord(characters.get))]
        : [],
    ];
  }

  compare(first: BitSource, second: BitSource, offset: Value): Code {
    const { left, right } = this;
    return [
      this.read(left, first, offset),
      this.read(right, second, offset),
      this.outcome.set(i32.sub(left.get, right.get)),
    ];
  }

  private read(into: Local, { start, first, end, fill }: BitSource, offset: Value): Code {
    const fills = i32.mul(fill, WHOLE_CHUNK);
    const own = i32.and(
      first === 0 ? WHOLE_CHUNK : bitsFrom(i32.sub(first, offset)),
      i32.xor(bitsFrom(i32.sub(end, offset)), -1),
    );
    if (own === 0) return into.set(fills);
    const bit = i32.add(start, offset);
    return [
      this.load(into, first === 0 ? bit : i32.select(i32.ltS(bit, 0), 0, bit)),
      into.set(i32.xor(i32.and(i32.xor(into.get, fills), own), fills)),
    ];
  }

  /** Also leaves the four characters that hold the chunk, their address, and how many bits follow it there. */
  private load(into: Local, bit: Value): Code {
    const { address, shift, characters } = this;
    return [
      shift.set(bit),
      address.set(i32.divU(shift.get, 9)),
      shift.set(i32.sub(i32.mul(i32.add(address.get, 1), 9), shift.get)),
      address.set(i32.shl(address.get, 1)),
      characters.set(loadWord(address.get, 0)),
      into.set(i32.and(i32.wrap(i64.shrU(characters.get, i64.extendU(shift.get))), WHOLE_CHUNK)),
    ];
  }
}
