/**
 * The engines for one expression, each made when it is first wanted, and the choice among them.
 *
 * All give the same answers, so the choice is a matter of speed only. Until an expression has been applied to a fair
 * amount of text, the backtracker does everything.
 */

import { Backtracker, type Workspace } from './backtracker.js';
import { chooseClues } from './clues.js';
import { Dfa } from './dfa.js';
import type { Node } from './expression.js';
import { regularCover } from './regular.js';
import { OUTCOME, type Search } from './search.js';
import { sieveTables } from './sieve.js';
import { type Finder, GAVE_UP, specialise } from './specialise.js';

const WARMING_CHARACTERS = 2048;
const SAMPLE_LENGTH = 8192;
/** A DFA that keeps overflowing is slower than backtracking, and is then kept for long strings only. */
const MAX_OVERFLOWS = 3;
const LONG_STRING = 1024;

export interface SieveSettings {
  tables: Uint8Array;
  reach: number;
}

export class Matcher {
  private coldCharacters = WARMING_CHARACTERS;
  private readonly backtrackers: Backtracker[] = [];
  private dfa: Dfa | undefined;
  private dfaIsExact = false;
  private plainFinder: Finder | undefined;
  private labelFinder: Finder | undefined;
  private sieve: SieveSettings | undefined;

  constructor(
    readonly root: Node,
    private readonly search: Search,
    private readonly workspace: Workspace,
  ) {}

  get isWarm(): boolean {
    return this.coldCharacters <= 0;
  }

  /** Tells it how much text is coming. */
  expect(length: number): void {
    if (this.isWarm) return;
    this.coldCharacters -= length;
    if (!this.isWarm || this.root.startsRecursion) return;
    const { root, isExact } = regularCover(this.root);
    this.dfa = new Dfa(root, this.search.pollQuit);
    this.dfaIsExact = isExact;
    this.plainFinder = specialise(this.root, false);
    this.labelFinder = specialise(this.root, true);
  }

  sieveSettings(text: Uint16Array): SieveSettings {
    if (!this.sieve) {
      const { clues, reach } = chooseClues(this.root, text.subarray(0, SAMPLE_LENGTH));
      this.sieve = { tables: sieveTables(clues), reach };
    }
    return this.sieve;
  }

  /** In string mode: `more` if there is a match at `from` or later, `done` if there is none, or an error. */
  test(begin: number, from: number, end: number): number {
    const { search } = this;
    const dfa = this.dfaFor(end - from);
    if (dfa) {
      if (!dfa.matches(search.text, begin, from, end)) return OUTCOME.done;
      if (this.dfaIsExact) return OUTCOME.more;
    }
    search.open(begin, end, from);
    return this.find(false);
  }

  /** Takes the next match of the open search: `more` if there is one, `done` if there is none, or an error. */
  next(lineMode: boolean): number {
    if (this.search.isOver) return OUTCOME.done;
    const outcome = this.find(lineMode);
    return outcome === OUTCOME.more ? this.search.accept() : outcome;
  }

  private find(lineMode: boolean): number {
    const { search } = this;
    if (!lineMode && search.isNew) {
      const finder = search.wantsLabels ? this.labelFinder : this.plainFinder;
      const outcome = finder ? finder(search) : GAVE_UP;
      if (outcome !== GAVE_UP) return outcome;
      const dfa = this.dfaFor(search.end - search.cursor);
      if (dfa?.matches(search.text, search.begin, search.cursor, search.end) === false) return OUTCOME.done;
    }
    const mode = Number(lineMode);
    this.backtrackers[mode] ??= new Backtracker(this.root, lineMode, this.workspace);
    return this.backtrackers[mode].find(search);
  }

  private dfaFor(length: number): Dfa | undefined {
    const { dfa } = this;
    return dfa && (dfa.overflows < MAX_OVERFLOWS || length >= LONG_STRING) ? dfa : undefined;
  }
}
