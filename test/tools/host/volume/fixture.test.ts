// A volume written by release 0.1, which every later release must open. It is never to be made again.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mx645, ROOT } from '../../../support/cli.js';
import { scratchFolder } from '../../../support/files.js';

function onFixture(user: string, lines: string[]): string {
  const cwd = scratchFolder({ volume: readFileSync(join(ROOT, 'test', 'fixtures', 'home-0.1.volume')) });
  const { stdout, stderr } = mx645(['run', '--volume', 'volume', '--user', user, ...lines], { cwd });
  return stdout + stderr;
}

test('its text, names, links and programs are there, and what was deleted is not', () => {
  const lines = ['segs **', 'print notes>today', 'print notes>diary', 'print latest', 'greet', 'exists gone'];
  expect(onFixture('Guest.MAC', lines)).toBe('greet greet.pl1\nrain, café\nrain, café\nrain, café\nHello\nfalse\n');
});

test('its access control lists hold', () => {
  const home = '>user_dir_dir>Guest.MAC';
  expect(onFixture('Ada.Math', ['print own', `print ${home}>notes>today`, `print ${home}>greet.pl1`])).toMatch(
    /^hers\nrain, café\nprint: Incorrect access.*\n$/,
  );
});

test('it can be changed', () => {
  const lines = ['delete greet', 'pl1 greet', 'greet', 'copy latest notes>copy', 'segs notes>**'];
  expect(onFixture('Guest.MAC', lines)).toMatch(/^Hello\ncopy /);
});
