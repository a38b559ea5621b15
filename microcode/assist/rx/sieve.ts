/**
 * Lists the lines of a piece of text that may match, 64 characters at a time, with a function written for the expression.
 *
 * A small expression, such as `if\.\*then` or `\u\l\<5:\>\$`, is run whole as bit streams. Of a large one, such as a
 * list of words, only the rarest clues are looked for; the DFA can then confirm each line.
 */

import { type Code, I32, I64, i32, i64, Locals, repeatWhile, result, type Value, v128 } from '../../wasm/code.js';
import type { WasmFunction } from '../../wasm/encode.js';
import { placesOfClues } from './buckets.js';
import { chooseClues } from './clues.js';
import type { Node } from './expression.js';
import { LINE } from './lines.js';
import type { Regular } from './regular.js';
import type { Regions } from './scratch.js';
import { Streams } from './streams.js';
import { BLOCK, everyLane, LANES, loadCharacters } from './vectors.js';

/** In the unit of the streams' cost: that of the buckets, and that of the DFA if it has to read every line. */
const BUCKETS_COST = 260;
const DFA_COST = 1400;
/** Letters are not independent, so clues stand in a text this much more often than their chance says. */
const CLUSTERING = 4;

export interface Sieve {
  /** Takes the bounds of whole lines, fills the list of lines.ts, and answers how many lines it has listed. */
  sift: WasmFunction;
  /** The DFA would drop no listed line. */
  runsWholeCover: boolean;
}

export function makeSieve(root: Node, cover: Regular, sample: Uint16Array, regions: Regions): Sieve {
  const whole = new SieveWriter(regions, root.mindsWideCharacters ? 0 : DFA_COST);
  const matchEnds = whole.streams.matchEnds(cover.root);
  const { cost } = whole.streams;
  if (root.mindsWideCharacters || cost > BUCKETS_COST) {
    const { clues, chance } = chooseClues(root, sample);
    const clueCost = BUCKETS_COST + DFA_COST * CLUSTERING * BLOCK * chance;
    if (root.mindsWideCharacters || cost > Math.min(clueCost, DFA_COST)) {
      const writer = new SieveWriter(regions, 0);
      return { sift: writer.compile(placesOfClues(clues, writer.load)), runsWholeCover: false };
    }
  }
  return { sift: whole.compile(matchEnds), runsWholeCover: true };
}

class SieveWriter {
  readonly streams: Streams;
  private readonly locals = new Locals(2);
  private readonly length = this.locals.add(I32);
  /** Of the block, from the start of the piece. */
  private readonly offset = this.locals.add(I32);

  constructor(
    private readonly regions: Regions,
    budget: number,
  ) {
    this.streams = new Streams(this.locals, this.load, budget);
  }

  readonly load = (inBlock: number): Code => v128.load(this.offset.get, this.regions.bytes + inBlock);

  /** The function that lists the lines in which one of these places lies. */
  compile(places: Value): WasmFunction {
    const { locals, streams, offset, length, regions } = this;
    const [from, to] = locals.parameters;
    const [lineStart, lineCount, listSize] = [locals.add(I32), locals.add(I32), locals.add(I32)];
    const [unlisted, earlier] = [locals.add(I64), locals.add(I64)];

    const block = i32.add(from.get, offset.get);
    const startAfter = (newlines: Value): Value =>
      i32.select(i64.eqz(newlines), lineStart.get, i32.sub(i32.add(block, BLOCK), i32.wrap(i64.clz(newlines))));
    const countAfter = (newlines: Value): Value => i32.add(lineCount.get, i32.wrap(i64.popcnt(newlines)));
    const fill = (field: number, value: Value): Code => i32.store(listSize.get, value, regions.list + 4 * field);
    const listLine = [
      earlier.set(i64.and(streams.newlines, i64.sub(i64.and(unlisted.get, i64.sub(0, unlisted.get)), 1))),
      fill(LINE.start, startAfter(earlier.get)),
      fill(LINE.end, i32.add(block, i32.wrap(i64.ctz(unlisted.get)))),
      fill(LINE.number, countAfter(earlier.get)),
      listSize.set(i32.add(listSize.get, 4 * LINE.size)),
      unlisted.set(i64.and(unlisted.get, i64.sub(unlisted.get, 1))),
    ];

    const lines = streams.linesWith(places);
    const body = [
      length.set(i32.sub(to.get, from.get)),
      this.copyAsBytes(from.get),
      lineStart.set(from.get),
      this.forEachBlock(
        streams.code,
        unlisted.set(lines),
        repeatWhile(i64.ne(unlisted.get, 0), listLine),
        lineStart.set(startAfter(streams.newlines)),
        lineCount.set(countAfter(streams.newlines)),
      ),
      fill(LINE.start, to.get),
      fill(LINE.number, lineCount.get),
      result(i32.divU(listSize.get, 4 * LINE.size)),
    ];
    return regions.compile({ name: 'sift', locals, body });
  }

  /** Zeros follow, so that the last block has no newline past the end. */
  private copyAsBytes(from: Code): Code {
    const { offset, length, regions } = this;
    const quarters = [0, 1, 2, 3].map((quarter) => quarter * LANES);
    const source = i32.shl(i32.add(from, offset.get), 1);
    return [
      this.forEachBlock(
        quarters.map((at) => v128.store(offset.get, loadCharacters(source, 2 * at), regions.bytes + at)),
      ),
      quarters.map((at) => v128.store(length.get, everyLane(0), regions.bytes + at)),
    ];
  }

  private forEachBlock(...body: Code[]): Code {
    const { offset, length } = this;
    return [offset.set(0), repeatWhile(i32.ltU(offset.get, length.get), body, offset.set(i32.add(offset.get, BLOCK)))];
  }
}
