// Each folder imports only from the folders beneath it, and the machine itself needs nothing of Node.

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.js';

const filesIn = (folder, suffix) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => suffix.test(path))
    .map((path) => join(ROOT, folder, path));

/** The top-level folders that a folder's code imports from, and 'package' for Node's modules and npm's. */
function importsOf(folder) {
  const targets = filesIn(folder, /\.ts$/).flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/\b(?:from |import ?\(?)'([^']+)'/g)].map(([, name]) =>
      name.startsWith('.') ? relative(ROOT, join(dirname(file), name)).split(sep)[0] : 'package',
    ),
  );
  return [...new Set(targets)].sort();
}

test('microcode imports nothing', () => {
  expect(importsOf('microcode')).toEqual(['microcode']);
});

test('the emulator imports only microcode', () => {
  expect(importsOf('emulator')).toEqual(['emulator', 'microcode']);
});

test('the tools import the machine and packages', () => {
  expect(importsOf('tools').filter((name) => name !== 'package.json')).toEqual([
    'emulator',
    'microcode',
    'package',
    'tools',
  ]);
});

test("the machine uses none of Node's globals", () => {
  const code = (file) => readFileSync(file, 'utf8').replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '');
  const files = ['microcode', 'emulator'].flatMap((folder) => filesIn(folder, /\.ts$/));
  expect(files.filter((file) => /\b(?:process\.\w|Buffer\.\w|setImmediate\()/.test(code(file)))).toEqual([]);
});

test('guest software has no TypeScript in it', () => {
  expect(['os', 'programs'].flatMap((folder) => filesIn(folder, /\.[cm]?[jt]s$/))).toEqual([]);
});
