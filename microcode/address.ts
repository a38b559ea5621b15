/** Address modification: from an instruction's address and tag to TPR and the computed address. */

import type { Cpu } from './cpu.js';
import { Fault, illegalProcedure } from './faults.js';
import { FORM, READ } from './hardware.js';
import { INDICATOR } from './registers.js';
import { SLOT, slotOf } from './slots.js';
import { CLASS, CLASS_MASK, REGISTER, REGISTER_MASK, TAG, TAG_MASK } from './tags.js';
import { HALF_MASK, join, lower, pointerOffset, signed, upper } from './word.js';

/** A chain of indirect words, or of `xec`s, that is longer than this raises the lockup fault. */
export const LONGEST_CHAIN = 4096;

const NO_REGISTER = -1;
const TALLY_MASK = 0o7777;
const NINE_BIT_FLAG = 0o40;

/** The 18 bits that a register of a tag adds to an address. */
export function registerOffset(cpu: Cpu, register: number): number {
  if (register >= REGISTER.x0) return cpu.x[register - REGISTER.x0];
  if (register === REGISTER.ql) return lower(cpu.q);
  if (register === REGISTER.al) return lower(cpu.a);
  if (register === REGISTER.ic) return cpu.ic;
  if (register === REGISTER.au) return upper(cpu.a);
  return register === REGISTER.qu ? upper(cpu.q) : 0;
}

/** The same as a count of characters or bits, for which `al` and `ql` are the whole of A and Q. */
export function registerCount(cpu: Cpu, register: number): number {
  if (register === REGISTER.al) return signed(cpu.a);
  return register === REGISTER.ql ? signed(cpu.q) : registerOffset(cpu, register);
}

/** Starts TPR at an address field, which names a pointer register if `usesPointer`. */
export function startAddress(cpu: Cpu, address: number, usesPointer: boolean): void {
  if (!usesPointer) {
    cpu.resetTpr(address);
    return;
  }
  const { ring, segment, word, bit } = cpu.pr[address >> 15];
  cpu.tprRing = Math.max(ring, cpu.ring);
  cpu.tprSegment = segment;
  cpu.tprBit = bit;
  cpu.address = (word + pointerOffset(address)) & HALF_MASK;
  cpu.appends = true;
  cpu.operandForm = FORM.inMemory;
}

export function modifyAddress(cpu: Cpu, tag: number): void {
  if (tag < CLASS.ri) applyRegister(cpu, tag);
  else if (tag !== CLASS.ri || !followPlainPair(cpu)) followChain(cpu, tag);
}

/** Does the commonest chain at once: an ITS pair with no further tag, in a segment whose descriptor is cached. */
function followPlainPair(cpu: Cpu): boolean {
  const { slots, store, address } = cpu;
  const slot = slotOf(cpu.tprRing, cpu.tprSegment);
  if (address >= slots[slot + SLOT.readLimit] || cpu.appends === false || (address & 1) !== 0) return false;
  const at = slots[slot + SLOT.base] + address;
  const even = store.readLower(at);
  const odd = store.readLower(at + 1);
  if ((even & TAG_MASK) !== TAG.its || (odd & TAG_MASK) !== 0) return false;
  cpu.tprRing = Math.max(even >> 15, slots[slot + SLOT.pointerRing]);
  cpu.tprSegment = store.readUpper(at) & 0o77777;
  cpu.tprBit = (odd >> 9) & 0o77;
  cpu.address = store.readUpper(at + 1);
  return true;
}

function applyRegister(cpu: Cpu, register: number): void {
  if (register === REGISTER.dl) cpu.operandForm = FORM.directLower;
  else if (register === REGISTER.du) cpu.operandForm = FORM.directUpper;
  else cpu.address = (cpu.address + registerOffset(cpu, register)) & HALF_MASK;
}

function followChain(cpu: Cpu, firstTag: number): void {
  let tag = firstTag;
  let held = NO_REGISTER;
  for (let length = 0; (tag & CLASS_MASK) !== CLASS.r; length++) {
    if (length === LONGEST_CHAIN) throw new Fault('lockup');
    const register = tag & REGISTER_MASK;
    if ((tag & CLASS_MASK) === CLASS.it) {
      tag = applyTally(cpu, tag);
      if (cpu.operandForm === FORM.character) return;
      continue;
    }
    if ((tag & CLASS_MASK) === CLASS.ir) held = register;
    else if (register === REGISTER.du || register === REGISTER.dl) throw illegalProcedure('ill_mod');
    else if (register !== REGISTER.n) applyRegister(cpu, register);
    tag = followIndirectWord(cpu);
  }
  applyRegister(cpu, held === NO_REGISTER ? tag : held);
}

/** Goes where the indirect word or pair at the computed address points, and returns its tag. */
function followIndirectWord(cpu: Cpu): number {
  const { store } = cpu;
  let at = cpu.locate(READ, cpu.address);
  let tag = store.readLower(at) & TAG_MASK;
  let base = 0;
  let { tprRing: ring, tprSegment: segment, tprBit: bit, appends } = cpu;
  if (tag === TAG.its || tag === TAG.itp) {
    if (cpu.address & 1) throw illegalProcedure('ill_mod');
    if (tag === TAG.its) {
      segment = store.readUpper(at) & 0o77777;
      ring = store.readLower(at) >> 15;
    } else {
      ({ ring, segment, word: base } = cpu.pr[store.readUpper(at) >> 15]);
    }
    ring = Math.max(ring, cpu.pointerRing());
    appends = true;
    const odd = store.readLower(++at);
    bit = (odd >> 9) & 0o77;
    tag = odd & TAG_MASK;
  }
  // The linker finds a link by the computed address, so a fault tag is raised while that still names the word.
  if ((tag & CLASS_MASK) === CLASS.it) raiseFaultTag(tag);
  cpu.tprRing = ring;
  cpu.tprSegment = segment;
  cpu.tprBit = bit;
  cpu.appends = appends;
  cpu.address = (base + store.readUpper(at)) & HALF_MASK;
  return tag;
}

function raiseFaultTag(tag: number): void {
  if (tag === TAG.f1) throw new Fault('fault_tag_1');
  if (tag === TAG.f2) throw new Fault('fault_tag_2');
  if (tag === TAG.f3) throw new Fault('fault_tag_3');
}

/** Applies a tag of class IT to the tally word at the computed address, and returns the tag to go on with. */
function applyTally(cpu: Cpu, tag: number): number {
  raiseFaultTag(tag);
  if (tag <= TAG.its) throw illegalProcedure('ill_mod');
  const at = tag === TAG.i || tag === TAG.ci ? cpu.locate(READ, cpu.address) : cpu.locateUpdate();
  const address = cpu.store.readUpper(at);
  const low = cpu.store.readLower(at) & TAG_MASK;
  switch (tag) {
    case TAG.i:
      cpu.address = address;
      return 0;
    case TAG.id:
    case TAG.idc:
    case TAG.ad:
      stepTally(cpu, at, tag === TAG.ad ? low : 1, -1, low);
      cpu.address = address;
      return tag === TAG.idc ? low : 0;
    case TAG.di:
    case TAG.dic:
    case TAG.sd:
      cpu.address = stepTally(cpu, at, tag === TAG.sd ? -low : -1, 1, low);
      return tag === TAG.dic ? low : 0;
    default:
      applyCharacterTally(cpu, tag, at, address, low);
      return 0;
  }
}

function applyCharacterTally(cpu: Cpu, tag: number, at: number, address: number, low: number): void {
  const size = low & NINE_BIT_FLAG ? 9 : 6;
  const last = 36 / size - 1;
  const position = low & 7;
  if (position > last) throw illegalProcedure('ill_mod');
  cpu.operandForm = FORM.character;
  cpu.characterSize = size;
  cpu.characterPosition = position;
  cpu.address = address;
  if (tag === TAG.sc) {
    stepTally(cpu, at, position === last ? 1 : 0, -1, (low & ~7) | (position === last ? 0 : position + 1));
  } else if (tag === TAG.scr) {
    cpu.characterPosition = position === 0 ? last : position - 1;
    cpu.address = stepTally(cpu, at, position === 0 ? -1 : 0, 1, (low & ~7) | cpu.characterPosition);
  }
}

/** Adds to the address and the tally of a tally word, and returns the new address. */
function stepTally(cpu: Cpu, at: number, addressStep: number, tallyStep: number, low: number): number {
  const address = (cpu.store.readUpper(at) + addressStep) & HALF_MASK;
  const tally = ((cpu.store.readLower(at) >> 6) + tallyStep) & TALLY_MASK;
  cpu.writeTally(at, join(address, (tally << 6) | low));
  cpu.turn(INDICATOR.tallyRunout, tally === 0);
  return address;
}
