/** The address registers. ARn is the word and bit offset of PRn. */

import { registerCount } from '../address.js';
import type { Cpu, Handler, Handlers } from '../cpu.js';
import { alphanumericUnit, numericUnit, startOf } from '../eis/descriptors.js';
import { bitOfUnit, type UnitSize, unitAtBit, unitsPerWord } from '../eis/units.js';
import { READ, WRITE } from '../hardware.js';
import type { Pointer } from '../registers.js';
import { POINTER_FLAG, REGISTER_MASK } from '../tags.js';
import { HALF_MASK, pointerOffset } from '../word.js';

function loadRegister(cpu: Cpu, pointer: Pointer, at: number): void {
  const position = cpu.store.readLower(at) >> 12;
  pointer.word = cpu.store.readUpper(at);
  pointer.bit = (position >> 4) * 9 + (position & 0o17);
}

/** The character and the bit within it, placed in bits 18-23. */
function positionField({ bit }: Pointer): number {
  return ((Math.floor(bit / 9) & 3) << 16) | ((bit % 9) << 12);
}

/** Stores an AR as the address and character number of the descriptor that is there. */
function storeInDescriptor(cpu: Cpu, { word, bit }: Pointer, unitOf: (lowerHalf: number) => UnitSize): void {
  const at = cpu.locateUpdate();
  const descriptor = cpu.store.readLower(at);
  const size = unitOf(descriptor);
  const number = unitAtBit(size, bit) * (size === 9 ? 2 : 1);
  cpu.store.writeHalves(at, word, ((number & 7) << 15) | (descriptor & 0o77777));
}

/** Adds (`direction` 1) or subtracts (-1) a word offset and a register's count of units. */
function displace(size: UnitSize, direction: number): Handler {
  const perWord = unitsPerWord(size);
  return (cpu) => {
    const pointer = cpu.pr[cpu.instructionUpper >> 15];
    const start = cpu.instructionLower & POINTER_FLAG ? pointer.word * perWord + unitAtBit(size, pointer.bit) : 0;
    const count = registerCount(cpu, cpu.instructionLower & REGISTER_MASK);
    const units = start + direction * (pointerOffset(cpu.instructionUpper) * perWord + count);
    const word = Math.floor(units / perWord);
    pointer.word = word & HALF_MASK;
    pointer.bit = bitOfUnit(size, (units - word * perWord) | 0);
  };
}

export const ADDRESS_REGISTERS: Handlers = {
  'lar#': (cpu, n) => loadRegister(cpu, cpu.pr[n], cpu.locate(READ, cpu.address)),
  lareg(cpu) {
    const at = cpu.locateBlock(READ, 8);
    for (let n = 0; n < 8; n++) loadRegister(cpu, cpu.pr[n], at + n);
  },
  'sar#'(cpu, n) {
    const at = cpu.locate(WRITE, cpu.address);
    cpu.store.writeHalves(at, cpu.pr[n].word, positionField(cpu.pr[n]) | (cpu.store.readLower(at) & 0o7777));
  },
  sareg(cpu) {
    const at = cpu.locateBlock(WRITE, 8);
    for (let n = 0; n < 8; n++) cpu.store.writeHalves(at + n, cpu.pr[n].word, positionField(cpu.pr[n]));
  },

  'aar#'(cpu, n) {
    const descriptor = cpu.readLower();
    const size = alphanumericUnit(descriptor);
    cpu.pr[n].bit = bitOfUnit(size, startOf(descriptor, size));
    cpu.pr[n].word = cpu.readUpper();
  },
  'nar#'(cpu, n) {
    const descriptor = cpu.readLower();
    const size = numericUnit(descriptor);
    cpu.pr[n].bit = bitOfUnit(size, startOf(descriptor, size));
    cpu.pr[n].word = cpu.readUpper();
  },
  'ara#': (cpu, n) => storeInDescriptor(cpu, cpu.pr[n], alphanumericUnit),
  'arn#': (cpu, n) => storeInDescriptor(cpu, cpu.pr[n], numericUnit),

  awd: displace(36, 1),
  a9bd: displace(9, 1),
  a6bd: displace(6, 1),
  a4bd: displace(4, 1),
  abd: displace(1, 1),
  swd: displace(36, -1),
  s9bd: displace(9, -1),
  s6bd: displace(6, -1),
  s4bd: displace(4, -1),
  sbd: displace(1, -1),
};
