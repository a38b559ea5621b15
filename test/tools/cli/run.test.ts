import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mx645, outcomeOf, startMx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

test('run prints only what its commands print', () => {
  expect(mx645(['run', 'string 007', 'string "a', 'b"'])).toEqual({ status: 0, stdout: '007\na\nb\n', stderr: '' });
});

test('an error goes to standard error, the next line runs, and the status is 1', () => {
  expect(mx645(['run', 'nonesuch', 'string next'])).toEqual({
    status: 1,
    stdout: 'next\n',
    stderr: 'shell: Segment not found. nonesuch\n',
  });
});

test("run's commands read standard input", () => {
  expect(mx645(['run', 'pipe console|count lines|console', 'string end'], { input: 'a\nb\n' }).stdout).toBe('2\nend\n');
});

test('a piped session has no banner or ready messages, and reads UTF-16 with CRLF and no last newline', () => {
  const input = Buffer.from('\ufeffstring é\r\nstring two', 'utf16le');
  expect(mx645([], { input })).toEqual({ status: 0, stdout: 'é\ntwo\n', stderr: '' });
});

test('--user chooses the home directory, and must be Person.Project', () => {
  expect(mx645(['run', '--user', 'Ada.Math', 'pwd']).stdout).toBe('>user_dir_dir>Ada.Math\n');
  expect(mx645(['run', '--user', 'a>b', 'pwd'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Person.Project'),
  });
});

test('--stats ends with a JSON line, and --log-level logs JSON lines', () => {
  const { stdout, stderr } = mx645(['run', '--stats', '--log-level', 'debug', 'string hi']);
  const lines = stderr
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

  expect(stdout).toBe('hi\n');
  expect(lines).toContainEqual(expect.objectContaining({ level: 30, msg: 'boot' }));
  expect(lines.at(-1)).toEqual({ instructions: expect.any(Number), assists: 0, milliseconds: expect.any(Number) });
});

test.each([
  ['run', 'create notes; list; pwd'],
  ['pattern', "rem:out flush null(cms('release'))"],
])('a head start changes neither what mx645 %s prints nor its count of instructions', (...words) => {
  const outcome = (...options: string[]): object => {
    const { status, stdout, stderr } = mx645([...words, '--stats', ...options], { input: 'a\nb\n' });
    return { status, stdout, instructions: JSON.parse(stderr).instructions };
  };
  expect(outcome()).toEqual(outcome('--jit-threshold', '1000'));
});

test('--record writes a tape that passes unedited', () => {
  const cwd = scratchFolder();
  const input = 'string "a "\nnonesuch\npipe console|console\n\x01 (odd)\n\nstring last\npipe console|hole\nopen\n';
  expect(mx645(['--record', 'new.tape'], { cwd, input }).stderr).toContain('the end of input inside a command');

  expect(readFileSync(join(cwd, 'new.tape'), 'utf8')).toMatch(/^\| a \n.*^\| shell: Segment not found.*^\| last\n$/ms);
  expect(mx645(['tape', 'new.tape'], { cwd }).status).toBe(0);
});

test.each(['volume', 'mount', 'user'])('--record refuses --%s', (option) => {
  const { status, stderr } = mx645(['--record', 'new.tape', `--${option}`, 'A.B'], { cwd: scratchFolder() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(`--record cannot go with --${option}`)]);
});

test('the mounted folder is read and written, and an edit on the host shows at the next read', async () => {
  const folder = scratchFolder({ notes: 'first\r\n', 'a>b': '' });
  const child = startMx645(['--mount', folder]);
  child.stdin.write('print >host>notes\n');
  expect(String(await once(child.stdout, 'data'))).toBe('first\n');
  writeFileSync(join(folder, 'notes'), 'again\n');
  child.stdin.end('print >host>notes\ncreate_dir >host>new\ncopy >host>notes >host>new>copy\nsegs >host>**\n');

  expect(await outcomeOf(child)).toEqual({ status: 0, stdout: 'again\nnotes\n', stderr: '' });
  expect(readFileSync(join(folder, 'new', 'copy'), 'utf8')).toBe('again\n');
});

test('a folder that cannot be mounted is named', () => {
  expect(mx645(['run', '--mount', 'absent', 'list'], { cwd: scratchFolder() })).toEqual({
    status: 2,
    stdout: '',
    stderr: 'mx645: absent: no such file or directory\n',
  });
});
