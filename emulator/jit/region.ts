/** Chooses what to translate: the hot code around some word, and all that it leads to and that has run. */

import { fallsThrough, type Instruction, isCall, type Site, siteAfter, targetOf } from './source.js';

/** Bounds the time that one translation takes. */
export const MOST_INSTRUCTIONS = 600;
const LONGEST_BLOCK = 120;
const LONGEST_INSTRUCTION = 4;
/** Hot code this many words away, or nearer, joins the region even if no jump is known to lead there. */
const NEIGHBOURHOOD = 400;
/** Straight code of at most this length, such as an operator or a loop's test, is copied to where it is used. */
const LONGEST_COPY = 12;

/** Code that has seldom run is left to the first tier, beyond this many instructions of it. */
const MOST_COLD_INSTRUCTIONS = 60;

/** What the choice depends on. */
export interface Survey {
  /** The instruction at a site, if there is a legal one and it has run. */
  instructionAt(site: Site): Instruction | undefined;
  canTranslate(instruction: Instruction): boolean;
  /** Whether an older translation can be entered there. */
  isEntry(site: Site): boolean;
  isHot(site: Site): boolean;
  /** Whether it has seldom run, and is in no translation. */
  isCold(instruction: Instruction): boolean;
}

/** Instructions that are entered only at the first, and may be left at any. */
export interface BasicBlock {
  readonly site: Site;
  readonly instructions: Instruction[];
  /** How many of them lie in line from `site` on. The rest are copied from a routine that those lead to. */
  readonly inLine: number;
  /** Whether control can come here from outside the region. */
  readonly isEntry: boolean;
}

class Search {
  private readonly found = new Map<Site, Instruction>();
  /** By the transfer that leads to it, a routine to be copied. */
  private readonly copies = new Map<Instruction, Instruction[]>();
  private readonly leaders = new Set<Site>();
  private readonly entries = new Set<Site>();
  private readonly pending: Site[] = [];
  private coldRoom = MOST_COLD_INSTRUCTIONS;

  constructor(
    private readonly survey: Survey,
    private room: number,
  ) {}

  has(site: Site): boolean {
    return this.found.has(site);
  }

  /** Takes in an entry and what can be reached from it, nearest first. */
  explore(entry: Site): void {
    this.lead(entry, true);
    for (const leader of this.pending) this.walk(leader);
    this.pending.length = 0;
  }

  blocks(): BasicBlock[] {
    const starts = [...this.leaders].filter((site) => this.found.has(site)).sort((left, right) => left - right);
    return starts.map((site) => this.blockAt(site));
  }

  private lead(site: Site, isEntry: boolean): void {
    if (!this.leaders.has(site)) this.pending.push(site);
    this.leaders.add(site);
    if (isEntry) this.entries.add(site);
  }

  private walk(leader: Site): void {
    const { survey, found } = this;
    for (let site = leader, length = 0; this.room > 0; length++) {
      if (found.has(site) || length === LONGEST_BLOCK) {
        this.lead(site, false);
        return;
      }
      const instruction = survey.instructionAt(site);
      if (instruction === undefined) return;
      if (!survey.canTranslate(instruction)) {
        this.lead(siteAfter(instruction), true);
        return;
      }
      if (survey.isCold(instruction) && this.coldRoom-- <= 0) return;
      found.set(site, instruction);
      this.room--;
      if (survey.isEntry(site)) this.lead(site, true);
      if (!fallsThrough(instruction)) {
        this.followTransfer(instruction);
        return;
      }
      this.followBranch(instruction, site);
      site = siteAfter(instruction);
    }
  }

  /** The head of a loop is an entry, so that the interpreter can hand the loop back. */
  private followBranch({ fixedTarget }: Instruction, from: Site): void {
    if (fixedTarget !== undefined) this.lead(fixedTarget, fixedTarget <= from);
  }

  private followTransfer(transfer: Instruction): void {
    const routine = this.routineAfter(transfer);
    const last = routine.at(-1) ?? transfer;
    this.copies.set(transfer, routine);
    this.room -= routine.length;
    if (fallsThrough(last)) this.lead(siteAfter(last), false);
    if (isCall(transfer) && last.opcode.family === 'tra') {
      last.likelyTarget = siteAfter(transfer);
      this.lead(last.likelyTarget, false);
      return;
    }
    if (isCall(transfer)) this.lead(siteAfter(transfer), true);
    this.followBranch(last, transfer.site);
    const { likelyTarget } = last;
    if (likelyTarget !== undefined && (this.has(likelyTarget) || this.survey.isHot(likelyTarget))) {
      this.lead(likelyTarget, true);
    }
  }

  /**
   * The short, straight code that a transfer leads to, if it ends in a return; or if it is the test at the foot of a
   * loop that the transfer jumps into, so that the loop is entered only at its head.
   */
  private routineAfter(transfer: Instruction): Instruction[] {
    const routine: Instruction[] = [];
    const start = targetOf(transfer);
    for (let site = start; site !== undefined && routine.length < Math.min(this.room, LONGEST_COPY); ) {
      const instruction = this.survey.instructionAt(site);
      if (!instruction || !this.survey.canTranslate(instruction) || isCall(instruction)) break;
      routine.push(instruction);
      const { fixedTarget } = instruction;
      if (fixedTarget !== undefined) {
        const closesLoop = fixedTarget > transfer.site && fixedTarget < (start as Site);
        return closesLoop && fallsThrough(instruction) && !isCall(transfer) ? routine : [];
      }
      if (!fallsThrough(instruction)) return routine;
      site = siteAfter(instruction);
    }
    return [];
  }

  private blockAt(site: Site): BasicBlock {
    let last = this.found.get(site) as Instruction;
    const instructions = [last];
    while (fallsThrough(last) && !this.leaders.has(siteAfter(last)) && this.found.has(siteAfter(last))) {
      last = this.found.get(siteAfter(last)) as Instruction;
      instructions.push(last);
    }
    const inLine = instructions.length;
    instructions.push(...(this.copies.get(last) ?? []));
    return { site, instructions, inLine, isEntry: this.entries.has(site) };
  }
}

/** The hot instruction that falls through to a site, if there is one. */
function predecessor(survey: Survey, site: Site): Site | undefined {
  for (let back = 1; back <= LONGEST_INSTRUCTION; back++) {
    const before = survey.isHot(site - back) ? survey.instructionAt(site - back) : undefined;
    if (before && siteAfter(before) === site && fallsThrough(before) && survey.canTranslate(before)) return before.site;
  }
  return undefined;
}

/** Where the straight run of hot code that leads to a site begins. */
function startOfRun(survey: Survey, site: Site): Site {
  let start = site;
  while (site - start < LONGEST_BLOCK && !survey.isEntry(start)) {
    const earlier = predecessor(survey, start);
    if (earlier === undefined) break;
    start = earlier;
  }
  return start;
}

/**
 * The blocks in the order of their sites. A word usually gets hot in the middle of a block, and is made an entry
 * only if `mustEnter`.
 */
export function findRegion(survey: Survey, hot: Site, mustEnter: boolean, most = MOST_INSTRUCTIONS): BasicBlock[] {
  const search = new Search(survey, Math.min(most, MOST_INSTRUCTIONS));
  search.explore(mustEnter ? hot : startOfRun(survey, hot));
  for (let site = hot - NEIGHBOURHOOD; site < hot + NEIGHBOURHOOD; site++) {
    if (survey.isHot(site) && !search.has(site)) search.explore(site);
  }
  return search.blocks();
}
