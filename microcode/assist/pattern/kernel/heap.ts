/** Finding, reading and updating variables with computed names. run/variables.ts makes and removes them. */

import { type Code, i8x16, i16x8, i32, i64, V128, v128 } from '../../../wasm/code.js';
import { HASH, HOLDS, LONGEST_NAME, NAMED_SIZE, STRIDE_BITS, VARIABLE } from '../heap-layout.js';
import { MOST_HEAP_SEGMENTS, WORD_LENGTH } from '../request.js';
import { assignInHeap, beginMatch, makeVariable } from '../run/variables.js';
import { NUMBER } from '../run/workspace.js';
import {
  CELL,
  HEAP_TABLE,
  JOURNAL,
  JOURNAL_BYTES,
  JOURNAL_ENTRY_BYTES,
  SLOT_SIZE,
  SLOTS,
  SOUGHT_NAME,
} from '../scratch.js';
import {
  bytesOf,
  characterAt,
  commonLength,
  LANES,
  shifted,
  step,
  type Text,
  TO_UPPER_CASE,
  textAt,
  vectorAt,
} from './scans.js';
import { duplicate } from './texts.js';
import { all, type Integer, least, type Routine, type Variable, type Writer } from './writer.js';

const { add, sub } = i32;

interface Slot {
  readonly at: Variable;
  readonly length: Variable;
  readonly isMatched: Variable;
}

export function slotOf(w: Writer, named: Integer): Slot {
  const [at, length, isMatched] = [0, 4, 8].map((offset) => w.stored(SLOTS + offset, i32.mul(named, 4 * SLOT_SIZE)));
  return { at, length, isMatched };
}

/** The text is not copied: it stays where it is until the request ends. */
export function assignSlot(w: Writer, slot: Slot, at: Integer, length: Integer): void {
  w.when(i32.ltS(0, length), () => w.cell(CELL.floor).set(w.cell(CELL.top)));
  setSlot(slot, at, length, 0);
}

export function setSlot(slot: Slot, at: Integer, length: Integer, isMatched: number): void {
  slot.at.set(at);
  slot.length.set(length);
  slot.isMatched.set(isMatched);
}

function loadWord(at: Integer, offset = 0): Integer {
  return [27, 18, 9, 0].map((shift, i) => i32.shl(characterAt(at, offset + i), shift)).reduce(i32.or);
}

function storeWord(w: Writer, at: Integer, offset: number, value: Integer): void {
  for (const [i, shift] of [27, 18, 9, 0].entries()) {
    w.emit(i32.store16(bytesOf(at), i32.and(i32.shrS(value, shift), 511), 2 * (offset + i)));
  }
}

/** The index in memory of so many characters at a heap address. */
function locate(w: Writer, address: Integer, length: Integer): Variable {
  const entry = w.let(i32.shl(i32.shrU(address, STRIDE_BITS), 3));
  const offset = w.let(i32.mul(i32.and(address, (1 << STRIDE_BITS) - 1), WORD_LENGTH));
  w.require(i32.ltU(entry, 8 * MOST_HEAP_SEGMENTS));
  w.require(all(i32.geS(length, 0), i32.leS(length, sub(w.stored(HEAP_TABLE + 4, entry), offset))));
  return w.let(add(w.stored(HEAP_TABLE, entry), offset));
}

function saveWord(w: Writer, at: Integer): void {
  const size = w.let(w.cell(CELL.journalSize));
  w.require(i32.ltS(size, JOURNAL_BYTES));
  w.emit(i64.store(size, i64.load(bytesOf(at)), w.address(JOURNAL)));
  w.stored(JOURNAL + 8, size).set(at);
  w.cell(CELL.journalSize).set(add(size, JOURNAL_ENTRY_BYTES));
}

function lanesOf(values: readonly number[]): Code {
  return i8x16.constant(new Uint8Array(Uint16Array.from(values).buffer));
}

/** Copies the catenation of two texts in upper case, as far as `length`, and gives its hash. */
function hashName(w: Writer, to: Integer, head: Text, tail: Text, length: Integer): Integer {
  // The two meet in registers: a vector loaded from a catenation would have to wait for each store that made it.
  const behindTail = w.let(sub(i32.select(tail.length, tail.at, to), head.length));
  w.require(i32.geS(behindTail, 0));
  const [hash, done] = [w.let(0), w.let(0)];
  w.while(i32.ltS(done, length), () => {
    const [first, second] = [0, LANES].map((offset) => {
      const weights = HASH.weights.slice(offset, offset + LANES);
      const lanes = w.let(lanesOf(weights.map((_, lane) => offset + lane)), V128);
      const isBefore = (end: Integer): Integer => i16x8.ltS(lanes, v128.splat(sub(end, done)));
      const [inHead, inTail] = [head.at, behindTail].map((at) => vectorAt(add(at, done), offset));
      const joined = i16x8.blend(isBefore(head.length), inHead, inTail);
      const codes = w.let(v128.and(shifted(w, joined, TO_UPPER_CASE), isBefore(length)), V128);
      w.emit(v128.store(bytesOf(add(to, done)), codes, 2 * offset));
      return i16x8.dot(codes, lanesOf(weights));
    });
    const sums = w.let(i16x8.addPairs(first, second), V128);
    hash.set([0, 1, 2, 3].reduce((sum, pair) => add(sum, i16x8.pairAt(sums, pair)), i32.mul(hash, HASH.multiplier)));
    w.increase(done, 2 * LANES);
  });
  return hash;
}

/** The address of the variable that two texts name, or 0. It leaves the name and its bucket for `makeVariable`. */
export const findVariable: Routine = (w, head, headLength, tail, tailLength) => {
  const name = w.address(SOUGHT_NAME) / 2;
  headLength.set(least(headLength, LONGEST_NAME));
  const length = w.let(least(add(headLength, tailLength), LONGEST_NAME));
  const hash = hashName(w, name, textAt(head, headLength), textAt(tail, tailLength), length);
  w.require(i32.geS(w.cell(CELL.buckets), 0));
  const link = w.let(add(w.cell(CELL.buckets), i32.mul(i32.and(hash, HASH.bucketCount - 1), WORD_LENGTH)));
  w.cell(CELL.bucket).set(link);
  w.cell(CELL.nameLength).set(length);

  w.loop((again) => {
    const address = w.let(loadWord(link));
    w.returnIf(i32.eqz(address), 0);
    link.set(locate(w, address, VARIABLE.name));
    w.when(i32.eq(characterAt(link, VARIABLE.nameLength), length), () => {
      const held = add(locate(w, address, add(length, VARIABLE.name)), VARIABLE.name);
      w.returnIf(i32.eq(commonLength(w, held, name, length), length), address);
    });
    step(w);
    w.goTo(again);
  });
  return 0;
};

/** The same, for a variable that is made if there is none. */
export const obtainVariable: Routine = (w, head, headLength, tail, tailLength) => {
  const address = w.call(findVariable, head, headLength, tail, tailLength);
  w.returnIf(address, address);
  return w.callHost(makeVariable);
};

function ifNamed(w: Writer, address: Integer, write: (slot: Slot) => Integer): void {
  w.when(i32.geU(w.cell(CELL.lastNamed), address), () =>
    w.return(write(slotOf(w, w.let(i32.divU(address, NAMED_SIZE))))),
  );
}

/** The value at an address, with its length in the cell. Address 0 reads slot 0, which is null. */
export const fetchVariable: Routine = (w, address, recordStart, recordEnd) => {
  const give = (at: Integer, length: Integer): Integer => {
    w.cell(CELL.length).set(length);
    return at;
  };
  ifNamed(w, address, (slot) => give(slot.at, slot.length));
  const variable = locate(w, address, VARIABLE.name);
  const holds = w.let(characterAt(variable, VARIABLE.holds));
  const amount = w.let(loadWord(variable, VARIABLE.amount));
  w.when(i32.eq(holds, HOLDS.number), () => w.return(give(amount, NUMBER)));
  const place = w.let(loadWord(variable, VARIABLE.place));
  // The expression may go on to change the variable, and so free its text.
  w.when(i32.eq(holds, HOLDS.text), () =>
    w.return(give(duplicate(w, textAt(locate(w, place, amount), amount)).at, amount)),
  );
  // What was matched in an earlier record of the request is null now.
  w.increase(place, w.cell(CELL.inputStart));
  w.when(all(i32.eq(holds, HOLDS.match), i32.geS(place, recordStart)), () => {
    w.require(all(i32.geS(amount, 0), i32.leS(amount, sub(recordEnd, place))));
    w.return(give(place, amount));
  });
  return give(0, 0);
};

export const assignVariable: Routine = (w, address, at, length) => {
  ifNamed(w, address, (slot) => {
    assignSlot(w, slot, at, length);
    return 0;
  });
  const variable = locate(w, address, VARIABLE.name);
  w.when(all(i32.eq(length, NUMBER), i32.eq(characterAt(variable, VARIABLE.holds), HOLDS.number)), () => {
    saveWord(w, add(variable, VARIABLE.amount));
    storeWord(w, variable, VARIABLE.amount, at);
    w.return(0);
  });
  return w.callHost(assignInHeap, address, at, length);
};

export const assignMatchedVariable: Routine = (w, address, at, length) => {
  ifNamed(w, address, (slot) => {
    setSlot(slot, at, length, 1);
    return 0;
  });
  const variable = locate(w, address, VARIABLE.name);
  w.when(i32.ne(characterAt(variable, VARIABLE.holds), HOLDS.match), () => w.callHost(beginMatch, address));
  storeWord(w, variable, VARIABLE.amount, length);
  storeWord(w, variable, VARIABLE.place, w.let(sub(at, w.cell(CELL.inputStart))));
  return 0;
};
