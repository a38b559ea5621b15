import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

const HELLO = [
  'hello: proc;',
  '%include io_entries;',
  '%include greeting;',
  '     call ioa_ ("^a", GREETING);',
  'end hello;',
].join('\n');
const GREETING = 'dcl GREETING char (6) static options (constant) init ("héllo");';

test('pl1 finds include files through -I and in the library, and its object file runs from a mounted folder', () => {
  const cwd = scratchFolder({ 'src/hello.pl1': HELLO, 'shared/greeting.incl.pl1': GREETING });

  expect(mx645(['pl1', '-o', 'bin', '-I', 'shared', '--list', 'src/hello.pl1'], { cwd })).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
  expect(mx645(['run', '--mount', 'bin', '>host>hello'], { cwd }).stdout).toBe('héllo\n');
  const listing = readFileSync(join(cwd, 'bin/hello.list'), 'utf8');
  expect(listing).toMatch(/^ +4 +call ioa_/m);
  expect(listing).toMatch(/^src\/hello.pl1:4: call ioa_.*\n(\d{6} {2}\d{12} {2}.*\n)*?\d{6} {2}\d{12} {2}call6 /m);
  expect(listing).toMatch(/^ +\d+ {2}ioa_\$ioa_$/m);
});

test('UTF-16, a byte-order mark, any line ends and any folder give the same object file', () => {
  const source = `${HELLO.replace('%include greeting;', GREETING)}\n`;
  const cwd = scratchFolder({
    'clean/hello.pl1': source,
    'crlf/hello.pl1': `\ufeff${source.replaceAll('\n', '\r\n')}`,
    'wide/hello.pl1': Buffer.from(`\ufeff${source.replaceAll('\n', '\r')}`, 'utf16le'),
  });
  const [clean, ...others] = ['clean', 'crlf', 'wide'].map((folder) => {
    mx645(['pl1', '-o', folder, join(folder, 'hello')], { cwd });
    return readFileSync(join(cwd, folder, 'hello'));
  });
  expect(others).toEqual([clean, clean]);
});

test('a file that fails does not stop the others, and the worst status stands', () => {
  const cwd = scratchFolder({ 'bad.alm': 'lda nowhere\nend', 'good.alm': 'include stack\nnop 0\nend' });

  const wrong = mx645(['alm', 'bad.alm', 'good.alm'], { cwd });
  expect(wrong).toMatchObject({ status: 1, stderr: expect.stringMatching(/^bad\.alm:1:5: error: /) });
  expect(['bad', 'good'].map((name) => existsSync(join(cwd, name)))).toEqual([false, true]);
  const missing = mx645(['alm', 'absent.alm', 'bad.alm'], { cwd });
  expect(missing).toMatchObject({ status: 2, stderr: expect.stringContaining('absent.alm') });
});

test('a file that is not an object file is never replaced', () => {
  const cwd = scratchFolder({ 'hello.pl1': 'hello: proc; end;', hello: 'a script' });

  expect(mx645(['pl1', 'hello.pl1'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('use -o') });
  expect(readFileSync(join(cwd, 'hello'), 'utf8')).toBe('a script');
});
