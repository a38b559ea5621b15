/** Translates loads and stores. */

import { READ, WRITE } from '../../../microcode/hardware.js';
import { i32, i64 } from '../../../microcode/wasm/code.js';
import { HALF_MASK } from '../../../microcode/word.js';
import { BYTES_PER_WORD } from '../../layout.js';
import type { BlockBuilder } from '../block.js';
import { A, type Cell, SPREAD_A, SPREAD_Q, X } from '../cells.js';
import { loadAq, loadIndex, loadTested, test } from '../indicators.js';
import {
  forAandQ,
  formAddress,
  loadWord,
  locateOperand,
  readLower,
  readOperand,
  readUpper,
  readWord,
  type Translators,
  UPDATE,
  wordOf,
} from '../operands.js';
import { inUpperHalf, spreadHalf } from '../words.js';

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
  b.emit(place.store(i64.store, merged));
}

export const MOVES: Translators = {
  ...forAandQ(['lda', 'ldq'], (b, register) => {
    const { word, spread } = readOperand(b);
    loadTested(b, register, word);
    if (spread !== undefined) b.set(spreadCellOf(register), spread);
  }),
  ldaq(b) {
    const place = locateOperand(b, READ, 2);
    const high = loadWord(b, place, 0);
    const low = loadWord(b, place, 1);
    loadAq(b, high.word, low.word);
    b.set(SPREAD_A, high.spread);
    b.set(SPREAD_Q, low.spread);
  },
  'ldx#': (b, n) => loadIndex(b, X[n], readUpper(b)),
  'lxl#': (b, n) => loadIndex(b, X[n], readLower(b)),
  szn: (b) => test(b, readWord(b)),
  ...forAandQ(['ldac', 'ldqc'], (b, register) => {
    const place = locateOperand(b, UPDATE);
    loadTested(b, register, loadWord(b, place).word);
    b.emit(place.store(i64.store, 0));
  }),
  ...forAandQ(['eaa', 'eaq'], (b, register) => loadTested(b, register, inUpperHalf(wordOf(b, formAddress(b))))),
  'eax#': (b, n) => loadIndex(b, X[n], wordOf(b, formAddress(b))),
  nop: (b) => void formAddress(b),

  ...forAandQ(['sta', 'stq'], (b, register) => {
    b.emit(locateOperand(b, WRITE).store(i64.store, b.get(spreadCellOf(register))));
  }),
  stz: (b) => b.emit(locateOperand(b, WRITE).store(i64.store, 0)),
  staq(b) {
    const place = locateOperand(b, WRITE, 2);
    b.emit(place.store(i64.store, b.get(SPREAD_A)));
    b.emit(place.store(i64.store, b.get(SPREAD_Q), BYTES_PER_WORD));
  },
  'stx#': (b, n) => b.emit(locateOperand(b, WRITE).store(i32.store, spreadHalf(b.get(X[n])))),
  'sxl#': (b, n) => b.emit(locateOperand(b, WRITE).store(i32.store, spreadHalf(b.get(X[n])), 4)),
  stc2: (b) => b.emit(locateOperand(b, WRITE).store(i32.store, spreadHalf((b.instruction.ic + 2) & HALF_MASK))),
  ...forAandQ(['stca', 'stcq'], (b, register) => storeChosen(b, register, 6)),
  ...forAandQ(['stba', 'stbq'], (b, register) => storeChosen(b, register, 9)),
};
