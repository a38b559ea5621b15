/** Creating, finding and committing a file among 10,000 on a volume of 100 MB, beside the same among 100. */

import { copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../host/errors.js';
import { readTextFile } from '../host/text/decode.js';
import { figure, time } from './measure.js';
import type { BenchContext, Suite } from './suite.js';

const FILE_TEXT = `${'x'.repeat(99)}\n`.repeat(100);
const NEW_FILES = 200;
const DIGIT = '(0 1 2 3 4 5 6 7 8 9)';

/** A volume whose home directory holds 10 ** digits files of 10 KB. */
function makeVolume(context: BenchContext, digits: number): string {
  const volume = join(context.scratch, `${digits}.volume`);
  writeFileSync(join(context.scratch, 'text'), FILE_TEXT);
  const lines = ['copy >host>text model', `copy model f${DIGIT.repeat(digits)}`];
  time(context, [...context.mx645, 'run', '--volume', volume, '--mount', '.', ...lines], { runs: 1 });
  return volume;
}

/** The best time of a session on a fresh copy of the volume. Each line is a commit, and prints `true`. */
function sessionSeconds(context: BenchContext, volume: string, lines: string[]): number {
  const copy = join(context.scratch, 'copy.volume');
  let seconds = Number.POSITIVE_INFINITY;
  for (let run = 0; run < context.runs; run++) {
    copyFileSync(volume, copy);
    // The first commit would otherwise wait for the whole copy to reach the disk.
    time(context, [...context.mx645, 'run', '--volume', copy, 'create first'], { runs: 1 });
    const timing = time(context, [...context.mx645, 'run', '--volume', copy, ...lines], { runs: 1 });
    if (readTextFile(timing.output) !== 'true\n'.repeat(lines.length)) throw new UserError('a file was not found', 1);
    seconds = Math.min(seconds, timing.seconds);
  }
  return seconds;
}

function costs(context: BenchContext, volume: string): { whole: number; each: number } {
  const lines = Array.from({ length: NEW_FILES + 1 }, (_, index) => `create new${index}; exists new${index}`);
  const whole = sessionSeconds(context, volume, lines.slice(0, 1));
  return { whole, each: (sessionSeconds(context, volume, lines) - whole) / NEW_FILES };
}

export const volume: Suite = {
  name: 'volume',
  *run(context) {
    const digits = context.quick ? 3 : 4;
    const largeVolume = makeVolume(context, digits);
    const [small, large] = [costs(context, makeVolume(context, 2)), costs(context, largeVolume)];
    const setting = `${figure(10 ** digits)} files, ${figure(statSync(largeVolume).size / 1e6, 'MB')}`;
    for (const [cost, work] of [
      ['each', 'one more file'],
      ['whole', 'a run that adds one'],
    ] as const) {
      yield {
        work: `${work}: ${setting}`,
        ours: figure(large[cost] * 1000, 'ms'),
        peer: '100 files',
        theirs: figure(small[cost] * 1000, 'ms'),
        ratio: large[cost] / small[cost],
        measures: 'time',
        bar: 3,
      };
    }
  },
};
