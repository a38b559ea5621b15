// Runs every tape under test/tapes on both engines, with and without the assists.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outcomeOf, ROOT, startMx645 } from './support/cli.js';

const TAPES = join(ROOT, 'test', 'tapes');
const TIMEOUT_MILLISECONDS = 600_000;

test.each(readdirSync(TAPES))(
  'the %s tapes pass on all engines',
  async (subject) => {
    const runner = startMx645(['tape', '--all-engines', join(TAPES, subject)], TIMEOUT_MILLISECONDS);
    const { status, stdout, stderr } = await outcomeOf(runner);

    expect(stdout.replace(/^ok .*\n/gm, '') + stderr).toMatch(/^[1-9]\d* passed, 0 failed\n$/);
    expect(status).toBe(0);
  },
  TIMEOUT_MILLISECONDS,
);
