// The requests that show the machine itself: registers, words, code and segments.

import { UserError } from '../../host/errors.js';
import { octal, SEGMENT_WORDS, signExtend, wordsToCharacters } from '../../object/words.js';
import type { CodeWord, Place } from '../api.js';
import { nameRegisters } from '../changes.js';
import { addWords, formatPlace, samePlace } from '../guest-memory.js';
import { formatCharacters } from '../values.js';
import type { Conversation } from './conversation.js';
import { formatCodeWord } from './frames.js';
import { parseCount, type Request } from './request.js';
import { tabulate } from './screen.js';

const WORDS_IN_A_LINE = 4;
const WORDS_IN_A_STRING = 16;

function showRegisters({ core, screen }: Conversation, operands: string): void {
  const registers = core.registers();
  const notes = new Map([
    ['a', `${signExtend(registers.a, 36)}`],
    ['q', `${signExtend(registers.q, 36)}`],
    ...registers.x.map((value, index) => [`x${index}`, `${value}`] as const),
    ...registers.pr.map(({ ring }, index) => [`pr${index}`, `ring ${ring}`] as const),
    ['ic', core.backtrace(1)[0].name],
  ]);
  const all = [...nameRegisters(registers), { name: 'ic', value: formatPlace(registers.ic) }];
  const wanted = operands.split(/[\s$]+/).filter((name) => name !== '');
  const unknown = wanted.find((name) => !all.some((register) => register.name === name));
  if (unknown) throw new UserError(`No register "${unknown}".`);
  const shown = all.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
  screen.say(shown.map(({ name, value }) => `${name.padEnd(12)} ${value.padEnd(14)} ${notes.get(name) ?? ''}`));
  screen.say(`instructions ${core.instructions}`);
}

/** ADDRESS, with a count after a blank or after `,+`. */
function splitCount(operands: string): [address: string, count: number | undefined] {
  const [, address, count] = /^(.*[\w)])(?:\s+|\s*,\s*\+?)(\d+)$/.exec(operands) ?? [];
  return address === undefined ? [operands, undefined] : [address, Math.min(parseCount(count), SEGMENT_WORDS)];
}

function examine(conversation: Conversation, operands: string, given: string): void {
  const { core, screen, frame, examined } = conversation;
  const [address, trailingCount] = splitCount(operands);
  if (address === '' && !examined) throw new UserError('An address is needed: SEGNO|OFFSET, a pointer or a variable.');
  const modifier = address === '' && given === '' ? (examined?.modifier ?? '') : given;
  // gdb's size letters are taken and ignored: there are only words.
  const [, digits, format] = /^(\d*)[bhwg]?([ocdxis]?)[bhwg]?$/.exec(modifier) ?? [];
  if (digits === undefined) throw new UserError(`No format /${modifier}: after the count comes o, d, x, c, s or i.`);
  const start = address === '' && examined ? examined.place : core.locate(address, frame);
  const usual = format === 'i' ? 1 : format === 's' ? WORDS_IN_A_STRING : WORDS_IN_A_LINE;
  const count = trailingCount ?? Math.min(parseCount(digits, usual), SEGMENT_WORDS);
  if (core.word(start) === undefined) throw new UserError(`${formatPlace(start)} is not in memory.`);

  if (format === 'i') {
    const code = core.disassemble(start, count);
    showCode(conversation, code);
    conversation.examined = { place: addWords(start, code.length), modifier };
    return;
  }
  const words = Array.from({ length: count }, (_, index) => core.word(addWords(start, index))).filter(
    (word) => word !== undefined,
  );
  const perLine = format === 's' ? WORDS_IN_A_STRING : WORDS_IN_A_LINE;
  for (let index = 0; index < words.length; index += perLine) {
    screen.say(formatWords(addWords(start, index), words.slice(index, index + perLine), format));
  }
  if (words.length < count) throw new UserError(`${formatPlace(addWords(start, words.length))} is not in memory.`);
  conversation.examined = { place: addWords(start, count), modifier };
}

function formatWords(place: Place, words: number[], format: string): string {
  const characters = [...wordsToCharacters(words)];
  const heading = formatPlace(place).padEnd(10);
  if (format === 's') return `${heading} ${formatCharacters(characters, characters.length)}`;
  const number = (word: number): string =>
    format === 'd'
      ? `${signExtend(word, 36)}`.padStart(12)
      : format === 'x'
        ? word.toString(16).padStart(9, '0')
        : octal(word, 12);
  const text = characters.map((code) => (code >= 0o40 && code < 0o177 ? String.fromCharCode(code) : '.')).join('');
  return `${heading} ${words
    .map(number)
    .join(' ')
    .padEnd(13 * WORDS_IN_A_LINE)} |${text}|`;
}

function disassemble(conversation: Conversation, operands: string): void {
  const { core, frame } = conversation;
  const [, from, to] = /^([^(]+?)\s*,\s*(\d+\|\d+)$/.exec(operands) ?? [];
  const [address, count] = to === undefined ? splitCount(operands) : [from, undefined];
  const start = core.locate(address, frame);
  const end = to === undefined ? undefined : core.locate(to, frame).offset;
  const code = core.disassemble(start, end === undefined ? count : end - start.offset);
  showCode(
    conversation,
    code.filter(({ place }) => end === undefined || place.offset < end),
  );
}

function showCode({ core, screen, frame }: Conversation, code: CodeWord[]): void {
  const { place: here } = core.backtrace(frame + 1)[frame];
  for (const word of code) {
    const { source, label, place } = word;
    if (source) screen.say(`${source.file}:${source.line}: ${source.text.trim()}`);
    if (label) screen.say(`${label}:`);
    screen.say(`${samePlace(place, here) ? '=>' : '  '} ${formatCodeWord(word)}`);
  }
}

export const MACHINE_REQUESTS: Request[] = [
  {
    names: ['registers'],
    operands: '[NAME...]',
    summary: 'Show the registers, and the instruction count',
    run: showRegisters,
  },
  {
    names: ['examine', 'x'],
    operands: '[/NF] ADDRESS [N]',
    summary: 'Show N words in octal and characters; F is d, x, s or i',
    completes: 'variables',
    repeats: 'onwards',
    run: examine,
  },
  {
    names: ['disassemble', 'disas'],
    operands: '[LOCATION [N]]',
    summary: 'Show the code of a procedure, or N instructions',
    completes: 'locations',
    run: disassemble,
  },
  {
    names: ['segments'],
    operands: '[TEXT]',
    summary: 'List the segments in memory, or those whose names hold TEXT',
    run({ core, screen }, text) {
      const rows = core
        .segments()
        .filter(({ name }) => name.includes(text))
        .map(({ number, words, mode, brackets, name }) => [octal(number), `${words}`, mode, brackets.join(), name]);
      screen.say(tabulate([['segno', 'words', 'mode', 'rings', 'name'], ...rows], 'rrlll'));
    },
  },
];
