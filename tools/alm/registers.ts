// How an operand names registers: pointer registers, and tags.

import type { Assembly } from './assembly.js';
import { readFactor } from './expression.js';
import { numbered, POINTER_NAMES, REGISTER_NAMES, TAG, TALLY_TAG_NAMES } from './notation.js';

const POINTERS = new Map([...numbered(POINTER_NAMES), ...numbered(POINTER_NAMES.map((_, index) => `pr${index}`))]);
const REGISTERS = numbered(REGISTER_NAMES);
const TALLY_TAGS = numbered(TALLY_TAG_NAMES, TAG.tally);

/** Where an EIS instruction takes a length or an offset, codes 5 and 6 are the whole of A and Q. */
export const EIS_REGISTERS = new Map([...REGISTERS, ['a', 5], ['q', 6]]);

export function readPointerRegister(assembly: Assembly): number {
  return assembly.scanner.acceptKeyword(POINTERS) ?? readRegisterNumber(assembly);
}

/** A register's name, or the number of an index register. Answers the low four bits of a tag. */
export function readRegister(assembly: Assembly, names = REGISTERS): number {
  return assembly.scanner.acceptKeyword(names) ?? TAG.x0 + readRegisterNumber(assembly);
}

/** tag = register | register "*" | "*" | "*" register | tally-tag */
export function readTag(assembly: Assembly): number {
  const { scanner } = assembly;
  if (scanner.accept('*')) {
    return scanner.sees(/[\w.]/y) ? TAG.indirectRegister + readRegister(assembly) : TAG.registerIndirect;
  }
  const tally = scanner.acceptKeyword(TALLY_TAGS);
  if (tally !== undefined) return tally;
  const register = readRegister(assembly, EIS_REGISTERS);
  return scanner.accept('*') ? TAG.registerIndirect + register : register;
}

function readRegisterNumber(assembly: Assembly): number {
  const { scanner } = assembly;
  const start = scanner.position;
  if (!scanner.sees(/[\w.(]/y)) throw scanner.expected('a register');
  const { number, base } = readFactor(assembly, 'arithmetic');
  if (number >= 0 && number <= 7 && base === undefined) return number;
  assembly.report(`${scanner.line.text.slice(start, scanner.position)} is not a register.`, start);
  return 0;
}
