// The listing that --list asks for: the numbered source, each statement's instructions, the constants and the links.

import { disassemble } from '../alm/disassemble.js';
import type { LinkTarget, ObjectModule, SourceFile } from '../object/module.js';
import { octal } from '../object/words.js';

function linkName(target: LinkTarget): string {
  return target.kind === 'variable' ? `${target.name} (external variable)` : `${target.segment}$${target.entry}`;
}

function linesOf({ text }: SourceFile): string[] {
  return text.replace(/\n$/, '').split('\n');
}

/** The constants of the text start at `codeLength`. */
export function makeListing({ name, text, links, linkage, debug }: ObjectModule, codeLength: number): string {
  const sourceLines = debug.sources.map(linesOf);
  const output = sourceLines[0].map((line, index) => `${`${index + 1}`.padStart(6)}  ${line}`.trimEnd());
  const statements = new Map(debug.lines.map((entry) => [entry.offset, entry]));
  const entries = new Map(
    debug.blocks.flatMap((block) => block.entries.map((entry) => [entry.offset, entry.name] as const)),
  );
  const framed = debug.blocks.filter(({ isQuick, kind }) => !isQuick && kind !== 'begin');
  const signatures = new Set(
    framed.flatMap(({ start, entries }) => [start, ...entries.map(({ offset }) => offset - 1)]),
  );
  const nameOf = (pointer: number | undefined, offset: number): string | undefined =>
    pointer === undefined ? entries.get(offset) : undefined;
  const wordLine = (offset: number, rest: string): string =>
    `${octal(offset, 6)}  ${octal(text[offset], 12)}  ${rest}`.trimEnd();

  output.push('', `code of ${name}`);
  for (let offset = 0; offset < codeLength; ) {
    const statement = statements.get(offset);
    if (statement) {
      const { source, line } = statement;
      output.push('', `${debug.sources[source].name}:${line}: ${sourceLines[source][line - 1]?.trim() ?? ''}`);
    }
    if (entries.has(offset)) output.push(`${entries.get(offset)}:`);
    if (signatures.has(offset)) {
      output.push(wordLine(offset++, '" signature'));
      continue;
    }
    const items = disassemble((at) => (at < codeLength ? text[at] : undefined), offset, nameOf);
    for (const item of items)
      output.push(wordLine(item.offset, item.comment ? `${item.text}  " ${item.comment}` : item.text));
    offset += items.length;
  }
  output.push('', 'constants');
  for (let offset = codeLength; offset < text.length; offset++) output.push(wordLine(offset, ''));
  output.push('', `linkage section: ${linkage.length} words`);
  for (const { offset, target } of links) output.push(`${`${offset}`.padStart(6)}  ${linkName(target)}`);
  return `${output.join('\n')}\n`;
}
