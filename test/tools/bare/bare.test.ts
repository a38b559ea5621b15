import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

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
