// Frames, source lines and instructions as text.

import { octal } from '../../object/words.js';
import type { CodeWord, Debugger, Frame, SourceLine } from '../api.js';
import { formatPlace } from '../guest-memory.js';

const LONGEST_ARGUMENT = 40;

export const formatSourceLine = ({ line, text }: Omit<SourceLine, 'file'>): string => `${line}\t${text}`;

/** `name (arguments) at file:line`, after the place if that is inside a line. */
export function formatFrame(core: Debugger, frame: Frame, number: number): string {
  const { name, place, source, isAtLineStart, ring } = frame;
  const brief = (value: string): string =>
    value.startsWith('{') ? '...' : value.length > LONGEST_ARGUMENT ? `${value.slice(0, LONGEST_ARGUMENT)}...` : value;
  const given = core
    .variables('arguments', number)
    .map(({ name, value }) => `${name}=${brief(value.replace(/ <and \d+ blanks>$/, ''))}`);
  return [
    ...(isAtLineStart ? [] : [formatPlace(place), 'in']),
    name,
    ...(given.length > 0 ? [`(${given.join(', ')})`] : []),
    ...(source ? [`at ${source.file}:${source.line}`] : []),
    ...(ring === 4 ? [] : [`[ring ${ring}]`]),
  ].join(' ');
}

export const formatNumberedFrame = (core: Debugger, frame: Frame, number: number): string =>
  `${`#${number}`.padEnd(3)} ${formatFrame(core, frame, number)}`;

export function formatCodeWord({ place, word, text, comment }: CodeWord): string {
  return `${formatPlace(place).padEnd(10)} ${octal(word, 12)}  ${comment ? `${text.padEnd(28)} " ${comment}` : text}`;
}

/** The instruction that is next, unless the machine has gone where there is none. */
export function formatNextInstruction(core: Debugger): string[] {
  const { ic } = core.registers();
  const words = core.word(ic) === undefined ? [] : core.disassemble(ic, 1);
  return words.map((word, index) => `${index === 0 ? '=>' : '  '} ${formatCodeWord(word)}`);
}
