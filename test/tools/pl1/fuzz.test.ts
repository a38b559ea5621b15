import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeObject } from '../../../tools/object/decode.js';
import { formatDiagnostic } from '../../../tools/object/diagnostic.js';
import { encodeObject } from '../../../tools/object/encode.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { translation } from './support.js';

const FOLDER = new URL('programs/', import.meta.url);
/** The one with large static storage takes far longer to compile than the others. */
const FILES = readdirSync(FOLDER).filter((file) => file !== 'large.pl1');
const PROGRAMS = FILES.map((file) => {
  const text = readFileSync(new URL(file, FOLDER), 'utf8').replace(/\/\*.*?\*\//gs, '');
  return text.match(/\s*(?:"[^"]*"\w*|[\w$]+|->|\*\*|\|\||\S)/g) ?? [];
});
const ODD_PIECES = ['', '"', '/*', '%', '*', '\0', '😀', '0', '-1', '262144', '99999999999', '""', 'null ()', 'refer'];

/** Swapping a name for a name, or a number for a number, leaves a program that gets past the parser. */
function edited(pieces: string[], edits: [place: number, choice: number, kind: number][]): string {
  const result = [...pieces];
  const sortOf = (piece: string): number => [/^\s*[a-z]/i, /^\s*[\d"]/].findIndex((sort) => sort.test(piece));
  for (const [place, choice, kind] of edits) {
    const index = place % pieces.length;
    const alike = pieces.filter((piece) => sortOf(piece) === sortOf(pieces[index]));
    const supply = [ODD_PIECES, pieces][kind] ?? alike;
    result[index] = ` ${supply[choice % supply.length]} `;
  }
  return result.join('');
}

test('a damaged program gives a module or an error with its place', { timeout: 0 }, () => {
  const number = fc.noBias(fc.nat());
  const edits = fc.array(fc.tuple(number, number, fc.noBias(fc.nat(5))), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.constantFrom(...PROGRAMS), edits, (pieces, changes) => {
      const source = edited(pieces, changes);
      const { module, diagnostics } = translation(source);
      for (const report of diagnostics.map(formatDiagnostic)) {
        expect(report, source).toMatch(/^sample\.pl1:\d+:\d+: (error|warning): (?!internal|this is too deeply)/);
      }
      expect(module === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
      if (!module) return;
      const isWord = (word: number): boolean => Number.isInteger(word) && word >= 0 && word < 2 ** 36;
      expect([...module.text, ...module.linkage].every(isWord), source).toBe(true);
      expect(decodeObject(encodeObject(module)).text).toEqual(module.text);
    }),
    fuzzRuns(150),
  );
});
