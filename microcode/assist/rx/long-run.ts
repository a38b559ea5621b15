/**
 * What the backtracker remembers about a run with a large count, such as `\.\<1:50000\>`, in one string.
 *
 * Attempts at neighbouring places cover nearly the same text and offer nearly the same ends. Without this, each would
 * cost as much as the count.
 */

import type { CharacterSet } from './expression.js';

/** A run with a lower count is not worth remembering. */
export const LONG_RUN = 32;

export class LongRun {
  /** Every character between these is a member. */
  private membersFrom = 0;
  private membersTo = -1;
  /** Two stretches of ends that have failed, bounds included: the one that is growing, and the one before. */
  private low = -1;
  private high = -1;
  private earlierLow = -1;
  private earlierHigh = -1;

  end(text: Uint16Array, from: number, limit: number, set: CharacterSet): number {
    if (from < this.membersFrom || from > this.membersTo) this.membersFrom = this.membersTo = from;
    this.membersTo = runEnd(text, this.membersTo, limit, set);
    return Math.min(this.membersTo, limit);
  }

  /** Notes that an end has failed, and answers the next below it that is not known to fail. */
  below(failed: number): number {
    if (failed >= this.low && failed <= this.high) return this.low - 1;
    if (failed !== this.low - 1) {
      this.earlierLow = this.low;
      this.earlierHigh = this.high;
      this.high = failed;
    }
    this.low = failed > this.earlierLow && failed <= this.earlierHigh + 1 ? this.earlierLow : failed;
    return this.low - 1;
  }
}

export function runEnd(text: Uint16Array, from: number, limit: number, set: CharacterSet): number {
  let position = from;
  while (position < limit && set[text[position]] !== 0) position++;
  return position;
}
