/** Translates `btd` and `dtb` for the usual operands: 9-bit digits, and fixed lengths whose values fit 63 bits. */

import { MF } from '../../../microcode/eis/descriptors.js';
import { READ, WRITE } from '../../../microcode/hardware.js';
import { I64, i32, i64, type Value } from '../../../microcode/wasm/code.js';
import type { BlockBuilder } from '../block.js';
import { test } from '../indicators.js';
import type { Translators } from '../operands.js';
import type { Instruction } from '../source.js';
import { callRoutine } from '../string-routines.js';
import { fieldOf, isPlain, type Text } from './descriptors.js';
import { stringOperand } from './strings.js';

const MOST_BYTES = 7;
const MOST_DIGITS = 18;
const SIGN = { floating: 0, leading: 1, trailing: 2, none: 3 } as const;
/** The bits of a numeric descriptor that ask for 4-bit digits or a scale. */
const UNUSUAL = 0o47700;
const MINUS_DIGIT = 0o15;

const lengthOf = ({ descriptors }: Instruction, number: number): number => descriptors[number - 1].lower & 0o77;

/** Where the sign and the digits of a decimal operand lie, as byte offsets. */
function layoutOf(instruction: Instruction, number: number) {
  const sign = (instruction.descriptors[number - 1].lower >> 12) & 3;
  const count = lengthOf(instruction, number) - (sign === SIGN.none ? 0 : 1);
  const digits = Array.from({ length: count }, (_, index) => 2 * index + (sign === SIGN.leading ? 2 : 0));
  return { sign, digits, signAt: sign === SIGN.leading ? 0 : 2 * count };
}

export function canTranslateConversion(instruction: Instruction): boolean {
  const [binary, decimal] = instruction.opcode.family === 'btd' ? [1, 2] : [2, 1];
  const { sign, digits } = layoutOf(instruction, decimal);
  const bytes = lengthOf(instruction, binary);
  return (
    [1, 2].every((number) => isPlain(instruction, number) && !(fieldOf(instruction, number) & MF.registerLength)) &&
    (instruction.descriptors[decimal - 1].lower & UNUSUAL) === 0 &&
    sign !== SIGN.floating &&
    digits.length >= 1 &&
    digits.length <= MOST_DIGITS &&
    bytes >= 1 &&
    bytes <= MOST_BYTES
  );
}

function operands(b: BlockBuilder): [Text, Text] {
  const source = stringOperand(b, 1, READ, lengthOf(b.instruction, 1));
  const target = stringOperand(b, 2, WRITE, lengthOf(b.instruction, 2));
  const last = i32.add(target.start, 2 * (target.length as number) - 1);
  b.bailIf(callRoutine('isAnyWatched', i32.shrU(target.start, 3), i32.shrU(last, 3)));
  return [source, target];
}

const asSigned = (value: Value, bytes: number): Value => i64.shrS(i64.shl(value, 64 - 9 * bytes), 64 - 9 * bytes);
const negatedIf = (condition: Value, value: Value): Value => i64.select(condition, i64.sub(0, value), value);

export const CONVERSIONS: Translators = {
  btd(b) {
    const [binary, decimal] = operands(b);
    const { sign, digits, signAt } = layoutOf(b.instruction, 2);
    let bits: Value = 0;
    for (let index = 0; index < (binary.length as number); index++) {
      bits = i64.or(i64.shl(bits, 9), i64.extendU(i32.load16(binary.start, 2 * index)));
    }
    const value = b.holdWide(asSigned(bits, binary.length as number));
    const [rest, tens] = [b.temporary(I64), b.temporary(I64)];
    b.emit(rest.set(negatedIf(i64.ltS(value, 0), value)));
    b.bailIf(i64.geU(rest.get, 10n ** BigInt(digits.length)));
    for (const offset of digits.toReversed()) {
      const digit = i32.wrap(i64.sub(rest.get, i64.mul(tens.get, 10)));
      b.emit([
        tens.set(i64.divS(rest.get, 10)),
        i32.store16(decimal.start, i32.add(digit, 0o60), offset),
        rest.set(tens.get),
      ]);
    }
    const signCharacter = i32.select(i64.ltS(value, 0), '-'.charCodeAt(0), '+'.charCodeAt(0));
    b.write(sign === SIGN.none ? [] : i32.store16(decimal.start, signCharacter, signAt));
    test(b, value);
  },
  dtb(b) {
    const [decimal, binary] = operands(b);
    const { sign, digits, signAt } = layoutOf(b.instruction, 1);
    const bytes = binary.length as number;
    const digitAt = (offset: number): Value => i32.and(i32.load16(decimal.start, offset), 0o17);
    let magnitude: Value = 0;
    for (const offset of digits) {
      const digit = b.hold(digitAt(offset));
      b.bailIf(i32.gtU(digit, 9));
      magnitude = i64.add(i64.mul(magnitude, 10), i64.extendU(digit));
    }
    if (sign !== SIGN.none) b.bailIf(i32.ltU(digitAt(signAt), 10));
    const isNegative = sign === SIGN.none ? 0 : i32.eq(digitAt(signAt), MINUS_DIGIT);
    const value = b.holdWide(negatedIf(isNegative, b.holdWide(magnitude)));
    b.bailIf(i64.ne(asSigned(value, bytes), value));
    for (let index = 0; index < bytes; index++) {
      b.write(i32.store16(binary.start, i32.and(i32.wrap(i64.shrS(value, 9 * (bytes - 1 - index))), 0o777), 2 * index));
    }
    test(b, value);
  },
};
