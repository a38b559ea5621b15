/** Translates what saves and restores a program's state: the indicators, and all the registers of a kind at once. */

import { READ, WRITE } from '../../../microcode/hardware.js';
import { i32, i64, type Value } from '../../../microcode/wasm/code.js';
import { HALF_MASK } from '../../../microcode/word.js';
import type { BlockBuilder } from '../block.js';
import { A, E, PR, Q, TIMER_RUNS, X } from '../cells.js';
import { indicatorsOf, loadIndicators } from '../indicators.js';
import { formAddress, locate, locateOperand, readLower, ringOfPair, type Translators } from '../operands.js';
import type { Place } from '../place.js';
import { keyOfSpread, loadHalf } from '../words.js';
import { loadPointer } from './pointers.js';

const E_SHIFT = 10;

function storeHalves(place: Place, upper: Value, lower: Value): void {
  place.setUpper(upper);
  place.setLower(lower);
}

function loadAllPointers(b: BlockBuilder): void {
  const address = formAddress(b);
  const block = locate(b, address, READ, 16);
  const rings = PR.map((_, n) => ringOfPair(b, address.origin, block.plus(2 * n)));
  for (const [n, pointer] of PR.entries()) {
    const pair = block.plus(2 * n);
    const bit = i32.and(pair.load(i32.load16, 12), 0o77);
    loadPointer(b, pointer, rings[n], keyOfSpread(pair.load(i32.load)), pair.load(loadHalf, 8), bit);
  }
}

export const SAVES: Translators = {
  ldi: (b) => loadIndicators(b, readLower(b)),
  sti: (b) => locateOperand(b, WRITE).setLower(indicatorsOf(b)),
  stc1: (b) => storeHalves(locateOperand(b, WRITE), b.hold(i32.and(i32.add(b.ic, 1), HALF_MASK)), indicatorsOf(b)),

  lreg(b) {
    const block = locateOperand(b, READ, 8);
    for (const [n, register] of X.entries()) b.set(register, block.load(loadHalf, 4 * n));
    b.set(A, block.word(4));
    b.set(Q, block.word(5));
    b.set(E, i32.shrU(block.plus(6).upper(), E_SHIFT));
  },
  sreg(b) {
    b.bailIf(b.get(TIMER_RUNS));
    const block = locateOperand(b, WRITE, 8);
    for (let n = 0; n < 8; n += 2) storeHalves(block.plus(n / 2), b.get(X[n]), b.get(X[n + 1]));
    block.plus(4).setWord(b.get(A));
    block.plus(5).setWord(b.get(Q));
    storeHalves(block.plus(6), b.hold(i32.shl(b.get(E), E_SHIFT)), 0);
    block.plus(7).store(i64.store, 0);
  },
  lpri: loadAllPointers,
  spri(b) {
    const block = locateOperand(b, WRITE, 16);
    for (const [n, { ring, segment, word, bit }] of PR.entries()) {
      block.plus(2 * n).setPointer({ ring: b.get(ring), segment: b.get(segment), word: b.get(word), bit: b.get(bit) });
    }
  },
};
