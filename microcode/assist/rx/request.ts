/** Reads and answers the `request` of programs/rx/rx_search.incl.pl1, the operand of the rx assist. */

import type { AssistAccess, Pointer } from '../assist.js';
import { isLabel, wordAt } from './tree.js';

const FIELD = {
  operation: 0,
  outcome: 1,
  tree: 2,
  text: 4,
  output: 6,
  change: 8,
  textLength: 10,
  cursor: 11,
  outputCapacity: 12,
  outputLength: 13,
  culprit: 14,
  noNullAt: 15,
  wanted: 16,
  lineMode: 17,
  wantsLabels: 18,
  isBuffer: 19,
  recordCount: 20,
  anyMatched: 21,
};
const REQUEST_WORDS = 22;

/** The `replacement` of programs/rx/rx_change.incl.pl1. */
const REPLACEMENT = { spec: 0, specLength: 2, pieceCount: 3, pieces: 4 };
const PIECE_WORDS = 3;
export const TEXT_PIECE = 0;
export const WHOLE_MATCH_PIECE = 1;

/** The kind of a piece is one of those two, or a label. The bounds of a text are indexes into guest memory. */
export type Change = { kind: number; start: number; end: number }[];

/** PL/I's `"1"b` in a word. */
export const TRUE_WORD = 2 ** 35;

type Field = keyof typeof FIELD;

export class Request {
  constructor(
    private readonly access: AssistAccess,
    private readonly block: Pointer,
  ) {
    access.writeSpan(block, 4 * REQUEST_WORDS);
  }

  /** Rejects a number out of range. */
  number(field: Field, least: number, most: number): number {
    const value = this.access.readInteger(this.block, FIELD[field]);
    return value >= least && value <= most ? value : this.access.reject();
  }

  flag(field: Field): boolean {
    return this.access.readWord(this.block, FIELD[field]) !== 0;
  }

  pointer(field: Field): Pointer {
    return this.access.readPointer(this.block, FIELD[field]);
  }

  answer(field: Field, value: number): void {
    this.access.writeWord(this.block, FIELD[field], value);
  }

  change(): Change {
    const { access } = this;
    const replacement = this.pointer('change');
    const specLength = access.readWord(replacement, REPLACEMENT.specLength);
    const spec = access.readSpan(access.readPointer(replacement, REPLACEMENT.spec), specLength);
    const words = PIECE_WORDS * access.readWord(replacement, REPLACEMENT.pieceCount);
    const first = access.readSpan(replacement, 4 * (REPLACEMENT.pieces + words)) + 4 * REPLACEMENT.pieces;

    const pieces: Change = [];
    for (let at = 0; at < words; at += PIECE_WORDS) {
      const [kind, start, end] = [0, 1, 2].map((word) => wordAt(access.characters, first + 4 * (at + word)));
      const isKnown = kind === TEXT_PIECE || kind === WHOLE_MATCH_PIECE || isLabel(kind);
      if (!isKnown || start > end || end > specLength) access.reject();
      pieces.push({ kind, start: (spec + start) | 0, end: (spec + end) | 0 });
    }
    return pieces;
  }
}
