/** Guest code as the translator reads it. */

import { decode } from '../../microcode/execute.js';
import type { Opcode } from '../../microcode/opcodes.js';
import { POINTER_FLAG, REGISTER } from '../../microcode/tags.js';
import { HALF_MASK } from '../../microcode/word.js';
import type { Memory } from '../memory.js';

/** Names a word of code, whatever its segment: the index of its element among all the entry tables. */
export type Site = number;

/** An unpaged segment as one ring sees it. Its translations take all this for granted. */
export interface CodeSegment {
  readonly ring: number;
  readonly segment: number;
  readonly base: number;
  readonly readLimit: number;
  readonly writeLimit: number;
  readonly executeLimit: number;
  readonly pointerRing: number;
  /** The site of word 0. */
  readonly firstSite: Site;
  /** A bit for each pointer register whose windows have failed here too often to be used. */
  distrusted: number;
}

export interface Instruction {
  readonly code: CodeSegment;
  readonly ic: number;
  readonly site: Site;
  readonly opcode: Opcode;
  /** The halves of its first word. */
  readonly upper: number;
  readonly lower: number;
  /** 0 where bits 30-35 are no tag. */
  readonly tag: number;
  readonly usesPointer: boolean;
  /** The words that follow a multiword instruction. */
  readonly descriptors: readonly { readonly upper: number; readonly lower: number }[];
  /** The offset of the instruction that follows. */
  readonly next: number;
  /** Where a transfer goes, if its address is a constant within the segment. */
  readonly fixedTarget: Site | undefined;
  /** Where any other transfer is likely to go. */
  likelyTarget: Site | undefined;
}

/** Transfers that are always taken. After the calls among them, control comes back to the next word. */
const CALLS = new Set(['call6', 'tsx#', 'tsp#']);
const JUMPS = new Set(['tra', 'rtcd', 'ret', 'rcu']);

export const isCall = ({ opcode }: Instruction): boolean => CALLS.has(opcode.family);
export const isCallOrReturn = (instruction: Instruction): boolean =>
  isCall(instruction) || instruction.opcode.family === 'rtcd';
export const fallsThrough = ({ opcode }: Instruction): boolean =>
  !CALLS.has(opcode.family) && !JUMPS.has(opcode.family);
export const siteAfter = ({ code, next }: Instruction): Site => code.firstSite + next;
export const targetOf = (instruction: Instruction): Site | undefined =>
  instruction.fixedTarget ?? instruction.likelyTarget;

/** Gives undefined for a word that is sure to fault. */
export function readInstruction(memory: Memory, code: CodeSegment, ic: number): Instruction | undefined {
  const lower = memory.readLower(code.base + ic);
  const decoded = decode(lower >> 8);
  if (decoded === undefined) return undefined;
  const { opcode } = decoded;
  const tag = lower & decoded.tagMask;
  const next = ic + 1 + opcode.descriptors;
  if (decoded.illegalTags[tag] !== 0 || next > code.executeLimit || next > HALF_MASK) return undefined;
  const descriptors = [];
  for (let at = code.base + ic + 1; at < code.base + next; at++) {
    descriptors.push({ upper: memory.readUpper(at), lower: memory.readLower(at) });
  }
  const upper = memory.readUpper(code.base + ic);
  const usesPointer = (lower & POINTER_FLAG) !== 0;
  const isFixed = !usesPointer && (tag === REGISTER.n || tag === REGISTER.ic);
  const address = tag === REGISTER.ic ? (upper + ic) & HALF_MASK : upper;
  const hasFixedTarget = opcode.operand === 'transfer' && opcode.words === 0 && isFixed && address < code.executeLimit;
  return {
    code,
    ic,
    site: code.firstSite + ic,
    opcode,
    upper,
    lower,
    tag,
    usesPointer,
    descriptors,
    next,
    fixedTarget: hasFixedTarget ? code.firstSite + address : undefined,
    likelyTarget: undefined,
  };
}
