// mx645 tape: runs tapes in parallel and reports on them in order.

import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { onFile, UserError } from '../host/errors.js';
import { ProgressBar, wantsDecoration } from '../host/progress.js';
import { STANDARD_OUTPUT, writeError, writeOutput } from '../host/stdio.js';
import { textToBytes } from '../host/text/decode.js';
import { openTranscoder } from '../host/text/encodings.js';
import type { EngineOptions } from '../session/api.js';
import { checkTape, type TapeJob, type TapeResult } from '../tape/check.js';
import { findTapes, takeShard } from '../tape/find.js';
import { DEFAULT_BUDGET } from '../tape/play.js';
import { failed, JUNIT_REPORTER, plainReporter, type Reporter, summary, TAP_REPORTER } from '../tape/reporters.js';
import type { CommandMain } from './commands.js';
import { openLog } from './log.js';
import { engineOptions, printStats } from './machine.js';
import type { Options } from './options.js';

export const main: CommandMain = async (paths, options) => {
  const jobs = planJobs(paths, options);
  const reporter = chooseReporter(options);
  const progress = new ProgressBar(0);
  const results: TapeResult[] = [];

  writeOutput(reporter.start(jobs.length));
  progress.show(0, jobs.length, 'tapes');
  for await (const result of checkAll(jobs, options)) {
    progress.clear();
    writeOutput(textToBytes(reporter.tape(result, results.length)));
    progress.show(results.push(result), jobs.length, 'tapes');
  }
  progress.clear();
  writeOutput(reporter.end(results));
  // A line after the XML would spoil it.
  if (reporter === JUNIT_REPORTER) writeError(`${summary(results)}\n`);

  const total = (count: 'instructions' | 'assists'): number => results.reduce((sum, result) => sum + result[count], 0);
  if (options.stats) printStats({ instructions: total('instructions'), assists: total('assists') });
  if (results.some((result) => result.unusable)) return 2;
  return results.some(failed) ? 1 : 0;
};

function planJobs(paths: string[], options: Options): TapeJob[] {
  const { budget = DEFAULT_BUDGET, encoding, update, shard, 'save-traces': traceFolder } = options;
  if (budget === 0) throw new UserError('--budget needs at least one instruction');
  if (encoding !== undefined) openTranscoder(encoding);
  const machines = chooseMachines(options);
  const all = findTapes(paths);
  if (traceFolder !== undefined) onFile(traceFolder, () => mkdirSync(traceFolder, { recursive: true }));
  const traces = traceNames(all);
  return (shard === undefined ? all : takeShard(all, shard)).map((path) => {
    const trace = traceFolder && join(traceFolder, `${traces.get(path)}.trace`);
    return { path, machines, budget, encoding, update, trace };
  });
}

/** Each tape's own name, with a number if an earlier tape has that name too. */
function traceNames(paths: string[]): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const path of paths) {
    const stem = basename(path, '.tape');
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
    taken.add(name);
    names.set(path, name);
  }
  return names;
}

function chooseMachines(options: Options): EngineOptions[] {
  const chosen = engineOptions(options);
  if (!options['all-engines']) return [chosen];
  return [true, false].flatMap((assists) =>
    (['jit', 'interpreter'] as const).map((engine) => ({ ...chosen, engine, assists })),
  );
}

function chooseReporter({ reporter }: Options): Reporter {
  if (reporter === 'tap') return TAP_REPORTER;
  return reporter === 'junit' ? JUNIT_REPORTER : plainReporter(wantsDecoration(STANDARD_OUTPUT));
}

/** The results, in the order of the jobs. With a log the tapes run one at a time, so that it can be read. */
async function* checkAll(jobs: TapeJob[], options: Options): AsyncGenerator<TapeResult> {
  const log = await openLog(options['log-level']);
  const threads = Math.min(options.jobs || availableParallelism(), jobs.length);
  if (threads <= 1 || log) {
    for (const job of jobs) yield await checkTape(job, log);
    return;
  }

  const { Piscina } = await import('piscina');
  const filename = new URL('./tape-worker.js', import.meta.url).href;
  const pool = new Piscina<TapeJob, TapeResult>({ filename, minThreads: threads, maxThreads: threads });
  try {
    const pending = jobs.map((job) => pool.run(job).catch((error) => lostTape(job, error)));
    for (const result of pending) yield await result;
  } finally {
    await pool.destroy();
  }
}

/** The thread itself failed, as when memory runs out. */
function lostTape({ path }: TapeJob, error: unknown): TapeResult {
  const problems = [{ line: 0, message: `internal error: ${error}`, detail: [] }];
  return { path, problems, instructions: 0, assists: 0, seconds: 0 };
}
