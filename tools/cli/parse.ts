// Parses a call with yargs, and answers --help, --version and shell completion.
//
// Operands are not declared to yargs, which would read them again as numbers and options. They stay text.

import { closest, distance } from 'fastest-levenshtein';
import yargs, { type Argv, type Options as Declaration } from 'yargs';
import manifest from '../../package.json' with { type: 'json' };
import { UserError } from '../host/errors.js';
import { writeOutput } from '../host/stdio.js';
import { type Call, COMMANDS, type Command, DEFAULT_COMMAND, findCommand, takesOperands } from './commands.js';
import { OPTIONS, type OptionName, type Options } from './options.js';

/** Any other word that starts with a hyphen, such as `->` or `-\&-`, is an operand. */
const LOOKS_LIKE_OPTION = /^--?[a-z][a-z-]*(=|$)/i;
const WIDEST_HELP = 110;

/** Answers nothing when the call only asked for information, which has been printed. */
export async function parseCall(words: string[]): Promise<Call | undefined> {
  if (words[0] === '--get-yargs-completions' || words[0] === 'completion') return complete(words);

  const parsed = await withOptions(newParser(), Object.keys(OPTIONS) as OptionName[]).parseAsync(words);
  const { _: loose, '--': quoted = [], $0: _script, help, version, ...options } = parsed;
  const [name, ...operands] = loose.map(String);
  if (version) return print(manifest.version);
  if (name === 'help') return print(await helpText(operands[0]));
  if (help) return print(await helpText(name));

  if (name !== undefined && LOOKS_LIKE_OPTION.test(name)) throw unknownOption(name, DEFAULT_COMMAND);
  const commandName = name ?? DEFAULT_COMMAND;
  const command = commandNamed(commandName);
  const stray = operands.find((word) => LOOKS_LIKE_OPTION.test(word));
  if (stray) throw unknownOption(stray, commandName);
  operands.push(...(quoted as string[]));
  if (!takesOperands(command, operands)) throw new UserError(`usage: ${usage(commandName, command)}`);
  return { command, operands, options: checkOptions(options, commandName) };
}

function newParser(): Argv {
  return yargs()
    .scriptName('mx645')
    .locale('en')
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
      'strip-aliased': true,
      'unknown-options-as-args': true,
    })
    .help(false)
    .version(false)
    .option('help', { type: 'boolean', alias: 'h', nargs: 0, describe: 'Show this help' })
    .option('version', { type: 'boolean', nargs: 0, describe: 'Show the version' })
    .wrap(Math.min(process.stdout.columns || WIDEST_HELP, WIDEST_HELP))
    .exitProcess(false)
    .fail((message, error) => {
      throw new UserError((message ?? error.message).replace(/\s+/g, ' '));
    });
}

function withOptions(parser: Argv, names: OptionName[]): Argv {
  for (const name of names) {
    const declaration: Declaration = OPTIONS[name];
    // Without a count, a flag would take an operand `true` that follows it.
    parser.option(name, { ...declaration, nargs: declaration.type === 'boolean' ? 0 : 1 });
  }
  return parser;
}

function withCommands(parser: Argv): Argv {
  for (const [name, command] of Object.entries(COMMANDS)) {
    parser.command(name, command.summary, (inner) => withOptions(inner, command.options));
  }
  return parser.completion('completion', 'Print a completion script for bash or zsh');
}

function checkOptions(given: Record<string, unknown>, commandName: string): Options {
  const options: Record<string, unknown> = {};
  for (const [name, values] of Object.entries(given)) {
    if (!COMMANDS[commandName].options.includes(name as OptionName)) throw unknownOption(`--${name}`, commandName);
    const declaration: Declaration = OPTIONS[name as OptionName];
    const value = Array.isArray(values) && !declaration.array ? values.at(-1) : values;
    if (declaration.type === 'number' && !(Number.isSafeInteger(value) && value >= 0)) {
      throw new UserError(`--${name} needs a whole number that is not negative`);
    }
    if (value === '') throw new UserError(`--${name} needs a value`);
    options[name] = value;
  }
  return options;
}

function commandNamed(name: string): Command {
  const command = findCommand(name);
  if (command) return command;
  const hint = suggestion(name, Object.keys(COMMANDS)) ?? 'mx645 --help lists the commands.';
  throw new UserError(`unknown command ${name}. ${hint}`);
}

function unknownOption(word: string, commandName: string): UserError {
  const [option] = word.split('=');
  const known = [...COMMANDS[commandName].options, 'help', 'version'].map((name) => `--${name}`);
  const hint = suggestion(option, known) ?? 'An operand that looks like an option goes after --.';
  return new UserError(`unknown option ${option} for ${commandName}. ${hint}`);
}

function suggestion(word: string, known: string[]): string | undefined {
  const completed = word.length > 3 ? known.find((name) => name.startsWith(word)) : undefined;
  const nearest = closest(word.toLowerCase(), known);
  const guess = completed ?? (distance(word.toLowerCase(), nearest) <= 2 ? nearest : undefined);
  return guess && `Did you mean ${guess}?`;
}

function usage(name: string, command: Command): string {
  return `mx645 ${name} [options] ${command.operands}`.trimEnd();
}

function helpText(name: string | undefined): Promise<string> {
  const parser = newParser();
  const command = commandNamed(name ?? DEFAULT_COMMAND);
  withOptions(parser, command.options);
  if (name === undefined) {
    withCommands(parser.usage(`mx645 [command] [options]\n\n${manifest.description}.`));
    parser.epilogue('mx645 COMMAND --help describes one command.');
  } else {
    parser.usage(`${usage(name, command)}\n\n${command.summary}.`);
  }
  const examples = name === undefined ? Object.values(COMMANDS).map((each) => each.examples[0]) : command.examples;
  for (const [call, effect] of examples) parser.example(`mx645 ${call}`, effect);
  return parser.getHelp();
}

async function complete(words: string[]): Promise<undefined> {
  const parser = withCommands(newParser()).parserConfiguration({ 'boolean-negation': false });
  await parser.parseAsync(words, {}, (_error, _parsed, output) => print(output));
  return undefined;
}

function print(text: string): undefined {
  writeOutput(`${text}\n`);
  return undefined;
}
