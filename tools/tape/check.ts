// The whole job for one tape file: read it, play it on each machine, and update it or save a trace if asked.
// Jobs and results are plain data, since they pass between threads.

import { readFileSync, realpathSync } from 'node:fs';
import { replaceFile } from '../host/draft.js';
import { onFile, UserError } from '../host/errors.js';
import { readTextFile, textToBytes } from '../host/text/decode.js';
import type { BootOptions, EngineOptions } from '../session/api.js';
import type { Alignment } from './compare.js';
import { type Playback, play } from './play.js';
import { MalformedTape, parseTape, type Step, type Tape } from './tape.js';
import { updatedLines } from './update.js';

export interface TapeJob {
  path: string;
  machines: EngineOptions[];
  budget: number;
  encoding?: string;
  update?: boolean;
  /** Where to save a trace if the tape fails. */
  trace?: string;
}

export interface DetailLine {
  /** `-` was expected and not printed, `+` was printed and not expected. */
  mark: ' ' | '-' | '+';
  text: string;
}

export interface Problem {
  /** 0 for the tape as a whole. */
  line: number;
  message: string;
  detail: DetailLine[];
}

export interface TapeResult {
  path: string;
  /** None if the tape passed. */
  problems: Problem[];
  /** The file could not be read or written. */
  unusable?: boolean;
  updated?: boolean;
  /** The trace that was saved. */
  trace?: string;
  instructions: number;
  assists: number;
  seconds: number;
}

const LAST_LINES_SHOWN = 10;
const CONTEXT_LINES = 3;
const MOST_DETAIL_LINES = 60;

export async function checkTape(job: TapeJob, log?: BootOptions['log']): Promise<TapeResult> {
  const started = performance.now();
  const result: TapeResult = { path: job.path, problems: [], instructions: 0, assists: 0, seconds: 0 };
  try {
    await playOnEachMachine(job, log, result);
  } catch (error) {
    const line = error instanceof MalformedTape ? error.line : 0;
    const message = error instanceof UserError ? error.message : `internal error: ${error}`;
    result.problems.push({ line, message, detail: [] });
    result.unusable = error instanceof UserError && line === 0;
  }
  result.seconds = (performance.now() - started) / 1000;
  return result;
}

async function playOnEachMachine(job: TapeJob, log: BootOptions['log'], result: TapeResult): Promise<void> {
  let tape = parseTape(readTextFile(job.path, { encoding: job.encoding }));
  const countsByAssists = new Map<boolean | undefined, number[]>();
  for (const machine of job.machines) {
    const playback = await play(tape, { ...machine, log }, job.budget);
    result.instructions += playback.counts.at(-1) ?? 0;
    result.assists += playback.assists;
    if (job.update && machine === job.machines[0] && playback.mismatches.length > 0 && !playback.breakdown) {
      tape = rewrite(job.path, updatedLines(tape, playback.mismatches));
      playback.mismatches = [];
      result.updated = true;
    }

    result.problems = problemsOf(tape, playback);
    const otherCounts = countsByAssists.get(machine.assists);
    if (otherCounts && result.problems.length === 0)
      result.problems = unequalCounts(tape, otherCounts, playback.counts);
    countsByAssists.set(machine.assists, playback.counts);
    if (result.problems.length === 0) continue;

    if (job.machines.length > 1) for (const problem of result.problems) problem.message += `  (${describe(machine)})`;
    // The machine is deterministic, so a second run fails as the first did, and tapes that pass pay nothing.
    if (job.trace !== undefined) await play(tape, { ...machine, trace: job.trace }, job.budget);
    result.trace = job.trace;
    return;
  }
}

function rewrite(path: string, lines: string[]): Tape {
  const text = lines.map((line) => `${line}\n`).join('');
  onFile(path, () => {
    const newline = readFileSync(path).includes('\r\n') ? '\r\n' : '\n';
    replaceFile(realpathSync(path), textToBytes(text.replaceAll('\n', newline)));
  });
  return parseTape(text);
}

function describe({ engine, assists }: EngineOptions): string {
  return `--engine ${engine}${assists ? '' : ' --no-assist'}`;
}

function problemsOf(tape: Tape, { mismatches, breakdown }: Playback): Problem[] {
  const problems = mismatches.map(({ step, alignment }) => ({
    line: step.line,
    message: stepText(tape, step),
    detail: abridge(diffLines(tape, alignment)),
  }));
  if (!breakdown) return problems;
  const { step, reason, printed } = breakdown;
  const detail = printed.slice(-LAST_LINES_SHOWN).map((text): DetailLine => ({ mark: '+', text: `| ${text}` }));
  return [...problems, { line: step.line, message: `${reason}: ${stepText(tape, step)}`, detail }];
}

function unequalCounts(tape: Tape, first: number[], second: number[]): Problem[] {
  const index = second.findIndex((count, each) => count !== first[each]);
  if (index < 0) return [];
  const step = tape.steps[index];
  const counts = `the engines count ${first[index]} and ${second[index]} instructions`;
  return [{ line: step.line, message: `${counts} after: ${stepText(tape, step)}`, detail: [] }];
}

function stepText(tape: Tape, step: Step): string {
  return tape.lines[step.line - 1] ?? 'the boot';
}

function diffLines(tape: Tape, alignment: Alignment): DetailLine[] {
  return alignment.map((entry) =>
    entry.kind === 'extra'
      ? { mark: '+', text: entry.text === '' ? '|' : `| ${entry.text}` }
      : { mark: entry.kind === 'kept' ? ' ' : '-', text: tape.lines[entry.expectation.line - 1] },
  );
}

/** Leaves out the lines that are far from any difference, and the end of a very long diff. */
function abridge(lines: DetailLine[]): DetailLine[] {
  const shown: DetailLine[] = [];
  let next = 0;
  const omitUpTo = (index: number): void => {
    if (index > next) shown.push({ mark: ' ', text: `(${index - next} more line${index - next === 1 ? '' : 's'})` });
  };
  for (let index = 0; index < lines.length && shown.length < MOST_DETAIL_LINES; index++) {
    const nearby = lines.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1);
    if (nearby.every(({ mark }) => mark === ' ')) continue;
    omitUpTo(index);
    shown.push(lines[index]);
    next = index + 1;
  }
  omitUpTo(lines.length);
  return shown;
}
