// Forms addresses and loads pointers. The registers that an operand uses stay reserved for the caller.

import { FRAME_HEADER, headerPointer, loadPointer, plus, pointerTo } from '../ir/addresses.js';
import { add, constant, multiply, ZERO } from '../ir/integers.js';
import type { Address, Int, Pointer } from '../ir/nodes.js';
import { based, direct, type Operand, TAG } from './assembly.js';
import type { Generator } from './generator.js';
import { loadQ, operandFor, spill } from './integers.js';
import { FRAME_REGISTER } from './registers.js';

/** An offset from a pointer register has 15 bits, with its sign. */
const REACH = 2 ** 14;

/** Where paths meet, a value is still at hand only if each has left it in the same register. */
const USUAL_REGISTERS = new Map([
  [headerPointer('argumentList').key, 0],
  [headerPointer('linkage').key, 4],
]);

export function indirect(operand: Operand): Operand {
  return { ...operand, tag: operand.tag | TAG.indirect };
}

function constantWordOffset(g: Generator, { slot, offset }: Address): number {
  return Math.floor(offset.constant / 36) + (slot && slot.section !== 'text' ? g.offsetOf(slot) : 0);
}

function isFar(address: Address, words: number): boolean {
  return address.pointer !== undefined && (words < -REACH || words >= REACH);
}

/** The word that holds the address. It may change A and Q. */
export function wordOperand(g: Generator, address: Address, use: 'read' | 'store' = 'read'): Operand {
  const { pointer, slot, offset } = address;
  if (offset.chars || offset.bits) return based(pointerRegister(g, pointerTo(address)), 0);
  if (slot && use === 'read') g.readSlots.add(slot);
  let words = constantWordOffset(g, address);
  let index = offset.words;
  if (isFar(address, words)) [index, words] = [add(index ?? ZERO, constant(words)), 0];

  if (!pointer) return { offset: words, target: slot, tag: index ? indexRegister(g, index) : TAG.none };
  if (index && g.registers.areScarce) {
    const waiting = spill(g, index);
    return based(pointerRegister(g, pointer), words, indexRegister(g, waiting));
  }
  const tag = index ? indexRegister(g, index) : TAG.none;
  return based(pointerRegister(g, pointer), words, tag);
}

/** An operand without a tag, for a descriptor. The caller adds the constant part of the offset within its word. */
export function untaggedOperand(g: Generator, address: Address): Operand {
  const { words, chars, bits, constant: constantBits } = address.offset;
  if (!words && !chars && !bits && !isFar(address, constantWordOffset(g, address))) return wordOperand(g, address);
  return based(pointerRegister(g, pointerTo(plus(address, -bitInWord(constantBits)))), 0);
}

export function bitInWord(bits: number): number {
  return ((bits % 36) + 36) % 36;
}

/** Loads the low 18 bits of a value into an index register, and returns its tag. */
function indexRegister(g: Generator, index: Int): number {
  const { registers } = g;
  const held = registers.holding(index);
  if (held !== undefined) return registers.reserve(held);
  const [mnemonic, operand] = registers.reserving((): [string, Operand] => {
    if (index.op === 'constant') return ['eax', direct(Number(index.value))];
    if (!registers.inQ(index)) {
      if (index.op === 'load') return ['lxl', operandFor(g, index)];
      const isHalf = index.op === 'extract' && index.bits === 18 && index.position % 18 === 0;
      if (isHalf && index.operand.op === 'load') return [index.position ? 'lxl' : 'ldx', operandFor(g, index.operand)];
    }
    loadQ(g, index);
    return ['eax', direct(0, TAG.ql)];
  });
  const register = registers.choose('index');
  g.emit(`${mnemonic}${register - TAG.x0}`, operand);
  registers.set(register, index);
  return registers.reserve(register);
}

/** Gets the pointer into a pointer register: into `wanted`, if that is given. */
export function pointerRegister(g: Generator, pointer: Pointer, wanted?: number): number {
  const { registers } = g;
  const held = pointer.op === 'frame' ? FRAME_REGISTER : registers.holding(pointer);
  // An entry loads the linkage pointer only if it is used, even if only from the register.
  if (pointer.op === 'loadPointer' && pointer.address.slot === FRAME_HEADER.linkage)
    g.readSlots.add(FRAME_HEADER.linkage);
  if (held !== undefined && held === (wanted ?? held)) return registers.reserve(held);

  const load = (mnemonic: string, operand: () => Operand): number => {
    const formed = registers.reserving(operand);
    const register = wanted ?? registers.choose('pointer', USUAL_REGISTERS.get(pointer.key));
    g.emit(`${mnemonic}${register}`, formed);
    registers.forget(register);
    return registers.reserve(register);
  };
  const register = held === undefined ? computePointer(g, pointer, load) : load('epp', () => based(held, 0));
  registers.set(register, pointer);
  return register;
}

type Loader = (mnemonic: string, operand: () => Operand) => number;

function computePointer(g: Generator, pointer: Pointer, load: Loader): number {
  switch (pointer.op) {
    case 'loadPacked':
      return load('lprp', () => wordOperand(g, pointer.address));
    case 'segmentBase':
      return load('epbp', () => pointedAt(g, pointer.operand));
    case 'wordStart': {
      const register = load('epp', () => pointedAt(g, pointer.operand));
      g.emit(`adwp${register}`, direct(0, TAG.du));
      return register;
    }
    case 'address':
      return computeAddress(g, pointer.address, load);
    default:
      return load('epp', () => pointedAt(g, pointer));
  }
}

function computeAddress(g: Generator, address: Address, load: Loader): number {
  const { words, constant: constantBits } = address.offset;
  let { chars, bits } = address.offset;
  const rest = bitInWord(constantBits);
  // a9bd rounds down to a character, so it serves only if the pointer cannot have an odd bit offset.
  if (rest % 9 !== 0) bits = add(bits ?? ZERO, constant(rest));
  else if (rest !== 0) chars = add(chars ?? ZERO, constant(rest / 9));
  if (chars && address.grain === 1) [chars, bits] = [undefined, add(bits ?? ZERO, multiply(chars, constant(9)))];
  if (g.registers.areScarce) [chars, bits] = [chars && spill(g, chars), bits && spill(g, bits)];

  const start = pointerTo({ ...address, offset: { constant: constantBits - rest, words } });
  const register = load('epp', () => pointedAt(g, start));
  for (const [mnemonic, count] of [
    ['a9bd', chars],
    ['abd', bits],
  ] as const) {
    if (!count) continue;
    loadQ(g, count);
    g.emit(mnemonic, based(register, 0, TAG.ql));
  }
  return register;
}

/** An operand that addresses what the pointer points at, without loading the pointer if that can be avoided. */
export function pointedAt(g: Generator, pointer: Pointer): Operand {
  if (g.registers.holding(pointer) === undefined) {
    if (pointer.op === 'loadPointer') return indirect(wordOperand(g, pointer.address));
    const offset = pointer.op === 'address' ? pointer.address.offset : undefined;
    const isWholeWords = offset && !offset.chars && !offset.bits && offset.constant % 36 === 0;
    if (pointer.op === 'address' && isWholeWords) return wordOperand(g, pointer.address);
  }
  return based(pointerRegister(g, pointer), 0);
}

/** Computes a pointer now and keeps it in the frame. */
export function spillPointer(g: Generator, pointer: Pointer): Pointer {
  const address = g.scratch();
  g.registers.reserving(() => g.emit(`spri${pointerRegister(g, pointer)}`, wordOperand(g, address)));
  return loadPointer(address);
}
