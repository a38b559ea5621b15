// A QUIT can come between any two instructions of a pipeline, even while it changes stacks.

import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot, type Session } from '../../support/session.js';

const PIPELINE = 'pipe "(end ?) < input|a:locate /a/|take last 9|f:faninany|> output ? a:|f:"';
const OLD = 'old\n';
const NEW = 'b\nc\na1\na2\n';

let session: Session;
let length: number;
beforeAll(async () => {
  session = await boot();
  session.deposit('input', 'a1\nb\na2\nc\n');
  await session.enter(PIPELINE);
  const start = session.instructions;
  await session.enter(PIPELINE);
  length = session.instructions - start;
});
afterAll(() => session.close());

/** Interrupts the pipeline this far through, and answers the QUIT's message with this command. */
async function interrupt(fraction: number, command: string): Promise<void> {
  session.deposit('output', OLD);
  await session.enter('');
  session.type(PIPELINE);
  await session.step(Math.ceil(length * fraction));
  session.quit();
  await session.run();
  expect(session.read()).toMatch(/^QUIT at .*\n$/);
  session.type(command);
  expect([await session.step(100 * length), session.read()]).toEqual(['waiting', '']);
}

const moment = fc.integer({ min: 1000, max: 9500 }).map((part) => part / 10_000);

test('start finishes the pipeline as if nothing had happened', async () => {
  await fc.assert(
    fc.asyncProperty(moment, async (fraction) => {
      await interrupt(fraction, 'pipe "literal inner|hole"; start');
      expect(await session.enter('print output')).toBe(NEW);
    }),
    fuzzRuns(30),
  );
});

test('release leaves the old file or the new one, and pipe still works', async () => {
  await fc.assert(
    fc.asyncProperty(moment, async (fraction) => {
      await interrupt(fraction, 'release');
      expect([OLD, NEW]).toContain(await session.enter('print output'));
      expect(await session.enter(`${PIPELINE}; print output`)).toBe(NEW);
    }),
    fuzzRuns(30),
  );
});
