// Prints random calls of the REXX functions with the values that Regina gives them, for rexx-functions.test.ts:
//
//   npx tsx test/programs/pattern/record-regina.ts CALLS_PER_FUNCTION > test/programs/pattern/rexx-values.tsv

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { callOf, SIGNATURES } from './random-calls.js';

const PROGRAM = `numeric digits 12
do while lines() > 0
  parse pull expression
  if expression \\== '' then say evaluate(expression)
end
exit
evaluate: procedure
  signal on syntax
  interpret 'return "="c2x('arg(1)')'
syntax: return 'error'
`;

/**
 * Where Regina 3.6's JUSTIFY is not that of VM/SP. It leaves a character unset after a single word and a blank, keeps
 * a blank at which it has cut the string, and does not widen the gaps on the left first.
 */
function reginaDiffers(call: string): boolean {
  const [, text, width] = /^justify\('(.*?)',(\d+)/.exec(call) ?? [];
  if (text === undefined) return false;
  const words = text.trim().split(/ +/);
  return (words.length === 1 && text.endsWith(' ')) || words.length > 3 || words.join(' ')[Number(width) - 1] === ' ';
}

const numRuns = Number(process.argv[2]);
const sampled = Object.keys(SIGNATURES).flatMap((name) => fc.sample(callOf(name), { seed: 645, numRuns }));
const calls = [...new Set(sampled)].filter((call) => !reginaDiffers(call));
const folder = mkdtempSync(join(tmpdir(), 'mx645-regina-'));
writeFileSync(join(folder, 'evaluate.rexx'), PROGRAM);
const answers = execFileSync('regina', [join(folder, 'evaluate.rexx')], { input: `${calls.join('\n')}\n` });
rmSync(folder, { recursive: true });
for (const [i, answer] of answers.toString().trimEnd().split('\n').entries()) console.log(`${calls[i]}\t${answer}`);
