/** Translates moves, comparisons and scans of 9-bit strings: checks in line, then a call of a string routine. */

import { MF } from '../../../microcode/eis/descriptors.js';
import { READ, WRITE } from '../../../microcode/hardware.js';
import { POINTER_FLAG, REGISTER, REGISTER_MASK } from '../../../microcode/tags.js';
import {
  branch,
  branchIf,
  END,
  I32,
  i32,
  i64,
  Label,
  loop,
  minimum,
  open,
  type Value,
  when,
} from '../../../microcode/wasm/code.js';
import type { BlockBuilder } from '../block.js';
import { CARRY, TALLY_RUNOUT, TRUNCATION } from '../cells.js';
import { setZeroUnless } from '../indicators.js';
import {
  type Address,
  baseOf,
  type DataAccess,
  isDirect,
  limitOf,
  locate,
  type Origin,
  registerCount,
  startAddress,
  type Translator,
  type Translators,
  unwrappedWordOf,
} from '../operands.js';
import type { Place } from '../place.js';
import type { Instruction } from '../source.js';
import { callRoutine, type RoutineName } from '../string-routines.js';
import { isWatched } from '../windows.js';
import { signExtend } from '../words.js';
import { checkTruncation, fieldOf, isPlain, lengthOf, readDescriptor, type Text } from './descriptors.js';

const TYPE_FIELD = 0o60000;
const CHARACTER_MASK = 2 ** 20 - 1;
const TABLE_LENGTH = 512;

const fillOf = (b: BlockBuilder): number => b.instruction.upper >> 9;
const searches = ({ opcode }: Instruction): boolean => opcode.family.startsWith('sc');

function isPlainString(instruction: Instruction, number: number): boolean {
  const isLiteral = (fieldOf(instruction, number) & (MF.indirect | REGISTER_MASK)) === REGISTER.du;
  if (number === 2 && searches(instruction) && isLiteral) return true;
  return isPlain(instruction, number) && (instruction.descriptors[number - 1].lower & TYPE_FIELD) === 0;
}

export function canTranslateStrings(instruction: Instruction): boolean {
  const strings = instruction.opcode.family.startsWith('tct') ? 1 : 2;
  return instruction.descriptors.every(({ lower }, index) =>
    index < strings ? isPlainString(instruction, index + 1) : !isDirect(lower & REGISTER_MASK),
  );
}

/** The number within its segment of the character at an address, before it is cut to size. */
function characterOf(b: BlockBuilder, address: Address, countsBit: boolean): Value {
  const { origin, offset, index = 0 } = address;
  if (origin.kind !== 'register' || !countsBit) return i32.shl(unwrappedWordOf(b, address), 2);
  return i32.add(b.get(origin.pointer.character), i32.shl(i32.add(index, offset), 2));
}

/** A string of characters starts at a byte address. */
function checkString(b: BlockBuilder, origin: Origin, character: Value, length: Value, access: DataAccess): Text {
  const first = b.hold(i32.and(character, CHARACTER_MASK));
  b.bailIf(i32.gtU(i32.add(first, length), i32.shl(limitOf(b, origin, access), 2)));
  return { start: b.hold(i32.add(i32.shl(baseOf(b, origin), 3), i32.shl(first, 1))), length };
}

export function stringOperand(b: BlockBuilder, number: number, access: DataAccess, fixedLength?: number): Text {
  const { address, register, lower } = readDescriptor(b, number);
  const character = i32.add(i32.add(characterOf(b, address, true), lower >> 16), registerCount(b, register));
  return checkString(b, address.origin, character, fixedLength ?? lengthOf(b, number), access);
}

function argument(b: BlockBuilder, number: number): Address {
  const { upper, lower } = b.instruction.descriptors[number - 1];
  return startAddress(b, upper, (lower & POINTER_FLAG) !== 0, lower & REGISTER_MASK);
}

function tableAt(b: BlockBuilder, number: number): Value {
  const address = argument(b, number);
  return checkString(b, address.origin, characterOf(b, address, false), TABLE_LENGTH, READ).start;
}

/** Checks both strings of a move, has `perform` move them or bail out, and sets the truncation indicator. */
function move(perform: (b: BlockBuilder, source: Text, target: Text) => void): Translator {
  return (b) => {
    const source = stringOperand(b, 1, READ);
    const target = stringOperand(b, 2, WRITE);
    const truncated = checkTruncation(b, source, target);
    perform(b, source, target);
    b.write([]);
    b.set(TRUNCATION, truncated);
  };
}

function moveWith(routine: RoutineName, b: BlockBuilder, source: Text, target: Text, ...more: Value[]): void {
  b.bailIf(callRoutine(routine, target.start, target.length, source.start, source.length, fillOf(b), ...more));
}

function moveCharacter(b: BlockBuilder, source: Text, target: Text): void {
  b.bailIf(isWatched(i32.shrU(target.start, 3), 0, 1));
  b.emit(i32.store16(target.start, source.length === 0 ? fillOf(b) : i32.load16(source.start)));
}

/** Stores at argument 3 how many of `places` a scan passed over. */
function reportScan(b: BlockBuilder, result: Place, passed: Value, places: Value, entry: Value = 0): void {
  result.setWord(b.holdWide(i64.or(i64.extendU(passed), signExtend(i64.shl(i64.extendU(entry), 27)))));
  b.set(TALLY_RUNOUT, i32.geU(passed, places));
}

/** The one or two characters that `scm` or `scd` looks for. */
function soughtCharacters(b: BlockBuilder, count: number): Value[] {
  if ((fieldOf(b.instruction, 2) & REGISTER_MASK) === REGISTER.du) {
    const { upper } = b.instruction.descriptors[1];
    return [upper >> 9, upper & 0o777].slice(0, count);
  }
  const { start } = stringOperand(b, 2, READ, count);
  return [i32.load16(start), i32.load16(start, 2)].slice(0, count);
}

function scanForCharacter(routine: RoutineName): Translator {
  return (b) => {
    const { start, length } = stringOperand(b, 1, READ);
    const [sought] = soughtCharacters(b, 1);
    const result = locate(b, argument(b, 3), WRITE);
    reportScan(b, result, b.hold(callRoutine(routine, start, length, sought, fillOf(b))), length);
  };
}

function scanForPair(routine: RoutineName): Translator {
  return (b) => {
    const { start, length } = stringOperand(b, 1, READ);
    const sought = soughtCharacters(b, 2);
    const result = locate(b, argument(b, 3), WRITE);
    const places = b.hold(i32.sub(length, minimum(length, 1)));
    reportScan(b, result, b.hold(callRoutine(routine, start, places, ...sought)), places);
  };
}

/** The difference at the first place where the strings differ. Most differ at once, and so need no call. */
function compare(b: BlockBuilder, left: Text, right: Text): Value {
  const difference = b.temporary(I32);
  b.emit(difference.set(i32.sub(i32.load16(left.start), i32.load16(right.start))));
  if (left.length === 1 && right.length === 1) return difference.get;
  const decided = new Label();
  b.emit([
    open(decided),
    when(left.length, when(right.length, branchIf(difference.get, decided))),
    difference.set(callRoutine('compare', left.start, left.length, right.start, right.length, fillOf(b))),
    END,
  ]);
  return difference.get;
}

/** Scans are mostly short, so this one goes in line. */
function scanInTable(b: BlockBuilder, isFromRight: boolean): void {
  const { start, length } = stringOperand(b, 1, READ);
  const table = tableAt(b, 2);
  const result = locate(b, argument(b, 3), WRITE);
  const [passed, entry] = [b.temporary(I32), b.temporary(I32)];
  const done = new Label();
  const place = isFromRight ? i32.sub(i32.sub(length, 1), passed.get) : passed.get;
  const step = [
    branchIf(i32.geU(passed.get, length), done),
    entry.set(i32.load16(i32.add(table, i32.shl(i32.load16(i32.add(start, i32.shl(place, 1))), 1)))),
    branchIf(entry.get, done),
    passed.set(i32.add(passed.get, 1)),
  ];
  const again = new Label();
  b.emit([passed.set(0), entry.set(0), open(done), loop(again, step, branch(again)), END]);
  reportScan(b, result, passed.get, length, entry.get);
}

export const STRINGS: Translators = {
  mlr: move((b, source, target) => {
    if (target.length === 1 && typeof source.length === 'number') moveCharacter(b, source, target);
    else moveWith('moveFromLeft', b, source, target);
  }),
  mrl: move((b, source, target) => moveWith('moveFromRight', b, source, target)),
  mvt: move((b, source, target) => moveWith('translate', b, source, target, tableAt(b, 3))),
  cmpc(b) {
    const left = stringOperand(b, 1, READ);
    const right = stringOperand(b, 2, READ);
    const difference = compare(b, left, right);
    setZeroUnless(b, i32.ne(difference, 0));
    b.set(CARRY, i32.geS(difference, 0));
  },
  scm: scanForCharacter('findCharacter'),
  scmr: scanForCharacter('findLastCharacter'),
  scd: scanForPair('findPair'),
  scdr: scanForPair('findLastPair'),
  tct: (b) => scanInTable(b, false),
  tctr: (b) => scanInTable(b, true),
};
