// Random patterns give the same output, variables and messages with the assist and without it.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { longRecord, pattern, probe, record, SHOW_VARIABLES } from './random-patterns.js';
import { bootBoth, runPattern } from './support.js';

test.each([
  ['tame', false],
  ['wild', true],
])('%s patterns in a pipeline, a record at a time', async (_, isWild) => {
  const { guest, assisted } = await bootBoth();
  onTestFinished(() => [guest, assisted].forEach((session) => void session.close()));
  const records = fc.array(record, { minLength: 6, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(pattern(isWild), fc.boolean(), records, async (body, hasEof, lines) => {
      const text = hasEof ? `${SHOW_VARIABLES} ${body}` : body;
      const expected = await runPattern(guest, text, lines);
      if (!isWild) expect(expected).not.toContain('pattern:');
      expect(await runPattern(assisted, text, lines)).toBe(expected);
    }),
    fuzzRuns(25),
  );
  expect(guest.assists).toBe(0);
  expect(assisted.assists).toBeGreaterThan(50);
});

test.each([
  ['a tame pattern', pattern(false), record, 1],
  ['many tame patterns', pattern(false), record, 12],
  ['atoms and functions on long records', probe(), longRecord, 40],
])('%s in a host filter, a buffer at a time', async (_, body, line, count) => {
  const bodies = fc.array(body, { minLength: count, maxLength: count });
  const records = fc.array(fc.tuple(fc.nat(count - 1), line), { minLength: 400, maxLength: 400 });
  await fc.assert(
    fc.asyncProperty(bodies, records, async (choices, lines) => {
      // A long run must let vitest's messages through.
      await setImmediate();
      // The end of a record chooses its pattern.
      const chosen = choices.map((choice, i) => `if(right(input(),2)=="${10 + i}") fence (${choice})`);
      const cwd = scratchFolder({ 'test.pattern': `${SHOW_VARIABLES}\n${chosen.join('\nor ')}` });
      const input = lines.map(([choice, text]) => `${text}${10 + choice}\n`).join('');
      const [expected, actual] = [['--no-assist'], []].map((options) => ({
        ...mx645(['pattern', ...options, '--stream', 'side=side', '-f', 'test.pattern'], { input, cwd }),
        side: readFileSync(join(cwd, 'side'), 'utf8'),
      }));
      expect(expected).toMatchObject({ status: 0, stderr: '' });
      expect(actual).toEqual(expected);
    }),
    { ...fuzzRuns(1), endOnFailure: true },
  );
});
