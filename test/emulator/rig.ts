// A bare machine for tests: segments are laid out by hand, and their code is written in ALM.

import { Machine, type MachineOptions } from '../../emulator/machine.js';
import { BLOCK_WORDS } from '../../emulator/memory.js';
import { INDICATOR } from '../../microcode/registers.js';
import { TAG } from '../../microcode/tags.js';
import { join, type Word } from '../../microcode/word.js';
import { assemble } from '../tools/alm/support.js';

/** Every test of behaviour runs on all three. The JIT translates everything at once, or else nothing. */
export const ENGINES = ['interpreter', 'first tier', 'jit'] as const;
export type Engine = (typeof ENGINES)[number];
const ENGINE_OPTIONS = {
  interpreter: { engine: 'interpreter' },
  'first tier': { engine: 'jit', jitThreshold: 1e9 },
  jit: { engine: 'jit', jitThreshold: 0 },
} as const;

const DESCRIPTOR_SEGMENT = 0o2000;
const FIRST_FREE = 0o4000;
export const PAGE_PRESENT = 0o4;

export interface SegmentOptions {
  /** Of `r`, `e`, `w`, `p` (privileged) and `g` (callable anywhere). */
  modes?: string;
  rings?: [number, number, number];
  words?: number;
  paged?: boolean;
  callLimit?: number;
}

export function its(segment: number, word: number, ring = 0): [Word, Word] {
  return [join(segment, (ring << 15) | TAG.its), join(word, 0)];
}

export const octal = (word: number): string => word.toString(8);

export class Rig {
  readonly machine: Machine;
  /** The faults raised so far. */
  readonly faults: string[] = [];
  /** The lengths of the regions translated so far. */
  readonly translations: number[] = [];
  private free = FIRST_FREE;

  /** A fault stops the run, unless `machine.onFault` is replaced. */
  constructor(engine: Engine, options: Partial<MachineOptions> = {}) {
    const log = (topic: string, fields: Record<string, unknown>) => {
      if (topic === 'translate') this.translations.push(fields.length as number);
    };
    this.machine = new Machine({ ...ENGINE_OPTIONS[engine], assists: true, memoryWords: 2 ** 18, log, ...options });
    this.machine.onFault = (fault) => {
      this.faults.push(`${fault}`);
      return 'stop';
    };
    this.cpu.appender.loadDsbr({ address: DESCRIPTOR_SEGMENT, bound: 0o37, unpaged: true, stack: 0o20 });
  }

  get cpu() {
    return this.machine.cpu;
  }

  deposit(address: number, words: readonly Word[]): void {
    for (const [offset, word] of words.entries()) this.machine.memory.writeWord(address + offset, word);
  }

  /** Puts words, or ALM source, in new memory and describes them as a segment. Returns the address of word 0. */
  segment(number: number, contents: string | readonly Word[], options: SegmentOptions = {}): number {
    const text = typeof contents === 'string' ? assemble(`${contents}\n end\n`).text : contents;
    const words = options.words ?? Math.max(text.length, 64);
    const pages = Math.ceil(words / BLOCK_WORDS);
    const start = this.allocate(pages);
    this.deposit(start, text);
    const table = Array.from({ length: pages }, (_, page) => join((start / BLOCK_WORDS + page) << 4, PAGE_PRESENT));
    const address = options.paged ? this.allocate(1) : start;
    if (options.paged) this.deposit(address, table);
    const modes = options.modes ?? (typeof contents === 'string' ? 'reg' : 'rw');
    this.describe(number, address, { ...options, words, modes });
    return start;
  }

  /** Writes an SDW, and has the processor forget the old one. */
  describe(number: number, address: number, options: SegmentOptions): void {
    const { modes = 'rw', rings: [r1, r2, r3] = [4, 4, 4], words = 64, paged = false, callLimit = 0 } = options;
    const has = (mode: string, bit: number): number => (modes.includes(mode) ? bit : 0);
    const bound = Math.ceil(words / 16) - 1;
    this.deposit(this.sdwAddress(number), [
      address * 2 ** 12 + ((r1 << 9) | (r2 << 6) | (r3 << 3) | PAGE_PRESENT),
      join(
        (bound << 3) | has('r', 4) | has('e', 2) | has('w', 1),
        has('p', 0o400000) | (paged ? 0 : 0o200000) | has('g', 0o100000) | callLimit,
      ),
    ]);
    this.cpu.appender.forgetDescriptors();
  }

  sdwAddress(number: number): number {
    return DESCRIPTOR_SEGMENT + 2 * number;
  }

  /** Leaves absolute mode for word 0 of a segment, with each PRn at word 0 of `pointers[n]`. */
  start(segment: number, ring = 4, pointers: readonly number[] = []): void {
    Object.assign(this.cpu, { segment, ring, ic: 0, indicators: INDICATOR.notBarMode });
    for (const [n, pr] of this.cpu.pr.entries())
      Object.assign(pr, { ring, segment: pointers[n] ?? 0, word: 0, bit: 0 });
  }

  run(instructions = 100_000) {
    return this.machine.run(this.machine.instructions + instructions);
  }

  read(segment: number, offset: number): Word {
    return this.machine.memory.readWord(this.machine.translate(segment, offset) as number);
  }

  private allocate(pages: number): number {
    this.free += pages * BLOCK_WORDS;
    return this.free - pages * BLOCK_WORDS;
  }
}
