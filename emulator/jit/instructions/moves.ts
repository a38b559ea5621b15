/** Translates loads and stores. */

import { WRITE } from '../../../microcode/hardware.js';
import { i32, i64 } from '../../../microcode/wasm/code.js';
import { HALF_MASK } from '../../../microcode/word.js';
import type { BlockBuilder } from '../block.js';
import { A, type Cell, Q, SPREAD_A, SPREAD_Q, X } from '../cells.js';
import { loadAq, loadIndex, loadTested, test } from '../indicators.js';
import {
  findOperand,
  findPair,
  forAandQ,
  formAddress,
  locateOperand,
  readLower,
  readUpper,
  readWord,
  type Translators,
  UPDATE,
  wordOf,
} from '../operands.js';
import { inUpperHalf } from '../words.js';

const spreadCellOf = (register: Cell): Cell => (register === A ? SPREAD_A : SPREAD_Q);

/** Stores the characters of a register that bits 30-35 of the instruction choose. */
function storeChosen(b: BlockBuilder, register: Cell, size: 6 | 9): void {
  let mask = 0n;
  for (let bit = 0; bit < 36; bit++) {
    const chosen = b.instruction.lower & (0o40 >> Math.floor(bit / size));
    if (chosen) mask |= 1n << BigInt(Math.floor(bit / 9) * 16 + 8 - (bit % 9));
  }
  const place = locateOperand(b, WRITE);
  const merged = i64.or(i64.and(place.load(i64.load), ~mask), i64.and(b.get(spreadCellOf(register)), mask));
  place.store(i64.store, merged);
}

export const MOVES: Translators = {
  ...forAandQ(['lda', 'ldq'], (b, register) => {
    const operand = findOperand(b);
    loadTested(b, register, typeof operand === 'number' ? operand : operand.word());
    if (typeof operand !== 'number') b.offer(spreadCellOf(register), operand.spread());
  }),
  ldaq(b) {
    const place = findPair(b);
    if (Array.isArray(place)) return loadAq(b, ...place);
    loadAq(b, place.word(0), place.word(1));
    b.offer(SPREAD_A, place.spread(0));
    b.offer(SPREAD_Q, place.spread(1));
  },
  'ldx#': (b, n) => loadIndex(b, X[n], readUpper(b)),
  'lxl#': (b, n) => loadIndex(b, X[n], readLower(b)),
  sznc(b) {
    const place = locateOperand(b, UPDATE);
    test(b, place.word());
    place.setWord(0, 0);
  },
  szn: (b) => test(b, readWord(b)),
  ...forAandQ(['ldac', 'ldqc'], (b, register) => {
    const place = locateOperand(b, UPDATE);
    loadTested(b, register, place.word());
    place.setWord(0, 0);
  }),
  ...forAandQ(['eaa', 'eaq'], (b, register) => loadTested(b, register, inUpperHalf(wordOf(b, formAddress(b))))),
  'eax#': (b, n) => loadIndex(b, X[n], wordOf(b, formAddress(b))),
  nop: (b) => void formAddress(b),

  ...forAandQ(['sta', 'stq'], (b, register) => {
    locateOperand(b, WRITE).setWord(b.get(register), b.get(spreadCellOf(register)));
  }),
  stz: (b) => locateOperand(b, WRITE).setWord(0, 0),
  staq(b) {
    const place = locateOperand(b, WRITE, 2);
    place.setWord(b.get(A), b.get(SPREAD_A), 0);
    place.setWord(b.get(Q), b.get(SPREAD_Q), 1);
  },
  'stx#': (b, n) => locateOperand(b, WRITE).setUpper(b.get(X[n])),
  'sxl#': (b, n) => locateOperand(b, WRITE).setLower(b.get(X[n])),
  stc2: (b) => locateOperand(b, WRITE).setUpper(i32.and(i32.add(b.ic, 2), HALF_MASK)),
  ...forAandQ(['stca', 'stcq'], (b, register) => storeChosen(b, register, 6)),
  ...forAandQ(['stba', 'stbq'], (b, register) => storeChosen(b, register, 9)),
};
