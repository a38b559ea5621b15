// What a request is, and the operands that many of them share.

import { suggest } from '../../cli/suggest.js';
import { UserError } from '../../host/errors.js';
import type { Conversation } from './conversation.js';

export interface Request {
  /** Its name, and then its short forms and other names. */
  names: string[];
  operands?: string;
  summary: string;
  /** What completion offers for its operands. */
  completes?: 'locations' | 'variables' | string[];
  /** At a terminal, an empty line does it again: as typed, or without its operands. */
  repeats?: 'same' | 'onwards';
  /** `modifier` is what follows a slash after the name, as in `x/8`. */
  run(conversation: Conversation, operands: string, modifier: string): void | Promise<void>;
}

/** A decimal count such as 1000, 1,000 or 1e3. */
export function parseCount(text: string, otherwise?: number): number {
  if (text === '' && otherwise !== undefined) return otherwise;
  const count = /^\d[\d,_]*(\.\d+)?(e\d+)?$/.test(text) ? Number(text.replace(/[,_]/g, '')) : Number.NaN;
  if (!Number.isSafeInteger(count))
    throw new UserError(text === '' ? 'A number is needed.' : `"${text}" is not a number.`);
  return count;
}

/** The one item whose name is a word, or starts with it. */
export function choose<Item extends { names: string[] }>(word: string, items: Item[], what: string): Item {
  const exact = items.find(({ names }) => names.includes(word));
  const begun = items.filter(({ names }) => names.some((name) => name.startsWith(word)));
  if (exact || begun.length === 1) return exact ?? begun[0];
  if (begun.length > 1)
    throw new UserError(`Ambiguous ${what} "${word}": ${begun.map(({ names }) => names[0]).join(', ')}.`);
  const guess =
    word.length > 3
      ? suggest(
          word,
          items.map(({ names }) => names[0]),
        )
      : undefined;
  throw new UserError(`Unknown ${what} "${word}". ${guess ?? 'Try "help".'}`);
}
