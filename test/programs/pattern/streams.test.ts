// The assist gathers each stream's lines into one write, unless the order between streams can show.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

const DEAL = 'rem:out flush(out//3)';
const numbers = Array.from({ length: 200_000 }, (_, i) => i);
const linesOf = (chosen: number[]): string => chosen.map((number) => `${number}\n`).join('');

test('lines dealt to several files keep their order in each', () => {
  const cwd = scratchFolder({});
  const { stdout } = mx645(['pattern', '--stream', '1=one', '--stream', '2=two', DEAL], {
    input: linesOf(numbers),
    cwd,
  });
  const written = [stdout, ...['one', 'two'].map((name) => readFileSync(join(cwd, name), 'utf8'))];
  for (const [stream, text] of written.entries()) {
    expect(text === linesOf(numbers.filter((number) => number % 3 === stream)), `stream ${stream}`).toBe(true);
  }
});

test('streams that share a file keep their order between them', () => {
  const input = linesOf(numbers.slice(0, 100));
  expect(mx645(['pattern', '--stream', '1=-', '--stream', '2=-', DEAL], { input }).stdout).toBe(input);
});
