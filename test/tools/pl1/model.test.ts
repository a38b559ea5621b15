import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';
import { randomProgram } from './model/program.js';
import { compileAndRun } from './support.js';

const STATEMENTS = 60;

test('random statements leave every variable as the model has it', { timeout: 0 }, async () => {
  const session = await boot();
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
      const { source, output } = randomProgram(seed, STATEMENTS);
      const run = await compileAndRun(session, 'sample', source);
      // The model does not look at statements that never run. They may earn a warning, or overflow a constant.
      fc.pre(!run.messages.some((line) => line.includes('this constant value does not fit')));
      expect(
        run.messages.filter((line) => line.includes(' error: ')),
        source,
      ).toEqual([]);
      expect(run.output, source).toEqual(output);
    }),
    { ...fuzzRuns(12), endOnFailure: true },
  );
  session.close();
});
