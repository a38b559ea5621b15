// The table of commands. A command's code is imported only when it is called, which keeps start-up short.

import { ENGINE_OPTIONS, type OptionName, type Options } from './options.js';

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

export function findCommand(name: string): Command | undefined {
  return Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
}

export function takesOperands({ count: [least, most] }: Command, operands: string[]): boolean {
  return operands.length >= least && operands.length <= most;
}
