// Stores integers, fields and pointers, and keeps what is known of the registers true.

import { loadPointer } from '../ir/addresses.js';
import { constant, fieldMask, known, load, lowBits, ones, shift, xor } from '../ir/integers.js';
import { type Address, addressReads, type Int, type Pointer } from '../ir/nodes.js';
import type { Operand } from './assembly.js';
import type { Generator } from './generator.js';
import { loadQ, operandFor, suffixFor } from './integers.js';
import { bitInWord, pointerRegister, wordOperand } from './operands.js';
import { FRAME_REGISTER, isChangedBy, Q } from './registers.js';

/** Gets the value into Q and returns the operand for the address. */
function prepare(g: Generator, address: Address, value: Int, use: 'read' | 'store'): Operand {
  // Forming an address changes Q only to compute an offset. Otherwise it is done last, to tie up no register.
  const isComputed = (part: Address): boolean =>
    !!(part.offset.words ?? part.offset.chars ?? part.offset.bits) ||
    (!!part.pointer &&
      part.pointer.op !== 'frame' &&
      (part.pointer.op !== 'loadPointer' || isComputed(part.pointer.address)));
  const operand = isComputed(address) ? wordOperand(g, address, use) : undefined;
  loadQ(g, value);
  return operand ?? wordOperand(g, address, use);
}

/** Notes a store, after which `register` holds what `stored` loads, unless the store has moved its own address. */
function noteStored(g: Generator, register: number, address: Address, bits: number, stored: Int | Pointer): void {
  const region = { address, bits };
  g.registers.noteStore(region);
  const hasMoved = isChangedBy({ ...stored, reads: addressReads(address) }, region);
  if (!hasMoved && register !== FRAME_REGISTER) g.registers.alsoHolds(register, stored);
}

export function store(g: Generator, address: Address, value: Int): void {
  const old = load(address, value.wide);
  const addend = addendTo(old, value);
  if (!value.wide && known(value) === 0) g.emit('stz', wordOperand(g, address, 'store'), address.slot);
  else if (addend && !g.registers.inQ(old)) {
    if (known(addend) === 1) g.emit('aos', wordOperand(g, address));
    else g.emit('asq', prepare(g, address, addend, 'read'));
  } else {
    g.emit(`st${suffixFor(value)}`, prepare(g, address, value, 'store'), address.slot);
    noteStored(g, Q, address, value.wide ? 72 : 36, old);
    return;
  }
  g.registers.noteStore({ address, bits: 36 });
}

/** y, if the value is old + y. */
function addendTo(old: Int, value: Int): Int | undefined {
  if (value.op !== 'binary' || value.operator !== 'addChecked' || value.wide) return undefined;
  if (value.left.key === old.key) return value.right;
  return value.right.key === old.key ? value.left : undefined;
}

export function deposit(g: Generator, address: Address, bits: number, value: Int): void {
  const position = bitInWord(address.offset.constant);
  const mask = fieldMask(position, bits);
  const field = lowBits(value, bits);
  const isAll = (pattern: bigint): boolean => field.op === 'constant' && field.value === pattern;
  if (isAll(0n)) g.emit('ansq', prepare(g, address, xor(mask, constant(-1)), 'read'));
  else if (isAll(ones(bits))) g.emit('orsq', prepare(g, address, mask, 'read'));
  else {
    const operand = prepare(g, address, shift(value, 36 - position - bits), 'read');
    if (operand.tag === 0 && position % 9 === 0 && bits % 9 === 0) {
      const characters = (2 ** (bits / 9) - 1) << (6 - (position + bits) / 9);
      g.emit('stbq', { ...operand, tag: characters });
    } else {
      g.emit('erq', operand);
      g.emit('anq', operandFor(g, mask));
      g.emit('ersq', operand);
      g.registers.forget(Q);
    }
  }
  g.registers.noteStore({ address, bits });
}

export function storePointer(g: Generator, address: Address, value: Pointer, packed: boolean): void {
  const register = pointerRegister(g, value);
  g.emit(`${packed ? 'sprp' : 'spri'}${register}`, wordOperand(g, address, 'store'), address.slot);
  if (packed) g.registers.noteStore({ address, bits: 36 });
  else noteStored(g, register, address, 72, loadPointer(address));
}
