/** Boolean combinations and comparisons of bit strings. They go in runs of bits that lie in one word of each string. */

import type { Cpu, Handlers } from '../cpu.js';
import { READ, WRITE } from '../hardware.js';
import { field, withField } from '../word.js';
import { noteTruncation } from './character-strings.js';
import { bitOperand } from './descriptors.js';
import type { Operand } from './operand.js';

const LONGEST_RUN = 18;

/** The longest run that a string allows, once `done` of its bits are behind. Its fill allows any. */
function longestRun(string: Operand, done: number, reverse: boolean): number {
  if (done >= string.length) return LONGEST_RUN;
  const inWord = reverse ? string.bitOf(string.length - 1 - done) + 1 : 36 - string.bitOf(done);
  return Math.min(inWord, string.length - done, LONGEST_RUN);
}

const startOfRun = (string: Operand, done: number, run: number, reverse: boolean): number =>
  reverse ? string.length - done - run : done;

/** The next run of a string, or of the fill in bit 0 of the instruction. */
function readRun(cpu: Cpu, string: Operand, done: number, run: number, reverse: boolean): number {
  if (done >= string.length) return (cpu.instructionUpper >> 17) * ((1 << run) - 1);
  const start = startOfRun(string, done, run, reverse);
  return field(cpu.store.readWord(string.addressOf(cpu, READ, start)), string.bitOf(start), run);
}

function applyTable(table: number, left: number, right: number): number {
  const row = (number: number): number => -((table >> (3 - number)) & 1);
  return (~left & ~right & row(0)) | (~left & right & row(1)) | (left & ~right & row(2)) | (left & right & row(3));
}

/** Combines string 1 with string 2 by the truth table in bits 5-8 of the instruction. */
function combine(cpu: Cpu, reverse: boolean, stores: boolean): void {
  const source = bitOperand(cpu, 1);
  const target = bitOperand(cpu, 2);
  const count = Math.min(source.length, target.length);
  source.check(cpu, READ, reverse ? source.length - count : 0, count);
  target.check(cpu, READ, 0, target.length);
  if (stores) target.check(cpu, WRITE, 0, target.length);
  noteTruncation(cpu, source.length > count);

  let anyBits = 0;
  for (let done = 0, run = 0; done < target.length; done += run) {
    const at = target.addressOf(cpu, READ, startOfRun(target, done, 1, reverse));
    // Within one word, a bit may be read after it has been written.
    const sharesWord = done < count && source.addressOf(cpu, READ, startOfRun(source, done, 1, reverse)) === at;
    run = sharesWord ? 1 : Math.min(longestRun(source, done, reverse), longestRun(target, done, reverse));
    const bit = target.bitOf(startOfRun(target, done, run, reverse));
    const word = cpu.store.readWord(at);
    const bits = readRun(cpu, source, done, run, reverse);
    const result = applyTable(cpu.instructionUpper >> 9, bits, field(word, bit, run)) & ((1 << run) - 1);
    if (stores) cpu.store.writeWord(at, withField(word, bit, run, result));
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
    for (let done = 0, run = 0; difference === 0 && done < Math.max(left.length, right.length); done += run) {
      run = Math.min(longestRun(left, done, false), longestRun(right, done, false));
      difference = readRun(cpu, left, done, run, false) - readRun(cpu, right, done, run, false);
    }
    cpu.zero = difference === 0;
    cpu.carry = difference >= 0;
  },
};
