// The text of a tape: parsing it into steps, and writing its lines. docs/tapes.md gives the format.

import { UserError } from '../host/errors.js';
import { splitLines } from '../host/text/decode.js';

/** The time at which a tape's clock stands. */
export const TAPE_CLOCK = new Date('1973-01-11T12:00:00Z');

/** `line` counts the tape's lines from 1. */
export type Expectation =
  | { kind: 'exact'; line: number; text: string }
  | { kind: 'match'; line: number; pattern: RegExp }
  | { kind: 'skip'; line: number };

export type Action =
  { kind: 'boot' } | { kind: 'type'; text: string } | { kind: 'deposit'; path: string; lines: string[] };

/** Something done to the machine, and what it should print before it next waits. */
export interface Step {
  action: Action;
  /** The action's first and last lines; 0 for the boot. */
  line: number;
  lastLine: number;
  expected: Expectation[];
}

export interface Tape {
  lines: string[];
  /** The first is the boot. */
  steps: Step[];
}

export class MalformedTape extends UserError {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Throws a MalformedTape. */
export function parseTape(text: string): Tape {
  const lines = splitLines(text);
  const steps: Step[] = [{ action: { kind: 'boot' }, line: 0, lastLine: 0, expected: [] }];
  lines.forEach((source, index) => {
    parseLine(source, index + 1, steps);
  });
  return { lines, steps };
}

function parseLine(source: string, line: number, steps: Step[]): void {
  if (source.startsWith('#') || source.trim() === '') return;
  const step = steps[steps.length - 1];
  const text = source.slice(2);
  const begin = (action: Action): number => steps.push({ action, line, lastLine: line, expected: [] });
  switch (source.trimEnd() === '...' ? '...' : source.slice(0, 2).padEnd(2)) {
    case '! ':
      begin({ kind: 'type', text });
      break;
    case '| ':
      step.expected.push({ kind: 'exact', line, text });
      break;
    case '~ ':
      step.expected.push({ kind: 'match', line, pattern: parsePattern(text, line) });
      break;
    case '...':
      step.expected.push({ kind: 'skip', line });
      break;
    case '+ ':
      if (text.trim() === '') throw new MalformedTape(line, 'a + line needs a pathname');
      begin({ kind: 'deposit', path: text.trim(), lines: [] });
      break;
    case ': ':
      if (step.action.kind !== 'deposit' || step.expected.length > 0) {
        throw new MalformedTape(line, 'a : line must follow a + line or another : line');
      }
      step.action.lines.push(text);
      step.lastLine = line;
      break;
    default:
      throw new MalformedTape(line, 'a line must be ..., or start with # or with one of ! | ~ + : and a blank');
  }
}

function parsePattern(source: string, line: number): RegExp {
  try {
    return new RegExp(source, 'i');
  } catch (error) {
    throw new MalformedTape(line, (error as SyntaxError).message);
  }
}

export function typedLine(text: string): string {
  return text === '' ? '!' : `! ${text}`;
}

/** Control characters other than tab, and bytes that are not UTF-8: an editor or a reader of tapes may change them. */
const FRAGILE = /[^\P{Cc}\t]|\p{Cs}/gu;

/** The line of a tape that expects this printed line. */
export function expectingLine(text: string): string {
  if (text.search(FRAGILE) < 0) return text === '' ? '|' : `| ${text}`;
  return `~ ^${escapeFragile(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))}$`;
}

export function escapeFragile(text: string): string {
  return text.replace(FRAGILE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
