/** Making text: in the work space, or in the output buffer. A store may run on for SLACK characters past its end. */

import { i32, i64, V128, v128 } from '../../../wasm/code.js';
import { BLANK, NEWLINE } from '../run/workspace.js';
import { CELL, SLACK, WORK, WORK_BYTES } from '../scratch.js';
import {
  bytesOf,
  characterAt,
  endOf,
  LANES,
  packed,
  SHORT_LITERAL,
  type Shift,
  shifted,
  type Text,
  textAt,
  vectorAt,
} from './scans.js';
import { all, greatest, type Integer, least, type Routine, type Variable, type Writer } from './writer.js';

const { add, sub } = i32;

/** Where text is added, by the cell that holds the end: the work space, or the output buffer. */
export type Area = CELL.top | CELL.outputEnd;

/** Makes room at the end of an area, and gives where it starts. */
export function extend(w: Writer, area: Area, length: Integer): Variable {
  const at = w.let(w.cell(area));
  const limit = area === CELL.top ? w.address(WORK + WORK_BYTES) / 2 : w.cell(CELL.outputLimit);
  w.require(i32.leS(length, sub(limit, at)));
  w.cell(area).set(add(at, length));
  return at;
}

/** Ends the line in the output buffer, whose run has been chosen. */
export function endLine(w: Writer): void {
  const at = extend(w, CELL.outputEnd, 1);
  w.emit(i32.store16(bytesOf(at), NEWLINE));
  w.cell(CELL.outputStart).set(add(at, 1));
}

/** Stores what `vector` gives for each part of a length, `count` vectors at a time. */
function storeVectors(
  w: Writer,
  to: Integer,
  length: Integer,
  count: number,
  vector: (done: Integer, offset: number) => Integer,
): void {
  const done = w.let(0);
  w.loop((again) => {
    // Loads first: one that overlaps a store just made has to wait for it.
    const vectors = Array.from({ length: count }, (_, i) => w.let(vector(done, i * LANES), V128));
    for (const [i, loaded] of vectors.entries()) w.emit(v128.store(bytesOf(add(to, done)), loaded, 2 * i * LANES));
    w.increase(done, count * LANES);
    w.goToIf(i32.ltS(done, length), again);
  });
}

export function store(w: Writer, to: Integer, { at, length, literal }: Text): void {
  if (literal === undefined || literal.length > SHORT_LITERAL) {
    storeVectors(w, to, length, SLACK / LANES, (done, offset) => vectorAt(add(at, done), offset));
    return;
  }
  for (let i = 0; i < literal.length; i += 4) w.emit(i64.store(bytesOf(to), packed(literal.subarray(i, i + 4)), 2 * i));
}

export function fill(w: Writer, to: Integer, length: Integer, pad: Integer): void {
  const pads = w.let(v128.splat(pad), V128);
  storeVectors(w, to, length, 2, () => pads);
}

export function append(w: Writer, area: Area, text: Text): void {
  if (text.length !== 0) store(w, extend(w, area, text.length), text);
}

/** The OUTPUT function. */
export function appendAtColumn(w: Writer, text: Text, column?: Integer, pad: Integer = BLANK): void {
  if (column !== undefined) {
    const missing = w.let(sub(column, sub(w.cell(CELL.outputEnd), w.cell(CELL.outputStart))));
    w.when(i32.ltS(0, missing), () => fill(w, extend(w, CELL.outputEnd, missing), missing, pad));
  }
  append(w, CELL.outputEnd, text);
}

/** The text that `write` adds to the work space. */
export function built(w: Writer, write: () => void): Text {
  const at = w.let(w.cell(CELL.top));
  write();
  return textAt(at, w.let(sub(w.cell(CELL.top), at)));
}

export function duplicate(w: Writer, text: Text): Text {
  return built(w, () => append(w, CELL.top, text));
}

export function translated(w: Writer, { at, length }: Text, shifts: readonly Shift[]): Text {
  const result = extend(w, CELL.top, length);
  storeVectors(w, result, length, 2, (done, offset) => shifted(w, vectorAt(add(at, done), offset), shifts));
  return textAt(result, length);
}

const padded: Routine = (w, at, length, offset, count, pad) => {
  const result = extend(w, CELL.top, count);
  const margin = w.let(greatest(sub(0, offset), 0));
  const skipped = w.let(least(w.let(greatest(offset, 0)), length));
  const present = w.let(least(sub(length, skipped), sub(count, margin)));
  const filled = w.let(add(margin, present));
  fill(w, result, margin, pad);
  store(w, add(result, margin), textAt(add(at, skipped), present));
  fill(w, add(result, filled), sub(count, filled), pad);
  return result;
};

/** So many characters from an offset in a text, which may be negative, padded where the text has none. */
export function part(w: Writer, text: Text, offset: Integer, count: Integer, pad: Integer = BLANK): Text {
  const from = w.fix(offset);
  const at = w.let(add(text.at, from));
  w.unless(all(i32.geS(from, 0), i32.leS(count, sub(text.length, from))), () =>
    at.set(w.call(padded, text.at, text.length, from, count, pad)),
  );
  return textAt(at, count);
}

export function substr(w: Writer, text: Text, start?: Integer, count?: Integer, pad?: Integer): Text {
  if (start === undefined && count === undefined) return text;
  const offset = w.fix(sub(start ?? 1, 1));
  if (count !== undefined) return part(w, text, offset, count, pad);
  const skipped = w.fix(least(offset, text.length));
  return textAt(w.fix(add(text.at, skipped)), w.fix(sub(text.length, skipped)));
}

/** Without the pads at its start, at its end, or both. */
export function trimmed(w: Writer, text: Text, pad: Integer, atStart: Integer, atEnd: Integer): Text {
  const [start, end] = [w.let(text.at), w.let(endOf(text))];
  const isPad = (at: Integer): Integer => all(i32.ltS(start, end), i32.eq(characterAt(at), pad));
  w.when(all(atEnd, i32.ltS(start, end)), () =>
    w.while(isPad(greatest(sub(end, 1), start)), () => w.increase(end, -1)),
  );
  w.when(atStart, () => w.while(isPad(start), () => w.increase(start, 1)));
  return textAt(start, w.let(sub(end, start)));
}
