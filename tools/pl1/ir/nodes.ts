// The intermediate form: statements over words, pointers and strings of storage, with nothing of PL/I's types left.
// An expression has no side effect and calls nothing, so the generator may evaluate it at any time, or reuse it.

import type { LinkTarget, Word } from '../../object/module.js';
import type { Position } from '../diagnostics.js';
import type { Block, Variable } from '../scopes/model.js';
import type { Unit } from '../syntax/tree.js';

/** Some words of a stack frame, of the linkage section or of the text. Later passes decide where. */
export class Slot {
  private static count = 0;
  readonly id = Slot.count++;
  offset?: number;
  /** Its address is taken, so a store through any pointer may change it. */
  escapes = false;
  /** The compiler made it for itself, so no variable overlaps it. */
  isPrivate = true;
  /** Stores to it can be dropped if nothing reads it. */
  isDisposable = false;
  /** The value of a constant, or the initial value of static storage. */
  data?: Word[];
  link?: LinkTarget;

  constructor(
    readonly section: 'frame' | 'linkage' | 'text',
    readonly words: number,
  ) {}
}

export class Label extends Slot {
  /** An open label may be reached from anywhere; any other only by the jumps that come before it. */
  constructor(public isOpen = false) {
    super('text', 0);
  }
}

/** A distance in storage: `constant` bits plus the variable parts. */
export interface Offset {
  constant: number;
  words?: Int;
  chars?: Int;
  bits?: Int;
}

/** pointer + slot + offset. A slot of the text needs no pointer. */
export interface Address {
  pointer?: Pointer;
  slot?: Slot;
  offset: Offset;
  /** The pointer's bit offset is a multiple of this: 36 (so it is zero), 9 or 1. */
  grain: number;
  /** Nothing changes what is here while the block runs. */
  isSteady?: boolean;
  /** It lies in storage that the statement has just made, so it overlaps no variable. */
  isTemporary?: boolean;
  /** The variable or member that the program calls this storage by. */
  variable?: Variable;
}

export interface Span {
  address: Address;
  length: Int;
}

/** Storage that an expression depends on, or that a statement changes. */
export interface Region {
  address: Address;
  bits: number;
}

interface Node {
  /** Equal keys mean equal expressions. */
  key: string;
  reads: Region[];
}

export type UnaryOperator = 'negate' | 'abs' | 'widen' | 'widenUnsigned' | 'narrow';

/**
 * `add` and `subtract` wrap around; their checked forms fault instead. `multiply` keeps the low word of what
 * `product` gives whole. `divide` and `mod` take one or two words by one, and the quotient must fit in one.
 */
export type BinaryOperator =
  | 'add'
  | 'subtract'
  | 'addChecked'
  | 'subtractChecked'
  | 'multiply'
  | 'product'
  | 'divide'
  | 'mod'
  | 'min'
  | 'max'
  | 'and'
  | 'or'
  | 'xor';

/** What a scan stops at: a character or two, constant or stored, or any character with a nonzero entry in a table. */
export type Sought = { kind: 'codes'; codes: number[] } | { kind: 'character' | 'pair' | 'table'; address: Address };

export type IntShape =
  | { op: 'constant'; value: bigint }
  | { op: 'load'; address: Address }
  /** Unsigned bits that may start anywhere in a word, right-justified. */
  | { op: 'fetch'; address: Address; bits: number }
  /** The field of a word that starts `position` bits from its left, right-justified. */
  | { op: 'extract'; operand: Int; position: number; bits: number; signed: boolean }
  /** To the left, or with a negative count to the right, keeping the sign. */
  | { op: 'shift'; operand: Int; count: number }
  | { op: 'unary'; operator: UnaryOperator; operand: Int }
  | { op: 'binary'; operator: BinaryOperator; left: Int; right: Int }
  /** Gives the number of characters passed over, or else the position (from 1) of the one found, 0 if none is. */
  | { op: 'scan'; span: Span; sought: Sought; backward: boolean; gives: 'count' | 'position' };

/** A two's complement integer of one word, or of two if `wide`. */
export type Int = IntShape & Node & { wide: boolean };

export type PointerShape =
  | { op: 'frame' }
  | { op: 'loadPointer' | 'loadPacked' | 'address'; address: Address }
  | { op: 'segmentBase' | 'wordStart'; operand: Pointer };

export type Pointer = PointerShape & Node;

export type Relation = '=' | '^=' | '<' | '<=' | '>' | '>=';

export type Condition =
  | { op: 'known'; value: boolean }
  | { op: 'compare'; relation: Relation; left: Int; right: Int; unsigned: boolean }
  /** The shorter string is padded with `fill`. An absent one is empty. */
  | { op: 'compareStrings'; relation: Relation; unit: Unit; left: Span; right?: Span; fill: number }
  | { op: 'all' | 'any'; left: Condition; right: Condition }
  /** The statements run only if the condition has to be tested. */
  | { op: 'after'; statements: Statement[]; condition: Condition };

export interface Move {
  op: 'move';
  unit: Unit;
  /** Absent: the target is only filled. */
  from?: Span;
  to: Span;
  fill: number;
  backward?: boolean;
  /** Characters go through this table. */
  table?: Address;
  /** Bits are combined with those of the target by this truth table, as `bool` has it. */
  rule?: number;
}

export type Statement =
  | { op: 'line'; at: Position }
  | { op: 'label'; label: Label }
  | { op: 'jump'; target: Label }
  | { op: 'branch'; condition: Condition; target: Label }
  | { op: 'jumpTo'; pointer: Pointer }
  /** One transfer for each target. A missing one is an illegal instruction. */
  | { op: 'jumpTable'; label: Label; targets: (Label | undefined)[] }
  | { op: 'store'; address: Address; value: Int }
  /** Stores the low bits of a value in a field that lies at a known place within one word. */
  | { op: 'deposit'; address: Address; bits: number; value: Int }
  | { op: 'storePointer'; address: Address; value: Pointer; packed: boolean }
  | Move
  | { op: 'touch'; address: Address }
  | { op: 'readClock'; address: Address }
  /** stacq: stores `value` if the word holds `expected`, and then goes to `stored`. */
  | { op: 'storeIfEqual'; address: Address; value: Int; expected: Int; stored: Label }
  | { op: 'call'; target: Pointer; list: Pointer; environment?: Pointer; isInternal: boolean }
  /** The result comes back in a register, which is stored so that `result` loads it. */
  | { op: 'callQuick'; callee: Block; target: Label; result?: Int | Pointer }
  /** An entry point that pushes a frame. `signature` is the word before it. */
  | { op: 'enter'; label: Label; signature: { flags: number; descriptors?: Slot[] } }
  | { op: 'enterQuick'; label: Label; returnAddress: Address }
  | { op: 'return'; callerFrame: Pointer }
  | { op: 'returnQuick'; returnAddress: Address; value?: Int | Pointer }
  /** Returns after moving a string over the frames that end, and then makes the caller's frame end at `end`. */
  | { op: 'returnString'; callerFrame: Pointer; unit: Unit; from: Span; to: Pointer; end: Pointer }
  /** A begin block. It has a frame of its own unless it is quick. */
  | { op: 'begin'; block: Block; body: Statement[] }
  /** A place for statements that are known only later. */
  | { op: 'group'; body: Statement[] };

export function isPointer(value: Int | Pointer): value is Pointer {
  return !('wide' in value);
}

/** The same storage at another offset. The compiler makes so many that spreading one into the next is too slow. */
export function withOffset(address: Address, offset: Offset, variable = address.variable): Address {
  const { pointer, slot, grain, isSteady, isTemporary } = address;
  return { pointer, slot, offset, grain, isSteady, isTemporary, variable };
}

export function addressKey({ pointer, slot, offset }: Address): string {
  const { constant, words, chars, bits } = offset;
  const variable = words || chars || bits ? `,${words?.key},${chars?.key},${bits?.key}` : '';
  return `${pointer?.key ?? ''}|${slot?.id ?? ''}+${constant}${variable}`;
}

/** What must be read to form the address. */
export function addressReads({ pointer, offset }: Address): Region[] {
  const reads = pointer?.reads.slice() ?? [];
  for (const part of [offset.words, offset.chars, offset.bits]) if (part) reads.push(...part.reads);
  return reads;
}

/** What must be read to get `bits` from the address. */
export function contentReads(address: Address, bits: number): Region[] {
  const reads = addressReads(address);
  if (!address.isSteady && address.slot?.section !== 'text') reads.push({ address, bits });
  return reads;
}

export function isConstantOffset({ words, chars, bits }: Offset): boolean {
  return !words && !chars && !bits;
}
