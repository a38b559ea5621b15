/**
 * The `assist` instruction: A chooses a native matcher, and the operand is its parameter block.
 *
 * A matcher reaches guest memory through an AssistAccess, with the checks of any other instruction. A check may
 * fault, and the instruction then starts again, so a matcher takes all its spans before it changes anything.
 */

import type { Cpu } from '../cpu.js';
import { NO_SPAN, Operand } from '../eis/operand.js';
import { illegalProcedure } from '../faults.js';
import { READ, type Scratch, WRITE } from '../hardware.js';
import { loadPair } from '../instructions/pointers.js';
import type { Pointer } from '../registers.js';
import { TAG, TAG_MASK } from '../tags.js';
import { HALF_MODULUS, signed, unsigned, type Word } from '../word.js';

export type { Pointer };

/** Runs one request. `block` points at the instruction's operand. */
export type Assist = (access: AssistAccess, block: Pointer) => void;

/** Makes an assist for one machine, when it is first used there. Its caches can live in the closure. */
export type AssistFactory = () => Assist;

export class AssistAccess {
  /** Guest memory: one 9-bit character in each element, four to a word. Spans are indexes into it. */
  readonly characters: Uint16Array;
  readonly scratch: Scratch;
  private readonly operand = new Operand();

  constructor(private readonly cpu: Cpu) {
    this.characters = cpu.store.characters;
    this.scratch = cpu.store.scratch;
  }

  /** The word `offset` words after a pointer, from 0 to 2^36 - 1. */
  readWord(pointer: Pointer, offset: number): Word {
    return this.cpu.store.readWord(this.locate(READ, pointer, offset));
  }

  /** The same as a `fixed binary (35)`. */
  readInteger(pointer: Pointer, offset: number): number {
    return signed(this.readWord(pointer, offset));
  }

  /** Stores a word, or a negative integer. Take a span over the results first, so that this cannot fault. */
  writeWord(pointer: Pointer, offset: number, value: number): void {
    this.cpu.store.writeWord(this.locate(WRITE, pointer, offset), unsigned(value));
  }

  /** The aligned (ITS) pointer `offset` words after a pointer. It carries its ring, as it would for `epp`. */
  readPointer(pointer: Pointer, offset: number): Pointer {
    const { cpu } = this;
    const at = this.locate(READ, pointer, offset);
    if ((pointer.word + offset) & 1 || (cpu.store.readLower(at) & TAG_MASK) !== TAG.its) this.reject();
    const found = { ring: 0, segment: 0, word: 0, bit: 0 };
    loadPair(found, cpu.store, at, cpu.pointerRing());
    return found;
  }

  /** The index in `characters` of `length` characters that may be read. An empty span needs no access. */
  readSpan(pointer: Pointer, length: number): number {
    return this.span(READ, pointer, length);
  }

  /** The same for characters that may be read and written. Call `noteWrite` for those that are. */
  writeSpan(pointer: Pointer, length: number): number {
    this.span(READ, pointer, length);
    return this.span(WRITE, pointer, length);
  }

  /** Tells the machine that `length` characters from index `start` have changed. Each must be below 512. */
  noteWrite(start: number, length: number): void {
    if (length > 0) this.cpu.store.noteWrite(start >> 2, ((start & 3) + length + 3) >> 2);
  }

  /** Gives up the instruction if the user has pressed QUIT. Call it now and then, while a restart is still safe. */
  pollQuit(): void {
    this.cpu.pollQuit();
  }

  /** Raises an illegal-procedure fault, for a request that is malformed. */
  reject(): never {
    throw illegalProcedure('ill_proc');
  }

  private aim({ ring, segment, word }: Pointer, character: number, length: number): Operand {
    const { cpu } = this;
    cpu.resetTpr(word);
    cpu.tprRing = Math.max(ring, cpu.ring);
    cpu.tprSegment = segment;
    cpu.appends = true;
    return this.operand.startAt(cpu, 9, character, length);
  }

  private locate(access: typeof READ | typeof WRITE, pointer: Pointer, offset: number): number {
    if (!Number.isInteger(offset) || pointer.word + offset < 0) this.reject();
    return this.aim(pointer, 0, 0).locate(this.cpu, access, pointer.word + offset);
  }

  private span(access: typeof READ | typeof WRITE, pointer: Pointer, length: number): number {
    if (!Number.isInteger(length) || length < 0 || length > 4 * HALF_MODULUS || pointer.bit % 9 !== 0) this.reject();
    if (length === 0) return 0;
    const operand = this.aim(pointer, pointer.bit / 9, length);
    operand.check(this.cpu, access, 0, length);
    const start = operand.span(this.cpu, access, length);
    // With no fault and no span, the segment is paged or can be read only by itself.
    return start === NO_SPAN ? this.reject() : start;
  }
}

/** The assists of one machine. */
export class AssistUnit {
  /** Requests completed. */
  executions = 0;
  private readonly assists = new Map<number, Assist>();
  private access: AssistAccess | undefined;

  constructor(private readonly factories: ReadonlyMap<number, AssistFactory>) {}

  readonly execute = (cpu: Cpu): void => {
    const factory = this.factories.get(cpu.a);
    if (factory === undefined || !cpu.appends) throw illegalProcedure('ill_proc');
    const assist = this.assists.get(cpu.a) ?? factory();
    this.assists.set(cpu.a, assist);
    this.access ??= new AssistAccess(cpu);
    assist(this.access, { ring: cpu.tprRing, segment: cpu.tprSegment, word: cpu.address, bit: 0 });
    this.executions++;
  };
}
