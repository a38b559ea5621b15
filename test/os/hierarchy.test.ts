// The hierarchy against a model, through its commands, with the volume closed and opened on the way.

import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { fuzzRuns } from '../support/fuzz.js';
import { boot } from '../support/session.js';

const NAMES = ['a', 'b', 'cc', 'five5', 'a.name.of.thirty-two.characters_'];
const name = fc.constantFrom(...NAMES);
const step = fc.record({
  action: fc.constantFrom('write', 'write', 'create_dir', 'delete', 'add_name', 'change_name', 'copy', 'reopen'),
  inBox: fc.boolean(),
  name,
  other: name,
  lines: fc.constantFrom(0, 1, 700),
});

/** Applies a step to a Map from names to entries. Answers the command, and whether it should succeed. */
function apply(entries, { action, name, other }, dir) {
  const entry = entries.get(name);
  const isSegment = entry?.text !== undefined;
  const isFree = entry !== undefined && !entries.has(other);
  if (action === 'create_dir') {
    if (!entry) entries.set(name, {});
    return [`create_dir ${dir}${name}`, !entry];
  }
  if (action === 'delete') {
    if (isSegment) for (const [key, value] of entries) if (value === entry) entries.delete(key);
    return [`delete ${dir}${name}`, isSegment];
  }
  if (action === 'copy') {
    if (isSegment && isFree) entries.set(other, { ...entry });
    return [`copy ${dir}${name} ${dir}${other}`, isSegment && isFree];
  }
  if (isFree) entries.set(other, entry);
  if (isFree && action === 'change_name') entries.delete(name);
  return [`${action} ${dir}${name} ${other}`, isFree];
}

async function expectToHold(session, dir, entries) {
  for (const key of NAMES) {
    expect(await session.enter(`exists ${dir}${key}`)).toBe(`${entries.has(key)}\n`);
    const text = entries.get(key)?.text;
    if (text !== undefined) expect(await session.enter(`print ${dir}${key}`)).toBe(text);
  }
}

test('the hierarchy holds what a model of it holds, also after its volume is opened again', async () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 60 }), async (steps) => {
    const volume = join(scratchFolder({}), 'test.volume');
    const model = { '': new Map(), 'box>': new Map() };
    let session = await boot({ volume });
    await session.enter('create_dir box');
    for (const [index, next] of steps.entries()) {
      const dir = next.inBox ? 'box>' : '';
      const entry = model[dir].get(next.name);
      if (next.action === 'reopen') {
        session.close();
        session = await boot({ volume });
      } else if (next.action !== 'write') {
        const [command, succeeds] = apply(model[dir], next, dir);
        expect([command, (await session.enter(command)) === '']).toEqual([command, succeeds]);
      } else if (!entry || entry.text !== undefined) {
        const text = `step ${index}\n`.repeat(next.lines);
        model[dir].set(next.name, Object.assign(entry ?? {}, { text }));
        session.deposit(dir + next.name, text);
        expect(await session.enter('')).toBe('');
      }
    }
    session.close();
    session = await boot({ volume });
    for (const [dir, entries] of Object.entries(model)) await expectToHold(session, dir, entries);
    session.close();
  });
  await fc.assert(property, fuzzRuns(3));
});

test('a directory holds 10,000 entries, and the room of deleted ones is used again', async () => {
  const session = await boot();
  const all = `a_name_that_is_quite_long_${'(0 1 2 3 4 5 6 7 8 9)'.repeat(4)}`;
  for (const line of [`create ${all}`, `delete ${all}`, `create ${all}`]) expect(await session.enter(line)).toBe('');
  expect((await session.enter('segs *')).split(' ')).toHaveLength(10_000);
  session.close();
});

test("access control lists keep one user's segments from another", async () => {
  const volume = join(scratchFolder({}), 'test.volume');
  const home = '>user_dir_dir>Ada.Math';
  const owner = await boot({ volume, user: 'Ada.Math' });
  for (const path of ['private', 'public', 'project']) owner.deposit(path, `${path}\n`);
  await owner.enter('set_acl public r *.*; set_acl public null Eve; set_acl project r *.Math; set_acl [wd] s *.Math');
  owner.close();

  const readBy = async (user) => {
    const session = await boot({ volume, user });
    const printed = await session.enter(
      `print ${home}>(private public project); segs ${home}>*; delete ${home}>public`,
    );
    session.close();
    return printed.split('\n').filter((line) => line !== '' && !/^\w+: .*access/.test(line));
  };
  expect(await readBy('Bob.Math')).toEqual(['public', 'project', 'private project public']);
  expect(await readBy('Eve.Math')).toEqual(['project', 'private project public']);
  expect(await readBy('Cy.Art')).toEqual(['public']);
});
