// The table of commands. A command's code is imported only when it is called, which keeps start-up short.

import { ENGINE_OPTIONS, FILTER_OPTIONS, type OptionName, type Options, SESSION_OPTIONS } from './options.js';

/** Runs a command and answers its exit status. It throws a UserError for a wrong call or an unusable file. */
export type CommandMain = (operands: string[], options: Options) => number | Promise<number>;

export interface Command {
  /** The operands, as help shows them. */
  operands: string;
  /** The least and the greatest number of operands. */
  count: [number, number];
  summary: string;
  options: OptionName[];
  /** What follows `mx645`, and what it does. */
  examples: [string, string][];
  load(): Promise<{ main: CommandMain }>;
}

export const DEFAULT_COMMAND = 'boot';

export const COMMANDS: Record<string, Command> = {
  boot: {
    operands: '',
    count: [0, 0],
    summary: 'Boot, and read commands from the terminal or a pipe (the default)',
    options: [...SESSION_OPTIONS, 'record'],
    examples: [
      ['--volume home.volume', 'Start a session whose files are kept'],
      ['boot --mount src < script', 'Run a script with the folder src at >host'],
    ],
    load: () => import('./boot.js'),
  },
  run: {
    operands: 'LINE...',
    count: [1, Infinity],
    summary: 'Boot, run each command line, and end',
    options: [...SESSION_OPTIONS, 'record'],
    examples: [
      ["run 'string (a b).(x y)'", 'Print a.x, a.y, b.x and b.y'],
      ["run --mount . 'pl1 >host>hello' hello", 'Compile hello.pl1 and run it'],
    ],
    load: () => import('./run.js'),
  },
  rx: {
    operands: 'OP REGEXP [CHANGE] [FILE...]',
    count: [2, Infinity],
    summary: 'Search or change lines with an rx_ regular expression',
    options: ['escape', 'string', ...FILTER_OPTIONS],
    examples: [
      ["rx include 'cat\\|dog' pets.txt", 'Print the lines that hold cat or dog'],
      ["rx change '\\d\\d\\*' '<\\&>'", 'Put each number of standard input in angle brackets'],
      [
        'rx OP ...',
        'OP: test, count, match_count, include, exclude, include_index, exclude_index, change, change_all, change_some',
      ],
    ],
    load: () => import('./rx.js'),
  },
  pattern: {
    operands: 'EXPR [FILE...]',
    count: [0, Infinity],
    summary: 'Match and rewrite lines with a pattern',
    options: ['file', 'include', 'stream', ...FILTER_OPTIONS],
    examples: [
      ['pattern "break(\',\'):out" people.csv', 'Print the first field of each line'],
      ['pattern -f tags.pattern --stream trc=trace.txt', 'Read the pattern from a file, and trace it'],
    ],
    load: () => import('./pattern.js'),
  },
  tape: {
    operands: 'PATH...',
    count: [1, Infinity],
    summary: 'Run regression tapes; folders are searched for *.tape',
    options: [
      'all-engines',
      'update',
      'reporter',
      'shard',
      'budget',
      'save-traces',
      'jobs',
      'encoding',
      ...ENGINE_OPTIONS,
    ],
    examples: [
      ['tape tapes/', 'Run every tape under tapes/'],
      ['tape --update new.tape', 'Fill in what the commands of new.tape print'],
    ],
    load: () => import('./tape.js'),
  },
  debug: {
    operands: '[TRACE]',
    count: [0, 1],
    summary: 'Debug a recorded trace or a fresh boot, forwards and backwards',
    options: ['engine', 'jit-threshold', 'no-assist', 'volume', 'mount', 'user', 'encoding'],
    examples: [
      ['debug run.trace', 'Replay what "mx645 run --trace run.trace ..." did; "help" lists the requests'],
      ['debug --mount .', 'Boot a machine; "run LINE" types a command at it'],
    ],
    load: () => import('./debug.js'),
  },
  pl1: {
    operands: 'FILE...',
    count: [1, Infinity],
    summary: 'Compile PL/I source files to object segments',
    options: ['output', 'include', 'list', 'encoding'],
    examples: [['pl1 -o bin hello.pl1', 'Write the object segment bin/hello']],
    load: async () => (await import('./translate.js')).translatorCommand('pl1'),
  },
  alm: {
    operands: 'FILE...',
    count: [1, Infinity],
    summary: 'Assemble ALM source files to object segments',
    options: ['output', 'include', 'list', 'encoding'],
    examples: [['alm --list greet.alm', 'Write the object segment greet and the listing greet.list']],
    load: async () => (await import('./translate.js')).translatorCommand('alm'),
  },
  bare: {
    operands: 'FILE',
    count: [1, 1],
    summary: 'Run processor cases on the bare machine',
    options: ENGINE_OPTIONS,
    examples: [['bare --engine interpreter cases.jsonl', 'Print the final state of each case, a JSON line each']],
    load: () => import('./bare.js'),
  },
};

/** A command with its operands as typed. */
export interface Call {
  command: Command;
  operands: string[];
  options: Options;
}

export function usage(name: string): string {
  return `mx645 ${name} [options] ${COMMANDS[name].operands}`.trimEnd();
}
