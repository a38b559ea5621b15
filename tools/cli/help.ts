// --help, --version and shell completion, which yargs makes from the tables of commands and options.

import yargs, { type Argv } from 'yargs';
import manifest from '../../package.json' with { type: 'json' };
import { writeOutput } from '../host/stdio.js';
import { COMMANDS, type Command, DEFAULT_COMMAND, usage } from './commands.js';
import { type Declaration, GENERAL_OPTIONS, OPTIONS, type OptionName } from './options.js';

const WIDEST_HELP = 110;
const COMPLETION_SUMMARY = 'Print a completion script for bash or zsh';
const ASKING = '--get-yargs-completions';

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

/** `mx645 completion`. */
export async function printCompletionScript(words: string[]): Promise<undefined> {
  if (words.length === 0) return printAnswer(withCommands(newParser()), ['completion']);
  const parser = newParser().usage(`mx645 completion\n\n${COMPLETION_SUMMARY}.`);
  parser.example('source <(mx645 completion)', 'Complete commands and options in this shell');
  writeOutput(`${await parser.getHelp()}\n`);
}

/** Answers the script, which asks with the words of the line so far. Where there is no answer it offers files. */
export async function printCompletions(line: string[]): Promise<undefined> {
  const [previous, current = ''] = line.slice(-2);
  const name = line.slice(0, -1).find((word) => Object.hasOwn(COMMANDS, word));
  const option: Declaration | undefined = OPTIONS[previous?.slice(2) as OptionName];
  if (current.startsWith('-') || option?.choices) {
    return printAnswer(withOptions(newParser().completion(), COMMANDS[name ?? DEFAULT_COMMAND]), [ASKING, ...line]);
  }
  const wantsValue = option !== undefined && option.type !== 'boolean';
  if (name === undefined && !wantsValue) return printAnswer(withCommands(newParser()), [ASKING, ...line]);
}

async function printAnswer(parser: Argv, words: string[]): Promise<undefined> {
  await parser.parseAsync(words, {}, (_error, _parsed, output) => writeOutput(`${output}\n`));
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
    parser.command(name, command.summary);
  }
  return parser.completion('completion', COMPLETION_SUMMARY);
}
