// The words of data, which statements (`dec`, `vfd`, `its`) and literals (`=5`, `=v`, `=its`) write alike.

import { textToBytes } from '../host/text/decode.js';
import type { Word } from '../object/module.js';
import { charactersToWords, joinHalves, lowBits, SEGMENT_WORDS } from '../object/words.js';
import type { Assembly } from './assembly.js';
import { readExpression, readField, readInRange } from './expression.js';
import { endingAt, TAG } from './notation.js';
import { readPointerRegister, readTag } from './registers.js';
import type { Scanner } from './scanner.js';

const MAX_VFD_BITS = 360;

/** decimal = expression [ "b" bit ], where the value's last bit falls on that bit of the word. */
export function readDecimal(assembly: Assembly): Word {
  const { scanner } = assembly;
  const start = scanner.position;
  const word = readField(assembly, 'A word', 36);
  if (!scanner.accept('b')) return word;
  const last = readInRange(assembly, 'A bit number', 0, 35);
  if (word >= 2 ** (last + 1) && word < 2 ** 36 - 2 ** last) assembly.report('The scaled value exceeds a word.', start);
  return endingAt(lowBits(word, last + 1), last);
}

export const readOctal = (assembly: Assembly): Word => readField(assembly, 'A word', 36, 'boolean');

/** fields = field { "," field };  field = [ "o" | "a" ] width "/" value.  Zeros fill the last word. */
export function readFields(assembly: Assembly): Word[] {
  const { scanner } = assembly;
  let bits = '';
  do {
    const heading = scanner.match(/([oa]?)(\d+)\//y);
    if (!heading) throw scanner.expected('a field such as 18/value, o18/777 or a9/c');
    const [, type, digits] = heading;
    const width = Number(digits);
    if (width < 1 || width > MAX_VFD_BITS) throw scanner.error(`A field has 1 to ${MAX_VFD_BITS} bits.`, heading.index);
    const value =
      type === 'a'
        ? readCharacterField(scanner, width)
        : BigInt(readExpression(assembly, type === 'o' ? 'boolean' : 'arithmetic').number);
    bits += BigInt.asUintN(width, value).toString(2).padStart(width, '0');
    // In a literal, a comma may bring the tag instead.
  } while (scanner.sees(/,\s*[oa]?\d+\//y) && scanner.acceptComma());
  return (bits.match(/.{1,36}/g) ?? []).map((word) => Number.parseInt(word.padEnd(36, '0'), 2));
}

/** The characters fill the field from the right. The first may be any character. */
function readCharacterField(scanner: Scanner, width: number): bigint {
  const text = scanner.match(new RegExp(`.[^\\s,;"]{0,${Math.ceil(width / 9) - 1}}`, 'y'))?.[0];
  if (text === undefined) throw scanner.expected('a character');
  return textToBytes(text).reduce((value, byte) => (value << 9n) | BigInt(byte), 0n);
}

/** string = delimiter text delimiter [ "," length ].  Blanks pad it to the length; a doubled delimiter is one. */
export function readString(assembly: Assembly): number[] {
  const { scanner } = assembly;
  const start = scanner.position;
  const found = scanner.match(/(\S)((?:(?!\1).|\1\1)*)\1/suy);
  if (!found) throw scanner.peek() === '' ? scanner.expected('a string') : scanner.error('The string is not closed.');
  const [, delimiter, body] = found;
  const bytes = [...textToBytes(body.replaceAll(delimiter + delimiter, () => delimiter))];
  if (!scanner.acceptComma()) return bytes;
  const length = readInRange(assembly, 'The length', 0, SEGMENT_WORDS * 4);
  if (length < bytes.length) assembly.report(`The string has ${bytes.length} characters, not ${length}.`, start);
  return Array.from({ length }, (_, index) => bytes[index] ?? 0o040);
}

/** A string after one character that holds its length. */
export function readCountedString(assembly: Assembly): Word[] {
  const start = assembly.scanner.position;
  const characters = readString(assembly);
  if (characters.length > 0o777) assembly.report('A counted string holds at most 511 characters.', start);
  return charactersToWords([characters.length & 0o777, ...characters]);
}

/** its = segment "," word [ "," tag ] */
export function readIts(assembly: Assembly): Word[] {
  return [joinHalves(readField(assembly, 'A segment number', 15), TAG.its), readPairOffset(assembly)];
}

/** itp = pointer-register "," word [ "," tag ] */
export function readItp(assembly: Assembly): Word[] {
  return [endingAt(readPointerRegister(assembly), 2) + TAG.itp, readPairOffset(assembly)];
}

function readPairOffset(assembly: Assembly): Word {
  assembly.scanner.expectComma();
  const offset = readField(assembly, 'An offset', 18);
  return joinHalves(offset, assembly.scanner.acceptComma() ? readTag(assembly) : 0);
}

export interface Literal {
  words: Word[];
  /** Characters lie at the left of their word, so `du` and `dl` take its upper half. */
  isText?: boolean;
}

/** What follows "=": decimal | "o" octal | "v" fields | [ count ] "a" characters | "its(" its ")" | "itp(" itp ")" */
export function readLiteral(assembly: Assembly): Literal {
  const { scanner } = assembly;
  const pair = scanner.match(/it[sp]\(/y)?.[0];
  if (pair) {
    const words = pair === 'its(' ? readIts(assembly) : readItp(assembly);
    scanner.expect(')');
    return { words };
  }
  const count = scanner.match(/(\d{0,2})a/y)?.[1];
  if (count !== undefined) {
    const text = scanner.match(count === '' ? /.[^\s,;"]{0,3}/y : new RegExp(`.{${Number(count)}}`, 'y'))?.[0];
    if (!text) throw scanner.error('The literal lacks some of its characters.');
    return { words: charactersToWords(textToBytes(text)), isText: true };
  }
  if (scanner.accept('o')) return { words: [readOctal(assembly)] };
  return { words: scanner.accept('v') ? readFields(assembly) : [readDecimal(assembly)] };
}
