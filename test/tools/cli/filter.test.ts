import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MX645, mx645, outcomeOf, startMx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

const MANY_LINES = 'a line of ordinary text\n'.repeat(100_000);

function shell(script: string, cwd: string): { status: number | null; stderr: string } {
  const settings = { cwd, encoding: 'utf8', timeout: 100_000 } as const;
  const { status, stderr } = spawnSync('sh', ['-c', script, 'sh', process.execPath, MX645], settings);
  return { status, stderr };
}

test('files and standard input are read in order, and an unreadable one is named and passed over', () => {
  const cwd = scratchFolder({ '007': 'a1', 'sub/file': '', '1e3': 'a3\r\nb\r\n' });
  expect(mx645(['rx', 'change', 'a', '[;]', '007', 'absent', '-', 'sub', '1e3'], { cwd, input: 'a2\n' })).toEqual({
    status: 2,
    stdout: '[;]1\n[;]2\n[;]3\nb\n',
    stderr: 'mx645: absent: no such file or directory\nmx645: sub: is a directory\n',
  });
});

test('a malformed expression gets one line and status 2', () => {
  const outcome = mx645(['rx', 'include', '\\(a'], { input: 'a\n' });
  expect(outcome).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(/^rx: .*\n$/) });
});

test('--string makes each file one string, and --escape changes the escape', () => {
  const cwd = scratchFolder({ one: 'a\nb\n', two: 'a\r\nb' });
  expect(mx645(['rx', 'change', '--string', '--escape', '%', 'a\nb%$', '<%&>', 'one', 'two'], { cwd }).stdout).toBe(
    '<a\nb>\n<a\nb>\n',
  );
});

test('bytes of a legacy code page pass unchanged, with one note', () => {
  const cwd = scratchFolder({ one: Buffer.from('café\n', 'latin1'), two: Buffer.from('thé\n', 'latin1') });
  const { status, stdout, stderr } = mx645(['rx', 'exclude', 'x', 'one', 'two'], { cwd, encoding: 'latin1' });

  expect([status, stdout]).toEqual([0, 'café\nthé\n']);
  expect(stderr).toMatch(/^mx645: one is not UTF-8.*--encoding\.\n$/);
});

test.runIf(existsSync('/proc/self/cmdline'))('an expression and a file name need not be UTF-8', () => {
  const script = `e=$(printf '\\351'); echo "caf$e" > "$e"; "$@" rx change "$e" e --encoding utf-8 "$e" >&2`;
  expect(shell(script, scratchFolder())).toEqual({ status: 0, stderr: 'cafe\n' });
});

test('--lrecl on a file that has line ends gets a note', () => {
  const { stdout, stderr } = mx645(['rx', 'include', 'a', '--lrecl', '3'], { input: 'ab\nac\n' });
  expect([stdout, stderr]).toEqual(['ab\nac\n', expect.stringMatching(/^mx645: standard input: .*--lrecl.*\n$/)]);
});

test('EBCDIC records are read with --encoding and --lrecl, by a pattern file in UTF-8', () => {
  const cwd = scratchFolder({
    cards: Buffer.of(0xc1, 0x6b, 0x40, 0x51, 0x6b, 0xf1),
    first: "\ufeffbreak(','):out\r\n",
  });
  expect(mx645(['pattern', '-f', 'first', '--encoding', 'cp037', '--lrecl', '3', 'cards'], { cwd })).toEqual({
    status: 0,
    stdout: 'A\né\n',
    stderr: '',
  });
});

test('a line of 500,000 bytes works, and one past the limit is named', () => {
  const long = `${'x'.repeat(500_000)}\n`;
  const { status, stdout, stderr } = mx645(['rx', 'include', 'x'], { input: `${long}${'x'.repeat(2_000_000)}\n` });

  expect([status, stdout === long]).toEqual([2, true]);
  expect(stderr).toMatch(/^mx645: standard input: line 2 is longer than the limit of \d+ bytes\n$/);
});

test('pattern finds includes through -I, writes other streams, and exits with the number given to cancel', () => {
  const cwd = scratchFolder({ 'lib/first.pattern': "break(',')" });
  const call = [
    'pattern',
    '-I',
    'lib',
    '--stream',
    'side=side.txt',
    "%include(first):word output(word) flush('side') cancel(7)",
  ];

  expect(mx645(call, { cwd, input: 'a,b\n' }).status).toBe(7);
  expect(readFileSync(join(cwd, 'side.txt'), 'utf8')).toBe('a\n');
});

test('an input file is never written', () => {
  const cwd = scratchFolder({ data: 'a\n' });
  const refusal = { status: 2, stderr: 'mx645: data: the input file is also an output\n' };

  expect(shell('"$@" rx include a data >> data', cwd)).toEqual(refusal);
  expect(shell('"$@" pattern --stream x=data rem data', cwd)).toEqual(refusal);
  expect(readFileSync(join(cwd, 'data'), 'utf8')).toBe('a\n');
});

test("a slow writer's lines come out as they arrive, and Ctrl-C ends the command", async () => {
  const child = startMx645(['rx', 'include', 'a']);
  for (const line of ['a1\n', 'a2\n']) {
    child.stdin.write(`b\n${line}`);
    expect(String(await once(child.stdout, 'data'))).toBe(line);
  }
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
});

test('a burst that fills the pipe exactly comes out before the writer goes on', () => {
  const cwd = scratchFolder({ burst: 'fifteen letters\n'.repeat(2 ** 14) });
  const reader = `(head -c ${2 ** 18} > copy; : > seen)`;
  const script = `mkfifo seen; (cat burst; cat seen) | "$@" rx include n | ${reader}; cmp burst copy`;
  expect(shell(script, cwd)).toEqual({ status: 0, stderr: '' });
});

test('a slow reader gets every byte', async () => {
  const child = startMx645(['rx', 'include', 'line', join(scratchFolder({ text: MANY_LINES }), 'text')]);
  await once(child.stdout, 'readable');
  await setTimeout(200);
  expect((await outcomeOf(child)).stdout === MANY_LINES).toBe(true);
});

test('a closed pipe ends the process silently, though its input never ends', () => {
  expect(shell('yes 2>/dev/null | "$@" rx include y | head -1', scratchFolder())).toEqual({ status: 0, stderr: '' });
});

test.runIf(existsSync('/dev/full'))('a full disk is an error', () => {
  const { status, stderr } = shell('"$@" rx include line text > /dev/full', scratchFolder({ text: MANY_LINES }));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^.*standard output: no space left on device\n$/)]);

  const side = shell(
    `"$@" pattern --stream s=/dev/full "rem:out flush('s')" text`,
    scratchFolder({ text: MANY_LINES }),
  );
  expect(side).toEqual({ status: 2, stderr: 'pattern: /dev/full: no space left on device\n' });
});
