/** Guest code as the translator reads it. */

import { decode } from '../../microcode/execute.js';
import type { Opcode } from '../../microcode/opcodes.js';
import { POINTER_FLAG, REGISTER } from '../../microcode/tags.js';
import { HALF_MASK } from '../../microcode/word.js';
import type { Memory } from '../memory.js';

/** An unpaged segment as one ring sees it. Its translations take all this for granted. */
export interface CodeSegment {
  readonly ring: number;
  readonly segment: number;
  readonly base: number;
  readonly readLimit: number;
  readonly writeLimit: number;
  readonly executeLimit: number;
  readonly pointerRing: number;
}

export interface Instruction {
  readonly ic: number;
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
}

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
  return { ic, opcode, upper, lower, tag, usesPointer: (lower & POINTER_FLAG) !== 0, descriptors, next };
}

/** The instruction's address, if it is a constant offset in its own segment. */
export function fixedAddress({ ic, upper, tag, usesPointer }: Instruction): number | undefined {
  if (usesPointer) return undefined;
  if (tag === REGISTER.ic) return (upper + ic) & HALF_MASK;
  return tag === REGISTER.n ? upper : undefined;
}
