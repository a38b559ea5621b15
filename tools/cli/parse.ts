// Turns the words of a call into a command, its operands and its options.
//
// This uses yargs's parser alone. The rest of yargs takes longer to load than the machine does to boot, so it is
// left to help.ts.

import parseWords from 'yargs-parser';
import { UserError } from '../host/errors.js';
import { type Call, COMMANDS, type Command, DEFAULT_COMMAND, usage } from './commands.js';
import { type Declaration, GENERAL_OPTIONS, OPTIONS, type OptionName, type Options } from './options.js';
import { suggest } from './suggest.js';

/** Any other word that starts with a hyphen, such as `->` or `-\&-`, is an operand. */
const LOOKS_LIKE_OPTION = /^--?[a-z][a-z-]*(=|$)/i;
const ATTACHED_VALUE = /^(-[Ifjo])([^=\s].*)$/s;
/** Hides an operand's hyphen from the parser. No real argument can hold this character. */
const SHIELD = '\0';

/** Answers nothing when the call only asked for information, which has been printed. */
export async function parseCall(words: string[]): Promise<Call | undefined> {
  if (words[0] === 'completion') return (await loadHelp()).printCompletionScript(words.slice(1));
  if (words[0] === '--get-yargs-completions') return (await loadHelp()).printCompletions(words.slice(1));

  const { argv, error } = parseWords.detailed(prepare(words), parserOptions());
  const { _: loose, '--': quoted = [], help, version, ...options } = argv;
  const [name, ...operands] = loose.map((word) => unshield(String(word)));
  if (version) return (await loadHelp()).printVersion();
  if (help || name === 'help') {
    const subject = name === 'help' ? operands[0] : name;
    return (await loadHelp()).printHelp(subject, commandNamed(subject ?? DEFAULT_COMMAND));
  }
  if (error) throw new UserError(error.message);

  if (name !== undefined && LOOKS_LIKE_OPTION.test(name)) throw unknownOption(name, DEFAULT_COMMAND);
  const commandName = name ?? DEFAULT_COMMAND;
  const command = commandNamed(commandName);
  const stray = operands.find((word) => LOOKS_LIKE_OPTION.test(word));
  if (stray) throw unknownOption(stray, commandName);
  operands.push(...quoted.map(String));
  const [least, most] = command.count;
  if (operands.length < least || operands.length > most) throw new UserError(`usage: ${usage(commandName)}`);
  const foreign = Object.keys(options).find((option) => !command.options.includes(option as OptionName));
  if (foreign) throw unknownOption(asTyped(foreign as OptionName, words), commandName);
  return { command, operands, options: checkOptions(options) };
}

/** Parts `-Idir` into two words, and shields each word before `--` that has a hyphen but is no option. */
function prepare(words: string[]): string[] {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const prepared = words.slice(0, end).flatMap((word) => ATTACHED_VALUE.exec(word)?.slice(1) ?? [word]);
  const shield = (word: string): string =>
    word.startsWith('-') && !LOOKS_LIKE_OPTION.test(word) ? SHIELD + word : word;
  return [...prepared.map(shield), ...words.slice(end)];
}

function unshield<Value>(value: Value): Value | string {
  return typeof value === 'string' ? value.replace(SHIELD, '') : value;
}

function loadHelp(): Promise<typeof import('./help.js')> {
  return import('./help.js');
}

function parserOptions(): parseWords.Options {
  const declarations = Object.entries<Declaration>(OPTIONS);
  const named = (test: (declaration: Declaration) => boolean | undefined): string[] =>
    declarations.filter(([, declaration]) => test(declaration)).map(([name]) => name);
  return {
    boolean: named(({ type }) => type === 'boolean'),
    number: named(({ type }) => type === 'number'),
    array: named(({ array }) => array),
    alias: Object.fromEntries(declarations.map(([name, { alias = [] }]) => [name, [alias].flat()])),
    // Without a count, a flag would take an operand `true` that follows it.
    narg: Object.fromEntries(declarations.map(([name, { type }]) => [name, type === 'boolean' ? 0 : 1])),
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
      'strip-aliased': true,
      'unknown-options-as-args': true,
    },
  };
}

function checkOptions(given: Record<string, unknown>): Options {
  const options: Record<string, unknown> = {};
  for (const [name, values] of Object.entries(given)) {
    const { type, array, choices }: Declaration = OPTIONS[name as OptionName];
    const all = [values].flat().map(unshield);
    const value = array ? all : all.at(-1);
    if (all.includes('') && name !== 'escape') throw new UserError(`--${name} needs a value`);
    if (type === 'number' && !(Number.isSafeInteger(value) && Number(value) >= 0)) {
      throw new UserError(`--${name} needs a whole number that is not negative`);
    }
    if (choices && !choices.includes(String(value))) {
      const hint = suggest(String(value), choices.map(String)) ?? `The choices are ${choices.join(', ')}.`;
      throw new UserError(`unknown value ${value} for --${name}. ${hint}`);
    }
    options[name] = value;
  }
  return options;
}

/** `-foo` is the option `-f` to the parser. */
function asTyped(name: OptionName, words: string[]): string {
  const { alias }: Declaration = OPTIONS[name];
  return words.find((word) => alias !== undefined && word.startsWith(`-${alias}`)) ?? `--${name}`;
}

function commandNamed(name: string): Command {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name];
  const hint = suggest(name, Object.keys(COMMANDS)) ?? 'mx645 --help lists the commands.';
  throw new UserError(`unknown command ${name}. ${hint}`);
}

function unknownOption(word: string, commandName: string): UserError {
  const [option] = word.split('=');
  const own = [...COMMANDS[commandName].options, ...GENERAL_OPTIONS].map((name) => `--${name}`);
  const advice =
    COMMANDS[commandName].count[1] === 0
      ? 'mx645 --help lists the options.'
      : 'An operand that looks like an option goes after --.';
  const hint = suggest(option, own) ?? advice;
  return new UserError(`unknown option ${option} for ${commandName}. ${hint}`);
}
