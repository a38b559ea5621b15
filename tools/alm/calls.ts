// The statements that stand for the sequences of docs/calling-convention.md, and those that export names.

import { SEGMENT_WORDS } from '../object/words.js';
import { type Address, readAddress, STACK_POINTER } from './address.js';
import { type Assembly, ENTRIES, FIRST_TEMPORARY } from './assembly.js';
import { readFactor, readInRange } from './expression.js';
import { emitInstruction } from './instruction.js';
import { endingAt, TAG } from './notation.js';

const FRAME = {
  pointers: 0,
  prevSp: 16,
  nextSp: 18,
  returnPtr: 20,
  linkagePtr: 24,
  argPtr: 26,
  onUnits: 30,
  registers: 32,
};
const LOT_PTR = 22;
const FRAME_ALIGNMENT = 16;
/** A larger frame must touch its last word before it is used. */
const SMALL_FRAME_WORDS = 1024;
const OPTIONS_VARIABLE_SIGNATURE = endingAt(1, 19);
const EMPTY_ARGUMENT_LIST = [4, 0];
const AU = 0o01;

const at = (pointer: number | undefined, offset: number, tag = 0): Address => ({ pointer, offset, tag });
const inFrame = (offset: number): Address => at(STACK_POINTER, offset);
const throughFrame = (offset: number): Address => at(STACK_POINTER, offset, TAG.registerIndirect);

function emitAll(assembly: Assembly, ...instructions: [mnemonic: string, address: Address][]): void {
  for (const [mnemonic, address] of instructions) emitInstruction(assembly, mnemonic, address);
}

function getlp(assembly: Assembly): void {
  emitAll(assembly, ['epaq', at(undefined, 0)], ['lprp4', at(7, LOT_PTR, TAG.indirectRegister + AU)]);
}

/** push [ words ] */
function push(assembly: Assembly): void {
  const asked = assembly.scanner.atOperandEnd() ? 0 : readInRange(assembly, 'The size of a frame', 0, SEGMENT_WORDS);
  const needed = Math.max(asked, assembly.previous?.frameWords ?? FIRST_TEMPORARY);
  const size = Math.ceil(needed / FRAME_ALIGNMENT) * FRAME_ALIGNMENT;

  emitAll(assembly, ['epp2', throughFrame(FRAME.nextSp)]);
  if (size <= SMALL_FRAME_WORDS) emitAll(assembly, ['epp3', at(2, size)]);
  else findEndOfLargeFrame(assembly, size);
  emitAll(
    assembly,
    ['spri6', at(2, FRAME.prevSp)],
    ['spri3', at(2, FRAME.nextSp)],
    ['spri0', at(2, FRAME.argPtr)],
    ['stz', at(2, FRAME.onUnits)],
    ['epp6', at(2, 0)],
    ['spri4', inFrame(FRAME.linkagePtr)],
  );
}

/** Touches the frame's last word, or word 777777 if the address wraps, and leaves PR3 just past it. */
function findEndOfLargeFrame(assembly: Assembly, size: number): void {
  emitAll(
    assembly,
    ['epbp3', at(2, 0)],
    ['eaa', at(2, 0)],
    ['adla', at(undefined, size - 1, TAG.du)],
    ['tnc', at(undefined, 2, TAG.ic)],
    ['lda', at(undefined, -1, TAG.du)],
    ['szn', at(3, 0, AU)],
    ['epp3', at(3, 1, AU)],
  );
}

/** call entry [ "(" argument-list ")" ].  Every register comes back as it was. */
function call(assembly: Assembly): void {
  const { scanner } = assembly;
  const target = readAddress(assembly);
  if (target.pointer === 0)
    assembly.report('call loads pr0 first, so the entry cannot depend on it.', target.position ?? 0);
  const hasArguments = scanner.accept('(');
  const argumentList = hasArguments ? readAddress(assembly) : at(undefined, assembly.literal(EMPTY_ARGUMENT_LIST));
  if (hasArguments) scanner.expect(')');
  emitAll(
    assembly,
    ['spri', inFrame(FRAME.pointers)],
    ['sreg', inFrame(FRAME.registers)],
    ['epp0', argumentList],
    ['stcd', inFrame(FRAME.returnPtr)],
    ['call6', target],
    ['lpri', inFrame(FRAME.pointers)],
    ['lreg', inFrame(FRAME.registers)],
  );
}

/** short_call entry.  PR0 is the argument list already; only PR4, PR6 and PR7 come back. */
function shortCall(assembly: Assembly): void {
  emitAll(
    assembly,
    ['spri4', inFrame(FRAME.linkagePtr)],
    ['stcd', inFrame(FRAME.returnPtr)],
    ['call6', readAddress(assembly)],
    ['epp4', throughFrame(FRAME.linkagePtr)],
    ['epbp7', inFrame(0)],
  );
}

/** entry name { "," name }, and segdef alike. */
function exportNames(assembly: Assembly, isEntry: boolean): void {
  const { scanner } = assembly;
  scanner.list(() => {
    const start = scanner.position;
    const name = scanner.symbol();
    scanner.position = start;
    const value = readFactor(assembly, 'arithmetic');
    if (assembly.exported.has(name)) assembly.report(`${name} is exported twice.`, start);
    if (
      value.base === 'stack' ||
      (isEntry && value.base === 'linkage') ||
      value.number < 0 ||
      value.number >= 2 ** 18
    ) {
      assembly.report(`${name} is not a word of the ${isEntry ? 'text' : 'text or of static storage'}.`, start);
    }
    assembly.exported.set(name, {
      value: isEntry ? { number: emitEntryPoint(assembly, value.number) } : value,
      isEntry,
    });
  });
}

/** Entry points lie after the program's own text. Answers the offset of this one. */
function emitEntryPoint(assembly: Assembly, label: number): number {
  const { counterName } = assembly;
  assembly.counterName = ENTRIES;
  assembly.emit([OPTIONS_VARIABLE_SIGNATURE]);
  const entryPoint = assembly.location().number;
  getlp(assembly);
  emitAll(assembly, ['tra', at(undefined, label)]);
  assembly.counterName = counterName;
  return entryPoint;
}

export const CALL_STATEMENTS: Record<string, (assembly: Assembly) => void> = {
  entry: (assembly) => exportNames(assembly, true),
  segdef: (assembly) => exportNames(assembly, false),
  getlp,
  push,
  save: push,
  call,
  short_call: shortCall,
  return: (assembly) => emitAll(assembly, ['epp6', throughFrame(FRAME.prevSp)], ['rtcd', inFrame(FRAME.returnPtr)]),
  short_return: (assembly) => emitAll(assembly, ['rtcd', inFrame(FRAME.returnPtr)]),
};
