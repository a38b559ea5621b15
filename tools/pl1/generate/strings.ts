// The multiword (EIS) instructions: moves, comparisons and scans of strings.

import { alignmentOf, pointerTo, target } from '../ir/addresses.js';
import { add, constant, fieldMask, known, multiply, ZERO } from '../ir/integers.js';
import type { Address, Condition, Int, Move, Span } from '../ir/nodes.js';
import type { Unit } from '../syntax/tree.js';
import { addressField, direct, HALF, type Operand, opcodeField, TAG } from './assembly.js';
import type { Generator } from './generator.js';
import { isOperand, loadQ, operandFor, spill, withOperand } from './integers.js';
import { bitInWord, spillPointer, untaggedOperand, wordOperand } from './operands.js';

type Scan = Extract<Int, { op: 'scan' }>;

const LONGEST_IN_DESCRIPTOR = 0o7777;
const MODIFICATION = { pointerRegister: 0o100, lengthInRegister: 0o40 };
const COPY_RULE = 0b0011;
const ONE_FILL_BIT = 0o400;

/** A word that follows the instruction, and its modification field. */
interface Descriptor {
  operand: Operand;
  low: number;
  modification: number;
}

const EMPTY_STRING: Descriptor = { operand: direct(0), low: 0, modification: 0 };

/** Forms the descriptors of some strings. Lengths and offsets go in Q and A; further offsets in pointer registers. */
function describe(g: Generator, unit: Unit, strings: (Span | undefined)[]): Descriptor[] {
  const spans = g.registers.areScarce ? strings.map((span) => span && spilled(g, span)) : strings;
  const held: Int[] = [];
  const hold = (value: Int): boolean => {
    if (held.length < 2 && !held.some(({ key }) => key === value.key)) held.push(value);
    return held.some(({ key }) => key === value.key);
  };
  const isShort = (length: Int): boolean => (known(length) ?? -1) >>> 0 <= LONGEST_IN_DESCRIPTOR;
  for (const span of spans) if (span && !isShort(span.length)) hold(span.length);

  const formed = spans.map((span) => {
    if (!span) return undefined;
    const { address } = span;
    const wanted = variableOffset(address, unit);
    const index = wanted && hold(wanted) ? wanted : undefined;
    const rest = index
      ? { ...address, offset: { constant: address.offset.constant, words: address.offset.words } }
      : address;
    return { length: span.length, index, operand: untaggedOperand(g, rest), bit: bitInWord(address.offset.constant) };
  });

  const inQ = loadHeld(g, held);
  const registerOf = (value: Int): number => (value.key === inQ?.key ? TAG.ql : TAG.al);
  return formed.map((string) => {
    if (!string) return EMPTY_STRING;
    const { length, index, operand, bit } = string;
    const position = Math.floor(bit / 9) * 2 ** 16 + (unit === 1 ? (bit % 9) * 2 ** 12 : 0);
    const modification =
      (operand.base === undefined ? 0 : MODIFICATION.pointerRegister) |
      (isShort(length) ? 0 : MODIFICATION.lengthInRegister) |
      (index ? registerOf(index) : 0);
    return { operand, modification, low: position + (isShort(length) ? (known(length) ?? 0) : registerOf(length)) };
  });
}

function spilled(g: Generator, { address, length }: Span): Span {
  return { address: target(spillPointer(g, pointerTo(address)), 1), length: spill(g, length) };
}

/** The part of the offset that a register can add, in the string's own units. */
function variableOffset({ offset: { chars, bits } }: Address, unit: Unit): Int | undefined {
  if (unit === 9) return bits ? undefined : chars;
  return chars ? add(multiply(chars, constant(9)), bits ?? ZERO) : bits;
}

/** Loads one value into Q and the other, if any, into A. Returns the one in Q. */
function loadHeld(g: Generator, [first, second]: Int[]): Int | undefined {
  if (!second) {
    if (first) loadQ(g, first);
    return first;
  }
  const exchange = isOperand(first) && (!isOperand(second) || g.registers.inQ(second));
  const [inQ, inA] = exchange ? [second, first] : [first, second];
  withOperand(g, inQ, inA, (operand) => g.emit('lda', operand));
  g.registers.forgetA();
  return inQ;
}

/** A word address that follows the instruction. */
function argument(g: Generator, address: Address): Descriptor {
  const operand = untaggedOperand(g, address);
  return { operand, low: operand.base === undefined ? 0 : 0o100, modification: 0 };
}

/** `top` is bits 0-8: the fill, the mask or the rule. */
function emitMultiword(g: Generator, mnemonic: string, top: number, descriptors: Descriptor[]): void {
  const [first, second] = descriptors;
  g.emitWord(top * 2 ** 27 + second.modification * HALF + opcodeField(mnemonic) + first.modification);
  for (const { operand, low } of descriptors) g.emitWord(addressField(operand) + low, operand.target);
}

/** Forms a move's operands, and returns the function that emits it. */
export function prepareMove(g: Generator, { unit, from, to, fill, backward, table, rule }: Move): () => void {
  const translation = table ? [argument(g, table)] : [];
  const descriptors = [...describe(g, unit, [from, to]), ...translation];
  return () => {
    if (unit === 9) emitMultiword(g, table ? 'mvt' : backward ? 'mrl' : 'mlr', fill, descriptors);
    else emitMultiword(g, backward ? 'csr' : 'csl', fill * ONE_FILL_BIT + (rule ?? COPY_RULE), descriptors);
    g.registers.noteStore({ address: to.address, bits: (known(to.length) ?? Number.POSITIVE_INFINITY) * unit });
  };
}

export function compareStrings(g: Generator, { unit, left, right, fill }: Condition & { op: 'compareStrings' }): void {
  const descriptors = describe(g, unit, [left, right]);
  emitMultiword(g, unit === 9 ? 'cmpc' : 'cmpb', unit === 9 ? fill : fill * ONE_FILL_BIT, descriptors);
}

/** Moves the field to the right end of a scratch word, with zeros before it, and loads that. */
export function loadFetched(g: Generator, { address, bits, wide }: Int & { op: 'fetch' }): boolean {
  const unit = bits % 9 === 0 && alignmentOf(address) >= 9 ? 9 : 1;
  const scratch = g.scratch();
  const from = { address, length: constant(bits / unit) };
  const to = { address: scratch, length: constant((wide ? 72 : 36) / unit) };
  prepareMove(g, { op: 'move', unit, from, to, fill: 0, backward: true })();
  g.emit(wide ? 'ldaq' : 'ldq', wordOperand(g, scratch));
  return true;
}

/** Emits the scan and returns where it stores its count. Tally runout then tells that nothing was found. */
export function emitScan(g: Generator, { span, sought, backward }: Scan): Address {
  const count = g.scratch();
  let mnemonic: string;
  let descriptors: Descriptor[];
  if (sought.kind === 'codes') {
    const [first, second = 0] = sought.codes;
    mnemonic = sought.codes.length === 1 ? 'scm' : 'scd';
    descriptors = [...describe(g, 9, [span]), { operand: direct(first * 512 + second), low: 0, modification: TAG.du }];
  } else if (sought.kind === 'table') {
    mnemonic = 'tct';
    const table = argument(g, sought.address);
    descriptors = [...describe(g, 9, [span]), table];
  } else {
    mnemonic = sought.kind === 'character' ? 'scm' : 'scd';
    descriptors = describe(g, 9, [span, { address: sought.address, length: constant(mnemonic === 'scm' ? 1 : 2) }]);
  }
  emitMultiword(g, backward ? `${mnemonic}r` : mnemonic, 0, [...descriptors, argument(g, count)]);
  return count;
}

export function loadScanned(g: Generator, scan: Scan): boolean {
  const count = wordOperand(g, emitScan(g, scan));
  const hasEntry = scan.sought.kind === 'table';
  if (scan.gives === 'position') {
    g.emit('ldq', direct(0, TAG.dl));
    g.emit('ttn', direct(hasEntry ? 4 : 3, TAG.ic));
  }
  g.emit('ldq', count);
  // tct puts the table's entry above the count.
  if (hasEntry) g.emit('anq', operandFor(g, fieldMask(9, 27)));
  if (scan.gives === 'position') g.emit('adlq', direct(1, TAG.dl));
  return true;
}
