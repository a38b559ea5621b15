// Object files as the guest's linker meets them: one made by the first release, and damaged copies of it.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeObject } from '../../../tools/object/decode.js';
import { decodeObjectFile, encodeObjectFile } from '../../../tools/object/file.js';
import { MAP } from '../../../tools/object/layout.js';
import { scratchFolder } from '../../support/files.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';

const FIXTURE = readFileSync(new URL('../../fixtures/ledger', import.meta.url));
/** Enough for a program that has wrecked its stack to be given up. */
const MOST_INSTRUCTIONS = 300_000_000;

test('the object file of release 0.1 still runs, and still has its source and symbols', async () => {
  const session = await boot({ mount: scratchFolder({ ledger: FIXTURE }) });
  expect(await session.enter('>host>ledger ink 25; >host>ledger paper 17; string [>host>ledger$balance]')).toBe(
    '1. ink: 125\n2. paper: 142\n142000000000000000\n',
  );
  expect(await session.enter('>host>ledger pens many')).toBe('many is no amount\n');
  session.close();

  const { debug } = decodeObject(decodeObjectFile(FIXTURE));
  expect(debug.sources[0].text).toMatch(/^\/\* ledger: /);
  expect(debug.blocks[0].variables.map(({ name }) => name)).toContain('ledger_total');
});

test('a program in the mounted folder cannot overwrite its own file', async () => {
  const source = 'wild: proc; dcl p ptr, word fixed bin based; p = codeptr (wild); p -> word = 0; end;';
  const session = await boot({ mount: scratchFolder({ 'wild.pl1': source }) });
  expect(await session.enter('cwd >host; pl1 wild; wild')).toMatch(/^Error: no_write_permission at wild/);
  expect(await session.enter('pl1 wild; delete wild; list')).toMatch(/^rew +\d+ +wild.pl1\n$/);
  session.close();
});

test('an object segment with damaged tables runs or gets a message, and the session goes on', {
  timeout: 0,
}, async () => {
  const words = decodeObjectFile(FIXTURE);
  const map = words[words.length - 1];
  const place = fc.oneof(
    fc.integer({ min: words[map + MAP.textLength], max: words[map + MAP.symbols] - 1 }),
    fc.integer({ min: map, max: words.length - 1 }),
  );
  const value = fc.oneof(fc.nat(8), fc.nat(words.length), fc.integer({ min: 0, max: 2 ** 36 - 1 }));
  const changes = fc.array(fc.tuple(fc.noBias(place), fc.noBias(value)), { minLength: 1, maxLength: 3 });
  const mount = scratchFolder();
  await fc.assert(
    fc.asyncProperty(changes, async (changed) => {
      const damaged = [...words];
      for (const [index, word] of changed) damaged[index] = word;
      writeFileSync(join(mount, 'ledger'), encodeObjectFile(damaged));
      const session = await boot({ mount });
      try {
        session.type('>host>ledger ink 25');
        // A damaged definition can lead into the middle of the code, which may then loop.
        if ((await session.step(MOST_INSTRUCTIONS)) === 'limit') session.quit();
        expect(await session.step(MOST_INSTRUCTIONS)).toBe('waiting');
        session.read();
        expect(await session.enter('string alive')).toBe('alive\n');
      } finally {
        session.close();
      }
    }),
    fuzzRuns(20),
  );
});
