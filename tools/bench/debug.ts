/** What recording a trace costs, and how soon the debugger steps back at the end of a billion instructions. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { UserError } from '../host/errors.js';
import { checkSameOutput, figure, time } from './measure.js';
import type { BenchContext, Row, Suite } from './suite.js';
import { textFile } from './text.js';

const TRACE = 'run.trace';
const MOST_OVERHEAD = 1.2;
const STEP_LIMIT_MILLISECONDS = 200;
const MEMORY_LIMIT_MEGABYTES = 1000;
const STEPS = 20;

const churn = (rounds: number): string[] => ['run', '--mount', '.', `>host>churn ${rounds}`];

function overhead(context: BenchContext, work: string, words: string[]): Row {
  const plain = time(context, [...context.mx645, ...words]);
  const traced = time(context, [...context.mx645, ...words, '--trace', TRACE]);
  checkSameOutput(work, traced, plain);
  const [ours, theirs] = [traced, plain].map(({ seconds }) => figure(seconds * 1000, 'ms'));
  const ratio = traced.seconds / plain.seconds;
  return { work: `--trace, ${work}`, ours, peer: 'no trace', theirs, ratio, measures: 'time', bar: MOST_OVERHEAD };
}

function againstLimit(work: string, value: number, limit: number, unit: 'ms' | 'MB'): Row {
  const [ours, theirs] = [value, limit].map((each) => figure(each, unit));
  const measures = unit === 'MB' ? 'memory' : 'time';
  return { work, ours, peer: 'the limit', theirs, ratio: value / limit, measures, bar: 1 };
}

/** The slowest of each kind of step, from the sending of its request to the last line of the answer. */
async function* stepsBack(context: BenchContext): AsyncGenerator<Row> {
  const [node, ...program] = context.mx645;
  const child = spawn(node, [...program, 'debug', TRACE], { cwd: context.scratch, stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (request: string): Promise<{ count: number; milliseconds: number }> => {
    const start = performance.now();
    child.stdin.write(`${request}\nregisters\n`);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const [, count] = /^instructions (\d+)/.exec(line.value) ?? [];
      if (count) return { count: Number(count), milliseconds: performance.now() - start };
    }
    throw new UserError(`the debugger ended at: ${request}`, 1);
  };

  try {
    const { count: end } = await ask('goto end');
    const slowest = async (work: string, requestFor: (step: number) => string): Promise<Row> => {
      let worst = 0;
      for (let step = 1; step <= STEPS; step++) worst = Math.max(worst, (await ask(requestFor(step))).milliseconds);
      return againstLimit(`${work} after ${figure(end / 1e6)}M instructions`, worst, STEP_LIMIT_MILLISECONDS, 'ms');
    };
    yield await slowest('reverse-stepi', () => 'reverse-stepi');
    yield await slowest('reverse-stepi 1000000', () => 'reverse-stepi 1000000');
    yield await slowest('reverse-step', () => 'reverse-step');
    const status = `/proc/${child.pid}/status`;
    const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(existsSync(status) ? readFileSync(status, 'utf8') : '') ?? [];
    if (kilobytes) yield againstLimit('peak memory of that', (+kilobytes * 1024) / 1e6, MEMORY_LIMIT_MEGABYTES, 'MB');
  } finally {
    child.stdin.end();
    if (child.exitCode === null) await once(child, 'exit');
  }
}

export const debug: Suite = {
  name: 'debug',
  async *run(context) {
    copyFileSync(new URL('churn.pl1', import.meta.url), join(context.scratch, 'churn.pl1'));
    time(context, [...context.mx645, 'pl1', 'churn.pl1'], { runs: 1 });
    const megabytes = context.quick ? 5 : 100;
    yield overhead(context, 'one short command', ['run', 'string hi']);
    const text = textFile(context, megabytes);
    const change = ['rx', 'change', '\\{\\l\\<1:\\>\\}A \\{\\l\\<1:\\>\\}B', '\\B \\A', text];
    yield overhead(context, `rx change on ${megabytes} MB`, change);
    // The worst case: the trace must copy all of the input, which this filter does little more than read.
    yield overhead(context, `rx include of a literal on ${megabytes} MB`, ['rx', 'include', 'cursor', text]);

    const { stderr } = time(context, [...context.mx645, ...churn(10), '--stats'], { runs: 1 });
    const rounds = Math.ceil(((context.quick ? 1e8 : 1.01e9) * 10) / JSON.parse(stderr).instructions);
    yield overhead(context, 'a PL/I program', churn(rounds));
    yield* stepsBack(context);
  },
};
