/**
 * The fast engine for whether a string holds a match at all: a DFA over classes of characters, built as it is run.
 *
 * A state is the set of steps that wait for the next character, apart from those at which a new match would begin,
 * which are in every state. The table is bounded: when it is full, it is emptied.
 */

import { CHARACTER_COUNT, type Node } from './expression.js';
import { compile, OP, type Program } from './program.js';
import { DFA_BYTES, type Regions, type Slot } from './scratch.js';

/** Entries of the table. Any other is the offset of a row. Offsets count bytes, which suits confirm.ts. */
export const UNBUILT = 0;
export const MATCHED = 1;
const FAILED = 2;
export const FIRST_ROW = 4;

const COLUMNS_BYTES = 2 * CHARACTER_COUNT;
const TABLE_BYTES = DFA_BYTES - COLUMNS_BYTES;
const MAX_STORED_STEPS = 1 << 19;

export class Dfa {
  /** How often the table has been emptied. */
  overflows = 0;
  /** It keeps its value when the table is emptied. */
  rowAtStart = UNBUILT;
  readonly verdictOnEmpty: number;
  readonly columnsAddress: number;
  readonly tableAddress: number;
  /** A row has a column for each class of characters, and then this one for the end of the string. */
  readonly endColumn: number;

  private readonly program: Program;
  private readonly columnOf: Uint16Array;
  private readonly table: Int32Array;
  private states: number[][] = [];
  private readonly rows = new Map<string, number>();
  private storedSteps = 0;
  private rowElsewhere = UNBUILT;

  private readonly visited: Int32Array;
  private visit = 0;
  private readonly beginnings: number[];
  private readonly isBeginning: Uint8Array;
  private readonly beginsAtEnd: boolean;
  /** By column, the steps that follow the beginnings which take its characters. */
  private readonly afterBeginnings = new Map<number, number[]>();

  /** `root` comes from `regularCover`. */
  constructor(
    root: Node,
    regions: Regions,
    slot: Slot,
    private readonly pollQuit: () => void,
  ) {
    this.program = compile(root, { lineMode: false, loopsRuns: true, marksLabels: false });
    this.columnsAddress = slot.dfa;
    this.tableAddress = slot.dfa + COLUMNS_BYTES;
    this.columnOf = new Uint16Array(regions.buffer, this.columnsAddress, CHARACTER_COUNT);
    this.table = regions.integers(this.tableAddress, TABLE_BYTES);
    this.endColumn = this.findColumns();
    this.visited = new Int32Array(this.program.length);
    this.beginnings = this.closure([0], false, false);
    this.isBeginning = new Uint8Array(this.program.length);
    for (const at of this.beginnings) this.isBeginning[at] = 1;
    this.beginsAtEnd = this.holdsMatch(this.closure([0], false, true));
    this.verdictOnEmpty = this.holdsMatch(this.closure([0], true, true)) ? MATCHED : FAILED;
    this.empty();
  }

  /** Whether the string from `begin` to `end` has a match that starts at `from` or later. */
  matches(text: Uint16Array, begin: number, from: number, end: number): boolean {
    if (begin === end) return this.verdictOnEmpty === MATCHED;
    const { columnOf, table } = this;
    let row = from === begin ? this.rowAtStart : this.rowElsewhere;
    if (row < FIRST_ROW) return row === MATCHED;
    for (let position = from; position < end; position++) {
      let next = table[(row + columnOf[text[position]]) >> 2];
      if (next < FIRST_ROW) {
        if (next === UNBUILT) next = this.build(row, text[position]);
        if (next < FIRST_ROW) return next === MATCHED;
      }
      row = next;
    }
    return table[(row + this.endColumn) >> 2] === MATCHED;
  }

  /** Characters that no set tells apart share a column. Answers the first that is left free. */
  private findColumns(): number {
    const classOf = new Uint16Array(CHARACTER_COUNT);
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
    this.columnOf.set(classOf.map((number) => 4 * number));
    return 4 * count;
  }

  private empty(): void {
    this.states = [];
    this.rows.clear();
    this.storedSteps = 0;
    this.rowAtStart = this.rowFor(this.closure([0], true, false));
    this.rowElsewhere = this.rowFor(this.beginnings);
  }

  private build(row: number, character: number): number {
    this.pollQuit();
    const width = this.endColumn + 4;
    const column = this.columnOf[character];
    const begun = this.afterBeginnings.get(column) ?? this.after(this.beginnings, character);
    this.afterBeginnings.set(column, begun);
    const state = this.closure(
      this.after(this.states[(row - FIRST_ROW) / width], character).concat(begun),
      false,
      false,
    );

    if (FIRST_ROW + (this.states.length + 1) * width > TABLE_BYTES || this.storedSteps > MAX_STORED_STEPS) {
      this.overflows++;
      this.empty();
      return this.rowFor(state);
    }
    const next = this.rowFor(state);
    this.table[(row + column) >> 2] = next;
    return next;
  }

  private after(waiting: number[], character: number): number[] {
    const steps = [];
    for (const at of waiting) {
      const step = this.program[at];
      if (step.op === OP.run && step.set[character] !== 0) steps.push(at + 1);
    }
    return steps;
  }

  private rowFor(waiting: number[]): number {
    if (this.holdsMatch(waiting)) return MATCHED;
    if (waiting.length === 0 && this.beginnings.length === 0) return FAILED;
    const state = waiting.filter((at) => this.isBeginning[at] === 0).sort((a, b) => a - b);
    const key = state.join();
    const known = this.rows.get(key);
    if (known !== undefined) return known;

    const row = FIRST_ROW + this.states.length * (this.endColumn + 4);
    this.table.fill(UNBUILT, row >> 2, (row + this.endColumn) >> 2);
    this.states.push(state);
    this.storedSteps += state.length;
    this.rows.set(key, row);
    const matchesAtEnd = this.beginsAtEnd || this.holdsMatch(this.closure([...state], false, true));
    this.table[(row + this.endColumn) >> 2] = matchesAtEnd ? MATCHED : FAILED;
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
