// Turns words back into ALM. Without symbols the text assembles to the same words; what cannot be written as an
// instruction comes out as `oct`. Numbers are decimal, as in ALM.

import { type Opcode, opcodeByCode } from '../../microcode/opcodes.js';
import type { Word } from '../object/module.js';
import { bitField, octal, signExtend, upperHalf } from '../object/words.js';
import { ADDS_TO_POINTER, illegalModifier } from './instruction.js';
import {
  CHARACTER_SIZES,
  DESCRIPTORS_OF,
  type DescriptorKind,
  MF,
  MF_LAST_BITS,
  NUMERIC_SIGNS,
  REGISTER_NAMES,
  REPEAT_CONDITIONS,
  REPEAT_FLAGS,
  TAG,
  TALLY_TAG_NAMES,
} from './notation.js';

export interface DisassembledWord {
  offset: number;
  word: Word;
  text: string;
  /** The name of what the address refers to, where the text does not show it. */
  comment?: string;
}

/** Names the word at `offset` from a pointer register or, without one, in the segment itself. */
export type AddressNamer = (pointer: number | undefined, offset: number) => string | undefined;

/**
 * The instruction at `offset`: one item, and one more for each of its descriptors. `read` answers `undefined` past
 * the end of the code. The inhibit bit is not shown.
 */
export function disassemble(
  read: (offset: number) => Word | undefined,
  offset: number,
  nameOf?: AddressNamer,
): DisassembledWord[] {
  const describe = (at: number, word: Word, format: (reader: WordReader) => string | undefined): DisassembledWord => {
    const reader = new WordReader(word, at, nameOf);
    const text = format(reader);
    return text === undefined
      ? { offset: at, word, text: statement('oct', octal(word, 12)) }
      : { offset: at, word, text, comment: reader.comment };
  };
  const word = read(offset);
  if (word === undefined) return [];
  const opcode = opcodeByCode(bitField(word, 18, 27));
  const kinds = DESCRIPTORS_OF.get(opcode?.mnemonic ?? '');
  if (!opcode || !kinds) return [describe(offset, word, (reader) => opcode && formatSingle(reader, opcode))];

  const fields = MF_LAST_BITS.map((last) => bitField(word, last - 6, last));
  const items = [describe(offset, word, (reader) => formatMultiword(reader, opcode, kinds, fields))];
  for (const [index, kind] of kinds.entries()) {
    const descriptor = read(offset + index + 1);
    if (descriptor === undefined) break;
    items.push(describe(offset + index + 1, descriptor, (reader) => formatDescriptor(reader, kind, fields[index])));
  }
  return items;
}

const statement = (operation: string, operand: string): string => `${operation.padEnd(7)} ${operand}`.trimEnd();

class WordReader {
  comment: string | undefined;

  constructor(
    private readonly word: Word,
    private readonly offset: number,
    private readonly nameOf?: AddressNamer,
  ) {}

  bits(first: number, last = first): number {
    return bitField(this.word, first, last);
  }

  /** Bits 0-17. Under `du`, `dl` or a register they are more often a number than a place. */
  address(hasPointer: boolean, register: number, isPlace = true): string {
    if (hasPointer) {
      const offset = signExtend(this.bits(3, 17), 15);
      this.comment = this.nameOf?.(this.bits(0, 2), offset);
      return `pr${this.bits(0, 2)}|${offset}`;
    }
    const address = upperHalf(this.word);
    if (register === TAG.ic) this.comment = this.nameOf?.(undefined, (this.offset + address) % 2 ** 18);
    if (register === TAG.dl) return String(address);
    const isNumber = !isPlace || register === TAG.ic || register === TAG.du;
    return isNumber ? String(signExtend(address, 18)) : (this.nameOf?.(undefined, address) ?? String(address));
  }

  taggedAddress(hasPointer: boolean, isPlace = true): string | undefined {
    const tag = this.bits(30, 35);
    const suffix = formatTag(tag);
    const register = (tag & TAG.classMask) <= TAG.registerIndirect ? tag & TAG.registerMask : 0;
    return suffix === undefined
      ? undefined
      : this.address(hasPointer, register, isPlace || tag > TAG.registerMask) + suffix;
  }
}

function formatTag(tag: number): string | undefined {
  const register = REGISTER_NAMES[tag & TAG.registerMask];
  if (tag === 0) return '';
  if (tag === TAG.registerIndirect) return ',*';
  if (tag < TAG.registerIndirect) return `,${register}`;
  if (tag < TAG.tally) return `,${register}*`;
  if (tag >= TAG.indirectRegister) return `,*${register}`;
  return tag === 0o42 ? undefined : `,${TALLY_TAG_NAMES[tag - TAG.tally]}`;
}

/** Shifts, effective addresses and the like, whose address field is a number. */
const TAKES_NUMBER = /^(?:[aql](?:ls|rs|rl|lr)|ea[aqx]\d?|epaq|negl?|nop|dis|mme\d?|drl|easp\d|eawp\d)$/;

function formatSingle(reader: WordReader, opcode: Opcode): string | undefined {
  const { mnemonic } = opcode;
  const hasPointer = reader.bits(29) === 1;
  if (REPEAT_FLAGS.has(mnemonic)) {
    if (reader.bits(8, 10) !== REPEAT_FLAGS.get(mnemonic) || reader.bits(28, 29) !== 0b10) return undefined;
    const conditions = REPEAT_CONDITIONS.filter((_, index) => reader.bits(11 + index));
    return statement(mnemonic, [reader.bits(0, 7), reader.bits(30, 35), ...conditions].join());
  }
  if (!opcode.hasTag) return statement(mnemonic, `${reader.address(hasPointer, 0)},${octal(reader.bits(30, 35), 2)}`);
  if (illegalModifier(opcode, reader.bits(30, 35))) return undefined;

  const clearsPointer = !hasPointer && ADDS_TO_POINTER.test(mnemonic);
  const operand = reader.taggedAddress(hasPointer || clearsPointer, !TAKES_NUMBER.test(mnemonic));
  return operand && statement(clearsPointer ? `${mnemonic}x` : mnemonic, operand);
}

function formatMultiword(
  reader: WordReader,
  opcode: Opcode,
  kinds: DescriptorKind[],
  fields: number[],
): string | undefined {
  const count = kinds.filter((kind) => kind !== 'argument').length;
  if (count === 1 && fields[1] !== 0) return undefined;
  const items = fields.slice(0, count).map(formatModificationField);
  const addValue = (keyword: string, value: number, digits: number): void => {
    if (value !== 0) items.push(`${keyword}(${octal(value, digits)})`);
  };
  if (kinds[0] === 'bit') {
    if (reader.bits(1, 4) !== 0) return undefined;
    addValue('fill', reader.bits(0), 1);
    addValue('bool', reader.bits(5, 8), 2);
  } else if (count === 3 || kinds.includes('numeric')) {
    if (reader.bits(1, count === 3 ? 1 : 8) !== 0) return undefined;
    if (reader.bits(0)) items.push('ascii');
  } else {
    addValue(opcode.mnemonic.startsWith('scm') ? 'mask' : 'fill', reader.bits(0, 8), 3);
  }
  if (reader.bits(9)) items.push('enablefault');
  if (reader.bits(10)) items.push('round');
  return statement(opcode.mnemonic, items.join());
}

function formatModificationField(field: number): string {
  const terms = Object.entries(MF).flatMap(([name, mask]) => (field & mask ? [name] : []));
  if (field & TAG.registerMask) terms.push(REGISTER_NAMES[field & TAG.registerMask]);
  return `(${terms.join()})`;
}

function formatDescriptor(reader: WordReader, kind: DescriptorKind, field: number): string | undefined {
  if (kind === 'argument' || field & MF.id) {
    const operand = reader.bits(18, 28) === 0 ? reader.taggedAddress(reader.bits(29) === 1) : undefined;
    return operand && statement('arg', operand);
  }
  // Under du the descriptor holds characters, which read best in octal.
  if ((field & TAG.registerMask) === TAG.du) return undefined;
  const type = descriptorType(reader, kind);
  const length = reader.bits(kind === 'numeric' ? 30 : 24, 35);
  if (!type || (field & MF.rl && length > TAG.registerMask)) return undefined;

  const address = reader.address((field & MF.pr) !== 0, field & TAG.registerMask);
  const scale = kind === 'numeric' ? signExtend(reader.bits(24, 29), 6) : 0;
  const operands = [
    type.start ? `${address}(${type.start})` : address,
    field & MF.rl ? REGISTER_NAMES[length] : length,
  ];
  return statement(type.name, (scale ? [...operands, scale] : operands).join());
}

/** The pseudo-operation, and the character or bit at which the string starts. */
function descriptorType(reader: WordReader, kind: DescriptorKind): { name: string; start: number } | undefined {
  if (kind === 'bit') {
    return reader.bits(20, 23) > 8
      ? undefined
      : { name: 'descb', start: reader.bits(18, 19) * 9 + reader.bits(20, 23) };
  }
  const size = kind === 'numeric' ? [9, 4][reader.bits(21)] : CHARACTER_SIZES[reader.bits(21, 22)];
  const start = size === 9 ? reader.bits(18, 20) / 2 : reader.bits(18, 20);
  if (!size || !Number.isInteger(start) || (size === 6 && start > 5)) return undefined;
  if (kind === 'numeric') return { name: `desc${size}${NUMERIC_SIGNS[reader.bits(22, 23)]}`, start };
  return reader.bits(23) ? undefined : { name: `desc${size}a`, start };
}
