/**
 * An entry names a translation and one of its blocks. Each code segment has an entry table, with an element for each
 * word: an entry if it is positive, and otherwise minus the number of times that the word has been interpreted.
 *
 * A table of targets lies beside it. For a transfer, that has the site to which it has always led, or MANY_TARGETS.
 */

export const BLOCK_BITS = 10;
export const MOST_TRANSLATIONS = 2048;
/** In the table of functions, the first tier's handlers follow the translations. */
export const FIRST_HANDLER = MOST_TRANSLATIONS;

/** Translations and blocks are both numbered from 1. */
export function entryOf(translation: number, block: number): number {
  return (translation << BLOCK_BITS) | block;
}

/** An element that looks hot whatever the threshold, so that the first tier stops there. */
export const BREAKPOINT = -(2 ** 31);
export const MANY_TARGETS = -1;

/** A translation returns the entry to go on at; or this, having stored the place for which it found none; or a stop. */
export const NO_ENTRY = 0;
/** A stop is minus the sum of its own number and its translation's, shifted by this. */
export const STOP_BITS = 16;
/** The first tier returns an entry; or this, if its budget is spent, a word is hot or a segment has no table; */
export const PAUSED = -1;
/** or this, if the instruction needs the microcode. */
export const REFUSED = -2;
