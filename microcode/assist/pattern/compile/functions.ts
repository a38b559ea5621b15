/** The built-in functions that the assist knows. A call of any other hands its record back to guest code. */

import { c2d, c2x, d2c, d2x, x2c, x2d } from '../run/conversions.js';
import { exactly } from '../run/numbers.js';
import * as strings from '../run/strings.js';
import * as words from '../run/words.js';
import { upperCase, type Workspace } from '../run/workspace.js';
import { NULL_TEXT, type Value, type Values } from './values.js';
import type { VariableCode } from './variables.js';

interface BuiltIn {
  /** As in the guest's function_row. */
  readonly signature: string;
  /** Gets the code for the arguments, two for each string and `undefined` for what is left out. */
  readonly write: (values: Values, ...codes: string[]) => Value;
}

function native(
  gives: 'text' | 'number',
  signature: string,
  run: (space: Workspace, ...rest: number[]) => number,
): BuiltIn {
  const write = (values: Values, ...codes: string[]): Value => {
    const call = `${values.source.import(run)}(${['space', ...codes].join(', ')})`;
    return gives === 'text' ? values.result('text', call) : values.number(call);
  };
  return { signature, write };
}

function numeric(signature: string, code: (...codes: string[]) => string): BuiltIn {
  return { signature, write: (values, ...codes) => values.number(code(...codes)) };
}

/** A function that is called for its effect, and gives the null string. */
function effect(signature: string, code: (...codes: string[]) => string): BuiltIn {
  const write = (values: Values, ...codes: string[]): Value => {
    values.source.emit(`${code(...codes)};`);
    return NULL_TEXT;
  };
  return { signature, write };
}

function substrOf(values: Values, at: string, length: string, codes: string[]): Value {
  if (codes.length === 0) return { kind: 'text', at, length };
  return values.result('text', `${values.source.import(strings.substr)}(space, ${at}, ${length}, ${codes.join()})`);
}

const REMAINDER_OPTION = 82;

const BUILT_INS: Record<string, BuiltIn> = {
  ABBREV: native('number', 'SSn', strings.abbrev),
  ABS: native('number', 'I', (_, number) => exactly(Math.abs(number))),
  BITAND: native(
    'text',
    'Ssc',
    strings.bitwise((one, other) => one & other, 511),
  ),
  BITOR: native(
    'text',
    'Ssc',
    strings.bitwise((one, other) => one | other, 0),
  ),
  BITXOR: native(
    'text',
    'Ssc',
    strings.bitwise((one, other) => one ^ other, 0),
  ),
  C2D: native('number', 'Sn', c2d),
  C2X: native('text', 'S', c2x),
  CENTER: native('text', 'SNc', strings.center),
  CENTRE: native('text', 'SNc', strings.center),
  COMPARE: native('number', 'SSc', strings.compare),
  COPIES: native('text', 'SN', strings.copies),
  CURSOR: {
    signature: 'o',
    write: (values, option) => {
      if (option === undefined) return values.number('cursor - start');
      values.require(`${option} === ${REMAINDER_OPTION}`);
      return values.number('end - cursor');
    },
  },
  D2C: native('text', 'In', d2c),
  D2X: native('text', 'In', d2x),
  DATATYPE: native('text', 'So', strings.datatype),
  DELSTR: native('text', 'SPn', strings.delstr),
  DELWORD: native('text', 'SPn', words.delword),
  FIND: native('number', 'SS', words.find),
  FLUSH: effect('s', (...codes) => `output.flush("function", ${codes.join()})`),
  INDEX: native('number', 'SSp', strings.index),
  INPUT: { signature: 'pnc', write: (values, ...codes) => substrOf(values, 'start', '(end - start)', codes) },
  INSERT: native('text', 'SSnnc', strings.insert),
  JUSTIFY: native('text', 'SNc', words.justify),
  LASTPOS: native('number', 'SSp', strings.lastpos),
  LEFT: native('text', 'SNc', strings.left),
  LENGTH: numeric('S', (_, length) => length),
  MAX: numeric('I+', (...codes) => `Math.max(${codes.join()})`),
  MIN: numeric('I+', (...codes) => `Math.min(${codes.join()})`),
  OUTBUF: {
    signature: 'pnc',
    write: (values, ...codes) => {
      // The buffer of a record that fails is written over, and a variable may outlast it.
      const { at, length } = values.asText(substrOf(values, 'output.start', '(output.end - output.start)', codes));
      return values.result('text', `space.duplicate(${at}, ${length})`);
    },
  },
  OUTPUT: effect('snc', (...codes) => `output.appendAtColumn(${codes.join()})`),
  OVERLAY: native('text', 'SSpnc', strings.overlay),
  POS: native('number', 'SSp', strings.pos),
  REVERSE: native('text', 'S', strings.reverse),
  RIGHT: native('text', 'SNc', strings.right),
  SIGN: numeric('I', (number) => `Math.sign(${number})`),
  SPACE: native('text', 'Snc', words.spaced),
  STRIP: native('text', 'Soc', strings.strip),
  SUBSTR: native('text', 'SPnc', strings.substr),
  SUBWORD: native('text', 'SPn', words.subword),
  TRANSLAT: native('text', 'Sssc', strings.translate),
  VERIFY: native('number', 'SSop', strings.verify),
  WORD: native('text', 'SP', words.word),
  WORDINDE: native('number', 'SP', words.wordindex),
  WORDLENG: native('number', 'SP', words.wordlength),
  WORDPOS: native('number', 'SSp', words.wordpos),
  WORDS: native('number', 'S', words.words),
  X2C: native('text', 'S', x2c),
  X2D: native('number', 'Sn', x2d),
  XRANGE: native('text', 'cc', strings.xrange),
};

export function writeCall(values: Values, variables: VariableCode, name: string, given: readonly Value[]): Value {
  if (name === 'VALUE' && given.length === 1) return variables.fetchComputed(given[0]);
  const builtIn = Object.hasOwn(BUILT_INS, name) ? BUILT_INS[name] : undefined;
  const letters = builtIn?.signature.replace('+', 'I'.repeat(Math.max(given.length - 1, 0))) ?? '';
  const isLeftOut = (i: number): boolean => i >= given.length || given[i].kind === 'omitted';
  const lacksArgument = [...letters].some((letter, i) => isLeftOut(i) && letter === letter.toUpperCase());
  if (builtIn === undefined || given.length > letters.length || lacksArgument) {
    values.require('false');
    return NULL_TEXT;
  }
  return builtIn.write(values, ...given.flatMap((value, i) => convert(values, value, letters[i].toUpperCase())));
}

function convert(values: Values, value: Value, letter: string): string[] {
  if (value.kind === 'omitted') return letter === 'S' ? ['undefined', 'undefined'] : ['undefined'];
  if ('INP'.includes(letter)) {
    const number = values.asNumber(value);
    if (letter !== 'I') values.require(`${number} >= ${letter === 'N' ? 0 : 1}`);
    return [number];
  }
  const { at, length, literal } = values.asText(value);
  if (letter === 'S') return [at, length];
  values.require(letter === 'C' ? `${length} === 1` : `${length} > 0`);
  const first = `${literal?.[0] ?? `memory[${at}]`}`;
  return [values.source.constant(letter === 'C' ? first : `${values.source.import(upperCase)}(${first})`)];
}
