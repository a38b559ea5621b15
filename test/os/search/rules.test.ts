// The Search Module on rules that make no sense, and on very large ones.

import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { sharedConsole } from '../../programs/shell/support.js';
import { fuzzRuns } from '../../support/fuzz.js';

const shell = sharedConsole();
const FOUND = '>user_dir_dir>Guest.MAC>lib>x\n';
const NOT_FOUND = 'where: Segment not found. x\n';

beforeAll(async () => {
  shell.session.deposit('lib>x', 'text\n');
  shell.session.deposit('more', 'l: direct lib;\n');
  await shell.enter('where x; option no_questions on; option search rules');
});

async function search(rules: string, goAhead = 'off'): Promise<string> {
  shell.session.deposit('rules', rules);
  const output = await shell.enter(`option go_ahead ${goAhead}; where x`);
  await shell.expectNoFault();
  return output;
}

test('random rules end in a pathname or a message, never a fault', async () => {
  const keywords = `c call caller caller_not default direct endlisten error getmatch getseg go listen name name_not
    rename return ring ring_not`.split(/\s+/);
  const words = [
    'x',
    'lib',
    'lib>x',
    'more',
    'l',
    'l:',
    '4',
    '99',
    '*',
    '**',
    '*.**',
    '/string a/',
    'é',
    'y'.repeat(450),
  ];
  const paths = ['{wdir}', '{root}', '{smmatch}', '{}', '{wdir}<<<', '<', '>'];
  const scrap = fc.oneof(
    fc.constantFrom(...keywords, ...words, ...paths).map((word) => `${word} `),
    fc.constantFrom(...';;;():%{}/<>.\n'),
  );

  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: scrap, maxLength: 25 }),
      fc.constantFrom('on', 'off'),
      async (rules, goAhead) => {
        expect(await search(rules, goAhead)).toMatch(/(^|\n)(>.*|where: Segment not found\. x)\n$/);
      },
    ),
    fuzzRuns(500),
  );
});

test.each([
  ['name x (', ')'],
  ['name x ', ''],
])('actions of the form "%s" nest 256 deep and no deeper', async (open, close) => {
  const rules = (levels: number): string => `${open.repeat(levels)}direct lib${close.repeat(levels)};`;
  expect(await search(rules(256))).toBe(FOUND);
  expect(await search(rules(20_000))).toMatch(/^search: Action lists are nested too deeply\. name x .*\.\.\.\nwhere: /);
});

test('a search may run 100,000 statements and no more', async () => {
  const rules = (statements: number): string => `${'rename x;'.repeat(statements - 1)}direct lib;`;
  expect(await search(rules(100_000))).toBe(FOUND);
  expect(await search(rules(100_001), 'on')).toBe(
    `search: Stopped as a loop after 100000 statements. direct lib\n${NOT_FOUND}`,
  );
});
