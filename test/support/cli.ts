// Runs the built `mx645` command, as a user would.

import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MX645 = fileURLToPath(new URL('../../dist/mx645.cjs', import.meta.url));

const TIMEOUT_MILLISECONDS = 110_000;

export interface Outcome {
  /** Null if a signal or the timeout ended it. */
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface CallOptions {
  input?: string | Uint8Array;
  cwd?: string;
  /** How the output is decoded. With 'latin1' each byte is one character. */
  encoding?: 'utf8' | 'latin1';
  timeout?: number;
}

export function mx645(words: string[], options: CallOptions = {}): Outcome {
  const { input = '', cwd, encoding = 'utf8', timeout = TIMEOUT_MILLISECONDS } = options;
  const settings = { input: Buffer.from(input), cwd, encoding, timeout, maxBuffer: 2 ** 29 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [MX645, ...words], settings);
  return { status, stdout, stderr };
}

/** Starts the command with pipes on all three streams. */
export function startMx645(words: string[], timeout = TIMEOUT_MILLISECONDS): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [MX645, ...words], { timeout });
}

/** Waits for the command to end, and collects what it prints from now on. */
export async function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      printed[stream] += text;
    });
  }
  const status = await new Promise<number | null>((resolve) => child.on('close', resolve));
  return { status, ...printed };
}
