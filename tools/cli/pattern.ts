// mx645 pattern: the pattern pipeline stage over host files.

import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { onFile, UserError } from '../host/errors.js';
import { STANDARD_INPUT } from '../host/stdio.js';
import { bytesToText, cleanText, patternFileFormat } from '../host/text/decode.js';
import type { CommandMain } from './commands.js';
import { runFilter } from './filter.js';

export const main: CommandMain = (operands, options) => {
  const { file, include = [], stream = [], encoding } = options;
  const files = [...operands];
  const expression = file === undefined ? files.shift() : readExpression(file, encoding);
  if (expression === undefined)
    throw new UserError('usage: mx645 pattern [options] EXPR [FILE...], or -f FILE for EXPR');
  const streamFiles = parseStreams(stream);
  const settings = [...streamFiles.keys()].map((identifier) => `stream=${identifier}`);
  if (areApart([...streamFiles.values()])) settings.push('apart=yes');
  const includeFolders = ['.', ...include, ...(file === undefined ? [] : [dirname(file)])];
  return runFilter({ stage: 'pattern', settings, operands: [expression], files, streamFiles, includeFolders }, options);
};

function readExpression(file: string, encoding: string | undefined): string {
  const bytes = onFile(file, () => readFileSync(file === '-' ? STANDARD_INPUT : file));
  return bytesToText(cleanText(bytes, file, patternFileFormat(bytes, encoding)));
}

/** Whether each stream has a file to itself, so that the order between streams cannot show. */
function areApart(files: string[]): boolean {
  const mayBeShared = (file: string): boolean => file === '-' || (file.startsWith('/dev/') && file !== '/dev/null');
  return files.length > 0 && new Set(files).size === files.length && !files.some(mayBeShared);
}

function parseStreams(connections: string[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const connection of connections) {
    const [, identifier, file] = /^([^=\s]+)=(.+)$/s.exec(connection) ?? [];
    if (identifier === undefined) throw new UserError(`--stream ${connection} is not ID=FILE`);
    if (files.has(identifier)) throw new UserError(`--stream ${identifier} is given twice`);
    files.set(identifier, file);
  }
  return files;
}
