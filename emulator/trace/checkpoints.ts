// The snapshots from which a replay can start again. When there are too many, those far from the present are
// thinned, so memory is bounded and the nearby past stays quick to reach.

import type { DeviceState } from '../devices/devices.js';
import type { MachineState } from '../machine.js';
import { type MemorySnapshot, ZERO_BLOCK } from './memory-mirror.js';

const MAX_BYTES = 320 * 2 ** 20;
const MAX_CHECKPOINTS = 1000;
/** About what a checkpoint spends on each block that it shares. */
const BYTES_PER_REFERENCE = 48;

export interface Checkpoint {
  count: number;
  machine: MachineState;
  memory: MemorySnapshot;
  devices: DeviceState;
  /** The index of the next event, and the digest of the calls so far. */
  cursor: number;
  digest: number;
}

interface Entry {
  checkpoint: Checkpoint;
  /** What it holds that the one before does not. */
  bytes: number;
}

export class Checkpoints {
  /** In order of count. The first is never dropped. */
  private readonly entries: Entry[] = [];

  constructor(private readonly maxBytes = MAX_BYTES) {}

  get bytes(): number {
    return this.entries.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** The last one at or before a count. */
  latest(count: number): Checkpoint {
    return this.entries[this.indexOf(count)].checkpoint;
  }

  add(checkpoint: Checkpoint): void {
    const index = this.entries.length === 0 ? 0 : this.indexOf(checkpoint.count) + 1;
    this.entries.splice(index, 0, { checkpoint, bytes: 0 });
    this.weigh(index);
    this.weigh(index + 1);
    while (this.entries.length > MAX_CHECKPOINTS || (this.entries.length > 2 && this.bytes > this.maxBytes)) {
      const victim = this.leastMissed(checkpoint.count);
      this.entries.splice(victim, 1);
      this.weigh(victim);
    }
  }

  private indexOf(count: number): number {
    return Math.max(
      0,
      this.entries.findLastIndex(({ checkpoint }) => checkpoint.count <= count),
    );
  }

  /** The one whose loss leaves the smallest gap, for its distance from the present. */
  private leastMissed(present: number): number {
    const counts = this.entries.map(({ checkpoint }) => checkpoint.count);
    const costs = counts.map((count, index) => {
      if (index === 0 || count === present) return Number.POSITIVE_INFINITY;
      const gap = (counts[index + 1] ?? 2 * count) - counts[index - 1];
      return gap / Math.sqrt(Math.abs(count - present));
    });
    return costs.indexOf(Math.min(...costs));
  }

  private weigh(index: number): void {
    const entry = this.entries[index];
    if (!entry) return;
    const shared = new Set(index > 0 ? blocksOf(this.entries[index - 1].checkpoint) : []);
    const blocks = blocksOf(entry.checkpoint);
    const own = blocks.filter((block) => block && !shared.has(block));
    entry.bytes = own.length * ZERO_BLOCK.byteLength + blocks.length * BYTES_PER_REFERENCE;
  }
}

const blocksOf = ({ memory, devices }: Checkpoint): unknown[] => [
  ...memory.blocks.values(),
  ...[...devices.disk.files.values()].flat(),
];
