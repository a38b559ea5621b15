// The pseudo-operations that define symbols, lay out storage and write data.

import { charactersToWords, joinHalves, SEGMENT_WORDS } from '../object/words.js';
import { addressWord, readAddress, readExternalName } from './address.js';
import { type Assembly, MAIN, type Section } from './assembly.js';
import { readCountedString, readDecimal, readFields, readItp, readIts, readOctal, readString } from './constants.js';
import { type Mode, readExpression, readField, readInRange } from './expression.js';
import { emitInstruction } from './instruction.js';
import { TAG } from './notation.js';
import { readTag } from './registers.js';
import { SYMBOL } from './scanner.js';

const MAX_ALIGNMENT = 1024;
const SECTIONS = new Map<string, Section>([
  ['text', 'text'],
  ['link', 'linkage'],
  ['static', 'linkage'],
]);
const SWITCHES = new Map([
  ['on', true],
  ['off', false],
]);

/** Pads until the location is `remainder` past a multiple of `modulus`. Code can run through the padding of the text. */
export function align(assembly: Assembly, modulus: number, remainder = 0): void {
  const count = (modulus + remainder - (assembly.location().number % modulus)) % modulus;
  if (assembly.location().base === 'linkage') assembly.moveTo(assembly.counter().next + count);
  else for (let done = 0; done < count; done++) emitInstruction(assembly, 'nop', { offset: 0, tag: TAG.du });
}

/** equ name "," expression, and set and bool alike. */
function equate(assembly: Assembly, kind: 'equ' | 'set', mode: Mode): void {
  const { scanner } = assembly;
  const start = scanner.position;
  const name = scanner.symbol();
  scanner.expectComma();
  const { unknowns } = assembly;
  const value = readExpression(assembly, mode);
  if (assembly.unknowns === unknowns) assembly.define(name, { ...value, kind }, start);
}

/** temp name [ "(" count ")" ] { "," ... }, in units of one, two or eight words. */
function temporaries(assembly: Assembly, unit: number): void {
  const { scanner } = assembly;
  scanner.list(() => {
    const start = scanner.position;
    const name = scanner.symbol();
    let count = 1;
    if (scanner.accept('(')) {
      count = readInRange(assembly, 'The count', 0, SEGMENT_WORDS);
      scanner.expect(')');
    }
    const offset = Math.ceil(assembly.frameWords / unit) * unit;
    assembly.define(name, { kind: 'label', number: offset, base: 'stack' }, start);
    if (offset + count * unit > SEGMENT_WORDS) throw scanner.error('The frame is larger than a segment.', start);
    assembly.frameWords = offset + count * unit;
  });
}

/** bss [ name ] "," words */
function reserve(assembly: Assembly): void {
  const { scanner } = assembly;
  const start = scanner.position;
  const name = scanner.match(SYMBOL)?.[0];
  if (name !== undefined) assembly.define(name, { kind: 'label', ...assembly.location() }, start);
  scanner.expectComma();
  assembly.moveTo(assembly.counter().next + readInRange(assembly, 'The number of words', 0, SEGMENT_WORDS));
}

/** join "/" section "/" counter { "," counter } { "/" section "/" ... } */
function join(assembly: Assembly): void {
  const { scanner } = assembly;
  do {
    scanner.expect('/');
    const section = scanner.acceptKeyword(SECTIONS);
    if (!section) throw scanner.error('The sections are text, link and static.');
    scanner.expect('/');
    scanner.list(() => {
      const start = scanner.position;
      const name = scanner.symbol();
      if (assembly.joined.has(name)) assembly.report(`${name} is joined twice.`, start);
      else assembly.joined.set(name, section);
    });
  } while (scanner.peek() === '/');
}

/** link name "," external [ "," tag ] */
function nameLink(assembly: Assembly): void {
  const { scanner } = assembly;
  const start = scanner.position;
  const name = scanner.symbol();
  scanner.expectComma();
  const external = readExternalName(assembly);
  if (!external) throw scanner.expected('an external name');
  const tag = scanner.acceptComma() ? readTag(assembly) : 0;
  assembly.define(name, { kind: 'label', number: assembly.link({ ...external, tag }), base: 'linkage' }, start);
}

/** segref segment "," name { "," name } */
function importNames(assembly: Assembly): void {
  const { scanner } = assembly;
  const segment = scanner.symbol();
  scanner.expectComma();
  scanner.list(() => {
    const start = scanner.position;
    assembly.define(scanner.symbol(), { kind: 'segref', number: 0, segment }, start);
  });
}

/** zero [ upper ] [ "," lower ] */
function halves(assembly: Assembly): void {
  const { scanner } = assembly;
  const readHalf = (): number =>
    scanner.atOperandEnd() || scanner.peek() === ',' ? 0 : readField(assembly, 'A half word', 18);
  assembly.emit([joinHalves(readHalf(), scanner.acceptComma() ? readHalf() : 0)]);
}

function inhibit(assembly: Assembly): void {
  const setting = assembly.scanner.acceptKeyword(SWITCHES);
  if (setting === undefined) throw assembly.scanner.expected('on or off');
  assembly.inhibit = setting;
}

function use(assembly: Assembly): void {
  assembly.counterName = assembly.scanner.atOperandEnd() ? MAIN : assembly.scanner.symbol();
}

const skipRemark = (assembly: Assembly): void => void assembly.scanner.match(/[^;"]*/y);

export const DIRECTIVES: Record<string, (assembly: Assembly) => void> = {
  name: (assembly) => void assembly.scanner.symbol(),
  null: skipRemark,
  rem: skipRemark,
  maclist: skipRemark,
  inhibit,

  equ: (assembly) => equate(assembly, 'equ', 'arithmetic'),
  set: (assembly) => equate(assembly, 'set', 'arithmetic'),
  bool: (assembly) => equate(assembly, 'equ', 'boolean'),
  temp: (assembly) => temporaries(assembly, 1),
  tempd: (assembly) => temporaries(assembly, 2),
  temp8: (assembly) => temporaries(assembly, 8),
  link: nameLink,
  segref: importNames,

  use,
  join,
  org: (assembly) => assembly.moveTo(readInRange(assembly, 'The location', 0, SEGMENT_WORDS)),
  bss: reserve,
  even: (assembly) => align(assembly, 2),
  odd: (assembly) => align(assembly, 2, 1),
  eight: (assembly) => align(assembly, 8),
  sixtyfour: (assembly) => align(assembly, 64),
  mod: (assembly) => align(assembly, readInRange(assembly, 'The modulus', 1, MAX_ALIGNMENT)),

  dec: (assembly) => void assembly.scanner.list(() => assembly.emit([readDecimal(assembly)])),
  oct: (assembly) => void assembly.scanner.list(() => assembly.emit([readOctal(assembly)])),
  aci: (assembly) => assembly.emit(charactersToWords(readString(assembly))),
  acc: (assembly) => assembly.emit(readCountedString(assembly)),
  vfd: (assembly) => assembly.emit(readFields(assembly)),
  zero: halves,
  arg: (assembly) => assembly.emit([addressWord(assembly, readAddress(assembly))]),
  its: (assembly) => assembly.emit(readIts(assembly)),
  itp: (assembly) => assembly.emit(readItp(assembly)),
};
