/** The pointer registers, and pointers in memory: ITS pairs and packed pointers. */

import type { Cpu, Handlers } from '../cpu.js';
import { Fault } from '../faults.js';
import { READ, type Store, WRITE } from '../hardware.js';
import type { Pointer } from '../registers.js';
import { TAG } from '../tags.js';
import { HALF_MASK, join } from '../word.js';

export const SEGMENT_MASK = 0o77777;
/** A packed pointer has 12 bits for the segment. All ones stands for the segment of the null pointer. */
export const PACKED_SEGMENT_MASK = 0o7777;

export function loadPointer(pointer: Pointer, ring: number, segment: number, word: number, bit: number): void {
  pointer.ring = ring;
  pointer.segment = segment;
  pointer.word = word;
  pointer.bit = bit;
}

/** Loads a pointer from the ITS pair at an absolute address. Its ring is at least `leastRing`. */
export function loadPair(pointer: Pointer, store: Store, at: number, leastRing: number): void {
  const ring = Math.max(store.readLower(at) >> 15, leastRing);
  const bit = (store.readLower(at + 1) >> 9) & 0o77;
  loadPointer(pointer, ring, store.readUpper(at) & SEGMENT_MASK, store.readUpper(at + 1), bit);
}

function storePair(store: Store, at: number, ring: number, segment: number, word: number, bit: number): void {
  store.writeHalves(at, segment, (ring << 15) | TAG.its);
  store.writeHalves(at + 1, word, bit << 9);
}

function storePointer(cpu: Cpu, at: number, { ring, segment, word, bit }: Pointer): void {
  storePair(cpu.store, at, ring, segment, word, bit);
}

export const POINTERS: Handlers = {
  'epp#': (cpu, n) => loadPointer(cpu.pr[n], cpu.tprRing, cpu.tprSegment, cpu.address, cpu.tprBit),
  'epbp#': (cpu, n) => loadPointer(cpu.pr[n], cpu.tprRing, cpu.tprSegment, 0, 0),
  'eawp#'(cpu, n) {
    cpu.pr[n].word = cpu.address;
    cpu.pr[n].bit = cpu.tprBit;
  },
  'easp#'(cpu, n) {
    cpu.pr[n].segment = cpu.address & SEGMENT_MASK;
  },
  'adwp#'(cpu, n) {
    cpu.pr[n].word = (cpu.pr[n].word + cpu.readUpper()) & HALF_MASK;
    cpu.pr[n].bit = 0;
  },
  epaq(cpu) {
    cpu.a = join(cpu.tprSegment, cpu.tprRing);
    cpu.q = join(cpu.address, cpu.tprBit);
    cpu.zero = cpu.a === 0 && cpu.q === 0;
  },

  'spri#': (cpu, n) => storePointer(cpu, cpu.locateBlock(WRITE, 2), cpu.pr[n]),
  'spbp#': (cpu, n) => storePair(cpu.store, cpu.locateBlock(WRITE, 2), cpu.pr[n].ring, cpu.pr[n].segment, 0, 0),
  stcd: (cpu) => storePair(cpu.store, cpu.locateBlock(WRITE, 2), cpu.ring, cpu.segment, cpu.after(2), 0),
  spri(cpu) {
    const at = cpu.locateBlock(WRITE, 16);
    for (let n = 0; n < 8; n++) storePointer(cpu, at + 2 * n, cpu.pr[n]);
  },
  lpri(cpu) {
    const at = cpu.locateBlock(READ, 16);
    const leastRing = cpu.pointerRing();
    for (let n = 0; n < 8; n++) loadPair(cpu.pr[n], cpu.store, at + 2 * n, leastRing);
  },

  'sprp#'(cpu, n) {
    const { segment, word, bit } = cpu.pr[n];
    if (segment > PACKED_SEGMENT_MASK && segment !== SEGMENT_MASK) throw new Fault('store');
    cpu.write(join((bit << 12) | (segment & PACKED_SEGMENT_MASK), word));
  },
  'lprp#'(cpu, n) {
    const at = cpu.locate(READ, cpu.address);
    const bit = cpu.store.readUpper(at) >> 12;
    const packed = cpu.store.readUpper(at) & PACKED_SEGMENT_MASK;
    if (bit >= 0o60) throw new Fault('command');
    const segment = packed === PACKED_SEGMENT_MASK ? SEGMENT_MASK : packed;
    loadPointer(cpu.pr[n], cpu.tprRing, segment, cpu.store.readLower(at), bit);
  },
};
