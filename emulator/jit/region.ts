/** Chooses what to translate: the code of one segment that can be reached from a hot instruction and has run. */

import { fixedAddress, type Instruction } from './source.js';

/** Bounds the time that one translation takes. */
const MOST_INSTRUCTIONS = 600;
const LONGEST_BLOCK = 120;

/** What the choice depends on. */
export interface Survey {
  /** The instruction at an offset, if there is a legal one and it has run. */
  instructionAt(ic: number): Instruction | undefined;
  canTranslate(instruction: Instruction): boolean;
  /** Whether an older translation can be entered there. */
  isEntry(ic: number): boolean;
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

/** The blocks in the order of their addresses. `start` must be translatable. */
export function findRegion(survey: Survey, start: number, most = MOST_INSTRUCTIONS): BasicBlock[] {
  const found = new Map<number, Instruction>();
  const entries = new Set([start]);
  const leaders = new Set([start]);
  const lead = (ic: number, isEntry: boolean): void => {
    leaders.add(ic);
    if (isEntry) entries.add(ic);
  };

  // A Set that grows is walked to its end, which makes this search breadth-first.
  for (const leader of leaders) {
    for (let ic = leader, length = 0; found.size < Math.min(most, MOST_INSTRUCTIONS); length++) {
      if (found.has(ic) || length === LONGEST_BLOCK) {
        lead(ic, false);
        break;
      }
      const instruction = survey.instructionAt(ic);
      if (instruction === undefined) break;
      if (!survey.canTranslate(instruction)) {
        lead(instruction.next, true);
        break;
      }
      found.set(ic, instruction);
      if (survey.isEntry(ic)) lead(ic, true);
      const target = fixedTarget(instruction);
      // The head of a loop is an entry, so that the interpreter can hand the loop back.
      if (target !== undefined) lead(target, target <= ic);
      if (CALLS.has(instruction.opcode.family)) lead(instruction.next, true);
      else if (target === undefined && instruction.opcode.family === 'tra') leadJumpTable(survey, instruction, lead);
      if (!fallsThrough(instruction)) break;
      ic = instruction.next;
    }
  }

  const starts = [...leaders].filter((ic) => found.has(ic)).sort((left, right) => left - right);
  return starts.map((ic) => ({ ic, instructions: blockAt(ic, found, leaders), isEntry: entries.has(ic) }));
}

/** A computed `goto` indexes a table of transfers. Those of them that have run are entries. */
function leadJumpTable(survey: Survey, jump: Instruction, lead: (ic: number, isEntry: boolean) => void): void {
  const LONGEST_GAP = 32;
  if (jump.usesPointer) return;
  for (let ic = jump.next, gap = 0; gap < LONGEST_GAP; ic++, gap++) {
    const instruction = survey.instructionAt(ic);
    if (instruction === undefined) continue;
    if (instruction.opcode.family !== 'tra') return;
    lead(ic, true);
    gap = 0;
  }
}

function blockAt(ic: number, found: Map<number, Instruction>, leaders: Set<number>): Instruction[] {
  const instructions: Instruction[] = [];
  for (let next = found.get(ic); next !== undefined; next = found.get(next.next)) {
    instructions.push(next);
    if (!fallsThrough(next) || leaders.has(next.next)) break;
  }
  return instructions;
}
