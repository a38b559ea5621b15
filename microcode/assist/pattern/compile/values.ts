/**
 * Values as the compiler sees them: the code that gives them at run time, and what is known of their kind.
 *
 * A catenation stays a list of pieces for as long as it can, so that output needs no string in between.
 */

import { toInteger, toText } from '../run/numbers.js';
import { handBack, NUMBER } from '../run/workspace.js';
import type { Source } from './source.js';

export interface Text {
  readonly kind: 'text';
  readonly at: string;
  readonly length: string;
  /** Its characters, if they are known now. */
  readonly literal?: Uint16Array;
}

/** A text, or a number with the length NUMBER. */
export interface Either {
  readonly kind: 'either';
  readonly at: string;
  readonly length: string;
}

export type Piece = Text | Either | { readonly kind: 'number'; readonly code: string };

export type Value =
  Piece | { readonly kind: 'pieces'; readonly pieces: readonly Piece[] } | { readonly kind: 'omitted' };

/** Up to this length a literal is stored or compared character by character. */
const SHORT_LITERAL = 8;

export const NULL_TEXT: Text = { kind: 'text', at: '0', length: '0', literal: new Uint16Array() };

export function piecesOf(value: Value): readonly Piece[] {
  if (value.kind === 'omitted') return [];
  return value.kind === 'pieces' ? value.pieces : [value];
}

/** Writes the code that converts values. */
export class Values {
  constructor(readonly source: Source) {}

  /** Hands the record back unless the condition holds. */
  require(condition: string): void {
    this.source.emit(`if (!(${condition})) ${this.source.import(handBack)}();`);
  }

  number(code: string): Piece {
    return { kind: 'number', code: this.source.constant(code) };
  }

  /** The value of a call that leaves its length in the workspace. */
  result<Kind extends 'text' | 'either'>(kind: Kind, call: string): { kind: Kind; at: string; length: string } {
    return { kind, at: this.source.constant(call), length: this.source.constant('space.length') };
  }

  asNumber(value: Value): string {
    if (value.kind === 'number') return value.code;
    const { at, length } = this.asEither(value);
    return this.source.constant(`${this.source.import(toInteger)}(space, ${at}, ${length})`);
  }

  asEither(value: Value): Text | Either {
    if (value.kind === 'number') return { kind: 'either', at: value.code, length: `${NUMBER}` };
    return value.kind === 'either' ? value : this.asText(value);
  }

  asText(value: Value): Text {
    if (value.kind === 'text') return value;
    if (value.kind === 'omitted' || value.kind === 'pieces') return this.join(piecesOf(value));
    const { at, length } = this.asEither(value);
    return this.result('text', `${this.source.import(toText)}(space, ${at}, ${length})`);
  }

  appendToOutput(value: Value): void {
    const { source } = this;
    for (const piece of piecesOf(value)) {
      if (piece.kind === 'number') source.emit(`output.appendNumber(${piece.code});`);
      else if (piece.kind === 'either') {
        source.emit(`if (${piece.length} === ${NUMBER}) output.appendNumber(${piece.at});`);
        source.emit(`else output.append(${piece.at}, ${piece.length});`);
      } else if (isShort(piece)) this.store(source.constant(`output.extend(${piece.length})`), piece);
      else source.emit(`output.append(${piece.at}, ${piece.length});`);
    }
  }

  private join(pieces: readonly Piece[]): Text {
    const { source } = this;
    const texts = pieces.map((piece) => this.asText(piece));
    const length = source.constant(['0', ...texts.map((text) => text.length)].join(' + '));
    const at = source.constant(`space.allocate(${length})`);
    let to = at;
    for (const text of texts) {
      this.store(to, text);
      to = source.constant(`${to} + ${text.length}`);
    }
    return { kind: 'text', at, length };
  }

  private store(to: string, text: Text): void {
    if (!isShort(text)) this.source.emit(`space.copy(${to}, ${text.at}, ${text.length});`);
    else for (const [i, code] of text.literal.entries()) this.source.emit(`memory[${to} + ${i}] = ${code};`);
  }
}

export function isShort(text: Text): text is Text & { literal: Uint16Array } {
  return text.literal !== undefined && text.literal.length <= SHORT_LITERAL;
}
