// The state at a count does not depend on the way there.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Debugger } from '../../../tools/debug/api.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { open, recordSample } from './support.js';

const trace = recordSample(
  'create notes; copy notes more; delete notes',
  'pipe literal abcd|rx change "\\[bc\\]\\*d" X|console',
  "pipe `literal a b|pattern word:v output((n:=(n+1)) v)|console'",
  'pl1 >host>grow; grow',
);

/** The commands take about so many. The loop of `grow` then runs for millions, past several checkpoints. */
const VARIED_INSTRUCTIONS = 150_000;

const stateOf = (session: Debugger) => [session.instructions, session.registers(), session.checksum()];

test.each([{ engine: 'interpreter' }, { engine: 'jit', jitThreshold: 200 }] as const)(
  'the state at a count is the same forwards and backwards (%j)',
  async (engine) => {
    const [session, reference] = [await open({ trace, ...engine }), await open({ trace, engine: 'interpreter' })];
    const { seed, numRuns } = fuzzRuns(16);
    const counts = fc.sample(fc.oneof(fc.nat(VARIED_INSTRUCTIONS), fc.nat(session.end - 3000)), {
      seed,
      numRuns,
      unbiased: true,
    });

    // The reference only ever runs forwards, so it owes nothing to a checkpoint.
    const expected = new Map<number, unknown>();
    for (const count of counts.toSorted((one, other) => one - other)) {
      await reference.goto(count);
      expected.set(count, stateOf(reference));
    }

    const visit = fc.record({ count: fc.constantFrom(...counts), overshoot: fc.integer({ min: 1, max: 3000 }) });
    await fc.assert(
      fc.asyncProperty(visit, async ({ count, overshoot }) => {
        await session.goto(count + overshoot);
        await session.move('stepi', 'backwards', { count: overshoot });
        expect(stateOf(session)).toEqual(expected.get(count));
      }),
      { seed, numRuns },
    );
    expect(await session.goto('end')).toEqual({ reason: 'end' });
  },
);
