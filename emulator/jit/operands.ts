/**
 * Addresses and operands in translated code. Whatever is unusual, or would fault, bails out to the microcode.
 *
 * Three kinds of address are told apart, each cheaper to check than the next: a constant offset in the code's own
 * segment, a constant offset from a pointer register, which lies in a window, and everything else.
 */

import { READ, WRITE } from '../../microcode/hardware.js';
import { SLOT } from '../../microcode/slots.js';
import { CLASS, CLASS_MASK, REGISTER, REGISTER_MASK, TAG, TAG_MASK } from '../../microcode/tags.js';
import { i32, maximum, type Value } from '../../microcode/wasm/code.js';
import { HALF_MASK, join, lower, pointerOffset, signed, unsigned, upper } from '../../microcode/word.js';
import type { BlockBuilder } from './block.js';
import { A, type Cell, type PointerCells, PR, Q, type Span, X } from './cells.js';
import { CharacterPlace, Place, type Pointer, SPREAD_ITS_TAG } from './place.js';
import type { Instruction } from './source.js';
import { type Character, canFollowTally, changesTally, followTally } from './tallies.js';
import { isWatched, READ_REACH, WRITE_REACH } from './windows.js';
import { keyOfSpread, loadHalf, lowerOf, slotElement, upperOf } from './words.js';

/** Emits the current instruction. `n` is the register that its mnemonic names. */
export type Translator = (b: BlockBuilder, n: number) => void;
export type Translators = Readonly<Record<string, Translator>>;

export type DataAccess = typeof READ | typeof WRITE;
export const UPDATE = 2;
export type Use = DataAccess | typeof UPDATE;

/** A segment, and the ring and bit offset that go with an address in it. */
export type Origin =
  | { readonly kind: 'own' }
  | { readonly kind: 'register'; readonly pointer: PointerCells }
  | { readonly kind: 'pair'; readonly ring: Value; readonly segment: Value; readonly bit: Value };

/** The word is `offset` plus `index`, plus that of the origin if it is a pointer register. */
export interface Address {
  readonly origin: Origin;
  readonly offset: number;
  readonly index?: Value;
  /** The sum is known to fit 18 bits. */
  readonly isExact?: boolean;
  /** The tally word that led here and will change, and the one character that it names. */
  readonly tally?: Place;
  readonly character?: Character;
}

export const isDirect = (register: number): boolean => register === REGISTER.du || register === REGISTER.dl;

export function canFormAddress({ tag, usesPointer, opcode }: Instruction): boolean {
  if ((tag & CLASS_MASK) === CLASS.it) return canFollowTally(tag, opcode);
  return !isDirect(tag & REGISTER_MASK) || ((tag & CLASS_MASK) === CLASS.r && !usesPointer);
}

/** The 18 bits that a register of a tag adds to an address. */
export function registerOffset(b: BlockBuilder, register: number): Value {
  if (register >= REGISTER.x0) return b.get(X[register - REGISTER.x0]);
  if (register === REGISTER.au || register === REGISTER.qu) return upperOf(b.get(register === REGISTER.au ? A : Q));
  if (register === REGISTER.al || register === REGISTER.ql) return lowerOf(b.get(register === REGISTER.al ? A : Q));
  return register === REGISTER.ic ? b.instruction.ic : 0;
}

/** The same as a count of characters, for which `al` and `ql` are the low 32 bits of A and Q. */
export function registerCount(b: BlockBuilder, register: number): Value {
  if (register === REGISTER.al || register === REGISTER.ql) return i32.wrap(b.get(register === REGISTER.al ? A : Q));
  return registerOffset(b, register);
}

/** The address in an address field, plus a register. */
export function startAddress(b: BlockBuilder, field: number, usesPointer: boolean, register: number): Address {
  const origin: Origin = usesPointer ? { kind: 'register', pointer: PR[field >> 15] } : { kind: 'own' };
  const offset = usesPointer ? pointerOffset(field) : field;
  const index = registerOffset(b, register);
  if (typeof index !== 'number') return { origin, offset, index, isExact: !usesPointer && offset === 0 };
  return { origin, offset: (offset + index) & HALF_MASK, isExact: offset + index === 0 };
}

/** The address of the current instruction's operand. At most one indirect word or pair is followed. */
export function formAddress(b: BlockBuilder): Address {
  const formed = b.formedAddress();
  if (formed !== undefined) return formed;
  const { upper: field, usesPointer, tag } = b.instruction;
  if ((tag & CLASS_MASK) === CLASS.it) return tallyAddress(b, startAddress(b, field, usesPointer, REGISTER.n));
  const register = tag & REGISTER_MASK;
  const holds = (tag & CLASS_MASK) === CLASS.ir;
  const first = startAddress(b, field, usesPointer, holds ? REGISTER.n : register);
  if ((tag & CLASS_MASK) === CLASS.r) return first;
  const { origin, word } = looksPlain(b, first) ? followWord(b, first) : followPair(b, first);
  const held = holds ? registerOffset(b, register) : 0;
  return { origin, offset: 0, index: i32.add(word, held), isExact: held === 0 };
}

function tallyAddress(b: BlockBuilder, first: Address): Address {
  const changes = changesTally(b.instruction.tag);
  // The instruction may load the pointer register before the tally word changes, so that is in no window.
  const place = locate(b, { ...first, index: 0 }, changes ? UPDATE : READ);
  const { word, character } = followTally(b, place);
  const origin: Origin = { kind: 'pair', ring: ringOf(b, first.origin), segment: segmentOf(b, first.origin), bit: 0 };
  return { origin, offset: 0, index: word, isExact: true, character, tally: changes ? place : undefined };
}

/** Indirect words are expected to be ITS pairs, unless the code's own segment shows otherwise. */
function looksPlain({ frame, instruction: { code } }: BlockBuilder, { origin, offset }: Address): boolean {
  const word = origin.kind === 'own' ? frame.peek(code, offset) : undefined;
  return word !== undefined && (lower(word) & TAG_MASK) !== TAG.its;
}

function followWord(b: BlockBuilder, address: Address): { origin: Origin; word: Value } {
  const place = locate(b, address, READ);
  b.bailIf(i32.and(place.load(i32.load16, 6), TAG_MASK));
  return { origin: address.origin, word: place.upper() };
}

function followPair(b: BlockBuilder, address: Address): { origin: Origin; word: Value } {
  const place = locate(b, address, READ, 2);
  const { ring, segment, word, bit } = place.knownPointer() ?? readPointer(b, address.origin, place);
  return { origin: { kind: 'pair', ring, segment, bit }, word };
}

function readPointer(b: BlockBuilder, holder: Origin, place: Place): Pointer {
  const ring = ringOfPair(b, holder, place);
  const bit = b.hold(place.load(i32.load, 12));
  b.bailIf(i32.gtU(bit, 0o77)); // Anything more is a further tag.
  return place.notePointer({ ring, segment: keyOfSpread(place.load(i32.load)), word: place.load(loadHalf, 8), bit });
}

/** The ring that goes with the ITS pair at a place in `holder`. Bails out if it is no such pair. */
export function ringOfPair(b: BlockBuilder, holder: Origin, place: Place): Value {
  const { tracksRings } = b.frame;
  const { code } = b.instruction;
  const ringField = b.hold(i32.sub(place.load(i32.load, 4), SPREAD_ITS_TAG));
  b.bailIf(i32.gtU(ringField, (tracksRings ? 7 : code.ring) << 6));
  if (!tracksRings) return code.ring;
  const least = holder.kind === 'own' ? code.pointerRing : b.hold(elementOf(b, holder, SLOT.pointerRing));
  return b.hold(maximum(i32.shrU(ringField, 6), least));
}

export function ringOf(b: BlockBuilder, origin: Origin): Value {
  if (origin.kind === 'own') return b.frame.ring;
  return origin.kind === 'pair' ? origin.ring : maximum(b.get(origin.pointer.ring), b.frame.ring);
}

/** As a key. */
export function segmentOf(b: BlockBuilder, origin: Origin): Value {
  if (origin.kind === 'own') return b.segment;
  return origin.kind === 'pair' ? origin.segment : b.get(origin.pointer.segment);
}

export function bitOf(b: BlockBuilder, origin: Origin): Value {
  if (origin.kind === 'own') return 0;
  return origin.kind === 'pair' ? origin.bit : b.get(origin.pointer.bit);
}

function elementOf(b: BlockBuilder, origin: Origin, element: number): Value {
  return slotElement(ringOf(b, origin), segmentOf(b, origin), element);
}

/** The computed address, before it is cut to 18 bits. */
export function unwrappedWordOf(b: BlockBuilder, { origin, offset, index }: Address): Value {
  const start = origin.kind === 'register' ? i32.add(b.get(origin.pointer.word), offset) : offset;
  return index === undefined ? start : i32.add(index, start);
}

export function wordOf(b: BlockBuilder, address: Address): Value {
  const word = unwrappedWordOf(b, address);
  return address.isExact ? word : i32.and(word, HALF_MASK);
}

export function baseOf(b: BlockBuilder, origin: Origin): Value {
  if (origin.kind === 'own') return b.instruction.code.base;
  return origin.kind === 'register' ? b.get(origin.pointer.base) : elementOf(b, origin, SLOT.base);
}

export function limitOf(b: BlockBuilder, origin: Origin, access: DataAccess): Value {
  if (origin.kind === 'own') return access === READ ? b.instruction.code.readLimit : b.instruction.code.writeLimit;
  return origin.kind === 'register' ? b.get(origin.pointer.limits[access]) : elementOf(b, origin, access);
}

const ACCESSES_OF_USE: readonly (readonly DataAccess[])[] = [[READ], [WRITE], [READ, WRITE]];

/** Checks an operand of one word, or of an aligned pair or block. */
export function locate(b: BlockBuilder, address: Address, use: Use, words: 1 | 2 | 8 | 16 = 1): Place {
  const { origin, offset, index } = address;
  if (origin.kind === 'register' && index === undefined && words <= 2) {
    const isTrusted = (b.instruction.code.distrusted & (1 << origin.pointer.number)) === 0;
    const isNear = offset + words <= (use === READ ? READ_REACH : WRITE_REACH) && offset % words === 0;
    if (isTrusted && isNear) return locateInWindow(b, { pointer: origin.pointer, offset, words }, use);
  }
  const word = b.hold(wordOf(b, address));
  if (words > 1) b.bailIf(i32.and(word, words - 1));
  for (const access of ACCESSES_OF_USE[use]) b.bailIf(i32.geU(word, limitOf(b, origin, access)));
  const absolute = b.hold(i32.add(baseOf(b, origin), word));
  if (use !== READ) b.bailIf(isWatched(absolute, 0, words));
  const byte = b.hold(i32.shl(absolute, 3));
  if (address.tally) b.bailIf(i32.eq(byte, address.tally.address));
  return address.character ? new CharacterPlace(b, byte, address.character) : new Place(b, byte);
}

function locateInWindow(b: BlockBuilder, span: Span, use: Use): Place {
  const { pointer, offset, words } = span;
  const last = offset + words - 1;
  const window = b.windowOf(pointer);
  window.isEven ||= words === 2;
  if (use !== WRITE) window.lastRead = Math.max(window.lastRead, last);
  if (use !== READ) window.written.add(offset).add(last);
  return new Place(b, b.get(pointer.window), span);
}

export function locateOperand(b: BlockBuilder, use: Use, words: 1 | 2 | 8 | 16 = 1): Place {
  return locate(b, formAddress(b), use, words);
}

/** The operand's value if it is known now, and otherwise its place. */
export function findOperand(b: BlockBuilder): number | Place {
  const { tag, upper: field } = b.instruction;
  if (isDirect(tag)) return tag === REGISTER.dl ? field : signed(join(field, 0));
  const address = formAddress(b);
  const isFixed = address.origin.kind === 'own' && address.index === undefined;
  return (isFixed ? b.frame.constantAt(b.instruction.code, address.offset) : undefined) ?? locate(b, address, READ);
}

export function readWord(b: BlockBuilder): Value {
  const operand = findOperand(b);
  return typeof operand === 'number' ? operand : operand.word();
}

export function readUpper(b: BlockBuilder): Value {
  const operand = findOperand(b);
  return typeof operand === 'number' ? upper(unsigned(operand)) : operand.upper();
}

export function readLower(b: BlockBuilder): Value {
  const operand = findOperand(b);
  return typeof operand === 'number' ? lower(operand) : operand.lower();
}

/** A pair's words if they are known now, and otherwise its place. */
export function findPair(b: BlockBuilder): [number, number] | Place {
  const address = formAddress(b);
  const isFixed = address.origin.kind === 'own' && address.index === undefined && address.offset % 2 === 0;
  const [high, low] = [0, 1].map((index) =>
    isFixed ? b.frame.constantAt(b.instruction.code, address.offset + index) : undefined,
  );
  return high !== undefined && low !== undefined ? [high, low] : locate(b, address, READ, 2);
}

export function readPair(b: BlockBuilder): [Value, Value] {
  const pair = findPair(b);
  return pair instanceof Place ? [pair.word(0), pair.word(1)] : pair;
}

/** The same translator for A and for Q. */
export function forAandQ(
  mnemonics: [string, string],
  translate: (b: BlockBuilder, register: Cell) => void,
): Translators {
  return { [mnemonics[0]]: (b) => translate(b, A), [mnemonics[1]]: (b) => translate(b, Q) };
}
