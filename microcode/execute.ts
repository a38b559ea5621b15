/** The instruction cycle, and `xec` and `xed`, which execute others. */

import { LONGEST_CHAIN, modifyAddress, startAddress } from './address.js';
import type { Cpu, Handler, Handlers } from './cpu.js';
import { BIT_STRINGS } from './eis/bit-strings.js';
import { CHARACTER_STRINGS } from './eis/character-strings.js';
import { CONVERSIONS } from './eis/conversions.js';
import { Fault, type IllegalProcedure, illegalProcedure } from './faults.js';
import { FORM, READ } from './hardware.js';
import { ADDITION } from './instructions/addition.js';
import { ADDRESS_REGISTERS } from './instructions/address-registers.js';
import { BOOLEANS, COMPARISONS } from './instructions/logic.js';
import { LOADS, STORES } from './instructions/moves.js';
import { MULTIPLICATION } from './instructions/multiplication.js';
import { POINTERS } from './instructions/pointers.js';
import { SHIFTS } from './instructions/shifts.js';
import { SYSTEM } from './instructions/system.js';
import { TRANSFERS } from './instructions/transfers.js';
import { type Modifier, type Opcode, opcodeByCode } from './opcodes.js';
import { SLOT, slotOf } from './slots.js';
import { CLASS, POINTER_FLAG, REGISTER, TAG, TAG_MASK } from './tags.js';
import { HALF_MASK } from './word.js';

const HANDLER_GROUPS: readonly Handlers[] = [
  LOADS,
  STORES,
  ADDITION,
  MULTIPLICATION,
  BOOLEANS,
  COMPARISONS,
  SHIFTS,
  TRANSFERS,
  POINTERS,
  ADDRESS_REGISTERS,
  CHARACTER_STRINGS,
  BIT_STRINGS,
  CONVERSIONS,
  SYSTEM,
  { xec: executeOthers, xed: executeOthers },
];

/** What the interpreter needs of an opcode, worked out when it is first met. */
export interface Decoded {
  readonly opcode: Opcode;
  readonly handler: Handler;
  readonly register: number;
  readonly privileged: boolean;
  /** Whether the address is formed before the handler runs. Transfers, EIS and the `a9bd` family see to their own. */
  readonly addressed: boolean;
  readonly tagMask: number;
  /** 1 for each tag that raises `ill_mod`. */
  readonly illegalTags: Uint8Array;
}

const decodedByCode = new Array<Decoded | undefined>(1024).fill(undefined);

/** Decodes bits 18-27 of an instruction. Gives undefined for what this machine does not execute. */
export function decode(code: number): Decoded | undefined {
  return decodedByCode[code] ?? decodeFirstTime(code);
}

function decodeFirstTime(code: number): Decoded | undefined {
  const opcode = opcodeByCode(code);
  const group = opcode && HANDLER_GROUPS.find((handlers) => opcode.family in handlers);
  if (opcode === undefined || group === undefined) return undefined;
  const illegalTags = new Uint8Array(64);
  for (const modifier of opcode.illegalModifiers) illegalTags.fill(1, ...tagRange(modifier));
  decodedByCode[code] = {
    opcode,
    handler: group[opcode.family],
    register: opcode.register,
    privileged: opcode.privileged,
    addressed: opcode.operand !== 'transfer' && opcode.descriptors === 0 && !opcode.illegalModifiers.includes('ri'),
    tagMask: opcode.hasTag ? TAG_MASK : 0,
    illegalTags,
  };
  return decodedByCode[code];
}

function tagRange(modifier: Modifier): [number, number] {
  if (modifier === 'ri' || modifier === 'ir' || modifier === 'it') return [CLASS[modifier], CLASS[modifier] + 16];
  const tag = modifier === 'du' || modifier === 'dl' || modifier === 'ic' ? REGISTER[modifier] : TAG[modifier];
  return [tag, tag + 1];
}

/** The usual ways to an address, which need no checks. Any other instruction goes through `prepare`. */
enum MODE {
  other,
  unaddressed,
  plain,
  directUpper,
  directLower,
  modified,
}

/** By the lower half of an instruction. An element is set when an instruction with that half has first been checked. */
const modes = new Uint8Array(2 ** 18);
const ONE_INSTRUCTION = 2 ** 30;

/** Fetches, executes and counts instructions: one, and then more for as long as the allowance is above `floor`. */
export function interpret(cpu: Cpu, floor: number): void {
  const { control, store } = cpu;
  cpu.codeLimit = 0;
  do {
    const { ic } = cpu;
    const at = ic < cpu.codeLimit ? cpu.codeBase + ic : fetchAfresh(cpu);
    const upperHalf = store.readUpper(at);
    const lowerHalf = store.readLower(at);
    const mode = modes[lowerHalf];
    cpu.next = (ic + 1) & HALF_MASK;
    cpu.instructionUpper = upperHalf;
    cpu.instructionLower = lowerHalf;
    if (mode === MODE.other) {
      executeChecked(cpu, upperHalf, lowerHalf);
    } else {
      if (mode !== MODE.unaddressed) startAddress(cpu, upperHalf, (lowerHalf & POINTER_FLAG) !== 0);
      if (mode === MODE.directUpper) cpu.operandForm = FORM.directUpper;
      else if (mode === MODE.directLower) cpu.operandForm = FORM.directLower;
      else if (mode === MODE.modified) applyTag(cpu, lowerHalf & TAG_MASK);
      const decoded = decodedByCode[lowerHalf >> 8] as Decoded;
      decoded.handler(cpu, decoded.register);
    }
    if (cpu.changedTallyCount !== 0) cpu.keepTallies();
    cpu.ic = cpu.next;
  } while (--control.allowance > floor);
}

export function step(cpu: Cpu): void {
  interpret(cpu, ONE_INSTRUCTION);
}

function executeChecked(cpu: Cpu, upperHalf: number, lowerHalf: number): void {
  const decoded = prepare(cpu, upperHalf, lowerHalf);
  if (!decoded.privileged) modes[lowerHalf] = modeOf(decoded, lowerHalf & decoded.tagMask);
  decoded.handler(cpu, decoded.register);
}

function modeOf({ addressed }: Decoded, tag: number): MODE {
  if (!addressed) return MODE.unaddressed;
  if (tag === REGISTER.du) return MODE.directUpper;
  if (tag === REGISTER.dl) return MODE.directLower;
  return tag === REGISTER.n ? MODE.plain : MODE.modified;
}

/** Locates the instruction at the IC, and notes how far its segment can be run without further checks. */
function fetchAfresh(cpu: Cpu): number {
  const { slots, ring } = cpu;
  const slot = slotOf(ring, cpu.segment);
  const limit = slots[slot + SLOT.executeLimit];
  cpu.codeLimit = 0;
  if (cpu.ic >= limit || cpu.absolute || cpu.ringAlarm !== 0) return fetchFully(cpu);
  cpu.codeLimit = limit;
  cpu.codeBase = slots[slot + SLOT.base];
  cpu.privileged = ring === 0 && slots[slot + SLOT.privileged] !== 0;
  return cpu.codeBase + cpu.ic;
}

function fetchFully(cpu: Cpu): number {
  cpu.instructionUpper = 0; // What a fault in the fetch will report.
  cpu.instructionLower = 0;
  const at = cpu.locateInstruction(cpu.ic);
  if (!cpu.absolute) {
    cpu.privileged = cpu.appender.isPrivileged(cpu.ring, cpu.segment);
    cpu.checkRingAlarm(cpu.ring);
  }
  return at;
}

/** Executes the instruction at an absolute address, as if it were at the IC, and does not count it. */
export function execute(cpu: Cpu, at: number): void {
  cpu.codeLimit = 0;
  const decoded = prepare(cpu, cpu.store.readUpper(at), cpu.store.readLower(at));
  decoded.handler(cpu, decoded.register);
}

/** Checks an instruction and forms its address. */
function prepare(cpu: Cpu, upperHalf: number, lowerHalf: number): Decoded {
  cpu.instructionUpper = upperHalf;
  cpu.instructionLower = lowerHalf;
  const decoded = decodedByCode[lowerHalf >> 8] ?? decodeFirstTime(lowerHalf >> 8);
  if (decoded === undefined) throw refusal(cpu, 'ill_op');
  const tag = lowerHalf & decoded.tagMask;
  if (tag !== 0 && decoded.illegalTags[tag] !== 0) throw refusal(cpu, 'ill_mod');
  if (decoded.privileged && !cpu.absolute && !cpu.privileged) throw refusal(cpu, 'ill_slv');
  if (decoded.addressed) {
    startAddress(cpu, upperHalf, (lowerHalf & POINTER_FLAG) !== 0);
    if (tag !== 0) applyTag(cpu, tag);
  }
  return decoded;
}

function applyTag(cpu: Cpu, tag: number): void {
  modifyAddress(cpu, tag);
  if (tag >= CLASS.ri && cpu.operandForm !== FORM.inMemory) checkIndirectForm(cpu);
}

/** A fault that comes before any address is formed names the instruction itself. */
function refusal(cpu: Cpu, subtype: IllegalProcedure): Fault {
  cpu.resetTpr(cpu.ic);
  return illegalProcedure(subtype);
}

/** An indirect word cannot supply a kind of operand that the instruction's own tag could not. */
function checkIndirectForm(cpu: Cpu): void {
  const decoded = decode(cpu.instructionLower >> 8) as Decoded;
  const direct = cpu.operandForm === FORM.directUpper ? REGISTER.du : REGISTER.dl;
  if (decoded.illegalTags[cpu.operandForm === FORM.character ? TAG.ci : direct] !== 0)
    throw illegalProcedure('ill_mod');
}

const isXed = (decoded: Decoded): boolean => decoded.opcode.words === 2;

/** XEC and XED: execute the operand, or the pair, as if at the IC. Each instruction executed is counted. */
function executeOthers(cpu: Cpu): void {
  const { control, store } = cpu;
  let pair = isXed(decode(cpu.instructionLower >> 8) as Decoded);
  let restarting = control.xedProgress !== 0;
  let uncounted = 0;
  cpu.transferred = false;
  for (let length = 0; length < LONGEST_CHAIN; length++) {
    let at: number;
    if (pair && restarting) {
      // A restart: all up to the pair's second instruction has been done and counted.
      cpu.undoTallies();
      at = cpu.locate(READ, control.xedProgress);
      pair = false;
      restarting = false;
      uncounted = -1;
    } else {
      at = cpu.locateBlock(READ, pair ? 2 : 1);
    }
    const secondOffset = cpu.address + 1;
    const secondUpper = store.readUpper(at + 1);
    const secondLower = store.readLower(at + 1);
    let decoded = prepare(cpu, store.readUpper(at), store.readLower(at));
    uncounted++;
    // An xec or xed in the first word of a pair takes the place of the pair.
    if (pair && decoded.handler !== executeOthers) {
      decoded.handler(cpu, decoded.register);
      if (cpu.transferred) {
        control.allowance -= uncounted;
        return;
      }
      control.allowance -= uncounted + 1;
      control.xedProgress = secondOffset;
      cpu.keepTallies();
      uncounted = 0;
      decoded = prepare(cpu, secondUpper, secondLower);
    }
    if (decoded.handler !== executeOthers) {
      decoded.handler(cpu, decoded.register);
      control.allowance -= uncounted;
      if (decoded.opcode.family !== 'rcu') control.xedProgress = 0;
      return;
    }
    pair = isXed(decoded);
  }
  throw new Fault('lockup');
}
