// The package as a user has it: only the files that it ships, with only the dependencies that it declares.

import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { ROOT } from './support/cli.js';
import { scratchFolder } from './support/files.js';

const COMMAND = join('node_modules', 'mx645', manifest.bin.mx645);
const HELLO = 'hello: procedure;\n  declare ioa_ entry options (variable);\n  call ioa_ ("Hello");\nend hello;\n';
const EXAMPLE = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8'))?.[1] ?? '';

/** Answers a function that runs Node in a project with these files and the package. */
function install(files: Record<string, string>): (words: string[], input?: string) => string {
  const cwd = scratchFolder(files);
  const modules = join(cwd, 'node_modules');
  for (const name of ['package.json', ...manifest.files]) {
    cpSync(join(ROOT, name), join(modules, 'mx645', name), { recursive: true });
  }
  for (const name of Object.keys(manifest.dependencies))
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  return (words, input) => {
    const { stdout, stderr } = spawnSync(process.execPath, words, { cwd, input, encoding: 'utf8' });
    return stdout + stderr;
  };
}

test('the installed command boots, filters, compiles, runs tapes and debugs with source lines', () => {
  const tape = '! string hi\n| hi\n';
  const node = install({ 'hello.pl1': HELLO, 'a.tape': tape, 'b.tape': tape });

  expect(node([COMMAND, 'rx', 'change', 'a', 'b', '--encoding', 'latin1'], 'cat\n')).toBe('cbt\n');
  expect(node([COMMAND, 'pl1', 'hello.pl1'])).toBe('');
  expect(node([COMMAND, 'run', '--mount', '.', '--trace', 'trace', '>host>hello'])).toBe('Hello\n');
  expect(node([COMMAND, 'tape', '-j', '2', '.'])).toMatch(/2 passed, 0 failed\n$/);
  expect(node([COMMAND, 'debug', 'trace'], 'break hello.pl1:3\ncontinue\nbacktrace\n')).toMatch(
    /hello.pl1:3.*shell.pl1:\d+/s,
  );
});

test("the manual's example of the library runs as shown, and its types check", () => {
  const node = install({ 'example.mjs': EXAMPLE, 'example.mts': `${EXAMPLE}session.type(645);\n` });
  const compiler = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');

  expect(node(['example.mjs'])).toBe('hello world\nlimit\nwaiting\ncat\ndog\n\n');
  expect(node([compiler, '--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'example.mts'])).toMatch(
    /^example.mts.*'number' is not assignable to parameter of type 'string'.\n$/,
  );
});
