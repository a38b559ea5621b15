/**
 * The built-in functions that the assist knows. A call of any other hands its record back to guest code.
 *
 * Those that everyday patterns call for each record are written into the matcher. The others are JavaScript.
 */

import { i32 } from '../../../wasm/code.js';
import {
  characterAt,
  endOf,
  find,
  type Shift,
  scanPastMembers,
  scanToMember,
  standsAt,
  type Text,
  TO_UPPER_CASE,
  textAt,
} from '../kernel/scans.js';
import { appendAtColumn, duplicate, part, substr, translated, trimmed } from '../kernel/texts.js';
import { countWords, spaced, subword, word, wordindex } from '../kernel/words.js';
import { all, greatest, type HostFunction, type Integer, least, type Writer } from '../kernel/writer.js';
import * as conversions from '../run/conversions.js';
import { exactly } from '../run/numbers.js';
import { flushFunction } from '../run/output.js';
import * as strings from '../run/strings.js';
import * as words from '../run/words.js';
import { BLANK, OPTION, upperCase } from '../run/workspace.js';
import { CELL } from '../scratch.js';
import type { ExpressionCode } from './expressions.js';
import { asNumber, asText, NULL_TEXT, numberOf, resultOf, type Value } from './values.js';

const { add, sub } = i32;

/** A Text for the letter S; an Integer for the others, which is a code for C and O. */
type Argument = Text | Integer | undefined;

interface BuiltIn {
  /** As in the guest's function_row. */
  readonly signature: string;
  readonly write: (expressions: ExpressionCode, ...given: never[]) => Value;
}

/** More would be slower than a table. */
const MOST_SHIFTS = 8;

function text(signature: string, write: (w: Writer, ...given: never[]) => Text): BuiltIn {
  return { signature, write: ({ w }, ...given) => write(w, ...given) };
}

function number(signature: string, write: (w: Writer, ...given: never[]) => Integer): BuiltIn {
  return { signature, write: ({ w }, ...given) => numberOf(w, write(w, ...given)) };
}

/** The function gets an index and a length for each string. */
function callHost(w: Writer, signature: string, host: HostFunction, given: Argument[]): Integer {
  const operands = given.flatMap((argument, i) => {
    if (signature[i].toUpperCase() !== 'S') return [argument as Integer | undefined];
    return [(argument as Text | undefined)?.at, (argument as Text | undefined)?.length];
  });
  return w.callHost(host, ...operands);
}

function hostText(signature: string, host: HostFunction): BuiltIn {
  return text(signature, (w, ...given: Argument[]) => resultOf(w, 'text', callHost(w, signature, host, given)));
}

function hostNumber(signature: string, host: HostFunction): BuiltIn {
  return number(signature, (w, ...given: Argument[]) => callHost(w, signature, host, given));
}

function center(w: Writer, source: Text, count: Integer, pad?: Integer): Text {
  return part(w, source, i32.divS(sub(source.length, count), 2), count, pad);
}

function isOneOf(code: Integer, ...choices: number[]): Integer {
  return choices.map((choice) => i32.eq(code, choice)).reduce(i32.or);
}

function strip(w: Writer, source: Text, ends: Integer = OPTION.B, pad: Integer = BLANK): Text {
  w.require(isOneOf(ends, OPTION.B, OPTION.L, OPTION.T));
  return trimmed(w, source, pad, i32.ne(ends, OPTION.T), i32.ne(ends, OPTION.L));
}

/** Where a search from a position, counted from 1, begins. */
function searchStart(w: Writer, source: Text, start: Integer = 1): Integer {
  return w.let(add(source.at, least(sub(start, 1), source.length)));
}

function pos(w: Writer, needle: Text, source: Text, start?: Integer): Integer {
  const found = find(w, searchStart(w, source, start), w.let(endOf(source)), needle);
  return i32.select(all(i32.geS(found, 0), i32.ne(needle.length, 0)), add(sub(found, source.at), 1), 0);
}

function verify(w: Writer, source: Text, list: Text, option: Integer = OPTION.N, start?: Integer): Integer {
  w.require(isOneOf(option, OPTION.N, OPTION.M));
  const [found, end] = [w.let(searchStart(w, source, start)), w.let(endOf(source))];
  w.either(
    i32.eq(option, OPTION.N),
    () => found.set(scanPastMembers(w, found, end, list)),
    () => found.set(scanToMember(w, found, end, list)),
  );
  return i32.select(i32.ltS(found, end), add(sub(found, source.at), 1), 0);
}

/** A translation by literal tables, as runs of codes that move alike. */
function shiftsOf(images: Uint16Array, originals: Uint16Array, pad: number): Shift[] {
  const shifts: { first: number; count: number; by: number }[] = [];
  for (const code of [...new Set(originals)].sort((one, other) => one - other)) {
    const by = (images[originals.indexOf(code)] ?? pad) - code;
    const last = shifts.at(-1);
    if (last?.by === by && last.first + last.count === code) last.count++;
    else if (by !== 0) shifts.push({ first: code, count: 1, by });
  }
  return shifts;
}

function translate(w: Writer, source: Text, images?: Text, originals?: Text, pad: Integer = BLANK): Text {
  if (images === undefined && originals === undefined) return translated(w, source, TO_UPPER_CASE);
  const { literal } = images ?? NULL_TEXT;
  const shifts = literal && originals?.literal && typeof pad === 'number' && shiftsOf(literal, originals.literal, pad);
  if (shifts && shifts.length <= MOST_SHIFTS) return translated(w, source, shifts);
  return resultOf(w, 'text', callHost(w, 'Sssc', strings.translate, [source, images, originals, pad]));
}

function extreme(choose: (one: Integer, other: Integer) => Integer): BuiltIn {
  return number('I+', (w, ...numbers: Integer[]) => numbers.reduce((best, next) => w.fix(choose(best, next))));
}

const BUILT_INS: Record<string, BuiltIn> = {
  ABBREV: number('SSn', (w, full: Text, short: Text, minimum: Integer = 0) =>
    all(i32.geS(short.length, minimum), standsAt(w, full.at, full.length, short)),
  ),
  ABS: hostNumber('I', (_, integer) => exactly(Math.abs(integer))),
  B2C: hostText('S', conversions.b2c),
  BITAND: hostText('Ssc', strings.bitand),
  BITOR: hostText('Ssc', strings.bitor),
  BITXOR: hostText('Ssc', strings.bitxor),
  C2B: hostText('S', conversions.c2b),
  C2D: hostNumber('Sn', conversions.c2d),
  C2X: hostText('S', conversions.c2x),
  CENTER: text('SNc', center),
  CENTRE: text('SNc', center),
  COMPARE: hostNumber('SSc', strings.compare),
  COPIES: hostText('SN', strings.copies),
  CURSOR: {
    signature: 'o',
    write: ({ w, record }, option?: Integer) => {
      if (option === undefined) return numberOf(w, sub(record.cursor, record.start));
      w.require(i32.eq(option, OPTION.R));
      return numberOf(w, sub(record.end, record.cursor));
    },
  },
  D2C: hostText('In', conversions.d2c),
  D2X: hostText('In', conversions.d2x),
  DATATYPE: hostText('So', strings.datatype),
  DELSTR: hostText('SPn', strings.delstr),
  DELWORD: hostText('SPn', words.delword),
  FIND: hostNumber('SS', words.find),
  FLUSH: hostText('s', flushFunction),
  INDEX: number('SSp', (w, source: Text, needle: Text, start?: Integer) => pos(w, needle, source, start)),
  INPUT: {
    signature: 'pnc',
    write: ({ w, record }, ...given: Integer[]) =>
      substr(w, textAt(record.start, sub(record.end, record.start)), ...given),
  },
  INSERT: hostText('SSnnc', strings.insert),
  JUSTIFY: text('SNc', (w, source: Text, width: Integer, pad?: Integer) =>
    resultOf(w, 'text', callHost(w, 'SNc', words.justify, [spaced(w, source), width, pad])),
  ),
  LASTPOS: hostNumber('SSp', strings.lastpos),
  LEFT: text('SNc', (w, source: Text, count: Integer, pad?: Integer) => part(w, source, 0, count, pad)),
  LENGTH: number('S', (_, source: Text) => source.length),
  MAX: extreme(greatest),
  MIN: extreme(least),
  OUTBUF: text('pnc', (w, ...given: Integer[]) => {
    // A copy, since the buffer of a record that fails is written over, and a variable may outlast it.
    const start = w.let(w.cell(CELL.outputStart));
    return duplicate(w, substr(w, textAt(start, w.let(sub(w.cell(CELL.outputEnd), start))), ...given));
  }),
  OUTPUT: text('snc', (w, source: Text = NULL_TEXT, column?: Integer, pad?: Integer) => {
    appendAtColumn(w, source, column, pad);
    return NULL_TEXT;
  }),
  OVERLAY: hostText('SSpnc', strings.overlay),
  POS: number('SSp', pos),
  REVERSE: hostText('S', strings.reverse),
  RIGHT: text('SNc', (w, source: Text, count: Integer, pad?: Integer) =>
    part(w, source, sub(source.length, count), count, pad),
  ),
  SIGN: number('I', (_, integer: Integer) => sub(i32.ltS(0, integer), i32.ltS(integer, 0))),
  SPACE: text('Snc', spaced),
  STRIP: text('Soc', strip),
  SUBSTR: text('SPnc', substr),
  SUBWORD: text('SPn', subword),
  TRANSLAT: text('Sssc', translate),
  VALUE: { signature: 'V', write: ({ variables }, name: Value) => variables.fetchComputed(name) },
  VERIFY: number('SSop', verify),
  WORD: text('SP', word),
  WORDINDE: number('SP', wordindex),
  WORDLENG: number('SP', (w, source: Text, n: Integer) => word(w, source, n).length),
  WORDPOS: hostNumber('SSp', words.wordpos),
  WORDS: number('S', (w, source: Text) => w.call(countWords, source.at, endOf(source))),
  X2C: hostText('S', conversions.x2c),
  X2D: hostNumber('Sn', conversions.x2d),
  XRANGE: hostText('cc', strings.xrange),
};

export function writeCall(expressions: ExpressionCode, name: string, given: readonly Value[]): Value {
  const { w } = expressions;
  const builtIn = Object.hasOwn(BUILT_INS, name) ? BUILT_INS[name] : undefined;
  const letters = builtIn?.signature.replace('+', 'I'.repeat(Math.max(given.length - 1, 0))) ?? '';
  const isLeftOut = (i: number): boolean => i >= given.length || given[i].kind === 'omitted';
  const lacksArgument = [...letters].some((letter, i) => isLeftOut(i) && letter === letter.toUpperCase());
  if (builtIn === undefined || given.length > letters.length || lacksArgument) {
    w.require(0);
    return NULL_TEXT;
  }
  const converted = given.map((value, i) => convert(w, value, letters[i].toUpperCase()));
  return builtIn.write(expressions, ...(converted as never[]));
}

/** The letter V takes a value as it is. */
function convert(w: Writer, value: Value, letter: string): Argument | Value {
  if (value.kind === 'omitted') return undefined;
  if (letter === 'V') return value;
  if ('INP'.includes(letter)) {
    const integer = asNumber(w, value);
    if (letter !== 'I') w.require(i32.geS(integer, letter === 'N' ? 0 : 1));
    return integer;
  }
  const source = asText(w, value);
  if (letter === 'S') return source;
  w.require(letter === 'C' ? i32.eq(source.length, 1) : source.length);
  const known = source.literal?.[0];
  if (known !== undefined) return letter === 'C' ? known : upperCase(known);
  const code = w.let(characterAt(source.at));
  if (letter === 'O') w.when(i32.ltU(sub(code, 97), 26), () => w.increase(code, -32));
  return code;
}
