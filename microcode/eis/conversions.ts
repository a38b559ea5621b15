/** Conversions between binary integers of 1 to 8 bytes and decimal strings. */

import type { Cpu, Handlers } from '../cpu.js';
import { illegalProcedure } from '../faults.js';
import { READ, WRITE } from '../hardware.js';
import { numericOperand } from './descriptors.js';
import type { Operand } from './operand.js';

const SIGN = { floating: 0, leading: 1, trailing: 2, none: 3 } as const;
const PACKED_MINUS = 0o15;
const PACKED_PLUS = 0o14;
const PACKED_OTHER_PLUS = 0o13;
const NO_SIGN = -1;

/** Where the sign and the digits of a decimal string lie. */
interface Layout {
  readonly signAt: number;
  readonly firstDigit: number;
  readonly digits: number;
}

function layoutOf({ descriptor, length }: Operand): Layout {
  const sign = (descriptor >> 12) & 3;
  const digits = sign === SIGN.none ? length : length - 1;
  const scale = (descriptor >> 6) & 0o77;
  if (sign === SIGN.floating || scale !== 0 || digits < 1) throw illegalProcedure('ill_proc');
  if (sign === SIGN.leading) return { signAt: 0, firstDigit: 1, digits };
  return { signAt: sign === SIGN.trailing ? digits : NO_SIGN, firstDigit: 0, digits };
}

function binaryOperand(cpu: Cpu, number: number): Operand {
  const binary = numericOperand(cpu, number, 9);
  if (binary.length < 1 || binary.length > 8) throw illegalProcedure('ill_proc');
  return binary;
}

function signCharacter(cpu: Cpu, decimal: Operand, negative: boolean): number {
  if (decimal.size === 9) return (negative ? '-' : '+').charCodeAt(0);
  if (negative) return PACKED_MINUS;
  return cpu.instructionUpper & 0o400000 ? PACKED_OTHER_PLUS : PACKED_PLUS;
}

export const CONVERSIONS: Handlers = {
  btd(cpu) {
    const binary = binaryOperand(cpu, 1);
    const decimal = numericOperand(cpu, 2);
    const { signAt, firstDigit, digits } = layoutOf(decimal);
    let value = 0n;
    for (let i = 0; i < binary.length; i++) value = (value << 9n) | BigInt(binary.get(cpu, i));
    value = BigInt.asIntN(9 * binary.length, value);
    const text = `${value < 0n ? -value : value}`.padStart(digits, '0');
    decimal.check(cpu, WRITE, 0, decimal.length);
    if (text.length > digits) cpu.signalOverflow();

    for (let i = 0; i < digits; i++) decimal.set(cpu, firstDigit + i, text.charCodeAt(text.length - digits + i));
    if (signAt !== NO_SIGN) decimal.set(cpu, signAt, signCharacter(cpu, decimal, value < 0n));
    cpu.zero = value === 0n;
    cpu.negative = value < 0n;
  },
  dtb(cpu) {
    const decimal = numericOperand(cpu, 1);
    const binary = binaryOperand(cpu, 2);
    const { signAt, firstDigit, digits } = layoutOf(decimal);
    decimal.check(cpu, READ, 0, decimal.length);
    let value = 0n;
    for (let i = 0; i < digits; i++) {
      const digit = decimal.get(cpu, firstDigit + i) & 0o17;
      if (digit > 9) throw illegalProcedure('ill_dig');
      value = value * 10n + BigInt(digit);
    }
    const sign = signAt === NO_SIGN ? PACKED_PLUS : decimal.get(cpu, signAt) & 0o17;
    if (sign <= 9) throw illegalProcedure('ill_dig');
    if (sign === PACKED_MINUS) value = -value;
    binary.check(cpu, WRITE, 0, binary.length);
    if (BigInt.asIntN(9 * binary.length, value) !== value) cpu.signalOverflow();

    cpu.zero = value === 0n;
    cpu.negative = value < 0n;
    for (let i = binary.length - 1; i >= 0; i--, value >>= 9n) binary.set(cpu, i, Number(value & 0o777n));
  },
};
