/**
 * An entry names a translation and one of its blocks. Each code segment has an entry table, with an element for each
 * word: an entry if it is positive, and otherwise minus the number of times that the interpreter has run the word.
 */

export const BLOCK_BITS = 10;

/** Translations and blocks are both numbered from 1. */
export function entryOf(translation: number, block: number): number {
  return (translation << BLOCK_BITS) | block;
}

/** What translated code returns, besides the entry to go on at. Either way it has stored where it stopped. */
export const NO_ENTRY = 0;
export const INTERPRET = -1;
