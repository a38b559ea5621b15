// The manual is true: its transcripts run as shown, and its links and file names lead somewhere.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.js';
import { blockLines, expectTranscriptToHold, PAGES, textOf } from './support/pages.js';
import { expectTapeToPass } from './support/tapes.js';

const pagesWith = (language: string) => PAGES.filter((page) => blockLines(page, language).some(Boolean));
const proseOf = (page: string) => textOf(page).replace(/^```[\s\S]*?^```/gm, '');

test.each(pagesWith('tape'))('the tape blocks of %s run as one session', (page) => {
  expectTapeToPass(blockLines(page, 'tape').join('\n'));
});

test.each(pagesWith('console'))('the console blocks of %s print what they show', (page) => {
  expectTranscriptToHold(blockLines(page, 'console').filter((line) => line !== undefined));
});

function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file, and to a heading that it has', () => {
  const broken = PAGES.flatMap((page) =>
    [
      ...proseOf(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g),
    ].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      const holds = existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return holds ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('every source path that the manual names exists', () => {
  const missing = PAGES.flatMap((page) =>
    [...proseOf(page).matchAll(/`((?:emulator|microcode|os|programs|test|tools)\/[a-z0-9_./-]*)`/g)]
      .filter(([, path]) => !existsSync(join(ROOT, path)))
      .map(([, path]) => `${page}: ${path}`),
  );
  expect(missing).toEqual([]);
});

test('the index lists every page', () => {
  const index = textOf('docs/README.md');
  const unlisted = PAGES.filter((page) => !page.endsWith('README.md') && !index.includes(`(${page.slice(5)})`));
  expect(unlisted).toEqual([]);
});
