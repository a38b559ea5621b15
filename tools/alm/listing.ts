// The listing: each source line beside the words that it made, then the symbols.

import { octal } from '../object/words.js';
import type { Assembly } from './assembly.js';
import type { SourceLine } from './scanner.js';

const CODE_COLUMNS = 22;

export function formatListing(assembly: Assembly, lines: Iterable<SourceLine>): string {
  const key = ({ source, number }: SourceLine): string => `${source.name}:${number}`;
  const code = new Map<string, string[]>();
  for (const { line, counter, offset, words } of assembly.emissions) {
    const mark = assembly.sectionOf(counter) === 'linkage' ? 'L' : ' ';
    const rows = code.get(key(line)) ?? [];
    for (const [index, word] of words.entries()) rows.push(`${octal(offset + index, 6)}${mark} ${octal(word, 12)}`);
    code.set(key(line), rows);
  }

  const program = [...lines].flatMap((line) => {
    const [first = '', ...rest] = code.get(key(line)) ?? [];
    return [`${first.padEnd(CODE_COLUMNS)}${String(line.number).padStart(5)}  ${line.text}`.trimEnd(), ...rest];
  });
  const symbols = [...assembly.symbols]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([name, { number, base, segment }]) =>
        `${octal(number).padStart(13)}  ${(segment ?? base ?? '').padEnd(8)} ${name}`,
    );
  return [...program, '', 'Symbols', ...symbols, ''].join('\n');
}
