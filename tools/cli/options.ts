// Every option of the `mx645` command. A command names the ones it takes in commands.ts.
//
// Defaults are described here and applied where the option is used, so an absent option is always undefined.

import type { Options as Declaration, InferredOptionTypes } from 'yargs';

export type { Declaration };

export const OPTIONS = {
  help: { type: 'boolean', alias: 'h', describe: 'Show this help' },
  version: { type: 'boolean', describe: 'Show the version' },

  engine: { choices: ['jit', 'interpreter'], describe: 'How instructions run', defaultDescription: 'jit' },
  'jit-threshold': { type: 'number', describe: 'Translate code once it has run this many times' },
  'no-assist': { type: 'boolean', describe: 'Leave out the matcher assists: match in 6180 code' },
  volume: { type: 'string', describe: 'Keep the hierarchy in this file, made on first use' },
  mount: { type: 'string', describe: 'Show this host folder at >host' },
  user: { type: 'string', describe: 'Log in as Person.Project', defaultDescription: 'Guest.MAC' },
  trace: { type: 'string', describe: 'Record a machine trace in this file, for mx645 debug' },
  record: { type: 'string', describe: 'Record the session in this file, as a tape' },
  stats: { type: 'boolean', describe: 'End with a JSON line of counts on standard error' },
  'log-level': {
    choices: ['silent', 'fatal', 'error', 'warn', 'info', 'debug', 'trace'],
    describe: 'Log the machine on standard error',
    defaultDescription: 'silent',
  },

  encoding: {
    type: 'string',
    describe: 'The code page of host text: windows-1252, iso-8859-2, cp037, ...',
    defaultDescription: 'UTF-8',
  },
  lrecl: { type: 'number', describe: 'Read records of this many bytes instead of lines' },
  escape: { type: 'string', describe: 'The escape character of REGEXP and CHANGE', defaultDescription: '\\' },
  string: { type: 'boolean', describe: 'Take each file as one string' },
  file: { type: 'string', alias: 'f', describe: 'Read EXPR from this file' },
  include: { type: 'string', array: true, alias: 'I', describe: 'Look for include files in this folder too' },
  stream: { type: 'string', array: true, describe: 'ID=FILE: write the output stream ID to FILE' },

  output: { type: 'string', alias: 'o', describe: 'Write the results in this folder' },
  list: { type: 'boolean', describe: 'Write a listing too' },

  'all-engines': { type: 'boolean', describe: 'Run on both engines, with and without the assists' },
  update: { type: 'boolean', describe: 'Rewrite the expected lines that differ' },
  reporter: { choices: ['plain', 'tap', 'junit'], describe: 'The form of the report', defaultDescription: 'plain' },
  shard: { type: 'string', describe: 'I/N: run the Ith of N shares of the tapes' },
  budget: { type: 'number', describe: 'Instructions allowed for one typed line', defaultDescription: '5e9' },
  'save-traces': { type: 'string', describe: 'Save a trace of each failure in this folder' },
  jobs: { type: 'number', alias: 'j', describe: 'Use at most this many threads', defaultDescription: 'one a core' },
} as const satisfies Record<string, Declaration>;

export type OptionName = keyof typeof OPTIONS;

/** Numbers are whole and not negative. */
export type Options = Partial<InferredOptionTypes<typeof OPTIONS>>;

export const GENERAL_OPTIONS: OptionName[] = ['help', 'version'];
export const ENGINE_OPTIONS: OptionName[] = ['engine', 'jit-threshold', 'no-assist', 'stats', 'log-level'];
export const SESSION_OPTIONS: OptionName[] = [...ENGINE_OPTIONS, 'volume', 'mount', 'user', 'trace', 'encoding'];
export const FILTER_OPTIONS: OptionName[] = ['encoding', 'lrecl', ...ENGINE_OPTIONS, 'trace'];
