// Segment numbers, descriptors and places in memory. os/supervisor/fixed_segments.incl.pl1 agrees with this.

import { BLOCK_WORDS } from '../../emulator/memory.js';
import type { Word } from '../object/module.js';
import { joinHalves } from '../object/words.js';

export const SEGNO = {
  descriptors: 0,
  lowMemory: 1,
  gates: 2,
  bootTable: 3,
  knownSegments: 4,
  processData: 5,
  linkageTemplate: 6,
  userLinkage: 7,
  stack0: 8,
  supervisorLinkage: 9,
  firstProgram: 144,
} as const;

export const SEGMENT_NUMBERS = 4096;
export const MEMORY_WORDS = 2 ** 24;
export const USER_RING = 4;

export interface Access {
  brackets: [number, number, number];
  /** Letters from "rewp": read, execute, write, privileged. */
  mode: string;
  /** Makes the segment a gate, to be called below this offset. */
  callLimiter?: number;
}

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** An ITS pair. */
export const pointer = (segno: number, offset: number, ring: number, tag = 0): Word[] => [
  joinHalves(segno, (ring << 15) | 0o43),
  joinHalves(offset, tag),
];

/** Hands out memory to segments that stay in it, and builds their descriptors. */
export class MemoryPlan {
  readonly contents: { address: number; words: Word[] }[] = [];
  readonly descriptors: Word[] = new Array(2 * SEGMENT_NUMBERS).fill(0);
  private end = 0;

  get firstFreeAddress(): number {
    return roundUp(this.end, BLOCK_WORDS);
  }

  /** The words may be filled in later. Answers the segment's address. */
  place(segno: number, access: Access, words: Word[], size = words.length): number {
    // A store into a block that also holds code is slow, so a writable segment gets whole blocks.
    const unit = access.mode.includes('w') ? BLOCK_WORDS : 16;
    const address = roundUp(this.end, unit);
    const length = roundUp(Math.max(size, 1), 16);
    this.end = roundUp(address + length, unit);
    this.contents.push({ address, words });
    this.descriptors.splice(2 * segno, 2, ...descriptor(address, length, access));
    return address;
  }
}

function descriptor(address: number, length: number, { brackets, mode, callLimiter }: Access): Word[] {
  const [r1, r2, r3] = brackets;
  const bit = (position: number, on: boolean): number => (on ? 2 ** (35 - position) : 0);
  const modeBits = [...'rewp'].reduce((sum, letter, index) => sum + bit(15 + index, mode.includes(letter)), 0);
  const present = bit(33, true);
  const unpaged = bit(19, true);
  return [
    address * 2 ** 12 + (r1 << 9) + (r2 << 6) + (r3 << 3) + present,
    (length / 16 - 1) * 2 ** 21 + modeBits + unpaged + bit(20, callLimiter === undefined) + (callLimiter ?? 0),
  ];
}

/** The operand of `ldbr`, for an unpaged descriptor segment and stacks from segment 8. */
export function descriptorBase(address: number): Word[] {
  return [address * 2 ** 12, (SEGMENT_NUMBERS / 8 - 1) * 2 ** 21 + 2 ** 16 + SEGNO.stack0 / 8];
}
