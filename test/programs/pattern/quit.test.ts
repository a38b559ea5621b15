import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';

const COUNT = 'pipe "< words|pattern %include(count)|> counts"';

test('a pattern that is interrupted and started again counts each record once', async () => {
  const session = await boot();
  onTestFinished(() => session.close());
  session.deposit('words', 'a\nb\na\na\nb\n');
  session.deposit('count.pattern', 'rem:out output(n:=n+1 "." ((("k" out):=value("k" out)+1)))\n');
  await session.enter(COUNT);
  const before = session.instructions;
  await session.enter(COUNT);
  const length = session.instructions - before;

  await fc.assert(
    fc.asyncProperty(fc.integer({ min: length >> 1, max: length - (length >> 3) }), async (moment) => {
      await session.enter('delete counts');
      session.type(COUNT);
      await session.step(moment);
      session.quit();
      await session.run();
      expect(session.read()).toMatch(/^QUIT at /);
      expect(await session.enter('start')).toBe('');
      expect(await session.enter('print counts')).toBe('a1.1\nb2.1\na3.2\na4.3\nb5.2\n');
    }),
    fuzzRuns(10),
  );
});
