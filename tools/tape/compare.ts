// Compares what a step printed with what its tape expects.

import { diffArrays } from 'diff';
import type { Expectation } from './tape.js';

/** A step's expectations and printed lines, merged in order. */
export type Alignment = (
  | { kind: 'kept'; expectation: Expectation }
  | { kind: 'missing'; expectation: Expectation }
  | { kind: 'extra'; text: string }
)[];

/** Past this many differences nothing is kept, since the search takes time in their square. */
const MOST_DIFFERENCES = 20_000;

function fits(expectation: Expectation, text: string): boolean {
  return expectation.kind === 'exact'
    ? expectation.text === text
    : expectation.kind === 'match' && expectation.pattern.test(text);
}

export function matches(expected: Expectation[], printed: string[]): boolean {
  // At a mismatch the latest `...` takes one line more. An earlier one never needs to: the latest can do the same.
  let retry: { next: number; line: number } | undefined;
  let next = 0;
  for (let line = 0; line < printed.length; ) {
    if (expected[next]?.kind === 'skip') {
      retry = { next: ++next, line };
    } else if (next < expected.length && fits(expected[next], printed[line])) {
      next++;
      line++;
    } else if (retry) {
      next = retry.next;
      line = ++retry.line;
    } else {
      return false;
    }
  }
  return expected.slice(next).every(({ kind }) => kind === 'skip');
}

/** Keeps as many expectations as still fit, and every `...`. Its kept and extra lines together match `printed`. */
export function align(expected: Expectation[], printed: string[]): Alignment {
  const alignment: Alignment = [];
  let [expectedFrom, printedFrom] = [0, 0];
  for (const [index, line] of [...fittingPairs(expected, printed), [expected.length, printed.length]]) {
    alignGap(expected.slice(expectedFrom, index), printed.slice(printedFrom, line), alignment);
    if (index < expected.length) alignment.push({ kind: 'kept', expectation: expected[index] });
    [expectedFrom, printedFrom] = [index + 1, line + 1];
  }
  return alignment;
}

/** A longest series of [expectation, printed line] that fit, as indices. */
function fittingPairs(expected: Expectation[], printed: string[]): [number, number][] {
  const changes = diffArrays([...expected.keys()], [...printed.keys()], {
    comparator: (index, line) => fits(expected[index], printed[line]),
    maxEditLength: MOST_DIFFERENCES,
  });
  const pairs: [number, number][] = [];
  let [index, line] = [0, 0];
  for (const { added, removed, count } of changes ?? []) {
    if (added) line += count;
    else if (removed) index += count;
    else for (let left = count; left > 0; left--) pairs.push([index++, line++]);
  }
  return pairs;
}

/** Where nothing fits. Beside a `...`, each lost expectation is replaced by one printed line; the rest are skipped. */
function alignGap(expected: Expectation[], printed: string[], alignment: Alignment): void {
  const lose = (lost: Expectation[]): void => {
    for (const expectation of lost)
      alignment.push({ kind: expectation.kind === 'skip' ? 'kept' : 'missing', expectation });
  };
  const add = (lines: string[]): void => {
    for (const text of lines) alignment.push({ kind: 'extra', text });
  };
  const firstSkip = expected.findIndex(({ kind }) => kind === 'skip');
  if (firstSkip < 0) {
    lose(expected);
    add(printed);
    return;
  }
  const afterSkips = expected.length - 1 - expected.findLastIndex(({ kind }) => kind === 'skip');
  lose(expected.slice(0, firstSkip));
  add(printed.slice(0, firstSkip));
  lose(expected.slice(firstSkip));
  add(printed.slice(Math.max(firstSkip, printed.length - afterSkips)));
}
