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
import { findRegion, MOST_INSTRUCTIONS, type Survey } from './region.js';
import { Runtime } from './runtime.js';
import { type CodeSegment, readInstruction, type Site } from './source.js';
import type { Stop } from './stops.js';
import { translate } from './translate.js';
import { canTranslate } from './translators.js';
import { segmentOfKey } from './words.js';

const DEFAULT_THRESHOLD = 2000;
const HIGHEST_THRESHOLD = 2 ** 30;
/**
 * What translating costs, in instructions interpreted. Unless a threshold is given, the JIT spends no more than
 * its first tier has, so that a short run is never much the slower for it.
 */
const COST = { start: 100_000, region: 20_000, instruction: 4000 } as const;
/** Code that has reached the first fraction of the threshold is translated along with its hot neighbours; below the second, it is cold. */
const NEARLY_HOT = 8;
const SELDOM = 32;
/** The host optimises a function for its next call, so a loop has to come back now and then. */
const LONGEST_RUN = 100_000;
const CHARACTERS_BETWEEN_POLLS = 2 ** 27;
/** A translation is given up if its windows fail more often than once in `interval` instructions, `burst` times over. */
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

const placeOf = ({ segment }: CodeSegment, ic: number): string => `${segment.toString(8)}|${ic.toString(8)}`;

export class Jit implements Engine {
  private readonly cpu: Cpu;
  private readonly slots: Int32Array;
  private readonly cache: CodeCache;
  private readonly homes: Homes;
  private readonly runtime: Runtime;
  private readonly interpreter: Interpreter;
  private readonly threshold: number;
  /** Instructions interpreted, less the cost of translations. */
  private credit: number;
  /** The cost of a translation that had to wait. Nothing is hot until there is credit for it. */
  private savingFor = 0;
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
    this.threshold = Math.min(parts.threshold ?? DEFAULT_THRESHOLD, HIGHEST_THRESHOLD);
    this.credit = parts.threshold === undefined ? -COST.start : Number.POSITIVE_INFINITY;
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
    if (this.threshold === 0) this.parts.appender.prefetch(cpu.ring, cpu.segment);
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
    if (isMixed && ++this.mixedSteps[ring] > Math.min(this.threshold, MOST_MIXED_STEPS)) {
      this.tracksRings[ring] = true;
      this.cache.discardWhere((code) => code.ring === ring);
    }
    return !isMixed;
  }

  /** The element of an entry table at which a word is to be translated. */
  private get hotCount(): number {
    return this.credit >= this.savingFor ? 0 - this.threshold : -HIGHEST_THRESHOLD;
  }

  /** Translates at a site if it is hot. Tells whether either tier can now start there. */
  private isReady(site: Site): boolean {
    const { entries } = this.cache;
    if (entries[site] > this.hotCount) return true;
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
    elements[HOT_COUNT.element] = this.hotCount;
    elements[HIGHEST_RING.element] = this.tracksRings[cpu.ring] ? OUTERMOST_RING : cpu.ring;
    elements[INTERPRETED.element] = 0;
    const outcome = this.runtime.dispatch(Math.max(this.cache.entries[site], NO_ENTRY));
    const counted = budget - elements[BUDGET.element];
    this.credit += elements[INTERPRETED.element];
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
        this.parts.log?.('distrust', { pointer: cause.number, at: placeOf(instruction.code, instruction.ic) });
      }
    }
    if (control.allowance > 0) step(this.cpu);
  }

  private translateAt(site: Site): void {
    const { cache, cpu } = this;
    const { memory, log } = this.parts;
    const code = cache.segmentAt(slotOf(cpu.ring, cpu.segment));
    const survey = this.survey(code.ring);
    const instruction = survey.instructionAt(site);
    if (instruction === undefined || !survey.canTranslate(instruction)) {
      cache.cool(site);
      return;
    }
    // With no threshold, a run of a few steps must get a region that is short enough to start.
    const most = this.threshold === 0 ? cpu.control.allowance : undefined;
    // Translated code that the first tier keeps running needs another entry.
    const mustEnter = this.threshold === 0 || cache.isTranslated(code, cpu.ic);
    const blocks = findRegion(survey, site, mustEnter, most);
    const length = blocks.reduce((sum, block) => sum + block.instructions.length, 0);
    const cost = COST.region + COST.instruction * length;
    this.savingFor = cost > this.credit ? cost : 0;
    if (cost > this.credit) return;

    this.credit -= cost;
    cache.cool(site);
    const number = cache.nextNumber();
    const frame = new Frame({ memory, ring: code.ring, tracksRings: this.tracksRings[code.ring] });
    this.runtime.install(number, translate(frame, blocks, number));
    cache.add(number, blocks, frame);
    log?.('translate', { ring: code.ring, at: placeOf(code, cpu.ic), length });
  }

  private survey(ring: number): Survey {
    const { cache, threshold } = this;
    const { entries } = cache;
    return {
      instructionAt: (site) => {
        const code = threshold === 0 || entries[site] !== 0 ? cache.segmentOf(site) : undefined;
        if (code?.ring !== ring) return undefined;
        const instruction = readInstruction(this.parts.memory, code, site - code.firstSite);
        if (instruction) instruction.likelyTarget = cache.onlyTargetOf(site);
        return instruction;
      },
      canTranslate: (instruction) => canTranslate(instruction) && entries[instruction.site] !== BREAKPOINT,
      isEntry: (site) => entries[site] > 0,
      isCold: ({ site, code, ic }) => -entries[site] < threshold / SELDOM && !cache.isTranslated(code, ic),
      isHot: (site) => -entries[site] > Math.max(1, threshold / NEARLY_HOT),
    };
  }
}
