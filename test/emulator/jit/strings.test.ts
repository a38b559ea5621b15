import { expect, test } from 'vitest';
import { Rig } from '../rig.js';
import { Dice } from './random-programs.js';

const CODE = 0o100;
const DATA = 0o101;
const TEXT_WORDS = 256;
const ROUNDS = 400;

const FIRST = 'desc9a pr0|0,x2';
const SECOND = 'desc9a pr0|0,x4';
const TABLE = `arg pr0|${TEXT_WORDS}`;
const RESULT = `arg pr0|${TEXT_WORDS + 128}`;
const TWO_STRINGS = `(pr,rl,x1),(pr,rl,x3),fill(32); ${FIRST}; ${SECOND}`;
const SEARCH = `(pr,rl,x1),(pr,x3); ${FIRST}; desc9a pr0|0,2; ${RESULT}`;
const TEST = `(pr,rl,x1); ${FIRST}; ${TABLE}; ${RESULT}`;

// The JIT's routines work in pieces of several sizes, so lengths and overlaps fall on both sides of each.
test.each([
  ['mlr', TWO_STRINGS],
  ['mrl', TWO_STRINGS],
  ['mvt', `${TWO_STRINGS}; ${TABLE}`],
  ['cmpc', TWO_STRINGS],
  ['scm', SEARCH],
  ['scmr', SEARCH],
  ['scd', SEARCH],
  ['scdr', SEARCH],
  ['tct', TEST],
  ['tctr', TEST],
])('%s gives the same on both engines for any lengths and overlap', (mnemonic, operands) => {
  const [interpreted, translated] = (['interpreter', 'jit'] as const).map((engine) => {
    const dice = new Dice(645);
    const rig = new Rig(engine);
    rig.segment(CODE, `top: ${mnemonic} ${operands}; tra top`);
    const start = 4 * rig.segment(DATA, [], { words: 512 });
    const data = rig.machine.memory.characters.subarray(start, start + 4 * 512);
    rig.machine.memory.noteWrite(start / 4, 512);
    rig.start(CODE, 4, [DATA]);
    data.fill(7, 4 * TEXT_WORDS + 100, 4 * TEXT_WORDS + 512);
    const outcomes = Array.from({ length: ROUNDS }, () => {
      const variety = dice.pick([0.01, 0.1, 1]);
      for (let i = 0; i < 4 * TEXT_WORDS; i++) data[i] = dice.chance(variety) ? 97 + dice.below(9) : 32;
      const length = (): number => dice.below(dice.pick([4, 10, 40, 400]));
      const first = 300 + dice.below(8);
      rig.cpu.x.set([0, first, length(), dice.chance(0.5) ? first + dice.below(21) - 10 : dice.below(600), length()]);
      rig.run(2);
      return `${rig.cpu.indicators} ${data.reduce((hash, character) => (hash * 31 + character) | 0)}`;
    });
    expect(rig.faults).toEqual([]);
    return outcomes;
  });
  expect(translated).toEqual(interpreted);
});
