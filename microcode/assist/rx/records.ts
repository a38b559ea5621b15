/**
 * The ten operations of the rx command on a buffer of records: programs/rx/rx_filter_.pl1, done natively.
 *
 * Each record gives a line of output or none. The work stops at an error, or in front of the first record whose line
 * does not fit. Records that the sieve drops are known not to match, and are dealt with in bulk.
 */

import { NEWLINE } from './expression.js';
import type { Matcher } from './matcher.js';
import type { Output } from './output.js';
import { OUTCOME, type Search } from './search.js';
import { LINE_SIZE, PIECE_LENGTH, type Sieve } from './sieve.js';

/** Those of programs/rx/rx_search.incl.pl1. */
export const OPERATION = {
  find: 0,
  change: 1,
  changeAll: 2,
  changeSome: 3,
  count: 4,
  exclude: 5,
  excludeIndex: 6,
  include: 7,
  includeIndex: 8,
  matchCount: 9,
  test: 10,
} as const;

/** Those of programs/rx/rx_change.incl.pl1. A piece is its kind or its label, then a range of guest memory. */
export const TEXT_PIECE = 0;
export const WHOLE_MATCH_PIECE = 1;
export const PIECE_SIZE = 3;

const VERDICTS = Uint16Array.from('true\nfalse\n', (character) => character.charCodeAt(0));
const TRUE_LENGTH = 5;

export class RecordFilter {
  outcome: number = OUTCOME.more;
  /** The start of the first record that is not finished. */
  cursor = 0;
  recordCount = 0;
  anyMatched = false;

  private readonly text: Uint16Array;
  private readonly isChange: boolean;

  constructor(
    private readonly operation: number,
    private readonly pieces: Int32Array,
    private readonly matcher: Matcher,
    private readonly search: Search,
    private readonly output: Output,
  ) {
    this.text = search.text;
    this.isChange = operation <= OPERATION.changeSome;
    search.wantsLabels = this.isChange;
  }

  /** One record, which may hold newlines. */
  filterRecord(end: number): void {
    if (this.examine(this.cursor, end)) this.outcome = OUTCOME.done;
  }

  /** Lines, the last of which ends at `end` with its newline. */
  filterLines(end: number, sieve: Sieve | undefined): void {
    while (this.cursor < end) {
      this.search.pollQuit();
      const pieceEnd = this.newlineFrom(Math.min(this.cursor + PIECE_LENGTH, end - 1)) + 1;
      if (!(sieve ? this.siftPiece(pieceEnd, sieve) : this.examinePiece(pieceEnd))) return;
    }
    this.outcome = OUTCOME.done;
  }

  // The methods below answer whether the work goes on.

  private examinePiece(end: number): boolean {
    while (this.cursor < end) if (!this.examine(this.cursor, this.newlineFrom(this.cursor))) return false;
    return true;
  }

  private siftPiece(end: number, sieve: Sieve): boolean {
    const base = this.cursor;
    const piece = this.text.subarray(base, end);
    const { tables, reach } = this.matcher.sieveSettings(piece);
    const listed = sieve.sift(piece, tables);
    const { lines } = sieve;
    const countBefore = this.recordCount;

    let goesOn = true;
    for (let at = 0; goesOn && at < listed; at += LINE_SIZE) {
      const start = base + lines[at];
      const from = Math.max(start, base + lines[at + 1] - reach);
      goesOn = this.passOver(start, base, sieve) && this.examine(from, base + lines[at + 2]);
    }
    goesOn &&= this.passOver(end, base, sieve);
    const inError = this.outcome > OUTCOME.done ? 1 : 0;
    this.recordCount = countBefore + sieve.countLines(0, this.cursor - base) + inError;
    return goesOn;
  }

  /** Finishes the lines before `end`, none of which matches. It counts them only if the operation needs that. */
  private passOver(end: number, base: number, sieve: Sieve): boolean {
    const { cursor, output } = this;
    if (cursor === end) return true;
    switch (this.operation) {
      case OPERATION.include:
        break;
      case OPERATION.includeIndex:
        this.recordCount += sieve.countLines(cursor - base, end - base);
        break;
      case OPERATION.change:
      case OPERATION.changeSome:
      case OPERATION.exclude:
        if (output.length + end - cursor > output.capacity) return this.passOverEach(end);
        output.copy(this.text, cursor, end);
        break;
      default:
        return this.passOverEach(end);
    }
    this.cursor = end;
    return true;
  }

  private passOverEach(end: number): boolean {
    while (this.cursor < end) {
      const newline = this.newlineFrom(this.cursor);
      const lengthBefore = this.output.length;
      if (!this.finish(this.report(0, this.cursor, newline), newline, lengthBefore)) return false;
    }
    return true;
  }

  /** Finishes the record from the cursor to `end`, in which no match starts before `from`. */
  private examine(from: number, end: number): boolean {
    const lengthBefore = this.output.length;
    if (this.isChange || this.operation === OPERATION.matchCount) {
      return this.finish(this.takeEveryMatch(from, end), end, lengthBefore);
    }
    const outcome = this.matcher.test(this.cursor, from, end);
    if (outcome > OUTCOME.done) return this.finish(outcome, end, lengthBefore);
    return this.finish(this.report(outcome === OUTCOME.more ? 1 : 0, this.cursor, end), end, lengthBefore);
  }

  private finish(outcome: number, end: number, lengthBefore: number): boolean {
    const { output } = this;
    if (outcome === OUTCOME.more && !output.hasOverflowed) {
      this.cursor = end + 1;
      this.recordCount++;
      return true;
    }
    output.length = lengthBefore;
    this.outcome = outcome === OUTCOME.more && lengthBefore === 0 ? OUTCOME.resultTooLong : outcome;
    if (this.outcome !== OUTCOME.more) this.recordCount++;
    return false;
  }

  // The methods below answer `more` or an error.

  private takeEveryMatch(from: number, end: number): number {
    const { matcher, search, isChange } = this;
    let copied = this.cursor;
    search.open(copied, end, from);
    for (let matches = 0; ; matches++) {
      const outcome = matcher.next(false);
      if (outcome === OUTCOME.done) return this.report(matches, copied, end);
      if (outcome !== OUTCOME.more) return outcome;
      if (isChange && !this.output.hasOverflowed) this.replaceMatch(copied);
      copied = search.matchEnd;
    }
  }

  /** Writes a record's line, or what is left of it: a change has written the record up to `from`. */
  private report(matches: number, from: number, end: number): number {
    const { output, operation } = this;
    switch (operation) {
      case OPERATION.include:
      case OPERATION.exclude:
        if (matches > 0 === (operation === OPERATION.include)) this.copyLine(from, end);
        break;
      case OPERATION.includeIndex:
      case OPERATION.excludeIndex:
        if (matches > 0 === (operation === OPERATION.includeIndex)) output.decimalLine(this.recordCount + 1);
        break;
      case OPERATION.count:
      case OPERATION.matchCount:
        output.decimalLine(matches);
        break;
      case OPERATION.test:
        if (matches > 0) output.copy(VERDICTS, 0, TRUE_LENGTH);
        else output.copy(VERDICTS, TRUE_LENGTH, VERDICTS.length);
        break;
      default:
        if (matches === 0 && operation === OPERATION.changeAll) return OUTCOME.recordUnmatched;
        if (matches > 0 && operation === OPERATION.changeSome) this.anyMatched = true;
        this.copyLine(from, end);
    }
    return OUTCOME.more;
  }

  private replaceMatch(copied: number): void {
    const { text, pieces, search, output } = this;
    output.copy(text, copied, search.matchStart);
    for (let at = 0; at < pieces.length; at += PIECE_SIZE) {
      const kind = pieces[at];
      if (kind === TEXT_PIECE) output.copy(text, pieces[at + 1], pieces[at + 2]);
      else if (kind === WHOLE_MATCH_PIECE) output.copy(text, search.matchStart, search.matchEnd);
      else if (search.partEnd[kind] >= 0) output.copy(text, search.partStart[kind], search.partEnd[kind]);
    }
  }

  private copyLine(from: number, end: number): void {
    this.output.copy(this.text, from, end);
    this.output.character(NEWLINE);
  }

  private newlineFrom(from: number): number {
    const { text } = this;
    let position = from;
    while (text[position] !== NEWLINE) position++;
    return position;
  }
}
