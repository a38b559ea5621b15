/** Decides when code is worth translating, and which. */

import type { Memory } from '../memory.js';
import type { CodeCache } from './code-cache.js';
import { BREAKPOINT } from './entries.js';
import { type BasicBlock, findRegion, type Survey } from './region.js';
import { readInstruction, type Site } from './source.js';
import { canTranslate } from './translators.js';

const DEFAULT_THRESHOLD = 2000;
const HIGHEST_THRESHOLD = 2 ** 30;
/**
 * What things cost, in instructions of the first tier. Unless a threshold is given, translating spends no more than
 * that tier has, so that a short run is never much the slower for it.
 */
const COST = { start: 100_000, region: 20_000, instruction: 4000, handOver: 30 } as const;
/** Code that has reached this fraction of the threshold is translated along with its hot neighbours. */
const NEARLY_HOT = 1 / 8;
/** Code below this fraction of it is cold. */
const SELDOM = 1 / 32;

export const lengthOf = (blocks: readonly BasicBlock[]): number =>
  blocks.reduce((sum, block) => sum + block.instructions.length, 0);

export class Planner {
  readonly threshold: number;
  /** Instructions interpreted, less the cost of translations. */
  private credit: number;
  /** The cost of a translation that had to wait. Nothing is hot until there is credit for it. */
  private savingFor = 0;

  constructor(
    private readonly memory: Memory,
    private readonly cache: CodeCache,
    threshold: number | undefined,
  ) {
    this.threshold = Math.min(threshold ?? DEFAULT_THRESHOLD, HIGHEST_THRESHOLD);
    this.credit = threshold === undefined ? -COST.start : Number.POSITIVE_INFINITY;
  }

  /** The element of an entry table at which a word is hot. */
  get hotCount(): number {
    return this.credit >= this.savingFor ? 0 - this.threshold : -HIGHEST_THRESHOLD;
  }

  /** Tells of a run of the first tier, which may have ended by handing an instruction to the microcode. */
  earn(instructions: number, handedOver: boolean): void {
    this.credit += instructions + (handedOver ? COST.handOver : 0);
  }

  /** The region to translate for a hot word, if there is one and it can be paid for. */
  plan(site: Site, ring: number, allowance: number): BasicBlock[] | undefined {
    const { cache, threshold } = this;
    const survey = this.survey(ring);
    const instruction = survey.instructionAt(site);
    if (instruction === undefined || !survey.canTranslate(instruction)) {
      cache.cool(site);
      return undefined;
    }
    // Translated code that the first tier keeps running needs another entry.
    const mustEnter = threshold === 0 || cache.isTranslated(instruction.code, instruction.ic);
    // With no threshold, a run of a few steps must get a region that is short enough to start.
    const blocks = findRegion(survey, site, mustEnter, threshold === 0 ? allowance : undefined);
    const cost = COST.region + COST.instruction * lengthOf(blocks);
    this.savingFor = cost > this.credit ? cost : 0;
    if (cost > this.credit) return undefined;
    this.credit -= cost;
    cache.cool(site);
    return blocks;
  }

  private survey(ring: number): Survey {
    const { cache, threshold } = this;
    const { entries } = cache;
    return {
      instructionAt: (site) => {
        const code = threshold === 0 || entries[site] !== 0 ? cache.segmentOf(site) : undefined;
        if (code?.ring !== ring) return undefined;
        const instruction = readInstruction(this.memory, code, site - code.firstSite);
        if (instruction) instruction.likelyTarget = cache.onlyTargetOf(site);
        return instruction;
      },
      canTranslate: (instruction) => canTranslate(instruction) && entries[instruction.site] !== BREAKPOINT,
      isEntry: (site) => entries[site] > 0,
      isHot: (site) => -entries[site] > Math.max(1, threshold * NEARLY_HOT),
      isCold: ({ site, code, ic }) => -entries[site] < threshold * SELDOM && !cache.isTranslated(code, ic),
    };
  }
}
