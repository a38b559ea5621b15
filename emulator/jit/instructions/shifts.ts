/** Translates shifts. One step moves by at most 36 places: a longer constant shift takes several. */

import { i32, i64, type Value } from '../../../microcode/wasm/code.js';
import type { BlockBuilder } from '../block.js';
import { A, CARRY, Q } from '../cells.js';
import { loadAq, loadTested } from '../indicators.js';
import { forAandQ, formAddress, type Translator, type Translators, wordOf } from '../operands.js';
import { signExtend, zeroExtend } from '../words.js';

const LONGEST_STEP = 36;

/** The places of each step, as 64-bit values. */
function steps(b: BlockBuilder): Value[] {
  const count = b.hold(i32.and(wordOf(b, formAddress(b)), 0o177));
  if (typeof count !== 'number') {
    b.bailIf(i32.gtU(count, LONGEST_STEP));
    return [i64.extendU(count)];
  }
  const list = [Math.min(count, LONGEST_STEP)];
  for (let rest = count - LONGEST_STEP; rest > 0; rest -= LONGEST_STEP) list.push(Math.min(rest, LONGEST_STEP));
  return list;
}

/** The word that starts `first` bits into a pair of words. */
function window(high: Value, low: Value, first: Value): Value {
  return signExtend(i64.or(i64.shl(high, first), i64.shrU(zeroExtend(low), i64.sub(36, first))));
}

const shiftIn = (fill: Value, word: Value, places: Value): Value => window(fill, word, i64.sub(36, places));

/** Carry tells whether bit 0 ever changed: whether shifting back would fail to restore the word. */
function noteSignChange(b: BlockBuilder, before: Value, after: Value, places: Value, step: number): void {
  const changed = i64.ne(i64.shrS(after, places), before);
  b.set(CARRY, step === 0 ? changed : i32.or(b.get(CARRY), changed));
}

function single(mnemonics: [string, string], shift: (word: Value, places: Value) => Value): Translators {
  return forAandQ(mnemonics, (b, register) => {
    for (const places of steps(b)) loadTested(b, register, shift(b.get(register), places));
  });
}

function long(shift: (a: Value, q: Value, places: Value) => [Value, Value]): Translator {
  return (b) => {
    for (const places of steps(b)) loadAq(b, ...shift(b.get(A), b.get(Q), places));
  };
}

export const SHIFTS: Translators = {
  ...forAandQ(['als', 'qls'], (b, register) => {
    for (const [step, places] of steps(b).entries()) {
      const shifted = b.holdWide(signExtend(i64.shl(b.get(register), places)));
      noteSignChange(b, b.get(register), shifted, places, step);
      loadTested(b, register, shifted);
    }
  }),
  lls(b) {
    for (const [step, places] of steps(b).entries()) {
      const high = b.holdWide(window(b.get(A), b.get(Q), places));
      noteSignChange(b, b.get(A), high, places, step);
      loadAq(b, high, signExtend(i64.shl(b.get(Q), places)));
    }
  },
  ...single(['ars', 'qrs'], i64.shrS),
  ...single(['arl', 'qrl'], (word, places) => signExtend(i64.shrU(zeroExtend(word), places))),
  ...single(['alr', 'qlr'], (word, places) => window(word, word, places)),
  lrs: long((a, q, places) => [i64.shrS(a, places), shiftIn(a, q, places)]),
  lrl: long((a, q, places) => [shiftIn(0, a, places), shiftIn(a, q, places)]),
  llr: long((a, q, places) => [window(a, q, places), window(q, a, places)]),
};
