/** The supervisor's instructions, and those that only raise a fault or do nothing. */

import type { Cpu, Handler, Handlers } from '../cpu.js';
import { Abandonment, Fault, type FaultName, illegalProcedure } from '../faults.js';
import { READ, WRITE } from '../hardware.js';
import { INDICATOR } from '../registers.js';
import { field, join, lower, shiftLeft, upper, WORD_MODULUS, type Word, withField } from '../word.js';

const RINGS = 7;
/** For `rscr` and `sscr`, the controller's register is named by bits 12-14 of the address. */
const CONTROLLER_REGISTER = { mask: 2, cells: 3, clock: 4 } as const;
const controllerRegister = (cpu: Cpu): number => (cpu.address >> 3) & 7;

function raise(name: FaultName): Handler {
  return () => {
    throw new Fault(name);
  };
}

const nothing: Handler = () => {};

/** The control unit's eight words for the instruction at the IC. `number` is the fault's, or the interrupt cell. */
export function controlUnitWords(cpu: Cpu, number: number, fault: Fault | undefined): Word[] {
  const subtype = fault?.subtypeBit === undefined ? 0 : 0o400000 >> fault.subtypeBit;
  return [
    join((cpu.ring << 15) | cpu.segment, cpu.privileged ? 0o400000 : 0),
    join(subtype, (number << 1) | (fault ? 1 : 0)),
    join((cpu.tprRing << 15) | cpu.tprSegment, 0),
    cpu.tprBit,
    join(cpu.ic, cpu.indicators),
    join(cpu.address, cpu.control.xedProgress),
    join(cpu.instructionUpper, cpu.instructionLower),
    0,
  ];
}

/** Goes back to the instruction that the control unit's words name, to fetch it again. */
export function restoreControlUnit(cpu: Cpu, words: readonly Word[]): void {
  cpu.ring = upper(words[0]) >> 15;
  cpu.segment = upper(words[0]) & 0o77777;
  cpu.privileged = lower(words[0]) >= 0o400000;
  // Absolute mode is above all protection, so only ring 0 can be resumed in it.
  cpu.indicators = lower(words[4]) & (cpu.ring === 0 ? ~0 : ~INDICATOR.absolute);
  cpu.next = upper(words[4]);
  cpu.transferred = true;
  cpu.control.xedProgress = lower(words[5]);
  cpu.control.callAttention();
}

function readClock(cpu: Cpu): void {
  const microseconds = cpu.io.clock();
  cpu.a = Math.floor(microseconds / WORD_MODULUS);
  cpu.q = Math.floor(microseconds - cpu.a * WORD_MODULUS);
}

/** Cells 0-15 go in bits 0-15 of A, and cells 16-31 in those of Q. */
function loadCells(cpu: Cpu, cells: number): void {
  cpu.a = shiftLeft(cells >>> 16, 20);
  cpu.q = shiftLeft(cells & 0xffff, 20);
}

const cellsInAq = (cpu: Cpu): number => (field(cpu.a, 0, 16) << 16) | field(cpu.q, 0, 16);

function setMask(cpu: Cpu): void {
  cpu.control.interruptMask = cellsInAq(cpu);
  cpu.control.callAttention();
}

/** The maintenance registers and caches are not modelled: they ignore a load, and store as zeros. */
function maintenance(access: typeof READ | typeof WRITE, words: number): Handler {
  return (cpu) => {
    const first = cpu.address & -words;
    const places = Array.from({ length: words }, (_, i) => cpu.locate(access, first + i));
    if (access === WRITE) for (const at of places) cpu.store.writeWord(at, 0);
  };
}

export const SYSTEM: Handlers = {
  nop: nothing,
  puls1: nothing,
  puls2: nothing,
  mme: raise('mme1'),
  mme2: raise('mme2'),
  mme3: raise('mme3'),
  mme4: raise('mme4'),
  drl: raise('derail'),
  assist(cpu, n) {
    if (cpu.assist === undefined) throw illegalProcedure('ill_op');
    cpu.assist(cpu, n);
  },

  scu(cpu) {
    const at = cpu.locateBlock(WRITE, 8);
    for (let i = 0; i < 8; i++) cpu.store.writeWord(at + i, cpu.control.savedWords[i]);
  },
  rcu(cpu) {
    const at = cpu.locateBlock(READ, 8);
    const words = Array.from({ length: 8 }, (_, i) => cpu.store.readWord(at + i));
    restoreControlUnit(cpu, words);
  },
  dis(cpu) {
    cpu.next = cpu.ic;
    cpu.transferred = true;
    cpu.control.request = 'dis';
    cpu.control.callAttention();
  },
  cioc(cpu) {
    const result = cpu.io.connect(cpu.read());
    if (result === 'waiting') throw new Abandonment('waiting');
    if (result === 'halt') cpu.control.request = 'halt';
    cpu.control.callAttention();
  },

  ldbr(cpu) {
    const at = cpu.locateBlock(READ, 2);
    const odd = cpu.store.readWord(at + 1);
    cpu.appender.loadDsbr({
      address: field(cpu.store.readWord(at), 0, 24),
      bound: field(odd, 1, 14),
      unpaged: field(odd, 19, 1) === 1,
      stack: field(odd, 24, 12),
    });
    cpu.codeLimit = 0;
  },
  sdbr(cpu) {
    const at = cpu.locateBlock(WRITE, 2);
    const { address, bound, unpaged, stack } = cpu.appender.dsbr;
    cpu.store.writeWord(at, shiftLeft(address, 12));
    cpu.store.writeWord(at + 1, withField(withField(stack, 1, 14, bound), 19, 1, unpaged ? 1 : 0));
  },
  cams(cpu) {
    cpu.appender.forgetDescriptors();
    cpu.codeLimit = 0;
  },
  camp: nothing, // Page table words are never cached.
  absa(cpu) {
    cpu.a = cpu.test(shiftLeft(cpu.locate(READ, cpu.address), 12));
  },
  lra(cpu) {
    cpu.ringAlarm = cpu.readLower() & RINGS;
    cpu.codeLimit = 0;
  },
  sra: (cpu) => cpu.write(cpu.ringAlarm),

  ldt(cpu) {
    cpu.control.timer = field(cpu.read(), 0, 27);
  },
  stt: (cpu) => cpu.write(shiftLeft(cpu.control.timer, 9)),
  rccl: readClock,
  rsw(cpu) {
    cpu.a = cpu.test((cpu.address & 7) === 0 && cpu.assist !== undefined ? 1 : 0);
  },

  rmcm(cpu) {
    loadCells(cpu, cpu.control.interruptMask);
    cpu.testPair(cpu.a, cpu.q);
  },
  smcm: setMask,
  /** Turns on the cells of bits 0-15 of A: cells 0-15, or 16-31 if bit 35 is on. */
  smic: (cpu) => cpu.control.setCells(field(cpu.a, 0, 16) << (cpu.a % 2 === 0 ? 16 : 0)),
  rscr(cpu) {
    const register = controllerRegister(cpu);
    if (register === CONTROLLER_REGISTER.clock) readClock(cpu);
    else if (register === CONTROLLER_REGISTER.mask) loadCells(cpu, cpu.control.interruptMask);
    else loadCells(cpu, register === CONTROLLER_REGISTER.cells ? cpu.control.interruptCells : 0);
  },
  sscr(cpu) {
    const register = controllerRegister(cpu);
    if (register === CONTROLLER_REGISTER.mask) setMask(cpu);
    else if (register === CONTROLLER_REGISTER.cells) cpu.control.setCells(cellsInAq(cpu));
  },

  lcpr: maintenance(READ, 1),
  lsdp: maintenance(READ, 16),
  lsdr: maintenance(READ, 32),
  lptp: maintenance(READ, 16),
  lptr: maintenance(READ, 16),
  scpr: maintenance(WRITE, 2),
  ssdp: maintenance(WRITE, 16),
  ssdr: maintenance(WRITE, 32),
  sptp: maintenance(WRITE, 16),
  sptr: maintenance(WRITE, 16),
};
