import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { mx645, ROOT } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

/** Cases that another simulator answered. They are not part of the project, and are run where they are at hand. */
const OUTSIDE = join(ROOT, '../shared/cpu');

const INITIAL = {
  a: '1',
  q: '0',
  e: '0',
  x: new Array(8).fill('0'),
  ir: '220',
  pr: new Array(8).fill({ ring: '0', seg: '0', word: '0', bit: '0' }),
  ppr: { ring: '0', seg: '0', ic: '10', p: '0' },
  dsbr: { addr: '0', bound: '0', u: '1', stack: '0' },
  ralr: '0',
};
const line = (name: string, memory: object, changes = {}): string =>
  `${JSON.stringify({ name, steps: 1, initial: { ...INITIAL, memory, ...changes } })}\n`;

function answersTo(words: string[]) {
  const { status, stdout, stderr } = mx645(['bare', ...words]);
  expect([status, stderr]).toEqual([0, '']);
  return Array.from(stdout.trimEnd().split('\n'), (text) => JSON.parse(text));
}

test('each case starts from zeroed memory, and its answer has the words that changed', () => {
  const cases =
    line('asa', { 10: '20055000', 20: '4' }) + line('lda', { 10: '20235000' }) + line('mme', { 10: '1000' });
  const folder = scratchFolder({ 'cases.jsonl.gz': gzipSync(cases) });
  expect(answersTo([join(folder, 'cases.jsonl.gz')])).toMatchObject([
    { name: 'asa', instructions: 1, final: { ppr: { ic: '000011' }, memory: { '00000020': '000000000005' } } },
    { name: 'lda', instructions: 1, final: { a: '000000000000', ir: '400220' } },
    { name: 'mme', instructions: 0, final: { fault: 'mme1' } },
  ]);
});

test.each([
  ['cases', '\n{', 'cases:2: not JSON'],
  ['cases', 'null', 'cases:1: a case must be an object'],
  [
    'cases',
    line('wide', {}, { q: '1000000000000' }),
    'cases:1: initial.q must be a string of octal digits that fits 36',
  ],
  ['cases', line('short', {}, { x: ['0'] }), 'initial.x must be a list of eight'],
  ['cases', line('far', { 77777777: '0' }), 'the address 77777777 must be'],
  ['cases.gz', 'plain', 'cases.gz: cannot be unpacked'],
])('a damaged file gets one line: %#', (name, text, message) => {
  const { status, stderr } = mx645(['bare', name], { cwd: scratchFolder({ [name]: text }) });
  expect([status, stderr.split('\n').length]).toEqual([2, 2]);
  expect(stderr).toContain(message);
});

describe.runIf(existsSync(OUTSIDE))('the outside cases', () => {
  function differing(folder: string, options: string[]): string[] {
    const files = readdirSync(join(OUTSIDE, folder)).filter((name) => name.includes('.jsonl'));
    const read = (name: string) =>
      (name.endsWith('.gz') ? gunzipSync : Buffer.from)(readFileSync(join(OUTSIDE, folder, name)));
    const text = files.map(read).join('\n');
    const answers = answersTo([...options, join(scratchFolder({ cases: text }), 'cases')]);
    const cases = Array.from(text.split('\n').filter(Boolean), (one) => JSON.parse(one));
    expect(answers).toHaveLength(cases.length);
    const agrees = (
      { initial, final, steps, instructions = steps }: (typeof cases)[0],
      answer: (typeof answers)[0],
    ) => {
      if (final.fault) return answer.final.fault === final.fault;
      const same = (key: string) => JSON.stringify(answer.final[key]) === JSON.stringify(final[key] ?? initial[key]);
      const sorted = (words = {}) => `${Object.entries(words).sort()}`;
      const sameMemory = sorted(answer.final.memory) === sorted(final.memory);
      return answer.instructions === instructions && Object.keys(INITIAL).every(same) && sameMemory;
    };
    return cases.filter((one, index) => !agrees(one, answers[index])).map(({ name }) => name);
  }

  test.each([
    ['core', '--engine', 'interpreter'],
    ['core', '--jit-threshold', '0'],
    ['decks', '--engine', 'jit'],
  ])('%s agree with %s %s', (folder, ...options) => {
    expect(differing(folder, options)).toEqual([]);
  });
});
