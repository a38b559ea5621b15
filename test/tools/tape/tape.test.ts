import fc from 'fast-check';
import { expect, test } from 'vitest';
import { align, matches } from '../../../tools/tape/compare.js';
import { type Expectation, MalformedTape, parseTape } from '../../../tools/tape/tape.js';
import { updatedLines } from '../../../tools/tape/update.js';
import { fuzzRuns } from '../../support/fuzz.js';

const expecting = (lines: string[]): Expectation[] => parseTape(['! go', ...lines].join('\n')).steps[1].expected;

function update(lines: string[], printed: string[]): string[] {
  const tape = parseTape(['! go', ...lines].join('\n'));
  const step = tape.steps[1];
  return updatedLines(tape, [{ step, alignment: align(step.expected, printed) }]).slice(1);
}

test('each kind of line is read, with its blanks', () => {
  const { steps } = parseTape('# note\n+ a>b\n:  one \n:\n\n!\n|  x \n|\n~ ^A\n...\n');
  expect(steps.slice(1)).toEqual([
    { action: { kind: 'deposit', path: 'a>b', lines: [' one ', ''] }, line: 2, lastLine: 4, expected: [] },
    {
      action: { kind: 'type', text: '' },
      line: 6,
      lastLine: 6,
      expected: [
        { kind: 'exact', line: 7, text: ' x ' },
        { kind: 'exact', line: 8, text: '' },
        { kind: 'match', line: 9, pattern: /^A/i },
        { kind: 'skip', line: 10 },
      ],
    },
  ]);
});

test.each(['string hi', '!string', '|x', ' | x', '....', '~ (', '+', ': text'])(
  'the line "%s" is malformed',
  (line) => {
    expect(() => parseTape(`# note\n! go\n${line}\n`)).toThrow(expect.objectContaining({ line: 3 }));
  },
);

test('any text is a tape or names a line of itself', () => {
  const start = fc.constantFrom('! ', '| ', '~ ', '+ ', ': ', '...', '#', '');
  const line = fc.tuple(start, fc.string({ unit: fc.constantFrom(...'a ([\\*\t\0é') })).map((parts) => parts.join(''));
  const property = fc.property(fc.array(line), (lines) => {
    try {
      expect(parseTape(lines.join('\n')).steps[0].action.kind).toBe('boot');
    } catch (error) {
      expect(error).toBeInstanceOf(MalformedTape);
      expect(lines[(error as MalformedTape).line - 1]).toBeDefined();
    }
  });
  fc.assert(property, fuzzRuns(1000));
});

test('... gives back lines when a later expectation fails', () => {
  expect(matches(expecting(['...', '| a', '| b']), ['a', 'x', 'a', 'b'])).toBe(true);
  expect(matches(expecting(['...', '| a']), ['a', 'b'])).toBe(false);
});

const EXPECTED = fc.array(fc.constantFrom('| a', '| b', '~ [ab]', '...'), { maxLength: 6 });

test('matching agrees with a regular expression over the lines', () => {
  const property = fc.property(
    EXPECTED,
    fc.array(fc.constantFrom('a', 'b', 'c'), { maxLength: 7 }),
    (lines, printed) => {
      const model = new RegExp(`^${lines.map((line) => (line === '...' ? '.*' : line.slice(2))).join('')}$`);
      expect(matches(expecting(lines), printed)).toBe(model.test(printed.join('')));
    },
  );
  fc.assert(property, fuzzRuns(2000));
});

test('an updated tape matches what was printed', () => {
  const text = fc.constantFrom('a', 'b', '', ' ', '...', 'c\r', '(\udcff');
  const property = fc.property(EXPECTED, fc.array(text, { maxLength: 7 }), (lines, printed) => {
    expect(matches(expecting(update(lines, printed)), printed)).toBe(true);
  });
  fc.assert(property, fuzzRuns(2000));
});

test('an update keeps comments, and the ~ and ... lines that still fit', () => {
  const before = ['~ ^t', '# why', '| old', '...', '| wrong', '~ gone', '| end', '', '# next'];
  const after = ['~ ^t', '# why', '| new', '...', '| y', '| z', '| end', '', '# next'];
  expect(update(before, ['title', 'new', 'w', 'x', 'y', 'z', 'end'])).toEqual(after);
});
