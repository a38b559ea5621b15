// The checksums by which a replay knows that it is following its trace. They are part of the trace format.

import type { Machine } from '../machine.js';
import { type Block, ZERO_BLOCK } from './memory-mirror.js';

/** CRC-32, which the host has in native code. */
export type Crc32 = (data: Uint8Array | string, start?: number) => number;

const bytesOf = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** One step of FNV-1a, on 32 bits at a time. */
const mix = (digest: number, value: number): number => Math.imul(digest ^ value, 0x01000193) >>> 0;

/** Below this length, a loop costs less than a call out of JavaScript. */
const SHORT_LENGTH = 64;

export class Checksums {
  constructor(private readonly crc32: Crc32) {}

  /** Folds plain data into a digest. */
  fold(digest: number, value: unknown): number {
    if (typeof value === 'number') return mix(mix(digest, value), value / 2 ** 32);
    if (typeof value === 'string') {
      for (let index = 0; index < value.length; index++) digest = mix(digest, value.charCodeAt(index));
      return digest;
    }
    if ((value instanceof Uint8Array || value instanceof Uint16Array) && value.length < SHORT_LENGTH) {
      for (let index = 0; index < value.length; index++) digest = mix(digest, value[index]);
      return digest;
    }
    if (ArrayBuffer.isView(value)) return this.crc32(bytesOf(value), digest);
    if (typeof value !== 'object' || value === null) return mix(digest, value ? 1 : 0);
    for (const item of Array.isArray(value) ? value : Object.values(value)) digest = this.fold(digest, item);
    return digest;
  }

  /** Of the registers, all of memory, and the digest of the calls to the host. `blocks` has each block's checksum. */
  ofMachine({ cpu }: Machine, blocks: Iterable<[number, number]>, digest: number): number {
    // A sum to which zeros add nothing does not depend on which blocks have been written, or in what order.
    const zeros = this.ofBlock(ZERO_BLOCK);
    let memory = 0;
    for (const [number, checksum] of blocks) memory = (memory + Math.imul(checksum ^ zeros, 2 * number + 1)) | 0;
    const pointers = cpu.pr.map(({ ring, segment, word, bit }) => [ring, segment, word, bit]);
    return this.fold(digest, [
      memory,
      cpu.a,
      cpu.q,
      [...cpu.x],
      cpu.indicators,
      pointers,
      cpu.ring,
      cpu.segment,
      cpu.ic,
    ]);
  }

  ofBlock(block: Block): number {
    return this.crc32(bytesOf(block));
  }
}
