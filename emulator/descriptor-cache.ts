/** Fills and empties the slots of the appending unit's associative memory. Translated code reads them too. */

import { SLOT, SLOT_ELEMENTS, slotOf } from '../microcode/slots.js';
import { DESCRIPTOR_CACHE, DESCRIPTOR_CACHE_BYTES } from './layout.js';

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
