/**
 * The fast engine for whether a string holds a match at all: a DFA over classes of characters, built as it is run.
 *
 * A state is the set of steps that wait for the next character, apart from those at which a new match would begin,
 * which are in every state. The table is bounded: when it is full, it is emptied.
 */

import { CHARACTER_COUNT, type Node } from './expression.js';
import { compile, OP, type Program } from './program.js';

/** Entries of the table. Any other is the index of a row. */
const UNBUILT = 0;
const MATCHED = 1;
const FAILED = 2;
const FIRST_ROW = 3;

const FIRST_TABLE_SIZE = 1 << 12;
const MAX_TABLE_SIZE = 1 << 19;
const MAX_STORED_STEPS = 1 << 19;

export class Dfa {
  /** How often the table has been emptied. */
  overflows = 0;

  private readonly program: Program;
  private readonly classOf = new Uint16Array(CHARACTER_COUNT);
  /** A row has a column for each class, and then this one for the end of the string. */
  private readonly endColumn: number;
  private table = new Int32Array(FIRST_TABLE_SIZE);
  private states: number[][] = [];
  private readonly rows = new Map<string, number>();
  private storedSteps = 0;
  private rowAtStart = UNBUILT;
  private rowElsewhere = UNBUILT;

  private readonly visited: Int32Array;
  private visit = 0;
  private readonly beginnings: number[];
  private readonly isBeginning: Uint8Array;
  private readonly matchesEmptyString: boolean;

  /** `root` comes from `regularCover`. */
  constructor(
    root: Node,
    private readonly pollQuit: () => void,
  ) {
    this.program = compile(root, { lineMode: false, loopsRuns: true });
    this.endColumn = this.findClasses();
    this.visited = new Int32Array(this.program.length);
    this.beginnings = this.closure([0], false, false);
    this.isBeginning = new Uint8Array(this.program.length);
    for (const at of this.beginnings) this.isBeginning[at] = 1;
    this.matchesEmptyString = this.holdsMatch(this.closure([0], true, true));
    this.empty();
  }

  /** Whether the string from `begin` to `end` has a match that starts at `from` or later. */
  matches(text: Uint16Array, begin: number, from: number, end: number): boolean {
    if (begin === end) return this.matchesEmptyString;
    const { classOf } = this;
    let { table } = this;
    let row = from === begin ? this.rowAtStart : this.rowElsewhere;
    if (row < FIRST_ROW) return row === MATCHED;
    for (let position = from; position < end; position++) {
      let next = table[row + classOf[text[position]]];
      if (next < FIRST_ROW) {
        if (next === UNBUILT) next = this.build(row, text[position]);
        if (next < FIRST_ROW) return next === MATCHED;
        table = this.table;
      }
      row = next;
    }
    return table[row + this.endColumn] === MATCHED;
  }

  /** Characters that no set tells apart share a class. Answers the number of classes. */
  private findClasses(): number {
    const { classOf } = this;
    let count = 1;
    for (const set of new Set(this.program.map((step) => step.set))) {
      const renamed = new Int16Array(2 * count).fill(-1);
      count = 0;
      for (let character = 0; character < CHARACTER_COUNT; character++) {
        const part = 2 * classOf[character] + set[character];
        if (renamed[part] < 0) renamed[part] = count++;
        classOf[character] = renamed[part];
      }
    }
    return count;
  }

  private empty(): void {
    this.table.fill(UNBUILT);
    this.states = [];
    this.rows.clear();
    this.storedSteps = 0;
    this.rowAtStart = this.rowFor(this.closure([0], true, false));
    this.rowElsewhere = this.rowFor(this.beginnings);
  }

  private build(row: number, character: number): number {
    this.pollQuit();
    const width = this.endColumn + 1;
    const advanced = [];
    for (const waiting of [this.states[(row - FIRST_ROW) / width], this.beginnings]) {
      for (const at of waiting) {
        const step = this.program[at];
        if (step.op === OP.run && step.set[character] !== 0) advanced.push(at + 1);
      }
    }
    const state = this.closure(advanced, false, false);

    if (FIRST_ROW + (this.states.length + 1) * width > MAX_TABLE_SIZE || this.storedSteps > MAX_STORED_STEPS) {
      this.overflows++;
      this.empty();
      return this.rowFor(state);
    }
    const next = this.rowFor(state);
    this.table[row + this.classOf[character]] = next;
    return next;
  }

  private rowFor(waiting: number[]): number {
    if (this.holdsMatch(waiting)) return MATCHED;
    if (waiting.length === 0 && this.beginnings.length === 0) return FAILED;
    const state = waiting.filter((at) => this.isBeginning[at] === 0).sort((a, b) => a - b);
    const key = state.join();
    const known = this.rows.get(key);
    if (known !== undefined) return known;

    const row = FIRST_ROW + this.states.length * (this.endColumn + 1);
    if (row + this.endColumn >= this.table.length) {
      const larger = new Int32Array(2 * this.table.length);
      larger.set(this.table);
      this.table = larger;
    }
    this.states.push(state);
    this.storedSteps += state.length;
    this.rows.set(key, row);
    const matchesAtEnd = this.holdsMatch(this.closure([...state, ...this.beginnings], false, true));
    this.table[row + this.endColumn] = matchesAtEnd ? MATCHED : FAILED;
    return row;
  }

  private holdsMatch(waiting: number[]): boolean {
    return waiting.includes(this.program.length - 1);
  }

  /** The steps that can be reached without a character and that then wait: for one, for the end, or as the match. */
  private closure(pending: number[], isAtStart: boolean, isAtEnd: boolean): number[] {
    const { program, visited } = this;
    if (++this.visit === 2 ** 30) {
      visited.fill(0);
      this.visit = 1;
    }
    const waiting = [];
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      if (visited[at] === this.visit) continue;
      visited[at] = this.visit;
      const { op, target } = program[at];
      if (op === OP.run || op === OP.match || (op === OP.atEnd && !isAtEnd)) waiting.push(at);
      else if (op === OP.choice) pending.push(target, at + 1);
      else if (op === OP.jump) pending.push(target);
      else if (op !== OP.atStart || isAtStart) pending.push(at + 1);
    }
    return waiting;
  }
}
