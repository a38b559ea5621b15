import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

const GOOD = '! string hi\n| hi\n';
const BAD = '# A comment.\n! string "<hi> "\n| <hi>\n';
const LOOP = '+ loop.pl1\n: loop: procedure; do while ("1"b); end; end;\n! pl1 loop\n! loop\n';

test('tapes are reported in order, and a failure shows its place and a diff with visible blanks', () => {
  const cwd = scratchFolder({ 'b/bad.tape': BAD, 'a.tape': GOOD, 'c.tape': '\ufeff! string hi\r\n| hi', other: '' });
  expect(mx645(['tape', '-j', '2', '.'], { cwd })).toEqual({
    status: 1,
    stdout: [
      'ok a.tape',
      'FAILED b/bad.tape',
      '  b/bad.tape:2: ! string "<hi> "',
      '    - | <hi>',
      '    + | <hi>·',
      'ok c.tape',
      '2 passed, 1 failed\n',
    ].join('\n'),
    stderr: '',
  });
});

test('each tape has a fresh machine, and one that cannot be played fails alone', () => {
  const fresh = '! exists x\n| false\n+ x\n';
  const cwd = scratchFolder({
    '1.tape': fresh,
    '2.tape': LOOP,
    '3.tape': '! string\nstring\n',
    '4.tape': '! pipe console|hole\n',
    '5.tape': '! logout\n! string\n',
    '6.tape': fresh,
  });
  const { stdout } = mx645(['tape', '-j', '1', '--budget', '2e7', '.'], { cwd });

  expect(stdout).toContain('2.tape:4: the line exceeded its budget of 20000000 instructions: ! loop');
  expect(stdout).toContain('3.tape:2: a line must be');
  expect(stdout).toContain('4.tape:1: the tape ends while a question is open');
  expect(stdout).toContain('5.tape:2: the session has already ended');
  expect(stdout).toMatch(/ok 6.tape\n2 passed, 4 failed\n$/);
});

test('no tapes, or a missing one, is status 2', () => {
  const cwd = scratchFolder();
  expect(mx645(['tape', '.'], { cwd })).toEqual({
    status: 2,
    stdout: '',
    stderr: 'mx645: no tapes (*.tape) found in .\n',
  });
  expect(mx645(['tape', 'absent'], { cwd })).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('absent: no such file'),
  });
});

test('--update rewrites what differs and keeps the line ends', () => {
  const cwd = scratchFolder({ 'a.tape': `${BAD}! string (a b)\n~ A\n`.replaceAll('\n', '\r\n') });
  expect(mx645(['tape', '--update', '--all-engines', '.'], { cwd }).stdout).toBe(
    'updated a.tape\n1 passed, 0 failed\n',
  );
  expect(readFileSync(join(cwd, 'a.tape'), 'utf8')).toBe(
    '# A comment.\r\n! string "<hi> "\r\n| <hi> \r\n! string (a b)\r\n~ A\r\n| b\r\n',
  );
});

test('the reporters write TAP and JUnit', () => {
  const cwd = scratchFolder({ 'a.tape': GOOD, 'b.tape': BAD });
  const report = (reporter: string): string => mx645(['tape', '-j', '1', '--reporter', reporter, '.'], { cwd }).stdout;

  expect(report('tap')).toMatch(
    /^TAP version 13\n1\.\.2\nok 1 - a.tape\nnot ok 2 - b.tape\n {2}---\n.*\n# 1 passed, 1 failed\n$/s,
  );
  expect(report('junit')).toMatch(/^<\?xml.*tests="2" failures="1".*<failure .*&#60;hi&#62;.*<\/testsuites>\n$/s);
});

test('shards share the tapes out', () => {
  const cwd = scratchFolder({ 'a.tape': GOOD, 'b.tape': GOOD, 'c.tape': GOOD });
  const shard = (share: string): string => mx645(['tape', '-j', '1', '--shard', share, '.'], { cwd }).stdout;

  expect([shard('1/2'), shard('2/2')]).toEqual([
    'ok a.tape\nok c.tape\n2 passed, 0 failed\n',
    'ok b.tape\n1 passed, 0 failed\n',
  ]);
  expect(mx645(['tape', '--shard', '3/2', '.'], { cwd }).status).toBe(2);
});

test('--save-traces leaves a trace of each failure, which the debugger opens', () => {
  const cwd = scratchFolder({ 'a.tape': GOOD, 'b.tape': BAD });
  expect(mx645(['tape', '-j', '1', '--save-traces', 'traces', '.'], { cwd }).stdout).toContain('traces/b.trace');

  expect(readdirSync(join(cwd, 'traces'))).toEqual(['b.trace']);
  expect(mx645(['debug', 'traces/b.trace'], { cwd, input: 'goto end\nregisters\n' }).stdout).toMatch(
    /^instructions [1-9]/m,
  );
});
