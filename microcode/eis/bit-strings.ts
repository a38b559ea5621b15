/** Boolean combinations and comparisons of bit strings. */

import type { Cpu, Handlers } from '../cpu.js';
import { READ, WRITE } from '../hardware.js';
import { noteTruncation } from './character-strings.js';
import { bitOperand } from './descriptors.js';

const fillBit = (cpu: Cpu): number => cpu.instructionUpper >> 17;

/** Combines string 1 with string 2 by the truth table in bits 5-8 of the instruction. */
function combine(cpu: Cpu, reverse: boolean, stores: boolean): void {
  const source = bitOperand(cpu, 1);
  const target = bitOperand(cpu, 2);
  const count = Math.min(source.length, target.length);
  source.check(cpu, READ, reverse ? source.length - count : 0, count);
  target.check(cpu, READ, 0, target.length);
  if (stores) target.check(cpu, WRITE, 0, target.length);
  noteTruncation(cpu, source.length > count);

  const truthTable = cpu.instructionUpper >> 9;
  let anyBits = 0;
  for (let i = 0; i < target.length; i++) {
    const place = reverse ? target.length - 1 - i : i;
    const bit = i < count ? source.get(cpu, reverse ? source.length - 1 - i : i) : fillBit(cpu);
    const result = (truthTable >> (3 - 2 * bit - target.get(cpu, place))) & 1;
    if (stores) target.set(cpu, place, result);
    anyBits |= result;
  }
  cpu.zero = anyBits === 0;
}

export const BIT_STRINGS: Handlers = {
  csl: (cpu) => combine(cpu, false, true),
  csr: (cpu) => combine(cpu, true, true),
  sztl: (cpu) => combine(cpu, false, false),
  sztr: (cpu) => combine(cpu, true, false),
  cmpb(cpu) {
    const left = bitOperand(cpu, 1);
    const right = bitOperand(cpu, 2);
    let difference = 0;
    for (let i = 0; difference === 0 && (i < left.length || i < right.length); i++) {
      const first = i < left.length ? left.get(cpu, i) : fillBit(cpu);
      difference = first - (i < right.length ? right.get(cpu, i) : fillBit(cpu));
    }
    cpu.zero = difference === 0;
    cpu.carry = difference >= 0;
  },
};
