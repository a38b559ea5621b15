/**
 * The ten operations of the rx command on a buffer of records: programs/rx/rx_filter_.pl1, done natively.
 *
 * Each record gives a line of output or none. The work stops at an error, or in front of the first record whose line
 * does not fit. The lines that the sieve drops are known not to match, and are dealt with in bulk. Those that it lists
 * go to an editor if there is one, and otherwise are examined one by one.
 */

import type { Editor } from './editor.js';
import { NEWLINE } from './expression.js';
import { LINE, PIECE_LENGTH } from './lines.js';
import type { Matcher } from './matcher.js';
import type { Output } from './output.js';
import { type Change, TEXT_PIECE, WHOLE_MATCH_PIECE } from './request.js';
import { OUTCOME, type Search } from './search.js';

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

const VERDICTS = Uint16Array.from('true\nfalse\n', (character) => character.charCodeAt(0));
const TRUE_LENGTH = 5;
/** Of a line that holds a number or a verdict. */
const LONGEST_REPORT = 12;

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
    private readonly change: Change,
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
    if (this.examine(end, false)) this.outcome = OUTCOME.done;
  }

  /** Lines, the last of which ends at `end` with its newline. `list` is that of lines.ts. */
  filterLines(end: number, list: Int32Array, editor: Editor | undefined): void {
    while (this.cursor < end) {
      this.search.pollQuit();
      const pieceEnd = this.newlineFrom(Math.min(this.cursor + PIECE_LENGTH, end - 1)) + 1;
      if (!(this.matcher.hasSieve ? this.siftPiece(pieceEnd, list, editor) : this.examinePiece(pieceEnd))) return;
    }
    this.outcome = OUTCOME.done;
  }

  // The methods below answer whether the work goes on.

  private examinePiece(end: number): boolean {
    while (this.cursor < end) if (!this.examine(this.newlineFrom(this.cursor), false)) return false;
    return true;
  }

  private siftPiece(end: number, list: Int32Array, editor: Editor | undefined): boolean {
    const countBefore = this.recordCount;
    const listed = this.matcher.listLines(this.cursor, end);
    const { listIsExact } = this.matcher;
    const editable = this.operation === OPERATION.changeAll ? beforeFirstGap(list, listed) : listed;
    for (let entry = 0; ; entry++) {
      const unedited = editor && this.mayEdit() ? editor.edit(this.cursor, entry, editable, this.output) : entry;
      const at = unedited * LINE.size;
      if (unedited > entry) {
        this.cursor = list[at - LINE.size + LINE.end] + 1;
        this.recordCount = countBefore + list[at - LINE.size + LINE.number] + 1;
        entry = unedited;
      }
      if (!this.passOver(list[at + LINE.start], countBefore + list[at + LINE.number])) return false;
      if (entry === listed) return true;
      if (!this.examine(list[at + LINE.end], listIsExact)) return false;
    }
  }

  /** An editor does not test the lines that it keeps or drops, and does not tell whether any line matched. */
  private mayEdit(): boolean {
    if (this.operation === OPERATION.changeSome) return this.anyMatched;
    return this.operation === OPERATION.change || this.matcher.listIsExact;
  }

  /** Finishes the lines before `end`, none of which matches. They bring the count of records to `countAfter`. */
  private passOver(end: number, countAfter: number): boolean {
    const { cursor, output } = this;
    if (cursor === end) return true;
    switch (this.operation) {
      case OPERATION.include:
      case OPERATION.includeIndex:
        break;
      case OPERATION.change:
      case OPERATION.changeSome:
      case OPERATION.exclude:
        if (end - cursor > output.room) return this.passOverEach(end);
        output.copy(this.text, cursor, end);
        break;
      case OPERATION.changeAll:
        return this.passOverEach(end);
      default:
        if ((countAfter - this.recordCount) * LONGEST_REPORT > output.room) return this.passOverEach(end);
        for (; this.recordCount < countAfter; this.recordCount++) this.report(0, end, end);
    }
    this.cursor = end;
    this.recordCount = countAfter;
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

  /** Finishes the record from the cursor to `end`. */
  private examine(end: number, isKnownToMatch: boolean): boolean {
    const lengthBefore = this.output.length;
    if (this.isChange || this.operation === OPERATION.matchCount) {
      return this.finish(this.takeEveryMatch(end), end, lengthBefore);
    }
    const outcome = isKnownToMatch ? OUTCOME.more : this.matcher.test(this.cursor, end);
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

  private takeEveryMatch(end: number): number {
    const { matcher, search, isChange } = this;
    let copied = this.cursor;
    search.open(copied, end, copied);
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
    const { text, search, output } = this;
    output.copy(text, copied, search.matchStart);
    for (const { kind, start, end } of this.change) {
      if (kind === TEXT_PIECE) output.copy(text, start, end);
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

/** How many entries list the first lines of the piece, with none left out. */
function beforeFirstGap(list: Int32Array, listed: number): number {
  let entry = 0;
  while (entry < listed && list[entry * LINE.size + LINE.number] === entry) entry++;
  return entry;
}
