// --help, --version and shell completion, which yargs makes from the tables of commands and options.

import yargs, { type Argv } from 'yargs';
import manifest from '../../package.json' with { type: 'json' };
import { writeOutput } from '../host/stdio.js';
import { COMMANDS, type Command, usage } from './commands.js';
import { GENERAL_OPTIONS, OPTIONS } from './options.js';

const WIDEST_HELP = 110;

export function printVersion(): undefined {
  writeOutput(`${manifest.version}\n`);
}

/** Without a name it lists all the commands, and `command` is the default one. */
export async function printHelp(name: string | undefined, command: Command): Promise<undefined> {
  const parser = withOptions(newParser(), command);
  if (name === undefined) {
    withCommands(parser).usage(`mx645 [command] [options]\n\n${manifest.description}.`);
    parser.epilogue('mx645 COMMAND --help describes one command.');
  } else {
    parser.usage(`${usage(name)}\n\n${command.summary}.`);
  }
  const examples = name === undefined ? Object.values(COMMANDS).map((each) => each.examples[0]) : command.examples;
  for (const [call, effect] of examples) parser.example(`mx645 ${call}`, effect);
  writeOutput(`${await parser.getHelp()}\n`);
}

/** Prints the completion script, or the words that it asks for. */
export async function complete(words: string[]): Promise<undefined> {
  await withCommands(newParser()).parseAsync(words, {}, (_error, _parsed, output) => writeOutput(`${output}\n`));
}

function newParser(): Argv {
  return yargs()
    .scriptName('mx645')
    .locale('en')
    .parserConfiguration({ 'boolean-negation': false })
    .help(false)
    .version(false)
    .wrap(Math.min(process.stdout.columns || WIDEST_HELP, WIDEST_HELP));
}

function withOptions(parser: Argv, command: Command): Argv {
  for (const name of [...command.options, ...GENERAL_OPTIONS]) parser.option(name, OPTIONS[name]);
  return parser;
}

function withCommands(parser: Argv): Argv {
  for (const [name, command] of Object.entries(COMMANDS)) {
    parser.command(name, command.summary, (inner) => withOptions(inner, command));
  }
  return parser.completion('completion', 'Print a completion script for bash or zsh');
}
