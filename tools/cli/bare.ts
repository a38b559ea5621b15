/** `mx645 bare FILE`: runs one JSON case a line, with no operating system, and prints one JSON answer a line. */

import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { type Case, parseCase } from '../bare/case.js';
import { CaseRunner } from '../bare/runner.js';
import { describeError, onFile, UserError } from '../host/errors.js';
import { STANDARD_INPUT, writeError, writeOutput } from '../host/stdio.js';
import type { CommandMain } from './commands.js';
import { openLog } from './log.js';

function readLines(path: string): string[] {
  const bytes = onFile(path, () => readFileSync(path === '-' ? STANDARD_INPUT : path));
  try {
    return new TextDecoder().decode(path.endsWith('.gz') ? gunzipSync(bytes) : bytes).split('\n');
  } catch (error) {
    throw new UserError(`${path}: cannot be unpacked: ${(error as Error).message}`);
  }
}

function caseAt(place: string, line: string): Case {
  try {
    return parseCase(line);
  } catch (error) {
    throw new UserError(`${place}: ${describeError(place, error)}`);
  }
}

export const main: CommandMain = async ([path], options) => {
  const runner = new CaseRunner({
    engine: options.engine ?? 'jit',
    jitThreshold: options['jit-threshold'],
    assists: !options['no-assist'],
    log: await openLog(options['log-level']),
  });
  const totals = { instructions: 0, assists: 0 };
  for (const [index, line] of readLines(path).entries()) {
    if (line.trim() === '') continue;
    const answer = runner.run(caseAt(`${path}:${index + 1}`, line));
    totals.instructions += answer.instructions;
    totals.assists += runner.machine.assistExecutions;
    writeOutput(`${JSON.stringify(answer)}\n`);
  }
  if (options.stats) writeError(`${JSON.stringify({ ...totals, milliseconds: Math.round(performance.now()) })}\n`);
  return 0;
};
