import { expect, test } from 'vitest';
import { drawChart } from '../../../tools/bench/chart.js';
import { checkSameOutput, figure, findProgram, time } from '../../../tools/bench/measure.js';
import type { BenchContext, Row } from '../../../tools/bench/suite.js';
import { formatTable, summary } from '../../../tools/bench/table.js';
import { scratchFolder } from '../../support/files.js';

const ROWS: Row[] = [
  { work: 'a|b', ours: '9 MB/s', peer: '<grep>', theirs: '3 MB/s', ratio: 3, bar: 1, aim: 2 },
  { work: 'start', ours: '70 ms', peer: 'node', theirs: '10 ms', ratio: 7, measures: 'time', bar: 6, aim: 3 },
  { work: 'fields', ours: '1 s', peer: 'gawk', theirs: undefined, ratio: undefined, bar: 0.5 },
];

test('the table judges each ratio in its own direction, and names a missing peer', () => {
  const lines = formatTable(ROWS).replace(/ +/g, ' ').trimEnd().split('\n');
  expect(lines.slice(2)).toEqual([
    '| a\\|b | 9 MB/s | <grep> | 3 MB/s | 3 times as fast | 1 | 2 | aim reached |',
    '| start | 70 ms | node | 10 ms | 7 times as long | 6 | 3 | BELOW THE BAR |',
    '| fields | 1 s | gawk | missing | | 0.5 | | peer missing |',
  ]);
});

test('the summary counts only the goals that could be judged', () => {
  expect(summary(ROWS)).toBe('1 of 2 bars met, 1 of 2 aims reached. Missing: gawk.');
});

test('the chart draws the rows that have a ratio, with their text escaped', () => {
  const chart = drawChart(ROWS);
  expect(chart).toContain('a|b / &#60;grep&#62;');
  expect(chart).not.toMatch(/gawk|NaN/);
});

test('figures keep three digits', () => {
  expect([0.12345, 12.345, 1234.5].map((value) => figure(value, 's'))).toEqual(['0.123 s', '12.3 s', '1,235 s']);
});

test('a peer that prints something else, or fails, is an error', () => {
  const context = { scratch: scratchFolder({}), runs: 1 } as BenchContext;
  const node = (script: string) => time(context, [process.execPath, '-e', script]);
  expect(() => checkSameOutput('work', node('console.log(1)'), node('console.log(2)'))).toThrow('work: our output');
  expect(() => node('process.exit(3)')).toThrow('failed');
  expect(findProgram('no-such-peer')).toBeUndefined();
});
