/**
 * Looks for any number of clues at a fixed cost.
 *
 * Clues are dealt into eight buckets, one bit each. For each of a clue's places, one table gives the buckets that
 * allow a byte's low four bits there, and another its high four. A bit that survives all the tables marks a place
 * where a clue may stand. So some places are marked needlessly, and none is missed. This is Hyperscan's Teddy.
 */

import { type Code, i8x16, type Value, v128 } from '../../wasm/code.js';
import { CLUE_LENGTH, type Clue } from './clues.js';
import { ANY_CHARACTER, type CharacterSet, LAST_BYTE } from './expression.js';
import { equalLanes, everyLane, LANES, rangesOf } from './vectors.js';

const BUCKETS = 8;

/** The test of sixteen places. `load` gives the bytes that stand so far after them. */
export function testClues(clues: Clue[]): (load: (distance: number) => Code) => Value {
  const tables = tablesFor(clues);
  const lookUp = (table: Uint8Array, indexes: Code): Value =>
    i8x16.swizzle(i8x16.constant(table), v128.and(indexes, everyLane(0xf)));
  const allowedBuckets = (bytes: Code, table: Uint8Array): Value =>
    v128.and(lookUp(table.subarray(0, LANES), bytes), lookUp(table.subarray(LANES), i8x16.shiftPairsRight(bytes, 4)));
  return (load) => {
    const survivors = tables.map((table, place) => allowedBuckets(load(place), table)).reduce((a, b) => v128.and(a, b));
    return i8x16.not(equalLanes(survivors as Code, 0));
  };
}

/** For each place, the table of the low four bits and then that of the high four. */
function tablesFor(clues: Clue[]): Uint8Array[] {
  const tables = Array.from({ length: CLUE_LENGTH }, () => new Uint8Array(2 * LANES));
  const knownEntries = new Map<CharacterSet, number[]>();
  const keyOf = (clue: Clue): number => (clue[0] ?? ANY_CHARACTER).indexOf(1);
  // Clues that begin alike share a bucket, where they do the least harm.
  for (const [number, clue] of clues.toSorted((a, b) => keyOf(a) - keyOf(b)).entries()) {
    const bucket = 1 << Math.floor((number * BUCKETS) / clues.length);
    for (const [place, table] of tables.entries()) {
      const members = clue[place] ?? ANY_CHARACTER;
      const entries = knownEntries.get(members) ?? entriesFor(members);
      knownEntries.set(members, entries);
      for (const entry of entries) table[entry] |= bucket;
    }
  }
  return tables;
}

/** The entries that a set's members select in a pair of tables. */
function entriesFor(members: CharacterSet): number[] {
  const entries = new Set<number>();
  const ranges = rangesOf(members, 1);
  if (members.includes(1, LAST_BYTE)) ranges.push([LAST_BYTE, LAST_BYTE]);
  for (const [first, last] of ranges) {
    for (let byte = first; byte <= last; byte++) entries.add(byte & 0xf).add(LANES + (byte >> 4));
  }
  return [...entries];
}
