// Reads the code around an instruction to tell whose frame PR6 points to. A procedure runs on its caller's frame
// until it has pushed its own and after it has popped it, and some ALM programs never have one.

import { opcodeByCode } from '../../microcode/opcodes.js';
import { DESCRIPTORS_OF } from '../alm/notation.js';
import { upperHalf } from '../object/words.js';
import type { Place } from './api.js';
import type { GuestMemory } from './guest-memory.js';

export interface Instruction {
  mnemonic: string;
  /** The pointer register from which `address` counts, if any. */
  base?: number;
  address: number;
  tag: number;
  words: number;
}

/** How far to look ahead. Entry and return sequences are much shorter. */
const HORIZON = 200;
const LONGEST_PUSH = 24;

/** Words of a stack frame. */
export const FRAME = {
  previous: 16,
  next: 18,
  returnPointer: 20,
  linkage: 24,
  arguments: 26,
  display: 28,
  flags: 30,
  conditions: 48,
};

export function readInstruction(memory: GuestMemory, place: Place): Instruction | undefined {
  const word = memory.word(place);
  const mnemonic = word === undefined ? undefined : opcodeByCode((word >> 8) & 0o1777)?.mnemonic;
  if (word === undefined || mnemonic === undefined) return undefined;
  const upper = upperHalf(word);
  const words = 1 + (DESCRIPTORS_OF.get(mnemonic)?.length ?? 0);
  const tag = word & 0o77;
  return word & 0o100
    ? { mnemonic, base: upper >> 15, address: upper & 0o77777, tag, words }
    : { mnemonic, address: upper, tag, words };
}

/** What the code next does with the stack, as far as it can be followed without running it. */
export function nextStackEvent(memory: GuestMemory, start: Place): 'push' | 'pop' | 'call' | 'return' | undefined {
  const { segment } = start;
  for (let { offset } = start, count = 0; count < HORIZON; count++) {
    const instruction = readInstruction(memory, { segment, offset });
    if (!instruction) return undefined;
    const { mnemonic, base, tag } = instruction;
    if (mnemonic === 'epp6') return isPush(memory, { segment, offset }) ? 'push' : 'pop';
    if (mnemonic === 'stcd') return 'call';
    if (mnemonic === 'rtcd') return 'return';
    if (mnemonic === 'call6' || mnemonic === 'tra') {
      if (readInstruction(memory, { segment, offset: offset - 1 })?.mnemonic === 'stcd') return 'call';
      if (mnemonic === 'call6' || base !== undefined || tag !== 0) return undefined;
      offset = instruction.address;
    } else {
      offset += instruction.words;
    }
  }
  return undefined;
}

/** An `epp6` pushes a frame if PR6 has just been stored there, as the frame before. */
function isPush(memory: GuestMemory, { segment, offset }: Place): boolean {
  for (let at = offset - 1; at >= offset - LONGEST_PUSH; at--) {
    const { mnemonic, address = 0 } = readInstruction(memory, { segment, offset: at }) ?? {};
    if (mnemonic === 'spri6' && address === FRAME.previous) return true;
    if (mnemonic === 'epp6') break;
  }
  return false;
}

/** The offset just after the first push from a place on. */
export function afterPush(memory: GuestMemory, { segment, offset }: Place): number {
  for (let at = offset; at < offset + HORIZON; at++) {
    if (readInstruction(memory, { segment, offset: at })?.mnemonic === 'epp6') return at + 1;
  }
  return offset;
}
