import { loadLibrary } from '../host/load-library.js';

const MOST_SLIPS = 2;

/** "Did you mean ...?", if `word` is near one of the known words or is the start of one. */
export function suggest(word: string, known: string[]): string | undefined {
  const { closest, distance } = loadLibrary<typeof import('fastest-levenshtein')>('fastest-levenshtein');
  const typed = word.toLowerCase();
  const completed = typed.length > 3 ? known.find((each) => each.startsWith(typed)) : undefined;
  const nearest = closest(typed, known);
  const guess = completed ?? (distance(typed, nearest) <= MOST_SLIPS ? nearest : undefined);
  return guess && `Did you mean ${guess}?`;
}
