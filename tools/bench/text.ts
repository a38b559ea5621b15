/** Text for the matchers' benchmarks, and the check that a filter scales from 100 MB to 1 GB. */

import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UserError } from '../host/errors.js';
import { figure, time } from './measure.js';
import type { BenchContext, Row } from './suite.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDERS = ['docs', 'emulator', 'microcode', 'os', 'programs', 'tools'];
const MEGABYTE = 1e6;
const MEMORY_LIMIT_MEGABYTES = 400;
const MEMORY_REPORTER = "process.on('exit', () => require('fs').writeSync(2, String(process.resourceUsage().maxRSS)));";

/** A file of about this size: the project's own prose and source, over and over. */
export function textFile(context: BenchContext, megabytes: number): string {
  const file = join(context.scratch, `text-${megabytes}`);
  if (existsSync(file)) return file;
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(ROOT, folder, name)),
  );
  const sources = paths.filter((path) => /\.(md|info|ts|pl1|alm)$/.test(path)).sort();
  const text = Buffer.concat(sources.map((path) => readFileSync(path)));
  for (let size = 0; size < megabytes * MEGABYTE; size += text.length) appendFileSync(file, text);
  return file;
}

export function speed(file: string, seconds: number): string {
  return figure(statSync(file).size / MEGABYTE / seconds, 'MB/s');
}

/** Runs mx645 with these words on both files, the second ten times the size of the first. */
export function scalingRow(context: BenchContext, work: string, words: string[], files: [string, string]): Row {
  const reporter = join(context.scratch, 'memory.cjs');
  writeFileSync(reporter, MEMORY_REPORTER);
  const [node, ...program] = context.mx645;
  const [small, large] = files.map((file) => time(context, [node, '--require', reporter, ...program, ...words, file]));
  const megabytes = (Number(large.stderr) * 1024) / MEGABYTE;
  if (!(megabytes < MEMORY_LIMIT_MEGABYTES)) throw new UserError(`${work} took ${figure(megabytes, 'MB')}`, 1);
  return {
    work: `${work}, 1 GB`,
    ours: `${figure(large.seconds, 's')} in ${figure(megabytes, 'MB')}`,
    peer: 'the same, 100 MB',
    theirs: figure(small.seconds, 's'),
    ratio: large.seconds / small.seconds,
    measures: 'time',
    bar: 11,
  };
}
