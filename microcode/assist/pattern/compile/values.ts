/**
 * Values as the compiler sees them: the code that gives them at run time, and what is known of their kind.
 *
 * A catenation stays a list of pieces for as long as it can, so that output needs no string in between.
 */

import { i32 } from '../../../wasm/code.js';
import { appendNumber, readInteger } from '../kernel/numbers.js';
import { type Text, textAt } from '../kernel/scans.js';
import { type Area, append } from '../kernel/texts.js';
import { all, type Integer, type Writer } from '../kernel/writer.js';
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
  if (value.kind !== 'either') return join(w, piecesOf(value));
  const [at, length] = [w.let(value.at), w.let(value.length)];
  w.when(i32.eq(length, NUMBER), () => {
    const text = join(w, [numberOf(w, value.at)]);
    at.set(text.at);
    length.set(text.length);
  });
  return textAt(at, length);
}

/** A first piece that ends the work space is added to in place, so that `all:=(all more)` copies only what is new. */
function join(w: Writer, [first = NULL_TEXT, ...rest]: readonly Piece[]): Text {
  const top = w.cell(CELL.top);
  const at = w.let(top);
  if (first.kind !== 'either') appendValue(w, CELL.top, first);
  else {
    w.either(
      all(i32.ltS(0, first.length), i32.eq(i32.add(first.at, first.length), top)),
      () => at.set(first.at),
      () => appendValue(w, CELL.top, first),
    );
  }
  appendValue(w, CELL.top, { kind: 'pieces', pieces: rest });
  return textAt(at, w.let(i32.sub(top, at)));
}

export function appendValue(w: Writer, area: Area, value: Value): void {
  for (const piece of piecesOf(value)) {
    w.scoped(() => {
      if (piece.kind === 'text') append(w, area, piece);
      else if (piece.kind === 'number') appendNumber(w, area, piece.code);
      else {
        w.either(
          i32.eq(piece.length, NUMBER),
          () => appendNumber(w, area, piece.at),
          () => append(w, area, textAt(piece.at, piece.length)),
        );
      }
    });
  }
}
