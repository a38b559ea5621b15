// Regular expressions as data, for the differential tests: how to make them, and how to write them down.

import fc from 'fast-check';

export type Expression =
  | { kind: 'text'; text: string }
  | { kind: 'set'; members: string; negated: boolean }
  | { kind: 'start' | 'end' | 'recursion' }
  | { kind: 'sequence' | 'strong' | 'weak'; items: Expression[] }
  | { kind: 'repeat'; body: Expression; min: number; max: number }
  | { kind: 'label'; body: Expression; name: string };

export const text = (characters: string): Expression => ({ kind: 'text', text: characters });
export const set = (members: string, negated = false): Expression => ({ kind: 'set', members, negated });
export const DOT = set('', true);
export const sequence = (...items: Expression[]): Expression => ({ kind: 'sequence', items });
export const strong = (...items: Expression[]): Expression => ({ kind: 'strong', items });
export const weak = (...items: Expression[]): Expression => ({ kind: 'weak', items });
export const label = (body: Expression, name: string): Expression => ({ kind: 'label', body, name });
export const repeat = (body: Expression, min = 0, max = Infinity): Expression => ({ kind: 'repeat', body, min, max });

const BOUNDS = [
  [0, Infinity],
  [0, Infinity],
  [1, Infinity],
  [2, Infinity],
  [0, 1],
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 2],
  [1, 3],
  [2, 3],
  [6, 7],
  [0, 40],
  [1, 40],
];

export const subjects = (maxLength: number, alphabet = 'aaabbc\n'): fc.Arbitrary<string> =>
  fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: 'max' });

export function expressions(depth = 3): fc.Arbitrary<Expression> {
  const leaves = [
    {
      weight: 10,
      arbitrary: fc.constantFrom('a', 'a', 'b', 'b', 'c', 'ab', 'ba', 'aa', 'abc', 'bcaab', '\n').map(text),
    },
    { weight: 5, arbitrary: fc.constantFrom(DOT, set('ab'), set('bc'), set('a\n'), set('a', true), set('b')) },
    { weight: 3, arbitrary: fc.constantFrom<Expression>({ kind: 'start' }, { kind: 'end' }) },
    { weight: 1, arbitrary: fc.constant<Expression>({ kind: 'recursion' }) },
  ];
  const leaf = fc.oneof(...leaves);
  if (depth === 0) return leaf;
  const inner = expressions(depth - 1);
  const list = fc.array(inner, { minLength: 2, maxLength: 3 });
  return fc.oneof(
    { weight: 4, arbitrary: leaf },
    { weight: 6, arbitrary: list.map((items) => sequence(...items)) },
    { weight: 2, arbitrary: list.map((items) => strong(...items)) },
    { weight: 1, arbitrary: list.map((items) => weak(...items)) },
    { weight: 5, arbitrary: fc.tuple(inner, fc.constantFrom(...BOUNDS)).map(([body, [m, n]]) => repeat(body, m, n)) },
    { weight: 2, arbitrary: fc.tuple(inner, fc.constantFrom(...'XYZ')).map(([body, name]) => label(body, name)) },
  );
}

/** Every expression of this many nodes, over a few leaves and operators. */
export function everyExpression(size: number): Expression[] {
  if (size === 1) return [text('a'), text('b'), DOT, { kind: 'start' }, { kind: 'end' }, { kind: 'recursion' }];
  const all = everyExpression(size - 1).flatMap((body) => [repeat(body), repeat(body, 2, 3), label(body, 'X')]);
  for (let leftSize = 1; leftSize < size - 1; leftSize++) {
    for (const left of everyExpression(leftSize)) {
      for (const right of everyExpression(size - 1 - leftSize)) {
        all.push(sequence(left, right), strong(left, right), weak(left, right));
      }
    }
  }
  return all;
}

export function everyString(alphabet: string, maxLength: number): string[] {
  if (maxLength === 0) return [''];
  const shorter = everyString(alphabet, maxLength - 1);
  return ['', ...[...alphabet].flatMap((first) => shorter.map((rest) => first + rest))];
}

/** In the syntax of rx_, with the backslash as the escape. */
export function toSource(expression: Expression): string {
  const spell = (characters: string): string => characters.replaceAll('\n', '\\n');
  // Some parentheses are needless, since they too decide how the translator makes its clumps.
  const grouped = (inner: Expression): string => {
    const source = toSource(inner);
    const isNeeded = 'items' in inner || (inner.kind === 'text' && inner.text.length > 1);
    return isNeeded || (source.length + source.charCodeAt(0)) % 4 === 0 ? `\\(${source}\\)` : source;
  };
  switch (expression.kind) {
    case 'text':
      return spell(expression.text);
    case 'set':
      return expression === DOT ? '\\.' : `\\[${expression.negated ? '\\^' : ''}${spell(expression.members)}\\]`;
    case 'start':
      return '\\^';
    case 'end':
      return '\\$';
    case 'recursion':
      return '\\&';
    case 'sequence':
      return expression.items.map(grouped).join('');
    case 'strong':
      return expression.items.map(grouped).join('\\|');
    case 'weak':
      return expression.items.map(grouped).join('\\|\\|');
    case 'repeat':
      return `${grouped(expression.body)}\\<${expression.min}:${expression.max === Infinity ? '' : expression.max}\\>`;
    case 'label':
      return `\\{${toSource(expression.body)}\\}${expression.name}`;
  }
}

function mayBeNull(expression: Expression): boolean {
  if (expression.kind === 'sequence') return expression.items.every(mayBeNull);
  if ('items' in expression) return expression.items.some(mayBeNull);
  if ('body' in expression) return (expression.kind === 'repeat' && expression.min === 0) || mayBeNull(expression.body);
  return expression.kind !== 'text' && expression.kind !== 'set';
}

/** JavaScript's spelling for string mode, without labels; undefined where its rules differ from those of rx_. */
export function toJavaScript(expression: Expression): string | undefined {
  const parts = ('items' in expression ? expression.items : 'body' in expression ? [expression.body] : []).map(
    toJavaScript,
  );
  if (parts.includes(undefined)) return undefined;
  switch (expression.kind) {
    case 'text':
      return expression.text;
    case 'set':
      return `[${expression.negated ? '^' : ''}${expression.members}]`;
    case 'start':
      return '^';
    case 'end':
      return '$';
    case 'recursion':
      return undefined;
    case 'sequence':
    case 'label':
      return parts.join('');
    case 'strong':
      return `(?:${parts.join('|')})`;
    case 'weak':
      return parts.reduceRight((rest, first) => `(?:${first}|(?!${first})${rest})`);
    case 'repeat': {
      const { body, min, max } = expression;
      return mayBeNull(body) ? undefined : `(?:${parts[0]}){${min},${max === Infinity ? '' : max}}`;
    }
  }
}
