// Calls of the REXX functions with random arguments, in a form that both REXX and pattern read.

import fc from 'fast-check';

function quoted(units: string[], maxLength: number): fc.Arbitrary<string> {
  return fc.string({ unit: fc.constantFrom(...units), maxLength }).map((text) => `'${text}'`);
}

const integer = (min: number, max: number) => fc.integer({ min, max }).map(String);
const hexadecimal = (digits: number) => quoted([...'0178aF', '0', 'F', ' '], digits);

/** The kinds of argument, by letter. */
const ARGUMENTS: Record<string, fc.Arbitrary<string>> = {
  S: quoted([...'aabB.1', ' ', ' '], 12),
  W: quoted([...'ab', ' '], 4),
  N: fc.oneof({ weight: 12, arbitrary: integer(0, 14) }, integer(-1, 0)),
  P: fc.oneof({ weight: 12, arbitrary: integer(1, 6) }, integer(0, 14)),
  I: fc.oneof(integer(-300, 300), integer(-2147483647, 2147483647)),
  C: fc.oneof({ weight: 12, arbitrary: fc.constantFrom("'.'", "'a'", "' '", '0') }, fc.constantFrom("''", "'ab'")),
  E: fc.constantFrom("'B'", "'l'", "'Trailing'", "'T'", "'x'"),
  M: fc.constantFrom("'N'", "'m'", "'Match'", "'x'"),
  T: fc.constantFrom(...[...'ABLMNSUWXq'].map((type) => `'${type}'`)),
  D: fc.oneof(quoted([...'01 '], 6), quoted([...'aF+-_ 9'], 3), quoted([...'ab'], 2), quoted([...'AB'], 2)),
  X: hexadecimal(7),
  B: fc.uint8Array({ minLength: 1, maxLength: 3 }).map((bytes) => `'${Buffer.from(bytes).toString('hex')}'x`),
  L: integer(0, 5),
};

/** A letter for each argument, in lower case if it may be left out. */
export const SIGNATURES: Record<string, string> = {
  abbrev: 'SWn',
  abs: 'I',
  bitand: 'Bbc',
  bitor: 'Bbc',
  bitxor: 'Bbc',
  c2d: 'Bl',
  c2x: 'B',
  center: 'SNc',
  centre: 'SNc',
  compare: 'WWc',
  copies: 'WN',
  d2c: 'Il',
  d2x: 'In',
  datatype: 'Dt',
  delstr: 'SPn',
  delword: 'SPn',
  find: 'SW',
  index: 'SWp',
  insert: 'WSnnc',
  justify: 'SNc',
  lastpos: 'WSp',
  left: 'SNc',
  length: 'S',
  max: 'III',
  min: 'II',
  overlay: 'WSpnc',
  pos: 'WSp',
  reverse: 'S',
  right: 'SNc',
  sign: 'I',
  space: 'Slc',
  strip: 'Sec',
  substr: 'SPnc',
  subword: 'SPn',
  translate: 'Swwc',
  verify: 'SWmp',
  word: 'SP',
  wordindex: 'SP',
  wordlength: 'SP',
  wordpos: 'WSp',
  words: 'S',
  x2c: 'X',
  x2d: 'Xn',
  xrange: 'CC',
};

/** `text` may supply some of the string arguments. */
export function callOf(name: string, text?: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const list = [...SIGNATURES[name]].map((letter) => {
    const kind = letter.toUpperCase();
    const given = text !== undefined && 'SW'.includes(kind) ? fc.oneof(ARGUMENTS[kind], text) : ARGUMENTS[kind];
    return letter === kind ? given : fc.oneof(given, fc.constant(''));
  });
  return fc.tuple(...list).map((values) => `${name}(${values.join().replace(/,+$/, '')})`);
}
