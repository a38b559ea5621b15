/** Translates transfers, calls and returns. A change of ring is left to the microcode. */

import { READ } from '../../../microcode/hardware.js';
import { INDICATOR } from '../../../microcode/registers.js';
import { SLOT } from '../../../microcode/slots.js';
import { i32, type Value } from '../../../microcode/wasm/code.js';
import type { BlockBuilder } from '../block.js';
import { CARRY, OTHER_INDICATORS, PR, TALLY_RUNOUT, TRUNCATION, X } from '../cells.js';
import { isNegative, isZero, isZeroOrNegative, loadIndicators } from '../indicators.js';
import {
  formAddress,
  locate,
  locateOperand,
  ringOf,
  ringOfPair,
  segmentOf,
  type Translator,
  type Translators,
  wordOf,
} from '../operands.js';
import type { Pointer } from '../place.js';
import { keyOfSegment, keyOfSpread, loadHalf, slotElement } from '../words.js';
import { loadPointer } from './pointers.js';

type Target = Omit<Pointer, 'bit'>;

function targetAt(b: BlockBuilder): Target {
  const address = formAddress(b);
  return { ring: ringOf(b, address.origin), segment: segmentOf(b, address.origin), word: wordOf(b, address) };
}

/** Checks a target against one of its slot's limits. Gives its segment's key, and its offset. */
function checkFarTarget(b: BlockBuilder, { ring, segment, word }: Target, limit: number): [Value, Value] {
  b.bailIf(i32.ne(ring, b.frame.ring));
  const key = b.hold(segment);
  const ic = b.hold(word);
  const isNear = key === b.segment && typeof ic === 'number' && ic < b.instruction.code.executeLimit;
  if (!isNear || limit !== SLOT.executeLimit) b.bailIf(i32.geU(ic, slotElement(b.frame.ring, key, limit)));
  return [key, ic];
}

/** A segment's slot has an entry table only while the translations of its code hold. */
function jumpFar(b: BlockBuilder, key: Value, ic: Value): void {
  const likely = b.likelyNext;
  if (likely === undefined) {
    b.jumpIndirectIf(1, key, ic);
    return;
  }
  const { ring, segment, firstSite } = likely.code;
  const table =
    likely.code === b.instruction.code ? 4 * firstSite : slotElement(ring, keyOfSegment(segment), SLOT.entryTable);
  const differences = i32.or(i32.xor(key, keyOfSegment(segment)), i32.xor(ic, likely.ic));
  b.jumpIndirectIf(i32.ne(i32.or(i32.xor(table, 4 * firstSite), differences), 0), key, ic);
  if (b.instruction.opcode.family === 'call6' || b.instruction.opcode.family === 'rtcd') b.closeWindows();
  b.jump(likely.site);
}

/** Returns what emits the jump. */
function checkTarget(b: BlockBuilder, limit: number = SLOT.executeLimit): () => void {
  const near = b.instruction.fixedTarget;
  if (near !== undefined) return () => b.jump(near);
  const target = checkFarTarget(b, targetAt(b), limit);
  return () => jumpFar(b, ...target);
}

function conditional(condition: (b: BlockBuilder) => Value, wanted: boolean): Translator {
  return (b) => {
    const taken = wanted ? condition(b) : i32.eqz(condition(b));
    const near = b.instruction.fixedTarget;
    if (near !== undefined) b.jumpIf(taken, near);
    else b.jumpIndirectIf(taken, ...checkFarTarget(b, targetAt(b), SLOT.executeLimit));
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

  // These two turn their indicator off as they transfer, which is rare enough for the microcode.
  tov: (b) => b.bailIf(i32.and(b.get(OTHER_INDICATORS), INDICATOR.overflow)),
  trtn: (b) => b.bailIf(b.get(TRUNCATION)),
  ret(b) {
    const place = locateOperand(b, READ);
    const [word, indicators] = [place.upper(), place.lower()];
    const target = checkFarTarget(b, { ring: b.frame.ring, segment: b.segment, word }, SLOT.executeLimit);
    loadIndicators(b, indicators);
    jumpFar(b, ...target);
  },

  'tsx#'(b, n) {
    const jump = checkTarget(b);
    b.set(X[n], i32.add(b.ic, 1));
    jump();
  },
  'tsp#'(b, n) {
    const jump = checkTarget(b);
    loadPointer(b, PR[n], b.frame.ring, b.segment, i32.add(b.ic, 1), 0);
    jump();
  },
  call6(b) {
    const jump = checkTarget(b, SLOT.callLimit);
    loadPointer(b, PR[7], b.frame.ring, b.get(PR[6].segment), 0, 0);
    jump();
  },
  rtcd(b) {
    const address = formAddress(b);
    const place = locate(b, address, READ, 2);
    const ring = ringOfPair(b, address.origin, place);
    const segment = keyOfSpread(place.load(i32.load));
    const target = checkFarTarget(b, { ring, segment, word: place.load(loadHalf, 8) }, SLOT.executeLimit);
    for (const pointer of PR) b.set(pointer.ring, b.frame.ring);
    jumpFar(b, ...target);
  },
};
