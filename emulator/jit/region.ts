/** Chooses what to translate: the hot code of a segment around some word, and all that it reaches and that has run. */

import { fixedAddress, type Instruction } from './source.js';

/** Bounds the time that one translation takes. */
const MOST_INSTRUCTIONS = 600;
export const LONGEST_BLOCK = 120;
const LONGEST_INSTRUCTION = 4;
/** Hot code this many words away, or nearer, joins the region even if no jump is known to lead there. */
const NEIGHBOURHOOD = 400;

/** What the choice depends on. */
export interface Survey {
  /** The instruction at an offset, if there is a legal one and it has run. */
  instructionAt(ic: number): Instruction | undefined;
  canTranslate(instruction: Instruction): boolean;
  /** Whether an older translation can be entered there. */
  isEntry(ic: number): boolean;
  isHot(ic: number): boolean;
}

/** Instructions that are entered only at the first, and may be left at any. */
export interface BasicBlock {
  readonly ic: number;
  readonly instructions: Instruction[];
  /** Whether control can come here from outside the region. */
  readonly isEntry: boolean;
}

/** Transfers that are always taken. After the calls among them, control comes back to the next word. */
const CALLS = new Set(['call6', 'tsx#', 'tsp#']);
const JUMPS = new Set(['tra', 'rtcd', 'ret', 'rcu']);

export function fallsThrough({ opcode }: Instruction): boolean {
  return !CALLS.has(opcode.family) && !JUMPS.has(opcode.family);
}

/** Where a transfer goes, if that is known now. */
export function fixedTarget(instruction: Instruction): number | undefined {
  const { operand, words } = instruction.opcode;
  return operand === 'transfer' && words === 0 ? fixedAddress(instruction) : undefined;
}

class Search {
  readonly found = new Map<number, Instruction>();
  readonly leaders = new Set<number>();
  readonly entries = new Set<number>();
  private readonly pending: number[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly most: number,
  ) {}

  /** Takes in an entry and what can be reached from it, nearest first. */
  explore(entry: number): void {
    this.lead(entry, true);
    for (const leader of this.pending) this.walk(leader);
    this.pending.length = 0;
  }

  private lead(ic: number, isEntry: boolean): void {
    if (!this.leaders.has(ic)) this.pending.push(ic);
    this.leaders.add(ic);
    if (isEntry) this.entries.add(ic);
  }

  private walk(leader: number): void {
    const { survey, found } = this;
    for (let ic = leader, length = 0; found.size < this.most; length++) {
      if (found.has(ic) || length === LONGEST_BLOCK) {
        this.lead(ic, false);
        return;
      }
      const instruction = survey.instructionAt(ic);
      if (instruction === undefined) return;
      if (!survey.canTranslate(instruction)) {
        this.lead(instruction.next, true);
        return;
      }
      found.set(ic, instruction);
      if (survey.isEntry(ic)) this.lead(ic, true);
      const target = fixedTarget(instruction);
      // The head of a loop is an entry, so that the interpreter can hand the loop back.
      if (target !== undefined) this.lead(target, target <= ic);
      if (CALLS.has(instruction.opcode.family)) this.lead(instruction.next, true);
      if (!fallsThrough(instruction)) return;
      ic = instruction.next;
    }
  }
}

/** The hot instruction that falls through to `ic`, if there is one. */
function predecessor(survey: Survey, ic: number): number | undefined {
  for (let back = 1; back <= LONGEST_INSTRUCTION; back++) {
    const before = survey.isHot(ic - back) ? survey.instructionAt(ic - back) : undefined;
    if (before?.next === ic && fallsThrough(before) && survey.canTranslate(before)) return before.ic;
  }
  return undefined;
}

/** Where the straight run of hot code that leads to `ic` begins. */
function startOfRun(survey: Survey, ic: number): number {
  let start = ic;
  while (ic - start < LONGEST_BLOCK && !survey.isEntry(start)) {
    const earlier = predecessor(survey, start);
    if (earlier === undefined) break;
    start = earlier;
  }
  return start;
}

/**
 * The blocks in the order of their addresses. A word usually gets hot in the middle of a block, and is made an entry
 * only if `mustEnter`.
 */
export function findRegion(survey: Survey, hot: number, mustEnter: boolean, most = MOST_INSTRUCTIONS): BasicBlock[] {
  const search = new Search(survey, Math.min(most, MOST_INSTRUCTIONS));
  const { found, leaders, entries } = search;
  search.explore(mustEnter ? hot : startOfRun(survey, hot));
  for (let ic = Math.max(0, hot - NEIGHBOURHOOD); ic < hot + NEIGHBOURHOOD; ic++) {
    if (!found.has(ic) && survey.isHot(ic)) search.explore(ic);
  }
  const starts = [...leaders].filter((ic) => found.has(ic)).sort((left, right) => left - right);
  return starts.map((ic) => ({ ic, instructions: blockAt(ic, found, leaders), isEntry: entries.has(ic) }));
}

function blockAt(ic: number, found: Map<number, Instruction>, leaders: Set<number>): Instruction[] {
  const instructions: Instruction[] = [];
  for (let next = found.get(ic); next !== undefined; next = found.get(next.next)) {
    instructions.push(next);
    if (!fallsThrough(next) || leaders.has(next.next)) break;
  }
  return instructions;
}
