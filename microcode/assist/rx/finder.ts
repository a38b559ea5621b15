/**
 * The fast engine for the place and the labels of a match: a backtracking function written for one program.
 *
 * It takes small programs in string mode, such as `\{\l\*\}A=\{\d\<1:\>\|none\}B`: no recursion, no iteration that may
 * be null, and no label or weak alternative in a loop. It remembers nothing, so it gives up on a string that costs
 * too much. Its positions are byte addresses.
 */

import type { WasmFunction } from '../../wasm/encode.js';
import type { CharacterSet, Node } from './expression.js';
import { CELL, FinderWriter, MAX_PARTS } from './finder-writer.js';
import { compile, OP, OPENING_MARK, type Program } from './program.js';
import { type Regions, SET_TABLE_BYTES, type Slot } from './scratch.js';
import { OUTCOME, type Search } from './search.js';

const MAX_WEIGHT = 300;
const MAX_LITERAL = 200;
const UNSUPPORTED: number[] = [OP.recurse, OP.beginIteration];
const UNSUPPORTED_IN_LOOP: number[] = [OP.mark, OP.weakChoice];

export class Finder {
  /** Takes the string's start, the cursor, the string's end, and the place where no null match is wanted. */
  readonly run: WasmFunction;
  /** The marks, in the program's order. Each labelled node is a part, and has two. */
  readonly marks: { mark: number; part: number }[];
  private readonly cells: Int32Array;

  /** The finder with labels and the one without each have half of the slot's tables. */
  static create(root: Node, wantsLabels: boolean, regions: Regions, slot: Slot): Finder | undefined {
    if (!regions.canCompile || root.weight > MAX_WEIGHT || root.mindsWideCharacters) return undefined;
    const program = compile(root, { lineMode: false, loopsRuns: false, marksLabels: wantsLabels });
    if (!isSupported(program)) return undefined;
    const room = SET_TABLE_BYTES / 2;
    const tables = new Uint8Array(regions.buffer, slot.setTables + (wantsLabels ? room : 0), room);
    const writer = new FinderWriter(program, root.minLength, regions, tables.byteOffset);
    const definition = writer.write();
    return storeTables(writer.sets, tables) ? new Finder(regions.compile(definition), writer, regions) : undefined;
  }

  private constructor(run: WasmFunction, writer: FinderWriter, regions: Regions) {
    this.run = run;
    this.marks = writer.marks;
    this.cells = regions.integers(regions.finderCells);
  }

  /** Leaves what the backtracker would, unless it gives up. */
  find(search: Search): number {
    const { cells, marks } = this;
    cells[CELL.effort] = search.effort;
    const outcome = this.run(2 * search.begin, 2 * search.cursor, 2 * search.end, 2 * search.noNullAt);
    if (outcome !== OUTCOME.more) return outcome;
    search.effort = cells[CELL.effort];
    search.matchStart = cells[CELL.match] >> 1;
    search.matchEnd = cells[CELL.match + 1] >> 1;
    search.trailLength = 0;
    for (let i = 0; i < marks.length; i++) {
      const { mark, part } = marks[i];
      if ((cells[CELL.partsPassed] & (1 << part)) === 0) continue;
      search.trail[search.trailLength++] = mark;
      search.trail[search.trailLength++] = cells[CELL.parts + 2 * part + (mark > OPENING_MARK ? 0 : 1)] >> 1;
    }
    return outcome;
  }
}

function isSupported(program: Program): boolean {
  const loopBodies = program.map(({ op, target }, at) => (op === OP.jump ? program.slice(target, at) : []));
  return (
    program.every(({ op, characters }) => !UNSUPPORTED.includes(op) && characters.length <= MAX_LITERAL) &&
    program.filter(({ op }) => op === OP.mark).length <= 2 * MAX_PARTS &&
    !loopBodies.some((body) => body.some(({ op }) => UNSUPPORTED_IN_LOOP.includes(op)))
  );
}

function storeTables(sets: CharacterSet[], tables: Uint8Array): boolean {
  if (sets.reduce((size, set) => size + set.length, 0) > tables.length) return false;
  for (const [number, set] of sets.entries()) tables.set(set, number * set.length);
  return true;
}
