/** Transfers, calls and returns. A transfer that is not taken does not form its address. */

import { modifyAddress, startAddress } from '../address.js';
import type { Cpu, Handler, Handlers } from '../cpu.js';
import { illegalProcedure } from '../faults.js';
import { FORM, READ } from '../hardware.js';
import { INDICATOR } from '../registers.js';
import { SLOT, slotOf } from '../slots.js';
import { POINTER_FLAG, TAG_MASK } from '../tags.js';
import { MODE_INDICATORS } from './moves.js';
import { loadPointer } from './pointers.js';

function formTarget(cpu: Cpu): void {
  const tag = cpu.instructionLower & TAG_MASK;
  startAddress(cpu, cpu.instructionUpper, (cpu.instructionLower & POINTER_FLAG) !== 0);
  if (tag !== 0) modifyAddress(cpu, tag);
  if (cpu.operandForm !== FORM.inMemory) throw illegalProcedure('ill_mod');
}

/** Forms and checks the target. Nothing can fault after this. */
function checkTarget(cpu: Cpu): void {
  formTarget(cpu);
  if (!cpu.appends) return;
  const { ring, tprRing, tprSegment, address } = cpu;
  const isCached = tprRing === ring && address < cpu.slots[slotOf(ring, tprSegment) + SLOT.executeLimit];
  if (!isCached) cpu.appender.checkTransfer(ring, tprRing, tprSegment, address);
  cpu.checkRingAlarm(ring);
  cpu.privileged = ring === 0 && cpu.appender.isPrivileged(ring, tprSegment);
}

function transferIf(cpu: Cpu, condition: boolean): void {
  if (condition === false) return;
  const isNear = (cpu.instructionLower & (POINTER_FLAG | TAG_MASK)) === 0 && cpu.instructionUpper < cpu.codeLimit;
  if (isNear) {
    cpu.next = cpu.instructionUpper;
    cpu.transferred = true;
  } else {
    checkTarget(cpu);
    cpu.transfer();
  }
}

/** Transfers if the indicator is on, and turns it off. */
function testAndReset(indicator: number): Handler {
  return (cpu) => {
    transferIf(cpu, cpu.isOn(indicator));
    cpu.turn(indicator, false);
  };
}

export const TRANSFERS: Handlers = {
  tra: (cpu) => transferIf(cpu, true),
  tze: (cpu) => transferIf(cpu, cpu.zero),
  tnz: (cpu) => transferIf(cpu, !cpu.zero),
  tmi: (cpu) => transferIf(cpu, cpu.negative),
  tpl: (cpu) => transferIf(cpu, !cpu.negative),
  trc: (cpu) => transferIf(cpu, cpu.carry),
  tnc: (cpu) => transferIf(cpu, !cpu.carry),
  tmoz: (cpu) => transferIf(cpu, cpu.zero || cpu.negative),
  tpnz: (cpu) => transferIf(cpu, !cpu.zero && !cpu.negative),
  ttn: (cpu) => transferIf(cpu, cpu.isOn(INDICATOR.tallyRunout)),
  ttf: (cpu) => transferIf(cpu, !cpu.isOn(INDICATOR.tallyRunout)),
  trtf: (cpu) => transferIf(cpu, !cpu.isOn(INDICATOR.truncation)),
  trtn: testAndReset(INDICATOR.truncation),
  tov: testAndReset(INDICATOR.overflow),
  teo: testAndReset(INDICATOR.exponentOverflow),
  teu: testAndReset(INDICATOR.exponentUnderflow),

  'tsx#'(cpu, n) {
    checkTarget(cpu);
    cpu.x[n] = cpu.after(1);
    cpu.transfer();
  },
  'tsp#'(cpu, n) {
    checkTarget(cpu);
    loadPointer(cpu.pr[n], cpu.ring, cpu.segment, cpu.after(1), 0);
    cpu.transfer();
  },
  ret(cpu) {
    formTarget(cpu);
    const at = cpu.locate(READ, cpu.address);
    const modes = cpu.indicators | ~MODE_INDICATORS;
    cpu.indicators = cpu.store.readLower(at) & modes;
    cpu.next = cpu.store.readUpper(at);
    cpu.transferred = true;
  },

  /** Calls inward or within the ring, and points PR7 at the stack of the ring entered. */
  call6(cpu) {
    formTarget(cpu);
    const { appender, tprSegment } = cpu;
    const ring = appender.checkCall(cpu.ring, cpu.tprRing, tprSegment, cpu.address, tprSegment === cpu.segment);
    const stack = ring === cpu.ring ? cpu.pr[6].segment : appender.dsbr.stack * 8 + ring;
    loadPointer(cpu.pr[7], ring, stack, 0, 0);
    cpu.ring = ring;
    cpu.privileged = appender.isPrivileged(ring, tprSegment);
    cpu.appends = true;
    cpu.transfer();
  },
  /** Returns outward or within the ring. The next fetch checks the target. */
  rtcd(cpu) {
    formTarget(cpu);
    const { store } = cpu;
    const at = cpu.locateBlock(READ, 2);
    cpu.ring = Math.max(store.readLower(at) >> 15, cpu.pointerRing());
    for (let n = 0; n < 8; n++) cpu.pr[n].ring = cpu.ring;
    cpu.tprSegment = store.readUpper(at) & 0o77777;
    cpu.address = store.readUpper(at + 1);
    cpu.privileged = cpu.appender.isPrivileged(cpu.ring, cpu.tprSegment);
    cpu.appends = true;
    cpu.transfer();
  },
};
