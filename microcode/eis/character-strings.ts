/** Moves, comparisons and scans of character strings. */

import type { Cpu, Handlers } from '../cpu.js';
import { Fault } from '../faults.js';
import { READ, WRITE } from '../hardware.js';
import { INDICATOR } from '../registers.js';
import { join } from '../word.js';
import { argumentOperand, characterOperand, soughtCharacters } from './descriptors.js';
import { NO_SPAN, type Operand } from './operand.js';

const TABLE_LENGTH = 512;
/** Below this many characters a loop is quicker than a call of a typed array's method. */
const SHORT = 24;
/** Bit 9 of the instruction asks for a fault on truncation. */
export const TRUNCATION_FAULT_FLAG = 0o400;

/** The fill character or mask in bits 0-8 of the instruction. */
const fillOf = (cpu: Cpu): number => cpu.instructionUpper >> 9;

/** Sets the truncation indicator or raises its fault. Call it after the checks of a move, and before the move. */
export function noteTruncation(cpu: Cpu, truncated: boolean): void {
  const faults = (cpu.instructionUpper & TRUNCATION_FAULT_FLAG) !== 0 && !cpu.isOn(INDICATOR.overflowMask);
  if (truncated && faults) throw new Fault('overflow');
  cpu.turn(INDICATOR.truncation, truncated);
}

/** Moves a character at a time, starting from the left or from the right, through a table if there is one. */
function moveSlowly(cpu: Cpu, source: Operand, target: Operand, reverse: boolean, table?: Operand): void {
  const count = Math.min(source.length, target.length);
  const characterAt = (i: number): number => {
    const character = i < count ? source.get(cpu, reverse ? source.length - 1 - i : i) : fillOf(cpu);
    return table === undefined ? character : table.get(cpu, character & ((1 << source.size) - 1));
  };
  source.check(cpu, READ, reverse ? source.length - count : 0, count);
  target.check(cpu, WRITE, 0, target.length);
  // A table need be no longer than the entries used, so translate first: nothing may fault once the move begins.
  const translated = table && Array.from({ length: target.length }, (_, i) => characterAt(i));
  noteTruncation(cpu, source.length > count);
  for (let i = 0; i < target.length; i++) {
    target.set(cpu, reverse ? target.length - 1 - i : i, translated ? translated[i] : characterAt(i));
  }
}

function move(cpu: Cpu, reverse: boolean): void {
  const source = characterOperand(cpu, 1);
  const target = characterOperand(cpu, 2);
  const count = Math.min(source.length, target.length);
  const sourceStart = source.span(cpu, READ, reverse ? source.length : count);
  const start = target.span(cpu, WRITE, target.length);
  if (sourceStart === NO_SPAN || start === NO_SPAN) {
    moveSlowly(cpu, source, target, reverse);
    return;
  }
  noteTruncation(cpu, source.length > count);
  const { characters } = cpu.store;
  const padding = target.length - count;
  const from = reverse ? sourceStart + source.length - count : sourceStart;
  const to = reverse ? start + padding : start;
  const rereads = (reverse ? to < from : to > from) && Math.abs(to - from) < count;
  if (count >= SHORT && !rereads) characters.copyWithin(to, from, from + count);
  else if (reverse) for (let i = count - 1; i >= 0; i--) characters[to + i] = characters[from + i];
  else for (let i = 0; i < count; i++) characters[to + i] = characters[from + i];
  const padStart = reverse ? start : start + count;
  if (padding >= SHORT) characters.fill(fillOf(cpu), padStart, padStart + padding);
  else for (let i = 0; i < padding; i++) characters[padStart + i] = fillOf(cpu);
  if (target.length > 0) cpu.store.noteWrite(start >> 2, (target.first + target.length + 3) >> 2);
}

function translate(cpu: Cpu): void {
  const source = characterOperand(cpu, 1);
  const target = characterOperand(cpu, 2);
  const table = argumentOperand(cpu, 3, TABLE_LENGTH);
  const { length } = target;
  const count = Math.min(source.length, length);
  const from = source.span(cpu, READ, count);
  const to = target.span(cpu, WRITE, length);
  const entries = table.span(cpu, READ, TABLE_LENGTH);
  const rereads = (to > from && to < from + count) || (to < entries + TABLE_LENGTH && entries < to + length);
  if (from === NO_SPAN || to === NO_SPAN || entries === NO_SPAN || rereads) {
    moveSlowly(cpu, source, target, false, table);
    return;
  }
  noteTruncation(cpu, source.length > count);
  const { characters } = cpu.store;
  for (let i = 0; i < length; i++)
    characters[to + i] = characters[entries + (i < count ? characters[from + i] : fillOf(cpu))];
  if (length > 0) cpu.store.noteWrite(to >> 2, (target.first + length + 3) >> 2);
}

/** The difference at the first place where two strings differ, or 0. */
function compare(cpu: Cpu, left: Operand, right: Operand): number {
  const fill = fillOf(cpu) & ((1 << left.size) - 1);
  const leftLength = left.length;
  const rightLength = right.length;
  const leftStart = left.span(cpu, READ, leftLength);
  const rightStart = right.span(cpu, READ, rightLength);
  const { characters } = cpu.store;
  for (let i = 0; i < leftLength || i < rightLength; i++) {
    const first = i >= leftLength ? fill : leftStart === NO_SPAN ? left.get(cpu, i) : characters[leftStart + i];
    const second = i >= rightLength ? fill : rightStart === NO_SPAN ? right.get(cpu, i) : characters[rightStart + i];
    if (first !== second) return first - second;
  }
  return 0;
}

/** Stores at argument 3 how many characters a scan passed over, with a table's entry in bits 0-8. */
function reportScan(cpu: Cpu, result: Operand, passed: number, found: boolean, entry: number): void {
  cpu.store.writeWord(result.locate(cpu, WRITE, result.word), join(entry << 9, 0) + passed);
  cpu.turn(INDICATOR.tallyRunout, !found);
}

function scanForCharacter(cpu: Cpu, reverse: boolean): void {
  const string = characterOperand(cpu, 1);
  const sought = soughtCharacters(cpu, string.size, 1);
  const result = argumentOperand(cpu, 3, 4);
  const { length } = string;
  const { characters } = cpu.store;
  const start = string.span(cpu, READ, length);
  const compared = ~fillOf(cpu);
  let passed = 0;
  for (; passed < length; passed++) {
    const i = reverse ? length - 1 - passed : passed;
    if ((((start === NO_SPAN ? string.get(cpu, i) : characters[start + i]) ^ sought) & compared) === 0) break;
  }
  reportScan(cpu, result, passed, passed < length, 0);
}

function scanForPair(cpu: Cpu, reverse: boolean): void {
  const string = characterOperand(cpu, 1);
  const sought = soughtCharacters(cpu, string.size, 2);
  const result = argumentOperand(cpu, 3, 4);
  const places = Math.max(string.length - 1, 0);
  const { characters } = cpu.store;
  const start = string.span(cpu, READ, string.length);
  let passed = 0;
  for (; passed < places; passed++) {
    const i = reverse ? places - 1 - passed : passed;
    const first = start === NO_SPAN ? string.get(cpu, i) : characters[start + i];
    const second = start === NO_SPAN ? string.get(cpu, i + 1) : characters[start + i + 1];
    if (((first << string.size) | second) === sought) break;
  }
  reportScan(cpu, result, passed, passed < places, 0);
}

function scanWithTable(cpu: Cpu, reverse: boolean): void {
  const string = characterOperand(cpu, 1);
  const table = argumentOperand(cpu, 2, TABLE_LENGTH);
  const result = argumentOperand(cpu, 3, 4);
  const { length } = string;
  const { characters } = cpu.store;
  const start = string.span(cpu, READ, length);
  const tableStart = table.span(cpu, READ, TABLE_LENGTH);
  let passed = 0;
  let entry = 0;
  for (; passed < length; passed++) {
    const i = reverse ? length - 1 - passed : passed;
    const character = start === NO_SPAN ? string.get(cpu, i) : characters[start + i];
    entry = tableStart === NO_SPAN ? table.get(cpu, character) : characters[tableStart + character];
    if (entry !== 0) break;
  }
  reportScan(cpu, result, passed, entry !== 0, entry);
}

export const CHARACTER_STRINGS: Handlers = {
  mlr: (cpu) => move(cpu, false),
  mrl: (cpu) => move(cpu, true),
  mvt: translate,
  cmpc(cpu) {
    const left = characterOperand(cpu, 1);
    const difference = compare(cpu, left, characterOperand(cpu, 2, left.size));
    cpu.zero = difference === 0;
    cpu.carry = difference >= 0;
  },
  scm: (cpu) => scanForCharacter(cpu, false),
  scmr: (cpu) => scanForCharacter(cpu, true),
  scd: (cpu) => scanForPair(cpu, false),
  scdr: (cpu) => scanForPair(cpu, true),
  tct: (cpu) => scanWithTable(cpu, false),
  tctr: (cpu) => scanWithTable(cpu, true),
};
