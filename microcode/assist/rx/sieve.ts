/**
 * Lists the lines of a piece of text that may match, with a function written for the expression.
 *
 * A small expression, such as `if\.\*then` or `\u\l\<5:\>\$`, is run whole as bit streams. Of a large one, such as a
 * list of words, only the rarest clues are looked for; the DFA can then confirm each line.
 */

import { type Code, I32, I64, i32, i64, Locals, repeatWhile, result, type Value } from '../../wasm/code.js';
import type { WasmFunction } from '../../wasm/encode.js';
import { chooseClues } from './clues.js';
import type { Node } from './expression.js';
import { LINE } from './lines.js';
import { BLOCK, Masks } from './masks.js';
import { CHUNK, type Regions } from './scratch.js';
import { Streams } from './streams.js';

/** In the unit of the streams' cost: that of the clues, and that of the DFA if it has to read every line. */
const CLUES_COST = 350;
const DFA_COST = 1400;
/** Letters are not independent, so clues stand in a text this much more often than their chance says. */
const CLUSTERING = 4;

export interface Sieve {
  /** Takes the bounds of whole lines, fills the list of lines.ts, and answers how many lines it has listed. */
  sift: WasmFunction;
  /** The DFA would drop no listed line. */
  runsWholeCover: boolean;
}

/** `cover` comes from `regularCover`. */
export function makeSieve(root: Node, cover: Node, sample: Uint16Array, regions: Regions): Sieve {
  const whole = new SieveWriter(regions);
  const fits = !root.mindsWideCharacters && cover.weight <= DFA_COST;
  const matchEnds = fits ? whole.streams.matchEnds(cover) : 0;
  const cost = fits ? whole.streams.cost : Number.POSITIVE_INFINITY;
  if (cost > CLUES_COST) {
    const { clues, chance } = chooseClues(root, sample);
    if (cost > Math.min(CLUES_COST + DFA_COST * CLUSTERING * BLOCK * chance, DFA_COST)) {
      const writer = new SieveWriter(regions);
      return { sift: writer.compile(writer.masks.ofClues(clues)), runsWholeCover: false };
    }
  }
  return { sift: whole.compile(matchEnds), runsWholeCover: true };
}

class SieveWriter {
  readonly masks: Masks;
  readonly streams: Streams;
  private readonly locals = new Locals(2);

  constructor(private readonly regions: Regions) {
    this.masks = new Masks(this.locals, regions);
    this.streams = new Streams(this.locals, this.masks, DFA_COST);
  }

  /** The function that lists the lines in which one of these places lies. */
  compile(places: Value): WasmFunction {
    const { locals, masks, streams, regions } = this;
    const [chunk, to] = locals.parameters;
    const [lineStart, lineCount, listSize] = [locals.add(I32), locals.add(I32), locals.add(I32)];
    const [unlisted, earlier] = [locals.add(I64), locals.add(I64)];

    const block = i32.add(chunk.get, masks.blockOffset);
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
    const siftBlock = [
      streams.code,
      unlisted.set(lines),
      repeatWhile(i64.ne(unlisted.get, 0), listLine),
      lineStart.set(startAfter(streams.newlines)),
      lineCount.set(countAfter(streams.newlines)),
    ];
    const body = [
      lineStart.set(chunk.get),
      repeatWhile(
        i32.ltU(chunk.get, to.get),
        masks.forChunk(chunk.get, i32.sub(to.get, chunk.get), siftBlock),
        chunk.set(i32.add(chunk.get, CHUNK)),
      ),
      fill(LINE.start, to.get),
      fill(LINE.number, lineCount.get),
      result(i32.divU(listSize.get, 4 * LINE.size)),
    ];
    return regions.compile({ name: 'sift', locals, body });
  }
}
