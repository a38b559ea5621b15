// match_star_name_, through segs, against a matcher that follows the rule component by component.

import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';

function matches(star: string[], name: string[]): boolean {
  const [first, ...rest] = star;
  if (first === undefined) return name.length === 0;
  if (first === '**') return matches(rest, name) || (name.length > 0 && matches(star, name.slice(1)));
  const component = new RegExp(`^${first.replaceAll('?', '.').replaceAll('*', '.*')}$`);
  return name[0] !== undefined && component.test(name[0]) && matches(rest, name.slice(1));
}

const PARTS = ['a', 'b', 'ab', 'aab'];
const extend = (names: string[]): string[] => names.flatMap((name) => PARTS.map((part) => `${name}.${part}`));
const NAMES = [...PARTS, ...extend(PARTS), ...extend(extend(['a']))].sort();

test('segs gives, in ASCII order, exactly the names that match', async () => {
  const session = await boot();
  onTestFinished(() => session.close());
  expect(await session.enter(`create ${[...NAMES].reverse().join(' ')}`)).toBe('');
  const component = fc.constantFrom('**', '*', '?', '??', 'a', 'b', 'a*', '*b', '*a*b', '?*', 'a?');

  await fc.assert(
    fc.asyncProperty(fc.array(component, { minLength: 1, maxLength: 4 }), async (star) => {
      const expected = NAMES.filter((name) => matches(star, name.split('.')));
      expect((await session.enter(`segs ${star.join('.')}`)).trim()).toBe(expected.join(' '));
    }),
    fuzzRuns(100),
  );
});
