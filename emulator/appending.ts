/** The appending unit: segment descriptors, ring brackets, gates and page tables. */

import { accessViolation, directedFault, Fault } from '../microcode/faults.js';
import { type Access, type Appender, type Dsbr, EXECUTE, READ, WRITE } from '../microcode/hardware.js';
import { SLOT, slotOf } from '../microcode/slots.js';
import { DescriptorCache } from './descriptor-cache.js';
import type { Memory } from './memory.js';

const PAGE_SHIFT = 10;
const PAGE_MASK = 0o1777;
/** Bits of the lower half of a page table word. The first two are also in an SDW's even word. */
const PRESENT = 0o4;
const FAULT_CODE = 0o3;
const PAGE_USED = 0o1000;
const PAGE_MODIFIED = 0o100;

/** A segment descriptor word. */
interface Sdw {
  readonly address: number;
  readonly r1: number;
  readonly r2: number;
  readonly r3: number;
  /** The first offset that is out of bounds. */
  readonly limit: number;
  readonly readable: boolean;
  readonly executable: boolean;
  readonly writable: boolean;
  readonly privileged: boolean;
  readonly unpaged: boolean;
  /** The first offset that another segment cannot call. */
  readonly gateLimit: number;
}

function violation(sdw: Sdw, access: Access, ring: number, own: boolean): Fault | undefined {
  if (access === READ) {
    if (ring > sdw.r2) return accessViolation('orb');
    return sdw.readable || own ? undefined : accessViolation('r_off');
  }
  if (access === WRITE) {
    if (ring > sdw.r1) return accessViolation('owb');
    return sdw.writable ? undefined : accessViolation('w_off');
  }
  if (ring < sdw.r1 || ring > sdw.r2) return accessViolation('oeb');
  return sdw.executable ? undefined : accessViolation('e_off');
}

function unlessFaulted<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (fault) {
    if (fault instanceof Fault) return undefined;
    throw fault;
  }
}

export class AppendingUnit implements Appender {
  dsbr: Dsbr = { address: 0, bound: 0, unpaged: false, stack: 0 };
  readonly cache: DescriptorCache;
  readonly slots: Int32Array;

  constructor(private readonly memory: Memory) {
    this.cache = new DescriptorCache(memory.buffer);
    this.slots = this.cache.slots;
  }

  loadDsbr(dsbr: Dsbr): void {
    this.dsbr = dsbr;
    this.cache.clear();
  }

  forgetDescriptors(): void {
    this.cache.clear();
  }

  locate(access: Access, ring: number, segment: number, offset: number, own: boolean): number {
    const sdw = this.describe(ring, segment);
    const fault = violation(sdw, access, ring, own);
    if (fault !== undefined) throw fault;
    return this.place(sdw, offset, access === WRITE ? PAGE_USED | PAGE_MODIFIED : PAGE_USED);
  }

  checkTransfer(from: number, ring: number, segment: number, offset: number): void {
    const sdw = this.describe(ring, segment);
    const fault = violation(sdw, EXECUTE, ring, false);
    if (fault !== undefined) throw fault;
    if (ring !== from) throw accessViolation('crt');
    this.place(sdw, offset, PAGE_USED);
  }

  checkCall(from: number, ring: number, segment: number, offset: number, own: boolean): number {
    const limit = this.slots[slotOf(ring, segment) + (own ? SLOT.executeLimit : SLOT.callLimit)];
    if (ring === from && offset < limit) return ring;
    const sdw = this.describe(ring, segment);
    if (!sdw.executable) throw accessViolation('e_off');
    if (!own && offset >= sdw.gateLimit) throw accessViolation('no_ga');
    if (ring > sdw.r3) throw accessViolation('ocb');
    if (ring < sdw.r1) throw accessViolation('ocall');
    if (from < ring && from < sdw.r2) throw accessViolation('boc');
    this.place(sdw, offset, PAGE_USED);
    return Math.min(ring, sdw.r2);
  }

  pointerRing(ring: number, segment: number): number {
    const slot = slotOf(ring, segment);
    if (this.slots[slot + SLOT.readLimit] !== 0) return this.slots[slot + SLOT.pointerRing];
    return Math.max(ring, this.describe(ring, segment).r1);
  }

  isPrivileged(ring: number, segment: number): boolean {
    if (ring !== 0) return false;
    const slot = slotOf(ring, segment);
    if (this.slots[slot + SLOT.executeLimit] !== 0) return this.slots[slot + SLOT.privileged] !== 0;
    return this.inspect(ring, segment)?.privileged ?? false;
  }

  /** Caches a segment's descriptor for a ring, if that can be done without a fault or any change to memory. */
  prefetch(ring: number, segment: number): void {
    if (!this.cache.has(slotOf(ring, segment))) this.inspect(ring, segment);
  }

  private inspect(ring: number, segment: number): Sdw | undefined {
    return unlessFaulted(() => this.describe(ring, segment, 0));
  }

  /** The absolute address of a word, whatever the access, if it is in memory. Changes nothing and never faults. */
  peek(segment: number, offset: number): number | undefined {
    return unlessFaulted(() => this.place(this.readSdw(segment, 0), offset, 0));
  }

  /** Reads a segment's SDW, and caches what it allows to this ring. */
  private describe(ring: number, segment: number, marks = PAGE_USED): Sdw {
    const sdw = this.readSdw(segment, marks);
    if (sdw.r1 > sdw.r2 || sdw.r2 > sdw.r3) throw accessViolation('iro');
    const slot = slotOf(ring, segment);
    // A descriptor whose page has not been marked as used must be read again.
    const isMarked = marks !== 0 || this.dsbr.unpaged;
    if (sdw.unpaged && isMarked && !this.cache.has(slot) && sdw.address + sdw.limit <= this.memory.words) {
      const limitOf = (access: Access): number => (violation(sdw, access, ring, false) ? 0 : sdw.limit);
      const executeLimit = limitOf(EXECUTE);
      this.cache.fill(ring, segment, [
        limitOf(READ),
        limitOf(WRITE),
        executeLimit,
        Math.min(executeLimit, sdw.gateLimit),
        sdw.address,
        Math.max(ring, sdw.r1),
        sdw.privileged && ring === 0 ? 1 : 0,
      ]);
    }
    return sdw;
  }

  private readSdw(segment: number, marks: number): Sdw {
    const { memory, dsbr } = this;
    if (segment >> 3 > dsbr.bound) throw accessViolation('oosb');
    const at = this.follow(dsbr.address, dsbr.unpaged, 2 * segment, marks);
    const even = memory.readLower(at);
    if ((even & PRESENT) === 0) throw directedFault(even & FAULT_CODE);
    const boundAndModes = memory.readUpper(at + 1);
    const odd = memory.readLower(at + 1);
    const limit = (((boundAndModes >> 3) & 0o37777) + 1) * 16;
    return {
      address: (memory.readUpper(at) << 6) | (even >> 12),
      r1: (even >> 9) & 7,
      r2: (even >> 6) & 7,
      r3: (even >> 3) & 7,
      limit,
      readable: (boundAndModes & 4) !== 0,
      executable: (boundAndModes & 2) !== 0,
      writable: (boundAndModes & 1) !== 0,
      privileged: (odd & 0o400000) !== 0,
      unpaged: (odd & 0o200000) !== 0,
      gateLimit: odd & 0o100000 ? 2 ** 18 : odd & 0o37777,
    };
  }

  private place(sdw: Sdw, offset: number, marks: number): number {
    if (offset >= sdw.limit) throw accessViolation('oosb');
    return this.follow(sdw.address, sdw.unpaged, offset, marks);
  }

  /** Finds a word of a segment that lies at `address` or has its page table there. Turns on `marks` in its PTW. */
  private follow(address: number, unpaged: boolean, offset: number, marks: number): number {
    if (unpaged) return this.existing(address + offset);
    const { memory } = this;
    const at = this.existing(address + (offset >> PAGE_SHIFT));
    const flags = memory.readLower(at);
    if ((flags & PRESENT) === 0) throw directedFault(flags & FAULT_CODE);
    if ((flags & marks) !== marks) memory.writeHalves(at, memory.readUpper(at), flags | marks);
    return this.existing(((memory.readUpper(at) >> 4) << PAGE_SHIFT) | (offset & PAGE_MASK));
  }

  private existing(address: number): number {
    if (address >= this.memory.words) throw new Fault('store');
    return address;
  }
}
