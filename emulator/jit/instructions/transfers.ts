/** Translates transfers, calls and returns. A change of ring is left to the interpreter. */

import { READ } from '../../../microcode/hardware.js';
import { SLOT } from '../../../microcode/slots.js';
import { i32, type Value } from '../../../microcode/wasm/code.js';
import type { BlockBuilder } from '../block.js';
import { CARRY, PR, TALLY_RUNOUT, TRUNCATION, X } from '../cells.js';
import { isNegative, isZero, isZeroOrNegative } from '../indicators.js';
import {
  formAddress,
  locate,
  ringOf,
  ringOfPair,
  segmentOf,
  type Translator,
  type Translators,
  wordOf,
} from '../operands.js';
import { fixedTarget } from '../region.js';
import { keyOfSegment, keyOfSpread, loadHalf, slotElement } from '../words.js';
import { loadPointer } from './pointers.js';

/** The instruction's target, if it is known now and within the segment. */
function nearTarget(b: BlockBuilder): number | undefined {
  const target = fixedTarget(b.instruction);
  return target !== undefined && target < b.frame.code.executeLimit ? target : undefined;
}

/** Checks a target against one of its slot's limits. Returns what emits the jump. */
function checkFarTarget(b: BlockBuilder, ring: Value, segment: Value, word: Value, limit: number): () => void {
  const { code } = b.frame;
  b.bailIf(i32.ne(ring, code.ring));
  const key = b.hold(segment);
  const ic = b.hold(word);
  b.bailIf(i32.geU(ic, slotElement(code.ring, key, limit)));
  return () => b.jumpIndirect(key, ic);
}

function checkTarget(b: BlockBuilder, limit: number = SLOT.executeLimit): () => void {
  const near = nearTarget(b);
  if (near !== undefined) return () => b.jump(near);
  const address = formAddress(b);
  return checkFarTarget(b, ringOf(b, address.origin), segmentOf(b, address.origin), wordOf(b, address), limit);
}

function conditional(condition: (b: BlockBuilder) => Value, wanted: boolean): Translator {
  return (b) => {
    const taken = wanted ? condition(b) : i32.eqz(condition(b));
    const near = nearTarget(b);
    if (near === undefined) b.bailIf(taken);
    else b.jumpIf(taken, near);
  };
}

export const TRANSFERS: Translators = {
  tra: (b) => checkTarget(b)(),
  tze: conditional(isZero, true),
  tnz: conditional(isZero, false),
  tmi: conditional(isNegative, true),
  tpl: conditional(isNegative, false),
  tmoz: conditional(isZeroOrNegative, true),
  tpnz: conditional(isZeroOrNegative, false),
  trc: conditional((b) => b.get(CARRY), true),
  tnc: conditional((b) => b.get(CARRY), false),
  ttn: conditional((b) => b.get(TALLY_RUNOUT), true),
  ttf: conditional((b) => b.get(TALLY_RUNOUT), false),
  trtf: conditional((b) => b.get(TRUNCATION), false),

  'tsx#'(b, n) {
    const jump = checkTarget(b);
    b.set(X[n], b.instruction.next);
    jump();
  },
  'tsp#'(b, n) {
    const jump = checkTarget(b);
    loadPointer(b, PR[n], b.frame.code.ring, keyOfSegment(b.frame.code.segment), b.instruction.next, 0);
    jump();
  },
  call6(b) {
    const jump = checkTarget(b, SLOT.callLimit);
    loadPointer(b, PR[7], b.frame.code.ring, b.get(PR[6].segment), 0, 0);
    jump();
  },
  rtcd(b) {
    const address = formAddress(b);
    const place = locate(b, address, READ, 2);
    const ring = ringOfPair(b, address.origin, place);
    const segment = keyOfSpread(place.load(i32.load));
    const jump = checkFarTarget(b, ring, segment, place.load(loadHalf, 8), SLOT.executeLimit);
    for (const pointer of PR) b.set(pointer.ring, b.frame.code.ring);
    jump();
  },
};
