/**
 * The appending unit's associative memory: what each ring may do with each unpaged segment that it has used.
 *
 * An access is allowed if its offset is below the slot's limit for that kind of access. A limit of 0, as in an
 * empty slot, sends it to the full checks. Translated code reads the slots too.
 */

import { DESCRIPTOR_CACHE, DESCRIPTOR_CACHE_BYTES } from './layout.js';

/** The elements of a slot. The first three are indexed by Access. */
export const SLOT = {
  readLimit: 0,
  writeLimit: 1,
  executeLimit: 2,
  /** The limit of a `call6` from another segment that stays in the ring. */
  callLimit: 3,
  /** The absolute address of word 0. */
  base: 4,
  /** The least ring of a pointer found in the segment. */
  pointerRing: 5,
  /** 1 if code here is privileged. */
  privileged: 6,
  /** The JIT's: where the segment's entry table is, or 0. */
  entryTable: 7,
} as const;
export const SLOT_ELEMENTS = 8;

/** The index of a slot's first element. */
export function slotOf(ring: number, segment: number): number {
  return ((ring << 15) | segment) * SLOT_ELEMENTS;
}

export class DescriptorCache {
  readonly slots: Int32Array;
  private readonly used = new Set<number>();
  /** A bit for each ring that can read a cached segment whose R1 is higher. */
  private raisingRings = 0;

  constructor(buffer: ArrayBuffer) {
    this.slots = new Int32Array(buffer, DESCRIPTOR_CACHE, DESCRIPTOR_CACHE_BYTES / Int32Array.BYTES_PER_ELEMENT);
  }

  has(slot: number): boolean {
    return this.used.has(slot);
  }

  /** Whether a pointer that this ring reads may get a higher ring from the segment that holds it. */
  raisesPointers(ring: number): boolean {
    return (this.raisingRings & (1 << ring)) !== 0;
  }

  /** Fills a slot with its elements, in order. */
  fill(ring: number, segment: number, elements: readonly number[]): void {
    const slot = slotOf(ring, segment);
    this.used.add(slot);
    if (elements[SLOT.pointerRing] > ring) this.raisingRings |= 1 << ring;
    for (let i = 0; i < elements.length; i++) this.slots[slot + i] = elements[i];
  }

  clear(): void {
    for (const slot of this.used) for (let i = 0; i < SLOT_ELEMENTS; i++) this.slots[slot + i] = 0;
    this.used.clear();
    this.raisingRings = 0;
  }
}
