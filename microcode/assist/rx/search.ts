/** The state of a search in one string, and the rules for going from one match to the next. */

import { NEWLINE_MARK, OPENING_MARK } from './program.js';

/** Those of programs/rx/rx_search.incl.pl1. An engine answers `more` when it has found a match. */
export const OUTCOME = {
  more: 0,
  done: 1,
  outOfCheckpoints: 2,
  endlessRecursion: 3,
  labelTwice: 4,
  recordUnmatched: 5,
  resultTooLong: 6,
} as const;

/** What a fast engine may spend on a string before the backtracker takes over: this much, and more by its length. */
export const BASE_EFFORT = 512;
export const EFFORT_PER_CHARACTER = 32;

/** Positions are indexes into `text`, which is all of guest memory. */
export class Search {
  begin = 0;
  end = 0;
  /** Where the next match may start. */
  cursor = 0;
  /** A null match has just been found here, so the next one here must not be null. */
  noNullAt = -1;
  /** The last match leaves no room for another. */
  isOver = false;
  wantsLabels = false;
  /** What a fast engine may still spend on this string. */
  effort = 0;
  /** The backtracker has not yet seen this string. */
  isNew = true;

  matchStart = 0;
  matchEnd = 0;
  /** Pairs of a mark and its position, on the path that matched. */
  trail = new Int32Array(1 << 16);
  trailLength = 0;

  /** The labels of the match, newest first, and by label the part that each names. */
  readonly labels = new Uint8Array(OPENING_MARK);
  labelCount = 0;
  readonly partStart = new Int32Array(OPENING_MARK);
  /** -1 for a label that the match does not define. */
  readonly partEnd = new Int32Array(OPENING_MARK).fill(-1);
  culprit = 0;

  constructor(
    readonly text: Uint16Array,
    readonly pollQuit: () => void,
  ) {}

  open(begin: number, end: number, cursor: number): void {
    this.begin = begin;
    this.end = end;
    this.cursor = cursor;
    this.noNullAt = -1;
    this.isOver = false;
    this.isNew = true;
    this.effort = BASE_EFFORT + EFFORT_PER_CHARACTER * (end - cursor);
  }

  /** Takes the match that an engine has found: reads its labels, and moves the cursor past it. */
  accept(): number {
    const { trail, labels, partStart, partEnd, matchEnd } = this;
    while (this.labelCount > 0) partEnd[labels[--this.labelCount]] = -1;
    let next = matchEnd;
    for (let at = this.trailLength - 2; at >= 0; at -= 2) {
      const mark = trail[at];
      const position = trail[at + 1];
      if (mark > OPENING_MARK) partStart[mark - OPENING_MARK] = position;
      else if (mark === NEWLINE_MARK) next = position === matchEnd ? matchEnd + 1 : next;
      else if (partEnd[mark] >= 0) {
        this.culprit = mark;
        return OUTCOME.labelTwice;
      } else {
        partEnd[mark] = position;
        labels[this.labelCount++] = mark;
      }
    }

    this.cursor = next;
    if (next === this.matchStart) this.noNullAt = next;
    else this.isOver = next === this.end;
    return OUTCOME.more;
  }
}
