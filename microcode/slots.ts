/**
 * The appending unit's associative memory has a slot for each ring of each segment, which says what that ring may do.
 *
 * An access is allowed if its offset is below the slot's limit for that kind of access. A limit of 0, as in an
 * empty slot, sends it to the full checks. Only unpaged segments have their slots filled.
 */

/** The elements of a slot. The first three are indexed by Access. */
export enum SLOT {
  readLimit = 0,
  writeLimit = 1,
  executeLimit = 2,
  /** The limit of a `call6` from another segment that stays in the ring. */
  callLimit = 3,
  /** The absolute address of word 0. */
  base = 4,
  /** The least ring of a pointer found in the segment. */
  pointerRing = 5,
  /** 1 if code here is privileged. */
  privileged = 6,
  /** The JIT's: where the segment's entry table is, or 0. */
  entryTable = 7,
}
export const SLOT_ELEMENTS = 8;

/**
 * The index of a slot's first element. The two characters of the segment number lie as far apart as they do in
 * memory, so that translated code gets from an ITS pair to its slot by one rotation. Most of the gaps go unused.
 */
export function slotOf(ring: number, segment: number): number {
  return ((segment >> 9) << 19) | (ring << 12) | ((segment & 0o777) << 3);
}

export const ringOfSlot = (slot: number): number => (slot >> 12) & 7;
export const segmentOfSlot = (slot: number): number => ((slot >> 19) << 9) | ((slot >> 3) & 0o777);
