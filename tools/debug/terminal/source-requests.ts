// The requests that show frames, source and variables.

import { UserError } from '../../host/errors.js';
import type { Format, NamedValue } from '../api.js';
import { orReason } from '../values.js';
import type { Conversation } from './conversation.js';
import { formatNumberedFrame, formatSourceLine } from './frames.js';
import { parseCount, type Request } from './request.js';

const LIST_LINES = 10;

function parseFormat(modifier: string): Format | undefined {
  if (!/^[doxtc]?$/.test(modifier)) throw new UserError(`No format /${modifier}: there are /d, /o, /x, /t and /c.`);
  return (modifier || undefined) as Format | undefined;
}

const formatNamed = ({ name, value }: NamedValue): string => `${name} = ${value}`;

export function showLocals({ core, screen, frame }: Conversation): void {
  const locals = core.variables('locals', frame);
  screen.say(locals.length > 0 ? locals.map(formatNamed) : 'No locals.');
}

export function showArguments({ core, screen, frame }: Conversation): void {
  const given = core.variables('arguments', frame);
  screen.say(given.length > 0 ? given.map(formatNamed) : 'No arguments.');
}

/** Those whose variables are out of scope are passed over. */
export function showDisplays({ core, screen, frame, displays }: Conversation): void {
  for (const [number, { expression, format }] of displays) {
    const value = orReason(() => core.evaluate(expression, frame, format));
    if (!value.startsWith('<No symbol')) screen.say(`${number}: ${expression} = ${value}`);
  }
}

function backtrace({ core, screen }: Conversation, operands: string): void {
  const isFull = /\bfull\b/.test(operands);
  const text = operands.replace(/-?full/, '').trim();
  const count = parseCount(text.replace(/^-/, ''), Number.POSITIVE_INFINITY);
  const frames = core.backtrace();
  const first = text.startsWith('-') ? Math.max(0, frames.length - count) : 0;
  for (const [index, frame] of frames.slice(first, first + count).entries()) {
    const number = first + index;
    if (frame.fault) screen.say(`    <${frame.fault === 'quit' ? 'QUIT' : `fault ${frame.fault}`}>`);
    screen.say(formatNumberedFrame(core, frame, number));
    if (isFull) screen.say(core.variables('locals', number).map((local) => `        ${formatNamed(local)}`));
  }
  if (first + count < frames.length) screen.say(`(${frames.length - count} more frames follow.)`);
}

function selectFrame(conversation: Conversation, number: number): void {
  const { core, screen } = conversation;
  const frame = core.backtrace(number + 1)[number];
  if (!frame) throw new UserError(`No frame ${number}.`);
  conversation.frame = number;
  conversation.listed = undefined;
  screen.say([formatNumberedFrame(core, frame, number), ...(frame.source ? [formatSourceLine(frame.source)] : [])]);
}

function list(conversation: Conversation, operands: string): void {
  const { core, screen, frame, listed } = conversation;
  const [from, to] = operands.split(/\s*,\s*/);
  const goesOn = listed && (from === '' || from === '-') && to === undefined;
  const location = goesOn
    ? `${listed.file}:1`
    : listed && /^\d+$/.test(from)
      ? `${listed.file}:${from}`
      : from.replace(/^[-.]$/, '');
  const { file, line, lines } = core.source(location, frame);
  let first = to === undefined ? Math.max(1, line - LIST_LINES / 2) : line;
  let last = to ? parseCount(to.replace(/^.*:/, '')) : first + LIST_LINES - 1;
  if (goesOn && from === '') [first, last] = [listed.last + 1, listed.last + LIST_LINES];
  if (goesOn && from === '-') [first, last] = [Math.max(1, listed.first - LIST_LINES), listed.first - 1];
  if (last < 1) throw new UserError(`Already at the start of ${file}.`);
  if (first > lines.length)
    throw new UserError(`Line ${goesOn ? first : line} is out of range: ${file} has ${lines.length} lines.`);
  first = Math.max(1, first);
  screen.say(lines.slice(first - 1, last).map((text, index) => formatSourceLine({ line: first + index, text })));
  conversation.listed = { file, first, last: Math.min(last, lines.length) };
}

export const SOURCE_REQUESTS: Request[] = [
  {
    names: ['backtrace', 'bt', 'where'],
    operands: '[full] [N|-N]',
    summary: 'Show the calls in progress: all, the innermost N or the outermost',
    run: backtrace,
  },
  {
    names: ['frame', 'f'],
    operands: '[N]',
    summary: 'Select a frame, or show the one that is selected',
    run: (conversation, number) => selectFrame(conversation, parseCount(number, conversation.frame)),
  },
  {
    names: ['up'],
    operands: '[N]',
    summary: 'Select the caller',
    repeats: 'same',
    run(conversation, count) {
      const outermost = conversation.core.backtrace().length - 1;
      if (conversation.frame === outermost) throw new UserError('The outermost frame is selected; you cannot go up.');
      selectFrame(conversation, Math.min(outermost, conversation.frame + parseCount(count, 1)));
    },
  },
  {
    names: ['down'],
    operands: '[N]',
    summary: 'Select the frame that it called',
    repeats: 'same',
    run(conversation, count) {
      if (conversation.frame === 0) throw new UserError('The innermost frame is selected; you cannot go down.');
      selectFrame(conversation, Math.max(0, conversation.frame - parseCount(count, 1)));
    },
  },
  {
    names: ['list', 'l'],
    operands: '[LOCATION[,LINE]|-]',
    summary: 'Show the source around a location, or the next or previous lines',
    completes: 'locations',
    repeats: 'onwards',
    run: list,
  },
  {
    names: ['print', 'p'],
    operands: '[/F] EXPRESSION',
    summary: 'Show a PL/I variable or expression; F is d, o, x, t or c',
    completes: 'variables',
    run: ({ core, screen, frame }, expression, modifier) =>
      screen.say(`${expression} = ${core.evaluate(expression, frame, parseFormat(modifier))}`),
  },
  {
    names: ['whatis', 'ptype'],
    operands: 'VARIABLE',
    summary: 'Show its attributes',
    completes: 'variables',
    run: ({ core, screen, frame }, expression) => screen.say(`${expression} ${core.describe(expression, frame)}`),
  },
  {
    names: ['display'],
    operands: '[/F] EXPRESSION',
    summary: 'Print it at every stop',
    completes: 'variables',
    run(conversation, expression, modifier) {
      const { core, screen, frame, displays } = conversation;
      if (expression === '') return showDisplays(conversation);
      const format = parseFormat(modifier);
      const value = core.evaluate(expression, frame, format);
      displays.set(++conversation.displayCount, { expression, format });
      screen.say(`${conversation.displayCount}: ${expression} = ${value}`);
    },
  },
  {
    names: ['undisplay'],
    operands: '[NUMBER]',
    summary: 'Stop printing it, or any of them',
    run({ displays }, number) {
      if (number === '') displays.clear();
      else if (!displays.delete(parseCount(number))) throw new UserError(`No display number ${number}.`);
    },
  },
];
