/** Loads and stores of A, Q, the index registers and the indicators. */

import type { Cpu, Handlers } from '../cpu.js';
import { READ, WRITE } from '../hardware.js';
import { INDICATOR } from '../registers.js';
import { field, HALF_MASK, join, type Word, withField } from '../word.js';

/** The indicators that a program cannot turn on by loading them. */
export const MODE_INDICATORS = INDICATOR.notBarMode | INDICATOR.absolute;

function readAndClear(cpu: Cpu): Word {
  const at = cpu.locateUpdate();
  const word = cpu.store.readWord(at);
  cpu.store.writeWord(at, 0);
  return cpu.test(word);
}

export const LOADS: Handlers = {
  lda(cpu) {
    cpu.a = cpu.test(cpu.read());
  },
  ldq(cpu) {
    cpu.q = cpu.test(cpu.read());
  },
  ldaq(cpu) {
    const at = cpu.locateBlock(READ, 2);
    cpu.loadAq(cpu.store.readWord(at), cpu.store.readWord(at + 1));
  },
  'ldx#'(cpu, n) {
    cpu.x[n] = cpu.testHalf(cpu.readUpper());
  },
  'lxl#'(cpu, n) {
    cpu.x[n] = cpu.testHalf(cpu.readLower());
  },
  szn(cpu) {
    cpu.test(cpu.read());
  },
  ldac(cpu) {
    cpu.a = readAndClear(cpu);
  },
  ldqc(cpu) {
    cpu.q = readAndClear(cpu);
  },
  sznc: readAndClear,
  eaa(cpu) {
    cpu.a = cpu.test(join(cpu.address, 0));
  },
  eaq(cpu) {
    cpu.q = cpu.test(join(cpu.address, 0));
  },
  'eax#'(cpu, n) {
    cpu.x[n] = cpu.testHalf(cpu.address);
  },
  ldi(cpu) {
    cpu.indicators = (cpu.readLower() & ~MODE_INDICATORS) | (cpu.indicators & MODE_INDICATORS);
  },
  lreg(cpu) {
    const { store } = cpu;
    const at = cpu.locateBlock(READ, 8);
    for (let i = 0; i < 4; i++) {
      cpu.x[2 * i] = store.readUpper(at + i);
      cpu.x[2 * i + 1] = store.readLower(at + i);
    }
    cpu.a = store.readWord(at + 4);
    cpu.q = store.readWord(at + 5);
    cpu.e = store.readUpper(at + 6) >> 10;
  },
};

/** Stores A if the operand equals `expected`; zero tells that it did. */
function storeConditionally(cpu: Cpu, expected: Word): void {
  const at = cpu.locateUpdate();
  cpu.zero = cpu.store.readWord(at) === expected;
  if (cpu.zero) cpu.store.writeWord(at, cpu.a);
}

/** Stores the characters of `source` that bits 30-35 of the instruction choose. */
function storeChosen(cpu: Cpu, source: Word, size: number): void {
  const at = cpu.locate(WRITE, cpu.address);
  let word = cpu.store.readWord(at);
  for (let bit = 0, choice = 0o40; bit < 36; bit += size, choice >>= 1) {
    if (cpu.instructionLower & choice) word = withField(word, bit, size, field(source, bit, size));
  }
  cpu.store.writeWord(at, word);
}

export const STORES: Handlers = {
  sta: (cpu) => cpu.write(cpu.a),
  stq: (cpu) => cpu.write(cpu.q),
  stz: (cpu) => cpu.write(0),
  staq(cpu) {
    const at = cpu.locateBlock(WRITE, 2);
    cpu.store.writeWord(at, cpu.a);
    cpu.store.writeWord(at + 1, cpu.q);
  },
  'stx#': (cpu, n) => cpu.writeUpper(cpu.x[n]),
  'sxl#': (cpu, n) => cpu.writeLower(cpu.x[n]),
  sti: (cpu) => cpu.writeLower(cpu.indicatorsBeforeTallies()),
  stc1: (cpu) => cpu.write(join(cpu.after(1), cpu.indicatorsBeforeTallies())),
  stc2: (cpu) => cpu.writeUpper(cpu.after(2)),
  stac: (cpu) => storeConditionally(cpu, 0),
  stacq: (cpu) => storeConditionally(cpu, cpu.q),
  stca: (cpu) => storeChosen(cpu, cpu.a, 6),
  stcq: (cpu) => storeChosen(cpu, cpu.q, 6),
  stba: (cpu) => storeChosen(cpu, cpu.a, 9),
  stbq: (cpu) => storeChosen(cpu, cpu.q, 9),
  sreg(cpu) {
    const { store } = cpu;
    const at = cpu.locateBlock(WRITE, 8);
    for (let i = 0; i < 4; i++) store.writeHalves(at + i, cpu.x[2 * i], cpu.x[2 * i + 1]);
    store.writeWord(at + 4, cpu.a);
    store.writeWord(at + 5, cpu.q);
    store.writeHalves(at + 6, (cpu.e << 10) & HALF_MASK, 0);
    store.writeWord(at + 7, withField(cpu.ringAlarm, 0, 27, cpu.control.timer));
  },
};
