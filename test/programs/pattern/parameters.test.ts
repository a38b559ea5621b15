// Each atom that takes a parameter, with each way of writing one.

import { beforeAll, describe, expect, test } from 'vitest';
import { boot, type Session } from '../../support/session.js';
import { runPattern } from './support.js';

/** Where the cursor is after each atom, or `-` if it fails, for the parameter 12 and each of these records. */
const RECORDS = ['', '12', '1x21', 'ab12 21cdefghi', 'abcdefghijkl'];
const OUTCOMES: Record<string, string> = {
  abbrev: '0 2 1 0 0',
  abbrevci: '0 2 1 0 0',
  after: '- 2 - 4 -',
  afterci: '- 2 - 4 -',
  any: '- 1 1 - -',
  at: '- 0 - - -',
  atany: '- 0 0 - -',
  atcasei: '- 0 - - -',
  break: '- 0 0 2 -',
  casei: '- 2 - - -',
  if: '0 0 0 0 0',
  len: '- - - 12 12',
  nextword: '0 2 1 0 0',
  not: '0 - 0 0 0',
  notany: '- - - 1 1',
  notcasei: '0 - 0 0 0',
  null: '0 0 0 0 0',
  once: '0 0 0 0 0',
  output: '120 120 120 120 120',
  pos: '- - - - -',
  rpos: '- - - - 0',
  rtab: '- - - 2 0',
  span: '- 2 1 - -',
  string: '- 2 - - -',
  tab: '- - - 12 12',
  to: '- 0 - 2 -',
  tocasei: '- 0 - 2 -',
  toword: '- 2 1 0 0',
  word: '- - - 2 12',
};

const TWELVES = {
  'a number': '12',
  'a string': '"12"',
  'hexadecimal digits': '"3132"x',
  'a variable that holds text': 'text',
  'a variable that holds a number': 'sum',
  'a catenation': '1 "2"',
  'a call': 'value("te" "xt")',
};

describe.each([false, true])('with assists %s', (assists) => {
  let session: Session;
  beforeAll(async () => {
    session = await boot({ assists });
    return () => session.close();
  });

  test.each(Object.entries(TWELVES))('each atom takes %s', async (_, twelve) => {
    const atoms = Object.keys(OUTCOMES);
    const tries = atoms.map((atom) => `((${atom}(${twelve}) output(cursor()) or output("-")) fence flush fail)`);
    const printed = await runPattern(session, `tof(text:="12"; sum:=5+7) ${tries.join('\nor ')}`, RECORDS);
    const lines = printed.trimEnd().split('\n');
    const outcomes = atoms.map((atom, i) => [atom, lines.filter((_, k) => k % atoms.length === i).join(' ')]);
    expect(Object.fromEntries(outcomes)).toEqual(OUTCOMES);
  });
});
