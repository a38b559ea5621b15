/** The tally tags in translated code, but for `idc` and `dic`, which go on to another tag. */

import type { Opcode } from '../../microcode/opcodes.js';
import { TAG } from '../../microcode/tags.js';
import { i32, i64, type Value } from '../../microcode/wasm/code.js';
import { HALF_MASK } from '../../microcode/word.js';
import type { BlockBuilder } from './block.js';
import { TALLY_RUNOUT } from './cells.js';
import type { Place } from './place.js';

const TALLY_MASK = 0o7777;
const NINE_BIT_FLAG = 0o40;
const CHARACTER_TAGS = new Set([TAG.ci, TAG.sc, TAG.scr]);
const WORD_TAGS = new Set([TAG.i, TAG.id, TAG.di, TAG.ad, TAG.sd]);

/** The tally changes after the instruction: too late for a transfer, or for `ldi` to override its indicator. */
export function canFollowTally(tag: number, { words, operand, family }: Opcode): boolean {
  return (CHARACTER_TAGS.has(tag) || WORD_TAGS.has(tag)) && words === 1 && operand !== 'transfer' && family !== 'ldi';
}

export const changesTally = (tag: number): boolean => tag !== TAG.i && tag !== TAG.ci;

/** One character of a word: how many bits follow it there, and a mask of its size. Both are 64 bits wide. */
export interface Character {
  readonly shift: Value;
  readonly mask: Value;
}

/** Where the current instruction's tally word leads. The word changes once the instruction can no longer bail out. */
export function followTally(b: BlockBuilder, place: Place): { word: Value; character?: Character } {
  const { tag } = b.instruction;
  const [address, lower] = [b.hold(place.upper()), place.lower()];
  const isForward = tag === TAG.id || tag === TAG.ad || tag === TAG.sc;
  let low = b.hold(i32.and(lower, 0o77));
  let step = tag === TAG.ad || tag === TAG.sd ? low : 1;
  let character: Character | undefined;
  if (CHARACTER_TAGS.has(tag)) {
    const size = b.hold(i32.select(i32.and(low, NINE_BIT_FLAG), 9, 6));
    const last = b.hold(i32.select(i32.and(low, NINE_BIT_FLAG), 3, 5));
    const position = b.hold(i32.and(low, 7));
    b.bailIf(i32.gtU(position, last));
    step = b.hold(i32.eq(position, isForward ? last : 0));
    const moved = b.hold(i32.select(step, isForward ? 0 : last, i32.add(position, isForward ? 1 : -1)));
    const shift = b.hold(i32.mul(i32.sub(last, tag === TAG.scr ? moved : position), size));
    character = { shift: i64.extendU(shift), mask: i64.extendU(i32.sub(i32.shl(1, size), 1)) };
    low = i32.or(i32.and(low, 0o70), moved);
  }
  if (!changesTally(tag)) return { word: address, character };

  const stepped = b.hold(i32.and(isForward ? i32.add(address, step) : i32.sub(address, step), HALF_MASK));
  const tally = b.hold(i32.and(i32.add(i32.shrU(lower, 6), isForward ? -1 : 1), TALLY_MASK));
  b.afterwards(() => {
    place.setLower(b.hold(i32.or(i32.shl(tally, 6), low)));
    place.setUpper(stepped);
    b.set(TALLY_RUNOUT, i32.eqz(tally));
  });
  return { word: isForward ? address : stepped, character };
}
