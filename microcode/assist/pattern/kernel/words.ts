/** Finding and counting words, sixteen characters at a time. */

import { i32 } from '../../../wasm/code.js';
import { BLANK } from '../run/workspace.js';
import { CELL } from '../scratch.js';
import { endOf, equalTo, inverted, STRIDE, scan, type Text, textAt } from './scans.js';
import { append, built, extend, fill, trimmed } from './texts.js';
import { type Integer, least, type Routine, type Variable, type Writer } from './writer.js';

const { add, sub } = i32;

/** Visits the text from `at`, which moves on, with a bit for each character that begins a word. */
function eachStride(w: Writer, at: Variable, end: Integer, visit: (starts: Variable) => void): void {
  const letters = inverted(equalTo(w, BLANK));
  const wasLetter = w.let(0);
  w.while(i32.ltS(at, end), () => {
    const bits = w.let(i32.and(letters(at), sub(i32.shl(1, least(sub(end, at), STRIDE)), 1)));
    visit(w.let(i32.and(bits, i32.xor(i32.or(i32.shl(bits, 1), wasLetter), -1))));
    wasLetter.set(i32.shrU(bits, STRIDE - 1));
    w.increase(at, STRIDE);
  });
}

export const countWords: Routine = (w, at, end) => {
  const count = w.let(0);
  eachStride(w, at, end, (starts) => w.increase(count, i32.popcnt(starts)));
  return count;
};

/** The start of the word after so many, or `end`. */
const laterWord: Routine = (w, at, end, skipped) => {
  eachStride(w, at, end, (starts) => {
    const count = w.let(i32.popcnt(starts));
    w.when(i32.ltS(skipped, count), () => {
      w.while(skipped, () => {
        starts.set(i32.and(starts, sub(starts, 1)));
        w.increase(skipped, -1);
      });
      w.return(add(at, i32.ctz(starts)));
    });
    skipped.set(sub(skipped, count));
  });
  return end;
};

export function word(w: Writer, text: Text, number: Integer): Text {
  const end = w.let(endOf(text));
  const start = w.call(laterWord, text.at, end, sub(number, 1));
  return textAt(start, w.let(sub(scan(w, start, end, equalTo(w, BLANK)), start)));
}

export function wordindex(w: Writer, text: Text, number: Integer): Integer {
  const start = w.call(laterWord, text.at, endOf(text), sub(number, 1));
  return i32.select(i32.eq(start, endOf(text)), 0, add(sub(start, text.at), 1));
}

const appendWords: Routine = (w, at, end, gap, pad) => {
  const blanks = equalTo(w, BLANK);
  const pads = w.let(0);
  eachStride(w, at, end, (starts) => {
    w.while(starts, () => {
      const start = w.let(add(at, i32.ctz(starts)));
      fill(w, extend(w, CELL.top, pads), pads, pad);
      append(w, CELL.top, textAt(start, w.let(sub(scan(w, start, end, blanks), start))));
      pads.set(gap);
      starts.set(i32.and(starts, sub(starts, 1)));
    });
  });
  return 0;
};

/** SPACE. */
export function spaced(w: Writer, text: Text, gap: Integer = 1, pad: Integer = BLANK): Text {
  return built(w, () => w.call(appendWords, text.at, endOf(text), gap, pad));
}

export function subword(w: Writer, text: Text, first: Integer, count?: Integer): Text {
  const start = w.call(laterWord, text.at, endOf(text), sub(first, 1));
  const end = count === undefined ? endOf(text) : w.call(laterWord, start, endOf(text), count);
  return trimmed(w, textAt(start, sub(end, start)), BLANK, 0, 1);
}
