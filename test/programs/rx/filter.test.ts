// `mx645 rx` as a user runs it, with and without the assist.

import { describe, expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';

const linesOf = (lines: unknown[]): string => lines.map((line) => `${line}\n`).join('');

describe.each([[[]], [['--no-assist']]])('mx645 rx %j', (options: string[]) => {
  const rx = (words: string[], input: string) => mx645(['rx', ...options, ...words], { input });

  test('record numbers run on from one buffer to the next', () => {
    const lines = Array.from({ length: 30_000 }, (_, i) => `${i % 9973 === 0 ? 'x9' : 'y'} ${'-'.repeat(60)}`);
    expect(rx(['include_index', 'x\\d'], linesOf(lines)).stdout).toBe('1\n9974\n19947\n29920\n');
  });

  test('a change may make more output than one buffer holds', () => {
    const lines = Array.from({ length: 1500 }, (_, i) => `${i}:${'w'.repeat(200)}`);
    const { stdout } = rx(['change', '\\{\\d\\*\\}N:\\{\\.\\*\\}W', '\\W\\W\\W\\W\\N'], linesOf(lines));
    expect(stdout).toBe(linesOf(lines.map((_, i) => `${'w'.repeat(800)}${i}`)));
  });

  test('--string makes the file one record, under another escape', () => {
    const words = ['--string', '--escape', '%', 'change', '%^a%.%{%l%}X%$', '%X\\'];
    expect(rx(words, 'a\nb\n')).toEqual({ status: 0, stdout: 'b\\\n', stderr: '' });
  });

  test('with no escape nothing is special', () => {
    expect(rx(['--escape', '', 'change', 'a\\*', '\\&'], 'aa\\*\n').stdout).toBe('a\\&\n');
  });

  test('an error names its record, after the results before it', () => {
    expect(rx(['change', '\\{a\\}X\\*', '\\X'], 'b\naa\nc\n')).toEqual({
      status: 1,
      stdout: 'b\n',
      stderr: 'rx: A fatal error has occurred. One match defines the label X twice, in record 2.\n',
    });
  });

  test('a malformed expression is one line and status 2', () => {
    expect(rx(['include', 'a\\('], 'a\n')).toEqual({
      status: 2,
      stdout: '',
      stderr: 'rx: Translation failed. The expression ends in a group, at character 3 of "a\\("\n',
    });
  });

  test('a literal longer than one comparison takes may end in a repetition', () => {
    const words = ['change', `${'ab'.repeat(2000)}\\*c${'d'.repeat(4001)}\\<2\\>`, '-'];
    expect(rx(words, `x${'ab'.repeat(2000)}bbc${'d'.repeat(4003)}\n`).stdout).toBe('x-d\n');
  });

  test('a result longer than a segment is refused', () => {
    const { status, stderr } = rx(['change', '\\.\\*', '\\&\\&\\&'], `${'a'.repeat(500_000)}\n`);
    expect(stderr).toContain('The result is longer than 1044479 characters, in record 1.');
    expect(status).toBe(1);
  });
});

test('where the 6180 code runs out of checkpoints it says so, and the assist answers', () => {
  const words = ['rx', 'test', '\\^\\(a\\|bb\\)\\*\\$'];
  const input = `${'a'.repeat(200_000)}\n`;
  expect(mx645([...words, '--no-assist'], { input }).stderr).toContain('too many checkpoints, in record 1.');
  expect(mx645(words, { input }).stdout).toBe('true\n');
});

test('an expression past a limit is refused', () => {
  const sets = Array.from(
    { length: 801 },
    (_, i) => `\\[\\${(1 + (i >> 5)).toString(8)}\\${(64 + (i & 31)).toString(8)}\\]`,
  );
  expect(mx645(['rx', 'test', sets.join('')], { input: '' }).stderr).toContain('more than 800 different sets');
  expect(mx645(['rx', 'test', '\\^'.repeat(14_001)], { input: '' }).stderr).toContain('more than 14000 clumps');
});
