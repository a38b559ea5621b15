/** Multiplication and division, of integers and of fractions. */

import type { Cpu, Handlers } from '../cpu.js';
import { Fault } from '../faults.js';
import { SIGN_BIT, signed, unsigned, WORD_MODULUS } from '../word.js';

function loadProduct(cpu: Cpu, left: number, right: number): void {
  const product = left * right;
  if (Number.isSafeInteger(product)) {
    const high = Math.floor(product / WORD_MODULUS);
    cpu.loadAq(unsigned(high), unsigned(product - high * WORD_MODULUS));
  } else {
    const exact = BigInt(left) * BigInt(right);
    cpu.loadAq(Number(BigInt.asUintN(36, exact >> 36n)), Number(BigInt.asUintN(36, exact)));
  }
}

/** Division by zero gives no number, and fails this too. */
function checkQuotient(quotient: number): number {
  if (!(Math.abs(quotient) < SIGN_BIT)) throw new Fault('divide_check');
  return quotient;
}

export const MULTIPLICATION: Handlers = {
  mpy: (cpu) => loadProduct(cpu, signed(cpu.q), signed(cpu.read())),
  mpf(cpu) {
    const operand = cpu.read();
    if (operand === SIGN_BIT && cpu.a === SIGN_BIT) cpu.signalOverflow();
    loadProduct(cpu, 2 * signed(cpu.a), signed(operand));
  },
  div(cpu) {
    const dividend = signed(cpu.q);
    const divisor = signed(cpu.read());
    const quotient = checkQuotient(Math.trunc(dividend / divisor));
    cpu.a = unsigned(dividend - quotient * divisor);
    cpu.q = cpu.test(unsigned(quotient));
  },
  dvf(cpu) {
    const divisor = BigInt(signed(cpu.read()));
    if (divisor === 0n) throw new Fault('divide_check');
    const dividend = ((BigInt(signed(cpu.a)) << 36n) | BigInt(cpu.q)) >> 1n;
    const quotient = checkQuotient(Number(dividend / divisor));
    cpu.a = cpu.test(unsigned(quotient));
    cpu.q = unsigned(Number(dividend % divisor));
  },
};
