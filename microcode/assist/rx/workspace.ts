/** What the backtracker keeps about the string in hand. The backtrackers of one machine share one workspace. */

import type { CharacterSet } from './expression.js';
import { Memo } from './memo.js';

const FREE_CHOICES = 64;
const FREE_CHOICES_PER_CHARACTER = 4;
/** In integers. The stack always holds a whole number of checkpoints. */
export const CHECKPOINT_SIZE = 5;

export class Workspace {
  stack: Int32Array = new Int32Array(CHECKPOINT_SIZE << 8);
  readonly memo = new Memo();
  /** Where the invocation from a position ended, if it left no marks. */
  readonly returns = new Map<number, number>();
  /** The choices that may still be made before any is remembered. */
  freeChoices = 0;
  work = 0;
  /** For each step that is a long run, the last stretch of its members. */
  private readonly stretches = new Map<number, { from: number; to: number }>();

  /** Forgets the last string. */
  open(length: number): void {
    this.memo.clear();
    if (this.returns.size > 0) this.returns.clear();
    if (this.stretches.size > 0) this.stretches.clear();
    this.freeChoices = FREE_CHOICES + FREE_CHOICES_PER_CHARACTER * length;
  }

  /** `runEnd` for a step that is tried at neighbouring places. It does not read their common text again. */
  longRunEnd(at: number, text: Uint16Array, from: number, limit: number, set: CharacterSet): number {
    const known = this.stretches.get(at) ?? { from, to: from };
    this.stretches.set(at, known);
    const joined = from < known.from ? runEnd(text, from, Math.min(limit + 1, known.from), set) : from;
    if (joined < known.from || joined > known.to) known.from = known.to = from;
    known.from = Math.min(known.from, from);
    known.to = runEnd(text, known.to, limit, set);
    return Math.min(known.to, limit);
  }
}

export function runEnd(text: Uint16Array, from: number, limit: number, set: CharacterSet): number {
  let position = from;
  while (position < limit && set[text[position]] !== 0) position++;
  return position;
}
