/** Translates the instructions on bit strings: in line if they are short and of fixed length, else by a routine. */

import { READ, WRITE } from '../../../microcode/hardware.js';
import { REGISTER } from '../../../microcode/tags.js';
import { i32, i64, type Value, when } from '../../../microcode/wasm/code.js';
import { type BitSource, CHUNK_BITS, Chunks } from '../bit-chunks.js';
import type { BlockBuilder } from '../block.js';
import { A, CARRY, Q, TRUNCATION } from '../cells.js';
import { setZeroUnless } from '../indicators.js';
import {
  baseOf,
  bitOf,
  type DataAccess,
  limitOf,
  registerCount,
  type Translator,
  type Translators,
  wordOf,
} from '../operands.js';
import type { Instruction } from '../source.js';
import { callRoutine } from '../string-routines.js';
import { isWatched } from '../windows.js';
import { checkTruncation, isPlain, lengthOf, readDescriptor, type Text } from './descriptors.js';

/** A string no longer than this lies in at most two words, and is done in at most two chunks. */
const SHORT = 36;
/** No offset that is within reach needs more bits than these. */
const OFFSET_LIMIT = 2 ** 24;

const bitField = (lower: number): number => (lower >> 12) & 0o17;
const fillOf = (b: BlockBuilder): number => b.instruction.upper >> 17;
const isShort = ({ length }: Text): boolean => typeof length === 'number' && length <= SHORT;

export function canTranslateBitStrings(instruction: Instruction): boolean {
  return instruction.descriptors.every(({ lower }, index) => isPlain(instruction, index + 1) && bitField(lower) <= 8);
}

function bitOperand(b: BlockBuilder, number: number, accesses: readonly DataAccess[]): Text {
  const { address, register, lower } = readDescriptor(b, number);
  if (register === REGISTER.al || register === REGISTER.ql) {
    b.bailIf(i64.geU(b.get(register === REGISTER.al ? A : Q), OFFSET_LIMIT));
  }
  const length = lengthOf(b, number);
  const offset = i32.add(
    i32.add(registerCount(b, register), bitOf(b, address.origin)),
    (lower >> 16) * 9 + bitField(lower),
  );
  const first = b.hold(i32.add(i32.mul(wordOf(b, address), 36), offset));
  for (const access of accesses)
    b.bailIf(i32.gtU(i32.add(first, length), i32.mul(limitOf(b, address.origin, access), 36)));
  return { start: b.hold(i32.add(i32.mul(baseOf(b, address.origin), 36), first)), length };
}

/** Chunks are not done in the order of bits, so a store that could be read again is left to the microcode. */
function checkStore(b: BlockBuilder, source: Text, aligned: Value, target: Text): void {
  if (source.length !== 0) {
    const meets = i32.ltU(
      i32.sub(i32.add(target.start, target.length), source.start),
      i32.add(source.length, target.length),
    );
    b.bailIf(i32.and(meets, i32.ne(aligned, target.start)));
  }
  const firstWord = i32.divU(target.start, 36);
  const lastWord = i32.divU(i32.add(target.start, i32.sub(target.length, 1)), 36);
  if (isShort(target)) {
    if (target.length !== 0) b.bailIf(isWatched(firstWord, 0, 1));
    if ((target.length as number) > 1) b.bailIf(isWatched(lastWord, 0, 1));
  } else {
    b.emit(when(target.length, b.bailCode(callRoutine('isAnyWatched', firstWord, lastWord))));
  }
}

function combine(isFromRight: boolean, stores: boolean): Translator {
  return (b) => {
    const source = bitOperand(b, 1, [READ]);
    const target = bitOperand(b, 2, stores ? [READ, WRITE] : [READ]);
    const truncated = checkTruncation(b, source, target);
    // From the right, the strings line up at their ends.
    const first = isFromRight ? b.hold(i32.sub(target.length, source.length)) : 0;
    if (isFromRight) b.bailIf(i32.ltU(source.start, CHUNK_BITS));
    const start = b.hold(i32.sub(source.start, first));
    if (stores) checkStore(b, source, start, target);
    const bits: BitSource = { start, first, end: b.hold(i32.add(first, source.length)), fill: fillOf(b) };
    const table = (b.instruction.upper >> 9) & 0o17;
    let anyBits: Value;
    if (isShort(target)) {
      const chunks = new Chunks((type) => b.temporary(type));
      b.emit(chunks.outcome.set(0));
      for (let offset = 0; offset < (target.length as number); offset += CHUNK_BITS) {
        b.emit(chunks.combine(bits, target.start, target.length, offset, table, stores));
      }
      anyBits = chunks.outcome.get;
    } else {
      const operands = [target.start, target.length, start, first, bits.end, table | (fillOf(b) << 4)];
      anyBits = b.hold(callRoutine(stores ? 'combineBits' : 'testBits', ...operands));
    }
    if (stores) b.write([]);
    setZeroUnless(b, i32.ne(anyBits, 0));
    b.set(TRUNCATION, truncated);
  };
}

function compare(b: BlockBuilder, left: Text, right: Text): Value {
  if (!isShort(left) || !isShort(right)) {
    return b.hold(callRoutine('compareBits', left.start, left.length, right.start, right.length, fillOf(b)));
  }
  const chunks = new Chunks((type) => b.temporary(type));
  const [first, second] = [left, right].map(({ start, length }) => ({ start, first: 0, end: length, fill: fillOf(b) }));
  b.emit(chunks.compare(first, second, 0));
  if (Math.max(left.length as number, right.length as number) > CHUNK_BITS) {
    b.emit(when(i32.eqz(chunks.outcome.get), chunks.compare(first, second, CHUNK_BITS)));
  }
  return chunks.outcome.get;
}

export const BIT_STRINGS: Translators = {
  csl: combine(false, true),
  csr: combine(true, true),
  sztl: combine(false, false),
  sztr: combine(true, false),
  cmpb(b) {
    const difference = compare(b, bitOperand(b, 1, [READ]), bitOperand(b, 2, [READ]));
    setZeroUnless(b, i32.ne(difference, 0));
    b.set(CARRY, i32.geS(difference, 0));
  },
};
