// What an expression means, as plainly as it can be said: no optimisation, and no regard for time.

import type { Expression } from './expressions.js';

export interface Match {
  start: number;
  end: number;
  /** By name. */
  labels: Record<string, [start: number, end: number]>;
}

export interface Answer {
  matches: Match[];
  /** What ended the search, after those matches. */
  error?: 'endless recursion' | 'label twice';
}

export interface Mode {
  lineMode: boolean;
  ignoreLabels: boolean;
}

/** How far a path has come. `atNewline` is the last place where it passed a `$` in front of a newline. */
interface Path {
  at: number;
  labels: [name: string, start: number, end: number][];
  atNewline: number;
}

type Then = (path: Path) => Path | undefined;

class EndlessRecursion extends Error {}
class TooSlow extends Error {}

const MAX_STEPS = 20_000;

/** Undefined if plain backtracking takes too long. */
export function modelMatches(root: Expression, subject: string, mode: Mode, wanted = Infinity): Answer | undefined {
  const { lineMode, ignoreLabels } = mode;
  let steps = 0;

  function match(expression: Expression, path: Path, invokedAt: number, then: Then): Path | undefined {
    if (++steps > MAX_STEPS) throw new TooSlow();
    const { at } = path;
    const next = subject[at];
    switch (expression.kind) {
      case 'text':
        return subject.startsWith(expression.text, at) ? then({ ...path, at: at + expression.text.length }) : undefined;
      case 'set': {
        const isBarred = next === undefined || (expression.negated && lineMode && next === '\n');
        if (isBarred || expression.members.includes(next) === expression.negated) return undefined;
        return then({ ...path, at: at + 1 });
      }
      case 'start':
        return at === 0 || (lineMode && subject[at - 1] === '\n' && next !== undefined) ? then(path) : undefined;
      case 'end':
        if (next === undefined) return then(path);
        return lineMode && next === '\n' ? then({ ...path, atNewline: at }) : undefined;
      case 'recursion': {
        if (at === invokedAt) throw new EndlessRecursion();
        const returned = match(root, path, at, (last) => last);
        return returned && then(returned);
      }
      case 'sequence':
        return expression.items.reduceRight<Then>((rest, item) => (p) => match(item, p, invokedAt, rest), then)(path);
      case 'strong':
      case 'weak':
        for (const item of expression.items) {
          let hasMatched = false;
          const found = match(item, path, invokedAt, (p) => {
            hasMatched = true;
            return then(p);
          });
          if (found || (hasMatched && expression.kind === 'weak')) return found;
        }
        return undefined;
      case 'repeat': {
        const { body, min, max } = expression;
        const iterate = (count: number, from: Path): Path | undefined => {
          const again: Then = (p) => (p.at === from.at ? then(p) : iterate(count + 1, p));
          return (count < max && match(body, from, invokedAt, again)) || (count >= min ? then(from) : undefined);
        };
        return iterate(0, path);
      }
      case 'label':
        return match(expression.body, path, invokedAt, (p) =>
          then(ignoreLabels ? p : { ...p, labels: [...p.labels, [expression.name, at, p.at]] }),
        );
    }
  }

  const matches: Match[] = [];
  try {
    for (let start = 0, noNullAt = -1; start <= subject.length && matches.length < wanted; ) {
      const path = match(root, { at: start, labels: [], atNewline: -1 }, start, (p) =>
        p.at === noNullAt ? undefined : p,
      );
      if (!path) {
        start++;
        continue;
      }
      const labels = Object.fromEntries(path.labels.map(([name, from, to]) => [name, [from, to] as [number, number]]));
      if (Object.keys(labels).length < path.labels.length) return { matches, error: 'label twice' };
      matches.push({ start, end: path.at, labels });
      const resumeAt = path.atNewline === path.at ? path.at + 1 : path.at;
      if (resumeAt === start) noNullAt = start;
      else if (resumeAt === subject.length) break;
      start = resumeAt;
    }
    return { matches };
  } catch (error) {
    if (error instanceof TooSlow) return undefined;
    if (error instanceof EndlessRecursion) return { matches, error: 'endless recursion' };
    throw error;
  }
}

export const OPERATIONS = [
  ...['change', 'change_all', 'change_some', 'count', 'exclude'],
  ...['exclude_index', 'include', 'include_index', 'match_count', 'test'],
];

/** The change that `modelFilter` makes. */
export const CHANGE = '<\\X|\\&>';

/** The output of an operation, up to the first record in error; `failedAt` is that record's number. */
export function modelFilter(
  root: Expression,
  operation: string,
  records: string[],
): { output: string; failedAt?: number } | undefined {
  const isChange = operation.startsWith('change');
  const wanted = isChange || operation === 'match_count' ? Infinity : 1;
  let output = '';
  for (const [index, record] of records.entries()) {
    const answer = modelMatches(root, record, { lineMode: false, ignoreLabels: !isChange }, wanted);
    if (!answer) return undefined;
    const count = answer.matches.length;
    if (answer.error || (operation === 'change_all' && count === 0)) return { output, failedAt: index + 1 };
    if (isChange) output += `${changed(record, answer.matches)}\n`;
    else if (operation.endsWith('count')) output += `${count}\n`;
    else if (operation === 'test') output += `${count > 0}\n`;
    else if (count > 0 === operation.startsWith('include')) {
      output += `${operation.endsWith('index') ? index + 1 : record}\n`;
    }
  }
  return { output };
}

function changed(record: string, matches: Match[]): string {
  return matches.reduceRight((result, { start, end, labels }) => {
    const part = labels.X ? record.slice(...labels.X) : '';
    return `${result.slice(0, start)}<${part}|${record.slice(start, end)}>${result.slice(end)}`;
  }, record);
}
