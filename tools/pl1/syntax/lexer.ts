// Cuts one source file into tokens.

import type { SourceFile } from '../../object/module.js';
import type { Diagnostics, Position } from '../diagnostics.js';

export interface Token extends Position {
  kind: 'name' | 'number' | 'characters' | 'bits' | 'symbol' | 'end';
  /** For a string, its value: one code unit for each character, or for each bit (0 or 1). */
  text: string;
}

const BLANKS = /[ \t\n\r\f\v\ufeff]+/y;
const NAME = /[A-Za-z][A-Za-z0-9_$]*/y;
/** Anything that looks like an arithmetic constant; the parser refuses all but integers. */
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[ef][+-]?\d+)?[A-Za-z0-9_]*/y;
const SYMBOL = /->|\*\*|\|\||[<>^]=|\^[<>]|[-+*/&|^<>=(),;:.%]/y;
const STRING_SUFFIX = /[A-Za-z0-9_]*/y;
const BITS_PER_DIGIT = new Map(Object.entries({ b: 1, b1: 1, b2: 2, b3: 3, b4: 4 }));
const LONGEST_NAME = 256;
/** How Multics spells what other dialects write with these characters. */
const HINTS = new Map(
  Object.entries({
    "'": 'a string stands between double quotes',
    '!': 'write | for "or" and ^ for "not"',
    '¬': 'write ^ for "not"',
    '~': 'write ^ for "not"',
    '[': 'subscripts stand between parentheses',
  }),
);

export function tokenize(source: SourceFile, diagnostics: Diagnostics): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let index = 0;
  let line = 1;
  let lineStart = 0;
  let strayLine = 0;

  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = index;
    return pattern.test(text) ? text.slice(index, pattern.lastIndex) : undefined;
  };
  const skipTo = (end: number): void => {
    for (; index < end; index++) {
      if (text[index] !== '\n') continue;
      line++;
      lineStart = index + 1;
    }
  };
  const here = (kind: Token['kind'], value: string): Token => ({
    kind,
    text: value,
    source,
    line,
    column: index - lineStart + 1,
  });
  const take = (kind: Token['kind'], pattern: RegExp): boolean => {
    const found = match(pattern);
    if (found === undefined) return false;
    const token = here(kind, found);
    if (found.length > LONGEST_NAME) diagnostics.error(`a ${kind} has at most ${LONGEST_NAME} characters`, token);
    tokens.push(token);
    index += found.length;
    return true;
  };
  const skipComment = (): void => {
    const close = text.indexOf('*/', index + 2);
    if (close < 0) diagnostics.error('this comment has no end', here('end', ''));
    skipTo(close < 0 ? text.length : close + 2);
  };
  const takeString = (): void => {
    const start = here('characters', '');
    let close = text.indexOf('"', index + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0) diagnostics.error('this string has no closing quote', start);
    const body = text.slice(index + 1, close < 0 ? index + 1 : close).replaceAll('""', '"');
    skipTo(close < 0 ? text.length : close + 1);
    const suffix = match(STRING_SUFFIX) ?? '';
    index += suffix.length;
    tokens.push(suffix ? bitString(start, body, suffix, diagnostics) : { ...start, text: asBytes(body) });
  };
  /** Only the first of a line is reported, so that a file of some other kind does not fill the screen. */
  const skipStray = (): void => {
    const character = String.fromCodePoint(text.codePointAt(index) ?? 0);
    const hint = HINTS.has(character) ? `: ${HINTS.get(character)}` : '';
    const message = `the character ${JSON.stringify(character)} has no meaning here${hint}`;
    if (line !== strayLine) diagnostics.error(message, here('symbol', character));
    strayLine = line;
    index += character.length;
  };

  while (index < text.length) {
    const blanks = match(BLANKS);
    if (blanks) skipTo(index + blanks.length);
    else if (text.startsWith('/*', index)) skipComment();
    else if (text[index] === '"') takeString();
    else if (!take('name', NAME) && !take('number', NUMBER) && !take('symbol', SYMBOL)) skipStray();
  }
  tokens.push(here('end', ''));
  return tokens;
}

function bitString(start: Token, digits: string, suffix: string, diagnostics: Diagnostics): Token {
  const width = BITS_PER_DIGIT.get(suffix);
  if (width === undefined) {
    diagnostics.error(`a string can be followed by b, b1, b2, b3 or b4, but not by ${suffix}`, start);
    return start;
  }
  let text = '';
  for (const digit of digits) {
    const value = Number.parseInt(digit, 2 ** width);
    if (Number.isNaN(value)) diagnostics.error(`${JSON.stringify(digit)} is not a digit of base ${2 ** width}`, start);
    for (let shift = width - 1; shift >= 0; shift--) text += String.fromCharCode((value >> shift) & 1);
  }
  return { ...start, kind: 'bits', text };
}

/** Guest text is UTF-8, a byte to a character. U+DC80 to U+DCFF stand for bytes that were not UTF-8. */
function asBytes(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, (character) => {
    const code = character.charCodeAt(0);
    const isRawByte = code >= 0xdc80 && code <= 0xdcff;
    return String.fromCharCode(...(isRawByte ? [code & 0xff] : new TextEncoder().encode(character)));
  });
}
