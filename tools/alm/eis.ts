// Multiword (EIS) instructions and their descriptors. A descriptor is checked against the modification field that
// its instruction gave it, since the processor would take a mismatch for another address or length.

import type { Opcode } from '../../microcode/opcodes.js';
import type { Word } from '../object/module.js';
import { joinHalves } from '../object/words.js';
import { type Address, addressField, readAddress } from './address.js';
import type { Assembly } from './assembly.js';
import { readField, readInRange } from './expression.js';
import { CHARACTER_SIZES, DESCRIPTORS_OF, endingAt, MF, MF_LAST_BITS, NUMERIC_SIGNS, TAG } from './notation.js';
import { EIS_REGISTERS, readRegister } from './registers.js';

const MF_FLAGS = new Map<string, number>(Object.entries(MF));
const FLAG_BITS = new Map([
  ['ascii', 0],
  ['enablefault', 9],
  ['round', 10],
]);

/** multiword = item { "," item };  item = modification-field | flag | ("fill" | "mask" | "bool") "(" octal ")" */
export function assembleMultiword(assembly: Assembly, opcode: Opcode, operation: Word): void {
  const { scanner } = assembly;
  const kinds = DESCRIPTORS_OF.get(opcode.mnemonic) ?? [];
  const fieldCount = kinds.filter((kind) => kind !== 'argument').length;
  const fields: number[] = [];
  let word = BigInt(operation);
  const readItem = (): void => {
    if (scanner.peek() !== '(') {
      word |= BigInt(readKeyword(assembly, kinds[0] === 'bit'));
    } else if (fields.length < fieldCount) {
      fields.push(readModificationField(assembly));
    } else if (!scanner.accept('()')) {
      throw scanner.error(`${opcode.mnemonic} has no modification field ${fieldCount + 1}.`);
    }
  };
  if (!scanner.atOperandEnd()) scanner.list(readItem);
  for (const [index, field] of fields.entries()) word |= BigInt(endingAt(field, MF_LAST_BITS[index]));
  assembly.emit([Number(word)]);
  assembly.awaitedDescriptors = kinds.map((kind, index) => (kind === 'argument' ? undefined : (fields[index] ?? 0)));
}

/** modification-field = "(" [ term { "," term } ] ")";  term = "pr" | "rl" | "id" | register */
function readModificationField(assembly: Assembly): number {
  const { scanner } = assembly;
  let field = 0;
  scanner.expect('(');
  while (!scanner.accept(')')) {
    const start = scanner.position;
    const term = scanner.acceptKeyword(MF_FLAGS) ?? readRegister(assembly, EIS_REGISTERS);
    if (term & TAG.registerMask && field & TAG.registerMask) assembly.report('A field can name one register.', start);
    field |= term;
    if (scanner.peek() !== ')' && !scanner.acceptComma()) throw scanner.expected('a comma or ")"');
  }
  return field;
}

function readKeyword(assembly: Assembly, onBits: boolean): Word {
  const { scanner } = assembly;
  const flag = scanner.acceptKeyword(FLAG_BITS);
  if (flag !== undefined) return endingAt(1, flag);
  const keyword = scanner.match(/(fill|mask|bool)\(/y)?.[1];
  if (!keyword) throw scanner.expected('a modification field, fill(), mask(), bool(), enablefault, round or ascii');
  const isFillBit = keyword === 'fill' && onBits;
  const most = isFillBit ? 1 : keyword === 'bool' ? 0o17 : 0o777;
  const value = scanner.peek() === ')' ? 0 : readInRange(assembly, `The ${keyword}`, 0, most, 'boolean');
  scanner.expect(')');
  return endingAt(value, isFillBit ? 0 : 8);
}

interface DescriptorFormat {
  /** Characters or bits in a word. */
  unitsPerWord: number;
  lengthBits: number;
  /** Bits 18-23 for a string that starts so many units into its word. */
  typeBits(unit: number): Word;
}

/** descriptor = address [ "(" offset ")" ] [ "," length [ "," scale ] ] */
function assembleDescriptor(assembly: Assembly, { unitsPerWord, lengthBits, typeBits }: DescriptorFormat): void {
  const { scanner } = assembly;
  const field = assembly.awaitedDescriptors[0];
  const address = readAddress(assembly, false);
  let units = 0;
  if (scanner.accept('(')) {
    units = readInRange(assembly, 'The offset', -(2 ** 24), 2 ** 24);
    scanner.expect(')');
  }
  const words = Math.floor(units / unitsPerWord);
  checkPointer(assembly, address, field);
  const length = scanner.acceptComma() ? readLength(assembly, lengthBits, field) : 0;
  const scale = lengthBits === 6 && scanner.acceptComma() ? readField(assembly, 'The scale', 6) : 0;
  const upper = addressField(assembly, { ...address, offset: address.offset + words });
  assembly.emit([joinHalves(upper, typeBits(units - words * unitsPerWord) + endingAt(scale, 29) + length)]);
}

function checkPointer(assembly: Assembly, { pointer, position = 0 }: Address, field: number | undefined): void {
  if (field === undefined) return;
  if (field & MF.id) assembly.report('The instruction says id, so an arg belongs here.', position);
  else if (pointer !== undefined && !(field & MF.pr)) {
    assembly.report(`The address uses pr${pointer}, so its modification field needs pr.`, position);
  } else if (pointer === undefined && field & MF.pr) {
    assembly.report('The modification field says pr, but the address has no pointer register.', position);
  }
}

function readLength(assembly: Assembly, bits: number, field: number | undefined): number {
  const { scanner } = assembly;
  if (field !== undefined && field & MF.rl) return readRegister(assembly, EIS_REGISTERS);
  const start = scanner.position;
  const register = scanner.acceptKeyword(EIS_REGISTERS);
  if (register === undefined || assembly.lookUp(scanner.line.text.slice(start, scanner.position))) {
    scanner.position = start;
    return readInRange(assembly, 'The length', 0, 2 ** bits - 1);
  }
  if (field !== undefined) assembly.report('The length is in a register, so the modification field needs rl.', start);
  return register;
}

function descriptorFormats(): Map<string, DescriptorFormat> {
  const formats = new Map<string, DescriptorFormat>();
  formats.set('descb', {
    unitsPerWord: 36,
    lengthBits: 12,
    typeBits: (bit) => endingAt(Math.floor(bit / 9), 19) + endingAt(bit % 9, 23),
  });
  for (const [type, size] of CHARACTER_SIZES.entries()) {
    const unitsPerWord = size === 4 ? 8 : 36 / size;
    const start = (character: number): Word => endingAt(character, size === 9 ? 19 : 20);
    formats.set(`desc${size}a`, { unitsPerWord, lengthBits: 12, typeBits: (unit) => start(unit) + endingAt(type, 22) });
    if (size === 6) continue;
    for (const [sign, suffix] of NUMERIC_SIGNS.entries()) {
      const typeBits = (unit: number): Word => start(unit) + endingAt(size === 4 ? 1 : 0, 21) + endingAt(sign, 23);
      formats.set(`desc${size}${suffix}`, { unitsPerWord, lengthBits: 6, typeBits });
    }
  }
  return formats;
}

export const DESCRIPTOR_STATEMENTS = Object.fromEntries(
  [...descriptorFormats()].map(([name, format]) => [
    name,
    (assembly: Assembly) => assembleDescriptor(assembly, format),
  ]),
);
