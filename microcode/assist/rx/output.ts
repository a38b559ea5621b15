/** The results of one request. They reach guest memory only at its end, so that a QUIT finds nothing changed. */

import { NEWLINE } from './expression.js';
import { MAX_CHARACTERS, type Regions } from './scratch.js';

/** Below this, a loop copies faster than a call to `set`. */
const SHORT_COPY = 40;
const ZERO = 0o60;

export class Output {
  readonly characters: Uint16Array;
  /** It goes on counting past the capacity. */
  length = 0;
  capacity = 0;

  constructor(regions: Regions) {
    this.characters = new Uint16Array(regions.buffer, regions.output, MAX_CHARACTERS);
  }

  get room(): number {
    return this.capacity - this.length;
  }

  get hasOverflowed(): boolean {
    return this.length > this.capacity;
  }

  open(capacity: number): void {
    this.capacity = capacity;
    this.length = 0;
  }

  copy(text: Uint16Array, from: number, to: number): void {
    const { characters } = this;
    let at = this.length;
    // Once it has overflowed it stops growing, and so stays a small integer.
    if (at > this.capacity) return;
    this.length = at + to - from;
    if (this.hasOverflowed) return;
    if (to - from >= SHORT_COPY) characters.set(text.subarray(from, to), at);
    else for (let position = from; position < to; position++) characters[at++] = text[position];
  }

  character(code: number): void {
    if (this.length < this.capacity) this.characters[this.length] = code;
    this.length++;
  }

  decimalLine(value: number): void {
    let digits = 1;
    for (let power = 10; power <= value; power *= 10) digits++;
    this.length += digits;
    for (let at = this.length - 1, rest = value; digits > 0 && !this.hasOverflowed; at--, digits--) {
      const tens = Math.floor(rest / 10);
      this.characters[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.character(NEWLINE);
  }

  /** A number below 2^27, as four characters. */
  word(value: number): void {
    this.character(0);
    for (let shift = 18; shift >= 0; shift -= 9) this.character((value >> shift) & 0o777);
  }
}
