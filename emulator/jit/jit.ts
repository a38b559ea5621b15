/**
 * The JIT engine. It interprets and counts until a word is hot, and then translates the region around it into
 * WebAssembly. Translated code never faults: it hands any instruction that might to the interpreter.
 *
 * Absolute mode, paged segments and code that runs under a ring alarm are always interpreted.
 */

import type { Cpu } from '../../microcode/cpu.js';
import { step } from '../../microcode/execute.js';
import { SLOT, slotOf } from '../../microcode/slots.js';
import type { AppendingUnit } from '../appending.js';
import type { Breakpoints } from '../breakpoints.js';
import type { Engine } from '../interpreter.js';
import type { Memory } from '../memory.js';
import { BUDGET, CODE_SEGMENT, Homes, IC, STRING_BUDGET } from './cells.js';
import { type CachedSegment, CodeCache } from './code-cache.js';
import { INTERPRET } from './entries.js';
import { Frame } from './frame.js';
import { findRegion, LONGEST_BLOCK, type Survey } from './region.js';
import { Runtime } from './runtime.js';
import { readInstruction } from './source.js';
import { canTranslate, translate } from './translate.js';
import { segmentOfKey } from './words.js';

const DEFAULT_THRESHOLD = 200;
/**
 * What translating costs, in instructions interpreted. Unless a threshold is given, the JIT spends no more than
 * the interpreter has, so that a short run is never much the slower for it.
 */
const COST = { start: 300_000, region: 3000, instruction: 150 } as const;
/** Code that has reached this fraction of the threshold is translated along with its hot neighbours. */
const NEARLY_HOT = 16;
/** The host optimises a function for its next call, so a loop has to come back now and then. */
const LONGEST_RUN = 500_000;
const CHARACTERS_BETWEEN_POLLS = 2 ** 27;

export interface JitParts {
  cpu: Cpu;
  memory: Memory;
  wasmMemory: WebAssembly.Memory;
  appender: AppendingUnit;
  breakpoints: Breakpoints;
  threshold: number | undefined;
  log: ((topic: string, fields: Record<string, unknown>) => void) | undefined;
}

export class Jit implements Engine {
  private readonly cpu: Cpu;
  private readonly slots: Int32Array;
  private readonly cache: CodeCache;
  private readonly homes: Homes;
  private readonly threshold: number;
  private runtime: Runtime | undefined;
  /** Instructions interpreted, less the cost of translations. */
  private credit: number;
  /** The interpreter takes over anywhere when a budget runs out. What it runs next says nothing of what is hot. */
  private uncounted = 0;
  /** By ring: whether its translations track the rings of pointers, and how often that has been missed. */
  private readonly tracksRings = new Array<boolean>(8).fill(false);
  private readonly mixedRingEntries = new Int32Array(8);

  constructor(private readonly parts: JitParts) {
    this.cpu = parts.cpu;
    this.slots = parts.appender.cache.slots;
    this.cache = new CodeCache(parts.memory, this.slots);
    this.homes = new Homes(parts.memory.buffer);
    this.threshold = parts.threshold ?? DEFAULT_THRESHOLD;
    this.credit = parts.threshold === undefined ? -COST.start : Number.POSITIVE_INFINITY;
  }

  run(): void {
    const { cpu } = this;
    const { control } = cpu;
    const { breakpoints } = this.parts;
    const hasBreakpoints = !breakpoints.isEmpty;
    while (control.allowance > 0) {
      const entry = this.findEntry();
      if (entry <= 0 || !this.canEnter()) {
        this.credit++;
        step(cpu);
      } else if (this.enter(entry) === INTERPRET && control.allowance > 0) {
        step(cpu);
      }
      if (hasBreakpoints && breakpoints.isAt(cpu)) return;
    }
  }

  forgetSegment(segment: number): void {
    this.cache.discardWhere((code) => code.segment === segment);
  }

  /** The entry at the IC, if there is one or it is time to make one. Otherwise counts an execution there. */
  private findEntry(): number {
    const { cpu, slots } = this;
    const slot = slotOf(cpu.ring, cpu.segment);
    if (cpu.absolute || cpu.ringAlarm !== 0 || cpu.ic >= this.executeLimit(slot)) return 0;
    const index = (slots[slot + SLOT.entryTable] >> 2 || this.cache.segmentAt(slot).table) + cpu.ic;
    const { entries } = this.cache;
    const element = entries[index];
    if (element > 0) return element;
    if (this.uncounted > 0) this.uncounted--;
    else if (-element < this.threshold) entries[index] = element - 1;
    else if (this.credit >= 0) this.translateHere(this.cache.segmentAt(slot));
    return entries[index];
  }

  private executeLimit(slot: number): number {
    // With no threshold, even the first instruction of a segment is translated.
    if (this.threshold === 0) this.parts.appender.prefetch(this.cpu.ring, this.cpu.segment);
    return this.slots[slot + SLOT.executeLimit];
  }

  /** Most code meets no pointer from an outer ring, and is quicker for assuming so. A ring that often does stops. */
  private canEnter(): boolean {
    const { ring, pr } = this.cpu;
    if (this.tracksRings[ring]) return true;
    let isMixed = this.parts.appender.cache.raisesPointers(ring);
    for (let n = 0; n < 8; n++) isMixed ||= pr[n].ring !== ring;
    if (isMixed && ++this.mixedRingEntries[ring] > this.threshold) {
      this.tracksRings[ring] = true;
      this.cache.discardWhere((code) => code.ring === ring);
    }
    return !isMixed;
  }

  private enter(entry: number): number {
    const { cpu, homes } = this;
    const { control } = cpu;
    const budget = Math.min(control.allowance, LONGEST_RUN);
    homes.fill(cpu);
    homes.set(BUDGET, budget);
    homes.set(STRING_BUDGET, CHARACTERS_BETWEEN_POLLS);
    const outcome = (this.runtime as Runtime).dispatch(entry);
    const executed = budget - homes.get(BUDGET);
    const ranOut = outcome === INTERPRET && homes.get(BUDGET) < LONGEST_BLOCK && this.threshold > 0;
    this.uncounted = ranOut ? LONGEST_BLOCK : 0;
    if (executed === 0) return outcome;

    homes.empty(cpu);
    control.allowance -= executed;
    cpu.ic = homes.get(IC);
    cpu.segment = segmentOfKey(homes.get(CODE_SEGMENT));
    cpu.privileged = this.slots[slotOf(cpu.ring, cpu.segment) + SLOT.privileged] !== 0;
    return outcome;
  }

  private translateHere(code: CachedSegment): void {
    const { cache, cpu } = this;
    const { memory, wasmMemory, log } = this.parts;
    const survey = this.survey(code);
    const instruction = readInstruction(memory, code, cpu.ic);
    cache.cool(code, cpu.ic);
    if (instruction === undefined || !survey.canTranslate(instruction)) return;
    // With no threshold, a run of a few steps must get a block that is short enough to start.
    const most = this.threshold === 0 ? cpu.control.allowance : undefined;
    // Translated code that the interpreter keeps running needs another entry.
    const mustEnter = this.threshold === 0 || cache.isTranslated(code, cpu.ic);
    const blocks = findRegion(survey, cpu.ic, mustEnter, most);
    const number = cache.nextNumber();
    const frame = new Frame(memory, code, this.tracksRings[code.ring]);
    this.runtime ??= new Runtime(wasmMemory);
    this.runtime.install(number, translate(frame, blocks, number));
    cache.add(number, code, blocks, frame.constantWords);

    const length = blocks.reduce((sum, block) => sum + block.instructions.length, 0);
    this.credit -= COST.region + COST.instruction * length;
    log?.('translate', { ring: code.ring, at: `${code.segment.toString(8)}|${cpu.ic.toString(8)}`, length });
  }

  private survey(code: CachedSegment): Survey {
    const { memory, breakpoints } = this.parts;
    const { entries } = this.cache;
    const hasRun = (ic: number): boolean => this.threshold === 0 || entries[code.table + ic] !== 0;
    return {
      instructionAt: (ic) => (ic < code.executeLimit && hasRun(ic) ? readInstruction(memory, code, ic) : undefined),
      canTranslate: (instruction) => canTranslate(instruction) && !breakpoints.has(code.segment, instruction.ic),
      isEntry: (ic) => entries[code.table + ic] > 0,
      isHot: (ic) =>
        ic >= 0 && ic < code.executeLimit && -entries[code.table + ic] > Math.max(1, this.threshold / NEARLY_HOT),
    };
  }
}
