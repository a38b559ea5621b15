/**
 * The JIT engine. Its first tier interprets and counts until a word is hot, and the region around that is then
 * translated. Both tiers are WebAssembly, and neither ever faults: any instruction that might goes to the microcode.
 *
 * So do absolute mode, paged segments and code that runs under a ring alarm.
 */

import type { Cpu } from '../../microcode/cpu.js';
import { step } from '../../microcode/execute.js';
import { SLOT, slotOf } from '../../microcode/slots.js';
import type { AppendingUnit } from '../appending.js';
import type { Breakpoints, Place } from '../breakpoints.js';
import { type Engine, Interpreter } from '../interpreter.js';
import type { Memory } from '../memory.js';
import { BUDGET, CODE_SEGMENT, HIGHEST_RING, HOT_COUNT, IC, INTERPRETED, STRING_BUDGET } from './cells.js';
import { CodeCache, type Translation } from './code-cache.js';
import { BREAKPOINT, NO_ENTRY, PAUSED, REFUSED, STOP_BITS } from './entries.js';
import { Frame } from './frame.js';
import { Homes } from './homes.js';
import { lengthOf, Planner } from './planner.js';
import { MOST_INSTRUCTIONS } from './region.js';
import { Runtime } from './runtime.js';
import type { Site } from './source.js';
import type { Stop } from './stops.js';
import { translate } from './translate.js';
import { segmentOfKey } from './words.js';

/** The host optimises a function for its next call, so a loop has to come back now and then. */
const LONGEST_RUN = 100_000;
const CHARACTERS_BETWEEN_POLLS = 2 ** 27;
/** A translation is given up when its windows have failed `burst` times more than once in `interval` instructions. */
const FAILURES = { interval: 2000, burst: 40 } as const;
/** A ring tracks the rings of pointers once this many of its instructions have met one from an outer ring. */
const MOST_MIXED_STEPS = 50;
const OUTERMOST_RING = 7;
const NO_SITE = 0;

export interface JitParts {
  cpu: Cpu;
  memory: Memory;
  wasmMemory: WebAssembly.Memory;
  appender: AppendingUnit;
  breakpoints: Breakpoints;
  threshold: number | undefined;
  log: ((topic: string, fields: Record<string, unknown>) => void) | undefined;
}

const placeOf = (segment: number, ic: number): string => `${segment.toString(8)}|${ic.toString(8)}`;

export class Jit implements Engine {
  private readonly cpu: Cpu;
  private readonly slots: Int32Array;
  private readonly cache: CodeCache;
  private readonly homes: Homes;
  private readonly runtime: Runtime;
  private readonly interpreter: Interpreter;
  private readonly planner: Planner;
  /** By ring: whether its code tracks the rings of pointers, and how often that has been missed. */
  private readonly tracksRings = [true, false, false, false, false, false, false, false];
  private readonly mixedSteps = new Int32Array(8);

  constructor(private readonly parts: JitParts) {
    this.cpu = parts.cpu;
    this.slots = parts.appender.cache.slots;
    this.cache = new CodeCache(parts.memory, this.slots);
    this.homes = new Homes(parts.memory.buffer);
    this.runtime = new Runtime(parts.wasmMemory);
    this.interpreter = new Interpreter(parts.cpu, parts.breakpoints);
    this.planner = new Planner(parts.memory, this.cache, parts.threshold);
  }

  run(): void {
    const { cpu } = this;
    const { breakpoints } = this.parts;
    const hasBreakpoints = !breakpoints.isEmpty;
    while (cpu.control.allowance > 0) {
      const site = this.siteAtIc();
      if (site !== NO_SITE && this.canEnter() && this.isReady(site)) this.enter(site);
      else step(cpu);
      if (hasBreakpoints && breakpoints.isAt(cpu)) return;
    }
  }

  setBreakpoints(places: readonly Place[]): void {
    this.cache.setBreakpoints(places);
  }

  private siteAtIc(): Site {
    const { cpu, slots } = this;
    if (cpu.absolute || cpu.ringAlarm !== 0) return NO_SITE;
    // With no threshold, even the first instruction of a segment is translated.
    if (this.planner.threshold === 0) this.parts.appender.prefetch(cpu.ring, cpu.segment);
    const slot = slotOf(cpu.ring, cpu.segment);
    if (cpu.ic >= slots[slot + SLOT.executeLimit]) return NO_SITE;
    return (slots[slot + SLOT.entryTable] >> 2 || this.cache.segmentAt(slot).firstSite) + cpu.ic;
  }

  /** Most code meets no pointer from an outer ring, and is quicker for assuming so. A ring that often does stops. */
  private canEnter(): boolean {
    const { ring, pr } = this.cpu;
    if (this.tracksRings[ring]) return true;
    let isMixed = this.parts.appender.cache.raisesPointers(ring);
    for (let n = 0; n < 8; n++) isMixed ||= pr[n].ring !== ring;
    if (isMixed && ++this.mixedSteps[ring] > Math.min(this.planner.threshold, MOST_MIXED_STEPS)) {
      this.tracksRings[ring] = true;
      this.cache.discardWhere((code) => code.ring === ring);
    }
    return !isMixed;
  }

  /** Translates at a site if it is hot. Tells whether either tier can now start there. */
  private isReady(site: Site): boolean {
    const { entries } = this.cache;
    if (entries[site] > this.planner.hotCount) return true;
    if (entries[site] !== BREAKPOINT) this.translateAt(site);
    return entries[site] > 0;
  }

  private enter(site: Site): void {
    const { cpu, homes } = this;
    const { elements } = homes;
    const budget = Math.min(cpu.control.allowance, LONGEST_RUN);
    homes.fill(cpu);
    elements[BUDGET.element] = budget;
    elements[STRING_BUDGET.element] = CHARACTERS_BETWEEN_POLLS;
    elements[HOT_COUNT.element] = this.planner.hotCount;
    elements[HIGHEST_RING.element] = this.tracksRings[cpu.ring] ? OUTERMOST_RING : cpu.ring;
    elements[INTERPRETED.element] = 0;
    const outcome = this.runtime.dispatch(Math.max(this.cache.entries[site], NO_ENTRY));
    const counted = budget - elements[BUDGET.element];
    this.planner.earn(elements[INTERPRETED.element], outcome === REFUSED);
    if (outcome === PAUSED || outcome === REFUSED) {
      this.leave(counted, segmentOfKey(elements[CODE_SEGMENT.element]), elements[IC.element]);
      if (outcome === REFUSED) step(cpu);
      return;
    }
    const translation = this.cache.translation(-outcome >> STOP_BITS);
    const stop = translation.stops[-outcome & ((1 << STOP_BITS) - 1)];
    this.leave(counted + stop.executed, stop.instruction.code.segment, stop.instruction.ic);
    this.takeOver(translation, stop);
  }

  private leave(executed: number, segment: number, ic: number): void {
    if (executed === 0) return;
    const { cpu } = this;
    this.homes.empty(cpu);
    cpu.control.allowance -= executed;
    cpu.segment = segment;
    cpu.ic = ic;
    cpu.privileged = this.slots[slotOf(cpu.ring, segment) + SLOT.privileged] !== 0;
  }

  private takeOver(translation: Translation, { cause, instruction }: Stop): void {
    const { control } = this.cpu;
    if (cause === 'budget') {
      // The last few instructions before an exact stop are too few for a translation to start.
      if (control.allowance < MOST_INSTRUCTIONS) this.interpreter.run();
      return;
    }
    if (cause !== 'instruction') {
      translation.inDebtUntil = Math.max(translation.inDebtUntil, control.instructions) + FAILURES.interval;
      if (translation.inDebtUntil - control.instructions > FAILURES.burst * FAILURES.interval) {
        instruction.code.distrusted |= 1 << cause.number;
        this.cache.discard(translation);
        this.parts.log?.('distrust', { pointer: cause.number, at: placeOf(instruction.code.segment, instruction.ic) });
      }
    }
    if (control.allowance > 0) step(this.cpu);
  }

  private translateAt(site: Site): void {
    const { ring, segment, ic, control } = this.cpu;
    const blocks = this.planner.plan(site, ring, control.allowance);
    if (blocks === undefined) return;
    const number = this.cache.nextNumber();
    const frame = new Frame({ memory: this.parts.memory, ring, tracksRings: this.tracksRings[ring] });
    this.runtime.install(number, translate(frame, blocks, number));
    this.cache.add(number, blocks, frame);
    this.parts.log?.('translate', { ring, at: placeOf(segment, ic), length: lengthOf(blocks) });
  }
}
