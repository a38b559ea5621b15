/**
 * Values as the compiler sees them: the code that gives them at run time, and what is known of their kind.
 *
 * A catenation stays a list of pieces for as long as it can, so that output needs no string in between.
 */

import { i32 } from '../../../wasm/code.js';
import { appendNumber, readInteger, spellNumber } from '../kernel/numbers.js';
import { type Text, textAt } from '../kernel/scans.js';
import { append, join } from '../kernel/texts.js';
import type { Integer, Writer } from '../kernel/writer.js';
import { NUMBER } from '../run/workspace.js';
import { CELL } from '../scratch.js';

/** A text, or a number with the length NUMBER. */
export interface Either {
  readonly kind: 'either';
  readonly at: Integer;
  readonly length: Integer;
}

export type Piece = Text | Either | { readonly kind: 'number'; readonly code: Integer };

export type Value =
  Piece | { readonly kind: 'pieces'; readonly pieces: readonly Piece[] } | { readonly kind: 'omitted' };

export const NULL_TEXT: Text = { kind: 'text', at: 0, length: 0, literal: new Uint16Array() };

export function piecesOf(value: Value): readonly Piece[] {
  if (value.kind === 'omitted') return [];
  return value.kind === 'pieces' ? value.pieces : [value];
}

export function numberOf(w: Writer, code: Integer): Piece {
  return { kind: 'number', code: w.fix(code) };
}

/** The value of a call that leaves its length in the cell. */
export function resultOf<Kind extends 'text' | 'either'>(w: Writer, kind: Kind, at: Integer) {
  return { kind, at, length: w.fix(w.cell(CELL.length)) };
}

export function asNumber(w: Writer, value: Value): Integer {
  if (value.kind === 'number') return value.code;
  const { at, length } = asEither(w, value);
  return readInteger(w, at, length);
}

export function asEither(w: Writer, value: Value): Text | Either {
  if (value.kind === 'number') return { kind: 'either', at: value.code, length: NUMBER };
  return value.kind === 'either' ? value : asText(w, value);
}

export function asText(w: Writer, value: Value): Text {
  if (value.kind === 'text') return value;
  if (value.kind === 'omitted' || value.kind === 'pieces') {
    const texts = piecesOf(value).map((piece) => asText(w, piece));
    return join(w, texts);
  }
  const given = asEither(w, value);
  const [at, length] = [w.let(given.at), w.let(given.length)];
  w.when(i32.eq(given.length, NUMBER), () => {
    at.set(spellNumber(w, given.at));
    length.set(i32.sub(w.cell(CELL.top), at));
  });
  return textAt(at, length);
}

export function appendToOutput(w: Writer, value: Value): void {
  for (const piece of piecesOf(value)) {
    w.scoped(() => {
      if (piece.kind === 'text') return append(w, piece);
      const { at, length } = asEither(w, piece);
      w.either(
        i32.eq(length, NUMBER),
        () => appendNumber(w, at),
        () => append(w, textAt(at, length)),
      );
    });
  }
}
