// Runs the `tape` blocks of the README and of each page under docs/. A page's blocks are one session.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { ROOT } from './support/cli.js';
import { expectTapeToPass } from './support/tapes.js';

/** Every other line is left blank, so that a failure names the line of the page. */
function tapeOf(page: string): string {
  let inTape = false;
  const lines = readFileSync(join(ROOT, page), 'utf8')
    .split('\n')
    .map((line) => {
      if (!line.startsWith('```')) return inTape ? line : '';
      inTape = line === '```tape';
      return '';
    });
  return lines.join('\n');
}

const pages = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name));

test.each(['README.md', ...pages].filter((page) => tapeOf(page).trim() !== ''))(
  'the session in %s runs as shown',
  (page) => {
    expectTapeToPass(tapeOf(page));
  },
);
