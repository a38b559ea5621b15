/**
 * The list of lines that the sieve makes, the DFA thins out, and the editor and the record filter work through.
 *
 * One more entry follows the last: its start is the end of the piece, and its number counts all the piece's lines.
 */

/** The integers of an entry. `end` is the place of the newline, and `number` counts the lines before this one. */
export const LINE = { start: 0, end: 1, number: 2, size: 3 } as const;

/** A piece of text is this long, and then goes on to the end of its line. */
export const PIECE_LENGTH = 1 << 15;
