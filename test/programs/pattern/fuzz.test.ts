import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';
import { pattern } from './random-patterns.js';
import { runPattern } from './support.js';

const DEBRIS = [...'()"\',:;=*+-?%/&|^<> \n\0¬é.', ':=', '/*', '*/', '%include(', ' or ', 'tof(', 'x', '99999999999'];

test('a damaged pattern ends in a result or a numbered message', async () => {
  const session = await boot();
  onTestFinished(() => session.close());
  const damage = fc.record({ at: fc.nat(), cut: fc.nat(6), debris: fc.constantFrom('', ...DEBRIS) });
  await fc.assert(
    fc.asyncProperty(pattern(true), fc.array(damage, { minLength: 1, maxLength: 3 }), async (whole, damages) => {
      let text = whole;
      for (const { at, cut, debris } of damages) {
        text = text.slice(0, at % text.length) + debris + text.slice((at % text.length) + cut);
      }
      const printed = await runPattern(session, text, ['ab 1']);
      if (/^pattern: \d+E/m.test(printed))
        expect(printed).toMatch(/^pattern: (260|278|192)I .*\npipe: Return code \d+\.\n$/m);
      expect(printed).not.toMatch(/condition|^Error/m);
      expect(session.reader).toBe('command');
    }),
    fuzzRuns(80),
  );
});
