/**
 * The engines for one expression, each made when it is first wanted, and the choice among them.
 *
 * All give the same answers, so the choice is a matter of speed only. Until an expression has been applied to a fair
 * amount of text, the backtracker does everything.
 */

import type { WasmFunction } from '../../wasm/encode.js';
import { Backtracker } from './backtracker.js';
import { makeConfirmer } from './confirm.js';
import { Dfa } from './dfa.js';
import { Editor } from './editor.js';
import type { Node } from './expression.js';
import { Finder } from './finder.js';
import { GAVE_UP } from './finder-writer.js';
import { type Regular, regularCover } from './regular.js';
import type { Regions, Slot } from './scratch.js';
import { OUTCOME, type Search } from './search.js';
import { makeSieve, type Sieve } from './sieve.js';
import type { Workspace } from './workspace.js';

export const WARMING_CHARACTERS = 8192;
const SAMPLE_LENGTH = 8192;
/** A DFA that keeps overflowing is slower than backtracking, and is then kept for long strings only. */
const MAX_OVERFLOWS = 3;
const LONG_STRING = 1024;

/** What the matchers of one machine share. */
export interface Shared {
  search: Search;
  workspace: Workspace;
  regions: Regions;
}

export class Matcher {
  /** Every line that `listLines` last listed matches. */
  listIsExact = false;

  private readonly search: Search;
  private coldCharacters = WARMING_CHARACTERS;
  /** Present once it is warm, unless it may recurse without progress: no short cut may hide that error. */
  private cover: Regular | undefined;
  /** For string mode and for line mode. */
  private readonly backtrackers: Backtracker[] = [];
  /** Without labels and with them. Null if the expression is not one for a finder. */
  private readonly finders: (Finder | null)[] = [];
  private dfa: Dfa | undefined;
  private sieve: Sieve | undefined;
  private confirm: WasmFunction | undefined;
  private changer: Editor | undefined;

  constructor(
    readonly root: Node,
    readonly slot: Slot,
    private readonly shared: Shared,
  ) {
    this.search = shared.search;
  }

  get hasSieve(): boolean {
    return this.cover !== undefined && this.shared.regions.canCompile;
  }

  /** Tells it how much text is coming. */
  expect(length: number): void {
    if (this.coldCharacters <= 0) return;
    this.coldCharacters -= length;
    if (this.coldCharacters <= 0 && !this.root.startsRecursion) this.cover = regularCover(this.root);
  }

  /** Fills the list of lines.ts with those that may match, and answers how many they are. It must have a sieve. */
  listLines(from: number, to: number): number {
    const { text } = this.search;
    const { regions } = this.shared;
    const cover = this.cover as Regular;
    this.sieve ??= makeSieve(this.root, cover.root, text.subarray(from, Math.min(to, from + SAMPLE_LENGTH)), regions);
    const listed = this.sieve.sift(from, to);
    this.listIsExact = this.sieve.runsWholeCover && cover.isExact;
    const dfa = listed > 0 && !this.sieve.runsWholeCover ? this.dfaFor(0) : undefined;
    if (!dfa) return listed;
    this.confirm ??= makeConfirmer(dfa, text, regions);
    this.listIsExact = cover.isExact;
    return this.confirm(listed);
  }

  /** The editor that changes listed lines, if there can be one. */
  editor(): Editor | undefined {
    const finder = this.finder(true);
    if (finder) this.changer ??= new Editor(this.shared.regions, finder);
    return this.changer;
  }

  /** In string mode: `more` if there is a match, `done` if there is none, or an error. */
  test(begin: number, end: number): number {
    const { search } = this;
    const dfa = this.cover?.isExact ? this.dfaFor(end - begin) : undefined;
    if (dfa) return dfa.matches(search.text, begin, begin, end) ? OUTCOME.more : OUTCOME.done;
    search.open(begin, end, begin);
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
      const outcome = this.finder(search.wantsLabels)?.find(search) ?? GAVE_UP;
      if (outcome !== GAVE_UP) return outcome;
      const dfa = this.dfaFor(search.end - search.cursor);
      if (dfa?.matches(search.text, search.begin, search.cursor, search.end) === false) return OUTCOME.done;
    }
    const mode = Number(lineMode);
    this.backtrackers[mode] ??= new Backtracker(this.root, lineMode, this.shared.workspace);
    return this.backtrackers[mode].find(search);
  }

  private finder(wantsLabels: boolean): Finder | null {
    if (!this.cover) return null;
    const kind = Number(wantsLabels);
    if (this.finders[kind] === undefined) {
      this.finders[kind] = Finder.create(this.root, wantsLabels, this.shared.regions, this.slot) ?? null;
    }
    return this.finders[kind];
  }

  private dfaFor(length: number): Dfa | undefined {
    if (!this.cover) return undefined;
    this.dfa ??= new Dfa(this.cover.root, this.shared.regions, this.slot, this.search.pollQuit);
    return this.dfa.overflows < MAX_OVERFLOWS || length >= LONG_STRING ? this.dfa : undefined;
  }
}
