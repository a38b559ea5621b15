// The generated 6180 code and the assist, each against the model, through the real translator.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import {
  type Expression,
  everyExpression,
  everyString,
  expressions,
  subjects,
  toSource,
} from '../../support/rx/expressions.js';
import { type Answer, CHANGE, modelFilter, modelMatches, OPERATIONS } from '../../support/rx/model.js';
import { boot, type Session } from '../../support/session.js';

const MODES = [false, true].flatMap((lineMode) => [false, true].map((ignoreLabels) => ({ lineMode, ignoreLabels })));

let generated: Session;
let assisted: Session;

beforeAll(async () => {
  [generated, assisted] = [await boot({ assists: false }), await boot({ assists: true })];
  for (const session of [generated, assisted]) {
    session.deposit('probe.pl1', readFileSync(new URL('probe.pl1', import.meta.url), 'utf8'));
    expect(await session.enter('pl1 probe')).toBe('');
  }
});

/** As probe.pl1 prints it. */
function describe({ matches, error }: Answer): string {
  const range = (start: number, end: number): string => String.fromCharCode(65 + start, 65 + end);
  const each = matches.map(({ start, end, labels }) => {
    const parts = Object.entries(labels).map(([name, part]) => name + range(...part));
    return `${range(start, end)}${parts.join('')},`;
  });
  return `${each.join('')}${error ? '!' : ''};`;
}

async function compare(expression: Expression, strings: string[]): Promise<void> {
  await setImmediate(); // A long run must let vitest's messages through.
  const answers = strings.map((subject) => MODES.map((mode) => modelMatches(expression, subject, mode)));
  const isQuick = answers.map((each) => !each.includes(undefined));
  const expected = `${(answers.filter((_, i) => isQuick[i]).flat() as Answer[]).map(describe).join('')}\n`;
  const quoted = strings.filter((_, i) => isQuick[i]).map((subject) => `"${subject.replaceAll('\n', '/')}"`);
  const operands = `"${toSource(expression)}" ${quoted.join(' ')}`;
  assert.equal(await generated.enter(`probe cold ${operands}`), expected, `6180 code: ${operands}`);
  assert.equal(await assisted.enter(`probe warm ${operands}`), expected, `assist: ${operands}`);
}

test('random expressions give the same matches and labels', async () => {
  const strings = fc.array(subjects(12), { minLength: 5, maxLength: 5 });
  await fc.assert(fc.asyncProperty(expressions(), strings, compare), fuzzRuns(120));
  expect(generated.assists).toBe(0);
  expect(assisted.assists).toBeGreaterThan(0);
});

test('so does every small expression on every short string', async () => {
  const isLong = fuzzRuns(1).numRuns >= 10;
  const strings = everyString('ab\n', isLong ? 3 : 2);
  for (const size of isLong ? [1, 2, 3, 4] : [1, 2, 3]) {
    for (const expression of everyExpression(size)) await compare(expression, strings);
  }
});

test('each operation of the stage gives the same records', async () => {
  const records = fc.array(subjects(10, 'aabbc'), { minLength: 1, maxLength: 5 });
  // Straight from a file the stage gets a buffer, and from another stage one record at a time.
  const setting = fc.tuple(fc.constantFrom(...OPERATIONS), fc.constantFrom('< records', '< records%take 9'));
  const property = fc.asyncProperty(expressions(), records, setting, async (e, lines, [name, source]) => {
    const expected = modelFilter(e, name, lines);
    if (!expected) return;
    const change = name.startsWith('change') ? CHANGE : '';
    for (const session of [generated, assisted]) {
      session.deposit('records', `${lines.join('\n')}\n`);
      const printed = await session.enter(`pipe "(stagesep %) ${source}%rx ${name} ${toSource(e)} ${change}%console"`);
      const [output, message = ''] = printed.split(/^rx: /m);
      assert.equal(output, expected.output);
      if (expected.failedAt) assert.match(message, new RegExp(`in record ${expected.failedAt}\\.`));
      else if (name !== 'change_some') assert.equal(message, '');
    }
  });
  await fc.assert(property, fuzzRuns(100));
});

test('any expression and change, under any escape, give a result or one line that says what is wrong', async () => {
  const marks = [...'^$.*[]<>|(){}&cdn17:,Xab\\'];
  const texts = (lead: string, maxLength: number): fc.Arbitrary<string> => {
    const unit = fc.oneof(fc.constantFrom(...marks), fc.constantFrom(...marks.map((mark) => lead + mark)));
    return fc.string({ unit, minLength: 1, maxLength });
  };
  const cases = fc
    .constantFrom('\\', '\\', '\\', '', ...'*<|{.&1ac')
    .chain((lead) => fc.tuple(fc.constant(lead), texts(lead, 8), texts(lead, 3)));
  let results = 0;
  const complaint = /^rx: .+(, at character \d+ of .+| recurses .+| twice: .+)\n$/;
  const property = fc.asyncProperty(cases, async ([lead, source, change]) => {
    const line = `||[rx_escape_char "${lead}"] rx change "${source}" "${change}" aab1 ""; ||[rx_escape_char \\]`;
    const printed = await generated.enter(line);
    if (/^(rx|shell)\w*: /.test(printed)) assert.match(printed, complaint);
    else results++;
    assert.equal(await assisted.enter(line), printed);
  });
  await fc.assert(property, fuzzRuns(200));
  expect(results).toBeGreaterThan(20);
});
