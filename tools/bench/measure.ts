/** Times whole processes. */

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { accessSync, closeSync, constants, openSync, readSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { UserError } from '../host/errors.js';
import type { BenchContext } from './suite.js';

export interface Timing {
  /** The wall time of the quickest run. */
  readonly seconds: number;
  /** The file that holds the standard output, until the next command is timed. */
  readonly output: string;
  /** A hash of the standard output, for checking that two programs agree. */
  readonly digest: string;
  readonly stderr: string;
}

export interface TimingOptions {
  /** A file for standard input. */
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly runs?: number;
  /** The exit statuses that mean success. */
  readonly statuses?: readonly number[];
}

/** A command that has taken this long in all is not run again: noise matters less to it, and the whole must end. */
export const ENOUGH_SECONDS = 3;

/** Left as they are, these make each start of Node do unrelated work, such as reading certificates. */
const BARE_NODE = { NODE_EXTRA_CA_CERTS: '', NODE_OPTIONS: '' };

function digestOf(path: string): string {
  const hash = createHash('sha1');
  const buffer = Buffer.alloc(2 ** 20);
  const file = openSync(path, 'r');
  for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer)) {
    hash.update(buffer.subarray(0, length));
  }
  closeSync(file);
  return hash.digest('hex');
}

/** Runs a command in the scratch folder, with its output going to a file. */
export function time(context: BenchContext, command: readonly string[], options: TimingOptions = {}): Timing {
  const { input, env, runs = context.runs, statuses = [0] } = options;
  const output = join(context.scratch, 'output');
  let seconds = Number.POSITIVE_INFINITY;
  let stderr = '';
  for (let run = 0, spent = 0; run < runs && spent < ENOUGH_SECONDS; run++) {
    const files = [input === undefined ? 'ignore' : openSync(input, 'r'), openSync(output, 'w')] as const;
    const start = performance.now();
    const child = spawnSync(command[0], command.slice(1), {
      cwd: context.scratch,
      env: { ...process.env, ...BARE_NODE, ...env },
      stdio: [...files, 'pipe'],
      encoding: 'utf8',
    });
    const taken = (performance.now() - start) / 1000;
    seconds = Math.min(seconds, taken);
    spent += taken;
    for (const file of files) if (file !== 'ignore') closeSync(file);
    if (child.status === null || !statuses.includes(child.status)) {
      throw new UserError(`${command.join(' ')} failed: ${child.error?.message ?? child.stderr.trim()}`, 1);
    }
    stderr = child.stderr;
  }
  return { seconds, output, digest: digestOf(output), stderr };
}

export function checkSameOutput(work: string, ours: Timing, theirs: Timing): void {
  if (ours.digest !== theirs.digest) throw new UserError(`${work}: our output differs from the peer's`, 1);
}

/** The path of a program on PATH, or undefined if it is missing. */
export function findProgram(name: string): string | undefined {
  const isExecutable = (path: string): boolean => {
    try {
      accessSync(path, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  };
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Three significant digits, or the whole number if it has more. */
export function figure(value: number, unit = ''): string {
  const digits = value >= 100 ? Math.round(value).toLocaleString('en-US') : `${Number(value.toPrecision(3))}`;
  return unit === '' ? digits : `${digits} ${unit}`;
}
