// The REXX functions against values that Regina gave: see record-regina.ts. A value is `=` and hexadecimal.

import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot, type Session } from '../../support/session.js';
import { SIGNATURES } from './random-calls.js';
import { runPattern } from './support.js';

const rows = readFileSync(new URL('rexx-values.tsv', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n')
  .map((line) => line.split('\t'));

describe.each([false, true])('with assists %s', (assists) => {
  let session: Session;
  beforeAll(async () => {
    session = await boot({ assists });
    return () => session.close();
  });

  test.each(Object.keys(SIGNATURES))('%s agrees with Regina', async (name) => {
    const own = rows.filter(([call]) => call.startsWith(`${name}(`));
    const valid = own.filter(([, value]) => value !== 'error');
    // One record for each call, so that a call that the assist leaves to guest code takes no other with it.
    const pattern = valid.map(([call], i) => `"${i};" output("=" c2x(${call}))`).join('\nor ');
    const printed = await runPattern(
      session,
      pattern,
      valid.map((_, i) => `${i};`),
    );
    expect(
      printed
        .trimEnd()
        .split('\n')
        .map((value, i) => `${valid[i]?.[0]} ${value}`),
    ).toEqual(valid.map((row) => row.join(' ')));

    // Each error takes a pipeline of its own. The assist hands it back, so that one run tries both.
    if (!assists) return;
    for (const [call] of own.filter(([, value]) => value === 'error').slice(0, fuzzRuns(1).numRuns)) {
      expect(await runPattern(session, `output(${call})`), call).toMatch(/^pattern: 244E/);
    }
  });
});
