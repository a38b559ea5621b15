import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeObject } from '../../../tools/object/decode.js';
import { formatDiagnostic } from '../../../tools/object/diagnostic.js';
import { encodeObject } from '../../../tools/object/encode.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { SAMPLE, translation } from './support.js';

const PIECES = SAMPLE.match(/[\w.]+|\s+|./g) ?? [];
const ODD_PIECES = [
  '&',
  '&(1',
  '&)',
  '=a',
  '<',
  '>|[',
  '\0',
  'é',
  '😀',
  '99999999999',
  '-1',
  'org ',
  'bss ,',
  'mod ',
  'ife ',
];

test('a damaged program gives a module or an error with its place', () => {
  const piece = fc.oneof(fc.constantFrom(...PIECES), fc.constantFrom('', ...ODD_PIECES));
  const edits = fc.array(fc.tuple(fc.nat(PIECES.length - 1), piece), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(edits, (changes) => {
      const pieces = [...PIECES];
      for (const [index, replacement] of changes) pieces[index] = replacement;
      const { module, diagnostics } = translation(pieces.join(''));
      expect(diagnostics.length === 0).toBe(module !== undefined);
      for (const diagnostic of diagnostics)
        expect(formatDiagnostic(diagnostic)).toMatch(/^sample\.alm:\d+:\d+: error: /);
      if (!module) return;
      expect(
        [...module.text, ...module.linkage].filter((word) => !Number.isInteger(word) || word < 0 || word >= 2 ** 36),
      ).toEqual([]);
      expect(decodeObject(encodeObject(module))).toEqual(module);
    }),
    fuzzRuns(1000),
  );
});
