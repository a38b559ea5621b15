/** Boolean operations and comparisons. */

import type { Cpu, Handlers } from '../cpu.js';
import { READ } from '../hardware.js';
import { and, HALF_SIGN_BIT, not, or, signed, type Word, xor } from '../word.js';

type Operation = (left: Word, right: Word) => Word;

const andNot: Operation = (left, right) => and(left, not(right));

function combineWithAq(cpu: Cpu, operation: Operation): void {
  const at = cpu.locateBlock(READ, 2);
  cpu.loadAq(operation(cpu.a, cpu.store.readWord(at)), operation(cpu.q, cpu.store.readWord(at + 1)));
}

function testWithAq(cpu: Cpu, operation: Operation): void {
  const at = cpu.locateBlock(READ, 2);
  cpu.testPair(operation(cpu.a, cpu.store.readWord(at)), operation(cpu.q, cpu.store.readWord(at + 1)));
}

function combineToStorage(cpu: Cpu, register: Word, operation: Operation): void {
  const at = cpu.locateUpdate();
  cpu.store.writeWord(at, cpu.test(operation(register, cpu.store.readWord(at))));
}

function combineToUpper(cpu: Cpu, register: number, operation: Operation): void {
  cpu.writeUpper(cpu.testHalf(operation(register, cpu.store.readUpper(cpu.locateUpdate()))));
}

export const BOOLEANS: Handlers = {
  ana(cpu) {
    cpu.a = cpu.test(and(cpu.a, cpu.read()));
  },
  anq(cpu) {
    cpu.q = cpu.test(and(cpu.q, cpu.read()));
  },
  'anx#'(cpu, n) {
    cpu.x[n] = cpu.testHalf(cpu.x[n] & cpu.readUpper());
  },
  anaq: (cpu) => combineWithAq(cpu, and),
  ansa: (cpu) => combineToStorage(cpu, cpu.a, and),
  ansq: (cpu) => combineToStorage(cpu, cpu.q, and),
  'ansx#': (cpu, n) => combineToUpper(cpu, cpu.x[n], and),

  ora(cpu) {
    cpu.a = cpu.test(or(cpu.a, cpu.read()));
  },
  orq(cpu) {
    cpu.q = cpu.test(or(cpu.q, cpu.read()));
  },
  'orx#'(cpu, n) {
    cpu.x[n] = cpu.testHalf(cpu.x[n] | cpu.readUpper());
  },
  oraq: (cpu) => combineWithAq(cpu, or),
  orsa: (cpu) => combineToStorage(cpu, cpu.a, or),
  orsq: (cpu) => combineToStorage(cpu, cpu.q, or),
  'orsx#': (cpu, n) => combineToUpper(cpu, cpu.x[n], or),

  era(cpu) {
    cpu.a = cpu.test(xor(cpu.a, cpu.read()));
  },
  erq(cpu) {
    cpu.q = cpu.test(xor(cpu.q, cpu.read()));
  },
  'erx#'(cpu, n) {
    cpu.x[n] = cpu.testHalf(cpu.x[n] ^ cpu.readUpper());
  },
  eraq: (cpu) => combineWithAq(cpu, xor),
  ersa: (cpu) => combineToStorage(cpu, cpu.a, xor),
  ersq: (cpu) => combineToStorage(cpu, cpu.q, xor),
  'ersx#': (cpu, n) => combineToUpper(cpu, cpu.x[n], xor),
};

/** Zero: equal. Negative: less, as signed numbers. Carry: not less, as unsigned ones. */
function compare(cpu: Cpu, register: Word, operand: Word): void {
  cpu.zero = register === operand;
  cpu.negative = signed(register) < signed(operand);
  cpu.carry = register >= operand;
}

export const COMPARISONS: Handlers = {
  cmpa: (cpu) => compare(cpu, cpu.a, cpu.read()),
  cmpq: (cpu) => compare(cpu, cpu.q, cpu.read()),
  'cmpx#'(cpu, n) {
    const operand = cpu.readUpper();
    const register = cpu.x[n];
    cpu.zero = register === operand;
    cpu.negative = (register ^ HALF_SIGN_BIT) < (operand ^ HALF_SIGN_BIT);
    cpu.carry = register >= operand;
  },
  cmpaq(cpu) {
    const at = cpu.locateBlock(READ, 2);
    compare(cpu, cpu.a, cpu.store.readWord(at));
    if (!cpu.zero) return;
    const low = cpu.store.readWord(at + 1);
    cpu.zero = cpu.q === low;
    cpu.negative = cpu.q < low;
    cpu.carry = cpu.q >= low;
  },
  cmg(cpu) {
    const difference = Math.abs(signed(cpu.a)) - Math.abs(signed(cpu.read()));
    cpu.zero = difference === 0;
    cpu.negative = difference < 0;
  },
  cwl(cpu) {
    const operand = cpu.read();
    compare(cpu, cpu.q, operand);
    cpu.zero = (signed(cpu.a) - signed(operand)) * (signed(cpu.q) - signed(operand)) <= 0;
  },
  cmk: (cpu) => cpu.test(andNot(xor(cpu.a, cpu.read()), cpu.q)),

  cana: (cpu) => cpu.test(and(cpu.a, cpu.read())),
  canq: (cpu) => cpu.test(and(cpu.q, cpu.read())),
  canaq: (cpu) => testWithAq(cpu, and),
  'canx#': (cpu, n) => cpu.testHalf(cpu.x[n] & cpu.readUpper()),
  cnaa: (cpu) => cpu.test(andNot(cpu.a, cpu.read())),
  cnaq: (cpu) => cpu.test(andNot(cpu.q, cpu.read())),
  cnaaq: (cpu) => testWithAq(cpu, andNot),
  'cnax#': (cpu, n) => cpu.testHalf(cpu.x[n] & ~cpu.readUpper()),
};
