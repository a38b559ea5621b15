// The sequences of docs/calling-convention.md, and the shorter ones of quick procedures.

import { FRAME_HEADER, headerPointer, NO_OFFSET, pointerTo } from '../ir/addresses.js';
import { type Address, type Int, isPointer, type Pointer, Slot, type Span, type Statement } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import { based, direct, HALF, type Item, instruction, type Operand, TAG, type WordItem } from './assembly.js';
import type { Generator } from './generator.js';
import { loadQ } from './integers.js';
import { pointedAt, pointerRegister, wordOperand } from './operands.js';
import { FRAME_REGISTER, Q } from './registers.js';
import { generateRoutine } from './routines.js';
import { store, storePointer } from './stores.js';
import { prepareMove } from './strings.js';

type Of<Op> = Extract<Statement, { op: Op }>;

const REGISTER = { argumentList: 0, environment: 1, result: 2, linkage: 4, stackBase: 7, returnIndex: 7 };
const LOT_POINTER = 22;
/** The guard at the end of a stack catches a frame up to this size. */
const LARGEST_UNCHECKED_FRAME = 1024;
const HAS_PARAMETER_LIST = 0o400000;

function header(base: number, field: keyof typeof FRAME_HEADER, tag: number = TAG.none): Operand {
  return based(base, FRAME_HEADER[field].offset ?? 0, tag);
}

export function call(g: Generator, { target: entry, list, environment, isInternal }: Of<'call'>): void {
  if (environment) pointerRegister(g, environment, REGISTER.environment);
  pointerRegister(g, list, REGISTER.argumentList);
  const operand = pointedAt(g, entry);
  g.emit('stcd', header(FRAME_REGISTER, 'returnPointer'));
  g.emit(isInternal ? 'tra' : 'call6', operand);
  g.forgetAll();
  noteCall(g);
}

function noteCall(g: Generator): void {
  const own = g.quickReturns.get(g.block.routine);
  if (own && !own.label) own.isSaved = true;
}

export function enter(g: Generator, { label, signature: { flags, descriptors } }: Of<'enter'>): void {
  let list: Slot | undefined;
  if (descriptors) {
    list = new Slot('text', descriptors.length + 1);
    const entries = descriptors.map((slot): WordItem => ({ kind: 'word', word: 0, target: slot, isLow: true }));
    g.addressTables.set(list, [{ kind: 'word', word: descriptors.length }, ...entries]);
  }
  g.emitWord(flags + (list ? HAS_PARAMETER_LIST : 0), list);
  g.place(label);

  const { block } = g;
  const saved: Operand[] = [];
  saved[REGISTER.argumentList] = header(2, 'argumentList');
  if (!block.isExternal) saved[REGISTER.environment] = header(2, 'display');
  g.items.push({ kind: 'later', items: () => [...push(g, block, saved), ...(block.isExternal ? loadLinkage(g) : [])] });
  g.registers.set(REGISTER.argumentList, headerPointer('argumentList'));
  if (block.isExternal) g.registers.set(REGISTER.linkage, headerPointer('linkage'));
  else g.registers.set(REGISTER.environment, headerPointer('display'));
}

/** Pushes the block's frame, building it through PR2. `saved` says where pointer registers go in it. */
function push(g: Generator, block: Block, saved: Operand[]): Item[] {
  const words = Math.ceil((g.frameWords.get(block) ?? 0) / 16) * 16;
  const findEnd =
    words <= LARGEST_UNCHECKED_FRAME
      ? [instruction('epp3', based(2, words))]
      : [
          instruction('eaq', based(2, 0)),
          instruction('qrl', direct(18)),
          instruction('adq', direct(words, TAG.dl)),
          instruction('cmpq', direct(HALF - 1, TAG.dl)),
          instruction('tmi', direct(2, TAG.ic)),
          instruction('ldq', direct(HALF - 1, TAG.dl)),
          instruction('epbp3', based(2, 0)),
          instruction('epp3', based(3, 0, TAG.ql)),
          instruction('szn', based(3, 0)),
        ];
  return [
    instruction('epp2', header(FRAME_REGISTER, 'next', TAG.indirect)),
    instruction('spri6', header(2, 'previous')),
    ...findEnd,
    instruction('spri3', header(2, 'next')),
    instruction('stz', header(2, 'onUnits')),
    ...saved.flatMap((operand, register) => [instruction(`spri${register}`, operand)]),
    instruction('epp6', based(2, 0)),
  ];
}

function loadLinkage(g: Generator): Item[] {
  if (!g.readSlots.has(FRAME_HEADER.linkage)) return [];
  const viaSegmentNumber = 0o60 | TAG.au;
  return [
    instruction('epaq', direct(0)),
    instruction('lprp4', based(REGISTER.stackBase, LOT_POINTER, viaSegmentNumber)),
    instruction('spri4', header(FRAME_REGISTER, 'linkage')),
  ];
}

/** A begin block's frame looks like that of a procedure called with the same arguments. */
export function pushBeginFrame(g: Generator): void {
  const { block } = g;
  const saved: Operand[] = [];
  saved[REGISTER.argumentList] = header(2, 'argumentList');
  saved[FRAME_REGISTER] = header(2, 'display');
  g.emit('epp0', header(FRAME_REGISTER, 'argumentList', TAG.indirect));
  g.emit('stcd', header(FRAME_REGISTER, 'returnPointer'));
  g.items.push({ kind: 'later', items: () => push(g, block, saved) });
  g.forgetAll();
}

export function popFrame(g: Generator, to: Pointer): void {
  g.emit('epp6', pointedAt(g, to));
  g.forgetAll();
}

function resumeCaller(g: Generator): void {
  g.emit('rtcd', header(FRAME_REGISTER, 'returnPointer'));
  g.isReachable = false;
}

export function returnToCaller(g: Generator, { callerFrame }: Of<'return'>): void {
  popFrame(g, callerFrame);
  resumeCaller(g);
}

/** Once the frames are gone, the move may overwrite them, so all that it needs is in registers first. */
export function returnString(g: Generator, { callerFrame, unit, from, to, end }: Of<'returnString'>): void {
  const { length } = from;
  const source = pointerTo(from.address);
  const [, toRegister] = [source, to].map((pointer) => pointerRegister(g, pointer));
  const through = (pointer: Pointer): Span => ({ address: { pointer, offset: NO_OFFSET, grain: unit }, length });
  const move = prepareMove(g, { op: 'move', unit, from: through(source), to: through(to), fill: 0 });
  const endRegister = pointerRegister(g, end);
  loadQ(g, length);
  popFrame(g, callerFrame);
  move();
  g.emit('stq', based(toRegister, -1));
  g.emit(`spri${endRegister}`, header(FRAME_REGISTER, 'next'));
  resumeCaller(g);
}

export function callQuick(g: Generator, { callee, target, result }: Of<'callQuick'>): void {
  const back = g.quickReturns.get(callee)?.label;
  g.emit(back ? 'tra' : `tsx${REGISTER.returnIndex}`, { offset: 0, target, tag: TAG.none });
  g.noteArrival(target);
  noteCall(g);
  if (back) {
    generateRoutine(g, callee);
    g.place(back);
  } else g.forgetAll();
  if (result && g.isReachable) storeResult(g, result);
}

function storeResult(g: Generator, result: Int | Pointer): void {
  g.registers.set(isPointer(result) ? REGISTER.result : Q, result);
  if (result.op === 'loadPointer') storePointer(g, result.address, result, false);
  else if (result.op === 'load') store(g, result.address, result);
}

/** Whether X7 must be saved is known only once the whole procedure has been generated. */
function ifSaved(g: Generator, mnemonic: string, returnAddress: Address): void {
  const own = g.quickReturns.get(g.block.routine);
  const item = instruction(`${mnemonic}${REGISTER.returnIndex}`, wordOperand(g, returnAddress));
  g.items.push({ kind: 'later', items: () => (own?.isSaved ? [item] : []) });
}

export function enterQuick(g: Generator, { label, returnAddress }: Of<'enterQuick'>): void {
  g.place(label);
  ifSaved(g, 'stx', returnAddress);
}

export function returnQuick(g: Generator, { returnAddress, value }: Of<'returnQuick'>): void {
  if (value && isPointer(value)) pointerRegister(g, value, REGISTER.result);
  else if (value) loadQ(g, value);
  const back = g.quickReturns.get(g.block.routine)?.label;
  if (back) g.transfer('tra', back);
  else {
    ifSaved(g, 'ldx', returnAddress);
    g.emit('tra', direct(0, TAG.x0 + REGISTER.returnIndex));
    g.isReachable = false;
  }
}
