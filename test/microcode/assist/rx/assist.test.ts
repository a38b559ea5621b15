import assert from 'node:assert/strict';
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { fuzzRuns } from '../../../support/fuzz.js';
import {
  DOT,
  type Expression,
  expressions,
  label,
  repeat,
  sequence,
  set,
  strong,
  subjects,
  text,
  toJavaScript,
  toSource,
  weak,
} from '../../../support/rx/expressions.js';
import { modelFilter, modelMatches, OPERATIONS } from '../../../support/rx/model.js';
import { AT, Harness, Rejected } from './harness.js';

const harness = new Harness();
const modes = fc.record({ lineMode: fc.boolean(), ignoreLabels: fc.boolean() });
const STRING_MODE = { lineMode: false, ignoreLabels: true };
const [a, b] = [text('a'), text('b')];
const RECURSION: Expression = { kind: 'recursion' };

afterEach(() => {
  harness.onPoll = () => {};
});

test('the model finds the first match that RegExp finds, where their rules agree', () => {
  const property = fc.property(expressions(), subjects(10), (expression, subject) => {
    const source = toJavaScript(expression);
    const first = modelMatches(expression, subject, STRING_MODE, 1)?.matches;
    if (source === undefined || first === undefined) return;
    const found = new RegExp(source).exec(subject);
    assert.deepEqual(first, found ? [{ start: found.index, end: found.index + found[0].length, labels: {} }] : []);
  });
  fc.assert(property, fuzzRuns(1500));
});

test('matches and labels are those of the model, from the general engine and then from the fast ones', () => {
  const cases = fc.array(fc.tuple(subjects(14), modes), { minLength: 6, maxLength: 6 });
  const property = fc.property(expressions(), cases, (expression, tries) => {
    harness.load(expression);
    const expected = tries.map(([subject, mode]) => modelMatches(expression, subject, mode));
    for (const isWarm of [false, true]) {
      if (isWarm) harness.warm();
      for (const [i, [subject, mode]] of tries.entries()) {
        if (expected[i]) assert.deepEqual(harness.find(subject, mode), expected[i], toSource(expression));
      }
    }
  });
  fc.assert(property, fuzzRuns(300));
});

test('remembering failures changes no answer', () => {
  // The first alternative fails in enough ways to turn the memory on.
  const costly = sequence({ kind: 'start' }, repeat(strong(repeat(DOT, 0, 1), text('z')), 0, 1), text('z'));
  const wasteful = sequence(...Array(7).fill(strong(repeat(text('z'), 0, 0), repeat(text('y'), 0, 0))), costly);
  const property = fc.property(expressions(), subjects(12), modes, (inner, subject, mode) => {
    const expression = strong(sequence({ kind: 'start' }, wasteful), inner);
    const expected = modelMatches(inner, subject, mode);
    harness.load(expression);
    if (expected) assert.deepEqual(harness.find(subject, mode), expected, toSource(inner));
  });
  fc.assert(property, fuzzRuns(1000));
});

const JUNK = Array.from({ length: 40 }, (_, i) => text(`${i}${i * 7}`));
/** No subject holds what they add, so none changes an answer. Each sends the work another way. */
const DISGUISES: [string, Harness, (inner: Expression) => Expression, number][] = [
  ['by bit streams', harness, (inner) => inner, 400],
  ['by clues and the DFA', harness, (inner) => strong(...JUNK, inner), 80],
  ['when it tells characters above 255 apart', harness, (inner) => strong(text('\u0100'), inner), 80],
  ['without WebAssembly', new Harness().withoutWebAssembly(), (inner) => inner, 100],
];

test.each(DISGUISES)("each operation gives the model's lines %s, into any output", (_, harness, disguise, runs) => {
  const line = fc.oneof(subjects(24, 'aaabbcxyzw\xe1\xff\u0161'), subjects(90, 'aaaaaab'));
  // The first line puts the others across the end of the sieve's first chunk.
  const lead = fc.oneof(
    fc.constant([]),
    fc.integer({ min: 0, max: 80 }).map((n) => [...Array(62).fill('x'.repeat(64)), 'x'.repeat(n)]),
  );
  const records = fc.tuple(lead, fc.array(line, { minLength: 1, maxLength: 12 })).map((parts) => parts.flat());
  const setting = fc.tuple(fc.constantFrom(...OPERATIONS), fc.constantFrom(700, 100_000), fc.nat(4));
  const property = fc.property(expressions(), records, setting, (expression, lines, [operation, capacity, warmth]) => {
    const expected = modelFilter(expression, operation, lines);
    if (!expected) return;
    harness.load(disguise(expression));
    if (warmth > 0) harness.warm();
    assert.deepEqual(harness.filter(operation, lines, capacity), expected, toSource(expression));
    assert.equal(harness.recordCount, expected.failedAt ?? lines.length);
  });
  fc.assert(property, fuzzRuns(runs));
});

test('a literal of any length is found at any place in a block', () => {
  for (const length of [2, 4, 5, 62, 63, 64, 130, 250]) {
    const literal = Array.from({ length }, (_, i) => String.fromCharCode(65 + (i % 23))).join('');
    const lines = Array.from(
      { length: 300 },
      (_, i) => `${'.'.repeat(i % 67)}${i % 2 ? literal.replace('B', '?') : literal}`,
    );
    harness.load(text(literal));
    expect(harness.filter('count', lines, 1000).output).toBe('1\n0\n'.repeat(150));
  }
});

test('a count of any size is exact', () => {
  const lines = Array.from({ length: 260 }, (_, length) => `x${'a'.repeat(length)}x`);
  for (const count of [5, 6, 7, 31, 63, 64, 65, 100, 101, 200]) {
    harness.load(sequence(text('x'), repeat(set('ab'), count, count + 1), text('x')));
    expect(harness.filter('include_index', lines, 1000).output).toBe(`${count + 1}\n${count + 2}\n`);
  }
});

test('records are numbered across the pieces of a large buffer, and a line may be longer than a piece', () => {
  const lines = Array.from({ length: 30_000 }, (_, i) => (i % 7001 === 0 ? `${'x'.repeat(40_000)}needle` : `hay ${i}`));
  harness.load(text('needle'));
  expect(harness.filter('include_index', lines, 1000)).toEqual({ output: '1\n7002\n14003\n21004\n28005\n' });
  expect(harness.filter('exclude', lines, 50_000).output).toBe(`${lines.filter((l) => l[0] === 'h').join('\n')}\n`);
  expect(harness.recordCount).toBe(30_000);
});

test('a result that does not fit an empty output is an error', () => {
  harness.load(a);
  expect(harness.filter('change', ['b', 'aaaaaaaa'], 20)).toEqual({ output: 'b\n', failedAt: 2 });
});

/** Time is measured in polls, which come once in 65,536 steps and at each new transition of the DFA. */
test.each<[string, Expression]>(
  [
    sequence(repeat(repeat(a)), b),
    sequence(repeat(strong(a, text('aa'))), b),
    sequence(repeat(weak(repeat(set('a'), 1), b)), b),
    sequence(repeat(label(repeat(DOT, 1, 3), 'X')), b),
    sequence(repeat(DOT), repeat(DOT), repeat(DOT), b),
    strong(sequence(repeat(set('a')), b), a),
    sequence(repeat(DOT, 1, 10_000), b),
    sequence(repeat(set('a'), 10_000, 10_000), text('c')),
    sequence(repeat(repeat(set('a'), 2, 1000)), b),
  ].map((expression) => [toSource(expression), expression]),
)('%s takes linear time', (_, expression) => {
  let polls = 0;
  harness.onPoll = () => assert.ok(++polls < 200, 'too slow');
  harness.load(expression);
  const subject = `${'a'.repeat(20_000)}\nb`;
  harness.prepareFind(subject, { lineMode: true, ignoreLabels: true });
  harness.execute();
  expect(harness.filter('match_count', [subject.replace('\n', 'c')], 100).output).toMatch(/^\d+\n$/);
});

test('an invocation that has returned is not worked out again', () => {
  harness.load(strong(sequence(a, RECURSION, b), sequence(a, RECURSION, text('c')), text('x')));
  const subject = `${'a'.repeat(200)}x${'c'.repeat(200)}`;
  expect(harness.find(subject, STRING_MODE).matches).toEqual([{ start: 0, end: 401, labels: {} }]);
});

test('a DFA with too many states still answers', () => {
  const bits = Array.from({ length: 60_000 }, (_, i) => ((i * i * 2654435761) % 4099 < 2050 ? 'a' : 'b')).join('');
  const lines = bits.match(/.{60}/g) ?? [];
  harness.load(sequence(a, repeat(DOT, 18, 18), { kind: 'end' }));
  expect(harness.filter('count', lines, 10_000).output).toBe(lines.map((l) => `${Number(l[41] === 'a')}\n`).join(''));
});

test('a QUIT leaves memory as it was', () => {
  harness.load(a);
  harness.prepareFilter('change', Array(20_000).fill('banana'), 500_000);
  const before = Buffer.from(harness.characters.slice().buffer);
  let polls = 0;
  harness.onPoll = () => assert.ok(++polls < 3, 'QUIT');
  expect(() => harness.execute()).toThrow('QUIT');
  expect(before.equals(Buffer.from(harness.characters.slice().buffer))).toBe(true);
});

test('a damaged tree, change or request is answered or rejected', () => {
  const place = fc.oneof(
    fc.integer({ min: AT.request, max: AT.request + 21 }),
    fc.integer({ min: AT.change, max: AT.change + 18 }),
    fc.integer({ min: AT.tree, max: AT.tree + 60 }),
  );
  const value = fc.oneof(fc.integer({ min: -2, max: 12 }), fc.constantFrom(200, 5000, 2 ** 21 - 1, 2 ** 21, 2 ** 35));
  const damage = fc.array(fc.tuple(place, value), { minLength: 1, maxLength: 3 });
  let rejections = 0;
  const property = fc.property(expressions(2), damage, fc.nat(10), (expression, words, operation) => {
    harness.load(expression);
    if (operation === 10) harness.prepareFind('abcab', STRING_MODE);
    else harness.prepareFilter(OPERATIONS[operation], ['abcab', '', 'bb'], 100);
    for (const [address, word] of words) harness.write(address, [word]);
    try {
      harness.execute();
    } catch (error) {
      if (!(error instanceof Rejected)) throw error;
      rejections++;
    }
  });
  fc.assert(property, fuzzRuns(1000));
  expect(rejections).toBeGreaterThan(50);
});
