/** A whole short run, beside a Node that does nothing. */

import { UserError } from '../host/errors.js';
import { readTextFile } from '../host/text/decode.js';
import { figure, time } from './measure.js';
import type { Suite } from './suite.js';

/** Runs this short need more tries to find a quiet moment. */
const TRIES_PER_RUN = 7;

export const startUp: Suite = {
  name: 'start-up',
  *run(context) {
    const options = { runs: context.runs * TRIES_PER_RUN };
    const theirs = time(context, [process.execPath, '-e', '0'], options);
    const ours = time(context, [...context.mx645, 'run', 'string hi'], options);
    if (readTextFile(ours.output) !== 'hi\n') throw new UserError("run 'string hi' did not print hi", 1);
    yield {
      work: "run 'string hi'",
      ours: figure(ours.seconds * 1000, 'ms'),
      peer: 'node -e 0',
      theirs: figure(theirs.seconds * 1000, 'ms'),
      ratio: ours.seconds / theirs.seconds,
      measures: 'time',
      bar: 6,
      aim: 3,
    };
  },
};
