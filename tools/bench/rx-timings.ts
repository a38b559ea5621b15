/**
 * The five tests of MTB-660, section 12, counted in instructions: one translation with its release, and one trial
 * over all the strings. Each count is the difference between a run of 26 and a run of 1, as the first is discarded.
 */

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { UserError } from '../host/errors.js';
import type * as Library from '../session/api.js';
import { figure } from './measure.js';
import type { Suite } from './suite.js';

const TRIALS = 25;
const DIGITS = '0123456789';
const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** The expression, the alphabet, the number of strings, and their least and greatest lengths. */
const TESTS = [
  ['\\^\\.\\*\\$', LETTERS, 1, 100, 100],
  ['\\.\\$', LETTERS, 100, 1, 99],
  ['99\\*', DIGITS, 100, 1, 98],
  [[...DIGITS].join('\\.\\*'), DIGITS, 100, 1, 97],
  ['Zz\\$', LETTERS, 500, 1, 160],
];

async function measure(assists: boolean): Promise<{ translation: number; execution: number; matches: string }[]> {
  const { boot }: typeof Library = createRequire(import.meta.url)('../../dist/index.js');
  const session = await boot({ assists });
  session.deposit('rx_timings.pl1', readFileSync(new URL('rx_timings.pl1', import.meta.url), 'utf8'));
  await session.enter('pl1 rx_timings');

  const results = [];
  for (const operands of TESTS) {
    const run = async (translations: number, trials: number) => {
      const before = session.instructions;
      const matches = await session.enter(`rx_timings ${operands.join(' ')} ${translations} ${trials}`);
      if (!/^\d+\n$/.test(matches)) throw new UserError(`rx_timings printed ${matches}`, 1);
      return { instructions: session.instructions - before, matches };
    };
    await run(1, 1);
    const { instructions: base, matches } = await run(1, 1);
    const translation = ((await run(TRIALS + 1, 1)).instructions - base) / TRIALS;
    const execution = ((await run(1, TRIALS + 1)).instructions - base) / TRIALS;
    results.push({ translation, execution, matches });
  }
  session.close();
  return results;
}

export const rxTimings: Suite = {
  name: 'mtb-660',
  async *run() {
    const [assisted, generated] = [await measure(true), await measure(false)];
    for (const [index, ours] of assisted.entries()) {
      const theirs = generated[index];
      if (ours.matches !== theirs.matches) throw new UserError(`test ${index + 1}: the numbers of matches differ`, 1);
      for (const phase of ['translation', 'execution'] as const) {
        yield {
          work: `MTB-660 test ${index + 1}, ${phase}`,
          ours: figure(ours[phase], 'instructions'),
          peer: '--no-assist',
          theirs: figure(theirs[phase], 'instructions'),
          ratio: theirs[phase] / ours[phase],
        };
      }
    }
  },
};
