// What `mx645 rx` and `mx645 pattern` share: connecting host files to a guest pipeline stage.

import { fstatSync, openSync, type Stats, statSync } from 'node:fs';
import { BatchTerminal } from '../host/batch-terminal.js';
import { onFile, UserError } from '../host/errors.js';
import { FilterInput } from '../host/filter-input.js';
import { ProgressBar } from '../host/progress.js';
import { isTerminal, STANDARD_INPUT, STANDARD_OUTPUT, writeError, writeOutput } from '../host/stdio.js';
import { outputFile, type Stream } from '../host/streams.js';
import { textToBytes } from '../host/text/decode.js';
import { FILTER_COMMAND } from '../session/head-start.js';
import { runSystem } from './machine.js';
import type { Options } from './options.js';

export interface FilterCall {
  stage: 'rx' | 'pattern';
  /** The stage's `key=value` options. */
  settings: string[];
  operands: string[];
  files: string[];
  /** The other output streams: a file for each identifier. */
  streamFiles?: Map<string, string>;
  includeFolders?: string[];
}

const PROGRESS_DELAY_MILLISECONDS = 1000;
const MEGABYTE = 1e6;

export async function runFilter(call: FilterCall, options: Options): Promise<number> {
  const { encoding, lrecl } = options;
  if (lrecl === 0) throw new UserError('--lrecl needs at least one byte');
  const files = call.files.length > 0 ? call.files : ['-'];
  const streamFiles = new Map([['', '-'], ...(call.streamFiles ?? [])]);
  refuseInputAsOutput(files, [...streamFiles.values()]);

  const input = new FilterInput(files, { encoding, lrecl }, options.string ?? false);
  const progress = new ProgressBar(PROGRESS_DELAY_MILLISECONDS, () => !isTerminal(STANDARD_OUTPUT));
  const megabytes = Math.ceil(files.reduce((sum, file) => sum + (inputStatus(file)?.size ?? 0), 0) / MEGABYTE);
  const read = (capacity: number): Uint8Array => {
    const lines = input.read(capacity);
    if (lines.length === 0) progress.clear();
    else if (megabytes > 0) progress.show(Math.floor(input.bytesRead / MEGABYTE), megabytes, 'MB');
    return lines;
  };
  const filter = {
    arguments: ['mx645', call.stage, ...call.settings, '--', ...call.operands],
    input: { name: 'the input', read },
    outputs: openOutputs(streamFiles),
    includeFolders: call.includeFolders ?? [],
  };
  try {
    const status = await runSystem(options, { terminal: new BatchTerminal({ encoding }, [FILTER_COMMAND]), filter });
    return input.failed ? 2 : status;
  } finally {
    progress.clear();
  }
}

/** Streams that name one file share it. The files stay open until the process ends. */
function openOutputs(streamFiles: Map<string, string>): Map<string, Stream> {
  const streams = new Map<string, Stream>([
    ['-', { name: 'standard output', write: writeOutput }],
    ['/dev/stdout', { name: 'standard output', write: writeOutput }],
    ['/dev/stderr', { name: 'standard error', write: writeError }],
  ]);
  const open = (file: string): Stream => {
    const stream = streams.get(file) ?? onFile(file, () => outputFile(openSync(textToBytes(file), 'w'), file));
    streams.set(file, stream);
    return stream;
  };
  return new Map([...streamFiles].map(([identifier, file]) => [identifier, open(file)]));
}

/** The status of an ordinary file. Whatever is wrong with any other is reported when it is opened. */
function fileStatus(file: string, standard: number): Stats | undefined {
  try {
    const status = file === '-' ? fstatSync(standard) : statSync(textToBytes(file));
    return status.isFile() ? status : undefined;
  } catch {
    return undefined;
  }
}

function inputStatus(file: string): Stats | undefined {
  return fileStatus(file, STANDARD_INPUT);
}

/** The input would be destroyed, or grow for as long as it was read. */
function refuseInputAsOutput(inputs: string[], outputs: string[]): void {
  const written = outputs.map((file) => fileStatus(file, STANDARD_OUTPUT));
  for (const file of inputs) {
    const read = inputStatus(file);
    if (read?.size && written.some((status) => status?.dev === read.dev && status.ino === read.ino)) {
      throw new UserError(`${file === '-' ? 'standard input' : file}: the input file is also an output`);
    }
  }
}
