// No ring 4 program brings down the supervisor, the emulator or the user's files.

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzRuns } from '../support/fuzz.js';
import { boot } from '../support/session.js';

const WITNESS = 'This text outlives every program.\n';

async function expectWhole(session) {
  session.read();
  // The program may have ruined the process without knowing it; then the Shell gives up after a few faults.
  for (let tries = 0; tries < 3; tries++) {
    if ((await session.enter('>system_library>start$new_proc')) === '') break;
  }
  expect(await session.enter('print [home_dir]>witness')).toBe(WITNESS);
}

test('gates stand up to random arguments', async () => {
  const session = await boot();
  session.deposit('witness', WITNESS);
  session.deposit('gate_storm.pl1', readFileSync(new URL('programs/gate_storm.pl1', import.meta.url), 'utf8'));
  expect(await session.enter('pl1 gate_storm')).toBe('');
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 2 ** 30 }), async (seed) => {
    expect(await session.enter(`gate_storm ${seed} 3000`)).toBe('');
    await expectWhole(session);
  });
  await fc.assert(property, { ...fuzzRuns(4), endOnFailure: true });
  session.close();
});

/** Mostly near a pointer register and without indirection, so that a good share of them run. */
const instruction = fc
  .tuple(fc.nat(7), fc.nat(63), fc.nat(1023), fc.oneof(fc.constant(0), fc.nat(63)))
  .map(([register, offset, opcode, tag]) => (register * 2 ** 15 + offset) * 2 ** 18 + opcode * 256 + 64 + tag);
const word = fc.oneof(
  { arbitrary: instruction, weight: 5 },
  { arbitrary: fc.integer({ min: 0, max: 2 ** 36 - 1 }), weight: 1 },
);

for (const options of [{ engine: 'interpreter' }, { engine: 'jit', jitThreshold: 20 }]) {
  test(`random instruction words in ring 4 leave the system whole (${options.engine})`, async () => {
    const property = fc.asyncProperty(fc.array(word, { minLength: 8, maxLength: 24 }), async (words) => {
      const session = await boot(options);
      const entries = words.map((_, index) => `e${index}`);
      const body = words.map((value, index) => `  entry e${index}\ne${index}: oct ${value.toString(8)}`);
      session.deposit('witness', WITNESS);
      session.deposit('wild.alm', [...body, '  drl 0', '  end', ''].join('\n'));
      expect(await session.enter('alm wild')).toBe('');
      for (const entry of entries) {
        session.type(`wild$${entry}`);
        // It may loop, and QUIT may find the process too damaged to listen: the supervisor must stand even so.
        if ((await session.step(300_000)) === 'limit') session.quit();
        const stop = await session.step(30_000_000);
        expect(['waiting', 'limit']).toContain(stop);
        if (stop === 'limit') break;
        await expectWhole(session);
      }
      session.close();
    });
    await fc.assert(property, { ...fuzzRuns(2), endOnFailure: true });
  });
}
