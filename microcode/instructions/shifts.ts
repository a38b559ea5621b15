/** Shifts and rotations of A, Q and AQ, by the computed address modulo 128. */

import type { Cpu, Handlers } from '../cpu.js';
import { SIGN_BIT, shiftLeft, shiftRight, WORD_MASK, type Word } from '../word.js';

const places = (cpu: Cpu): number => cpu.address & 0o177;

/** A word full of copies of this word's sign. */
const signFill = (word: Word): Word => (word >= SIGN_BIT ? WORD_MASK : 0);

/** The 36 bits that start `first` bits into a pair of words. Zeros follow the pair. */
function window(high: Word, low: Word, first: number): Word {
  return first >= 36 ? shiftLeft(low, first - 36) : shiftLeft(high, first) + shiftRight(low, 36 - first);
}

/** Shifts right, bringing in the bits of `fill`. */
function shiftIn(fill: Word, word: Word, count: number): Word {
  return count >= 36 ? fill : window(fill, word, 36 - count);
}

/** Whether bit 0 ever changes as a pair of words is shifted left: whether shifting back would not restore it. */
function signChanges(high: Word, low: Word, count: number): boolean {
  const fill = signFill(high);
  if (count >= 72) return high !== 0 || low !== 0;
  if (count >= 36) return high !== fill || shiftRight(low, 71 - count) !== shiftRight(fill, 71 - count);
  return shiftRight(high, 35 - count) !== shiftRight(fill, 35 - count);
}

function shiftWordLeft(cpu: Cpu, word: Word): Word {
  cpu.carry = signChanges(word, 0, places(cpu));
  return cpu.test(shiftLeft(word, places(cpu)));
}

function shiftAqRight(cpu: Cpu, fill: Word): void {
  const count = places(cpu);
  const low = count >= 36 ? shiftIn(fill, cpu.a, count - 36) : shiftIn(cpu.a, cpu.q, count);
  cpu.loadAq(shiftIn(fill, cpu.a, count), low);
}

export const SHIFTS: Handlers = {
  als(cpu) {
    cpu.a = shiftWordLeft(cpu, cpu.a);
  },
  qls(cpu) {
    cpu.q = shiftWordLeft(cpu, cpu.q);
  },
  lls(cpu) {
    cpu.carry = signChanges(cpu.a, cpu.q, places(cpu));
    cpu.loadAq(window(cpu.a, cpu.q, places(cpu)), shiftLeft(cpu.q, places(cpu)));
  },
  ars(cpu) {
    cpu.a = cpu.test(shiftIn(signFill(cpu.a), cpu.a, places(cpu)));
  },
  qrs(cpu) {
    cpu.q = cpu.test(shiftIn(signFill(cpu.q), cpu.q, places(cpu)));
  },
  lrs: (cpu) => shiftAqRight(cpu, signFill(cpu.a)),
  arl(cpu) {
    cpu.a = cpu.test(shiftRight(cpu.a, places(cpu)));
  },
  qrl(cpu) {
    cpu.q = cpu.test(shiftRight(cpu.q, places(cpu)));
  },
  lrl: (cpu) => shiftAqRight(cpu, 0),
  alr(cpu) {
    cpu.a = cpu.test(window(cpu.a, cpu.a, places(cpu) % 36));
  },
  qlr(cpu) {
    cpu.q = cpu.test(window(cpu.q, cpu.q, places(cpu) % 36));
  },
  llr(cpu) {
    const swapped = places(cpu) % 72 >= 36;
    const high = swapped ? cpu.q : cpu.a;
    const low = swapped ? cpu.a : cpu.q;
    cpu.loadAq(window(high, low, places(cpu) % 36), window(low, high, places(cpu) % 36));
  },
};
