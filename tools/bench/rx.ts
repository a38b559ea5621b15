/** `mx645 rx` on 100 MB of text, beside a Node script, grep and sed. The peers read bytes, in the C locale. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkSameOutput, findProgram, type Timing, time } from './measure.js';
import type { BenchContext, Row, Suite } from './suite.js';
import { scalingRow, speed, textFile } from './text.js';

const SEARCHES = [
  { name: 'a literal', rx: 'cursor', posix: 'cursor' },
  { name: 'alternatives', rx: 'segment\\|pointer\\|fault\\|\\d\\d\\*, ', posix: 'segment|pointer|fault|[0-9][0-9]*, ' },
  { name: 'sets', rx: '\\u\\l\\<1:\\> \\l\\<5:\\>', posix: '[A-Z][a-z]+ [a-z]{5,}' },
  { name: 'an end anchor', rx: '\\l\\l\\l.\\$', posix: '[a-z][a-z][a-z]\\.$' },
  { name: 'dot-star', rx: 'if\\.\\*then\\.\\*call', posix: 'if.*then.*call' },
];

const CHANGES = [
  {
    name: 'few matches',
    operands: ['\\{\\l\\<1:\\>\\}A = \\{\\d\\<1:\\>\\}B', '\\B =: \\A'],
    script: 's/([a-z]+) = ([0-9]+)/\\2 =: \\1/g',
  },
  {
    name: 'many matches',
    operands: ['\\{\\l\\<1:\\>\\}A \\{\\l\\<1:\\>\\}B', '\\B \\A'],
    script: 's/([a-z]+) ([a-z]+)/\\2 \\1/g',
  },
];

/** It splits whole chunks itself, which is faster than `readline`. */
const NODE_SCRIPT = `
import { createReadStream, writeSync } from 'node:fs';
const expression = new RegExp(process.argv[2]);
let rest = '';
for await (const chunk of createReadStream(process.argv[3], { encoding: 'latin1', highWaterMark: 1 << 20 })) {
  const lines = (rest + chunk).split('\\n');
  rest = lines.pop();
  const kept = lines.filter((line) => expression.test(line));
  if (kept.length > 0) writeSync(1, kept.join('\\n') + '\\n', null, 'latin1');
}`;

interface Job {
  work: string;
  file: string;
  ours: Timing;
}

function beside(context: BenchContext, job: Job, peer: string, command: string[], goals: Partial<Row>): Row {
  const row = { work: job.work, ours: speed(job.file, job.ours.seconds), peer, ...goals };
  if (!command[0].includes('/') && !findProgram(command[0])) return { ...row, theirs: undefined, ratio: undefined };
  const theirs = time(context, [...command, job.file], { env: { LC_ALL: 'C' } });
  checkSameOutput(job.work, job.ours, theirs);
  return { ...row, theirs: speed(job.file, theirs.seconds), ratio: theirs.seconds / job.ours.seconds };
}

export const rx: Suite = {
  name: 'rx',
  *run(context) {
    const text = textFile(context, context.quick ? 5 : 100);
    const script = join(context.scratch, 'include.mjs');
    writeFileSync(script, NODE_SCRIPT);
    const job = (work: string, words: string[], runs = context.runs): Job => ({
      work,
      file: text,
      ours: time(context, [...context.mx645, 'rx', ...words, text], { runs }),
    });

    for (const { name, rx, posix } of SEARCHES) {
      const search = job(`rx include, ${name}`, ['include', rx]);
      yield beside(context, search, 'Node RegExp', [process.execPath, script, posix], { bar: 1 });
      yield beside(context, search, 'grep -E', ['grep', '-E', posix], { aim: 1 });
    }
    for (const { name, operands, script } of CHANGES) {
      const change = job(`rx change, ${name}`, ['change', ...operands]);
      yield beside(context, change, 'sed -E', ['sed', '-E', script], { bar: 1, aim: 3 });
    }

    const samples = [
      ['include', SEARCHES[1].rx],
      ['change', ...CHANGES[0].operands],
    ];
    for (const words of samples) {
      const unassisted = job(`rx ${words[0]} --no-assist`, ['--no-assist', ...words], 1);
      yield beside(context, unassisted, 'with the assist', [...context.mx645, 'rx', ...words], {});
    }
    if (!context.gigabyte) return;
    for (const words of samples) {
      yield scalingRow(
        context,
        `rx ${words[0]}`,
        ['rx', ...words],
        [text, textFile(context, context.quick ? 50 : 1000)],
      );
    }
  },
};
