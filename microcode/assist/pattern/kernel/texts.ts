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

/** Moves a cell on by a length, and gives where it was. */
function reserve(w: Writer, cell: CELL, length: Integer, limit: Integer): Variable {
  const at = w.let(w.cell(cell));
  w.require(i32.leS(length, sub(limit, at)));
  w.cell(cell).set(add(at, length));
  return at;
}

export function allocate(w: Writer, length: Integer): Variable {
  if (typeof length !== 'number') w.increase(w.cell(CELL.stepsLeft), sub(0, i32.shrU(length, 8)));
  return reserve(w, CELL.top, length, w.address(WORK + WORK_BYTES) / 2);
}

/** Makes the output buffer longer, and gives where the new characters go. */
export function extendOutput(w: Writer, length: Integer): Variable {
  return reserve(w, CELL.outputEnd, length, w.cell(CELL.outputLimit));
}

/** Ends the line in the output buffer, whose run has been chosen. */
export function endLine(w: Writer): void {
  const at = extendOutput(w, 1);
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
    for (let offset = 0; offset < count * LANES; offset += LANES) {
      w.emit(v128.store(bytesOf(add(to, done)), vector(done, offset), 2 * offset));
    }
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

function fill(w: Writer, to: Integer, length: Integer, pad: Integer): void {
  const pads = w.let(v128.splat(pad), V128);
  storeVectors(w, to, length, 2, () => pads);
}

export function append(w: Writer, text: Text): void {
  if (text.length !== 0) store(w, extendOutput(w, text.length), text);
}

/** The OUTPUT function. */
export function appendAtColumn(w: Writer, text: Text, column?: Integer, pad: Integer = BLANK): void {
  if (column !== undefined) {
    const missing = w.let(sub(column, sub(w.cell(CELL.outputEnd), w.cell(CELL.outputStart))));
    w.when(i32.ltS(0, missing), () => fill(w, extendOutput(w, missing), missing, pad));
  }
  append(w, text);
}

export function join(w: Writer, texts: readonly Text[]): Text {
  const length = w.let(0);
  for (const text of texts) {
    w.increase(length, text.length);
    // Thousands of long pieces could wrap round.
    if (texts.length > SLACK) w.require(i32.ltS(length, WORK_BYTES));
  }
  const at = allocate(w, length);
  const to = w.let(at);
  for (const text of texts) {
    w.scoped(() => store(w, to, text));
    w.increase(to, text.length);
  }
  return textAt(at, length);
}

export function translated(w: Writer, { at, length }: Text, shifts: readonly Shift[]): Text {
  const result = allocate(w, length);
  storeVectors(w, result, length, 2, (done, offset) => shifted(w, vectorAt(add(at, done), offset), shifts));
  return textAt(result, length);
}

const padded: Routine = (w, at, length, offset, count, pad) => {
  const result = allocate(w, count);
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
