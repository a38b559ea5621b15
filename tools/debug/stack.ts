// Unwinds the stack by the layouts of docs/calling-convention.md, through quick procedures, gates and faults.

import type { Cpu } from '../../microcode/cpu.js';
import { FAULT_NUMBERS } from '../../microcode/faults.js';
import { TAG } from '../alm/notation.js';
import { SEGNO } from '../image/layout.js';
import { type Block, bitAddress, evaluateFormula, type FormulaContext, splitBitAddress } from '../object/symbols.js';
import { bitField, upperHalf } from '../object/words.js';
import type { Place } from './api.js';
import { afterPush, FRAME, nextStackEvent, readInstruction } from './code-reader.js';
import { addWords, type GuestMemory } from './guest-memory.js';
import type { Entry, Program } from './program.js';
import type { LoadedPrograms, Programs } from './programs.js';

/** Words of the machine conditions. */
const CONDITIONS = { pr6: 12, x7: 19, procedure: 24, fault: 25, ic: 28 };
/** A stack holds fewer frames than this, so a longer chain is a circle. */
const MOST_FRAMES = 100_000;

const FAULT_NAMES = new Map<number, string>(Object.entries(FAULT_NUMBERS).map(([name, number]) => [number, name]));

/** Where a call has got to. */
interface Position {
  place: Place;
  ring: number;
  /** PR6. */
  frame: Place;
  /** Known unless it is waiting for a call to return. */
  x7?: number;
  /** The fault that stopped it. */
  fault?: string;
}

/** One call of a procedure. */
export interface Activation extends Position {
  program?: Program;
  /** An offset in the statement that is being executed: for a caller, that of its call. */
  offset: number;
  /** The innermost block whose variables exist, and its procedure. */
  block?: Block;
  routine?: Block;
  /** The same from its entry to its return, and different from that of any other call on the stack. */
  identity: string;
  caller?: Position;
}

/** A block with the frame that holds its variables. */
export interface Scope {
  block: Block;
  context: FormulaContext;
}

export class Stack {
  /** As much as has been wanted at one count. The state at a count is always the same. */
  private unwound: { count: number; calls: Activation[]; loaded?: LoadedPrograms } = { count: -1, calls: [] };

  constructor(
    private readonly cpu: Cpu,
    private readonly memory: GuestMemory,
    private readonly programs: Programs,
  ) {}

  /** Low memory is at address 0, so it stands for absolute mode too. */
  get place(): Place {
    const { absolute, segment, ic } = this.cpu;
    return { segment: absolute ? SEGNO.lowMemory : segment, offset: ic };
  }

  get top(): Activation {
    return this.at(0) as Activation;
  }

  /** From the innermost outwards. */
  *activations(): Generator<Activation> {
    for (let number = 0, call = this.at(0); call; call = this.at(++number)) yield call;
  }

  /** Counts from the innermost. */
  at(number: number): Activation | undefined {
    const { ring, pr, x, control } = this.cpu;
    if (this.unwound.count !== control.instructions) {
      this.unwound = { count: control.instructions, calls: [] };
      const frame = { segment: pr[6].segment, offset: pr[6].word };
      this.unwound.calls.push(this.activate({ place: this.place, ring, frame, x7: x[7] }));
    }
    const { calls } = this.unwound;
    while (calls.length <= Math.min(number, MOST_FRAMES)) {
      const { caller, identity } = calls[calls.length - 1];
      const next = caller && this.activate(caller);
      if (!next || next.identity === identity) break;
      calls.push(next);
    }
    return calls[number];
  }

  /** Each block around an activation's statement, innermost first, as far as their frames can be found. */
  *scopes({ program, block, frame, place }: Activation): Generator<Scope> {
    let context = this.contextOf(place.segment, frame);
    for (let scope = block; program && scope; scope = program.parentOf(scope)) {
      yield { block: scope, context };
      try {
        context = { ...context, frame: evaluateFormula(scope.parentFrame ?? 'frame', context) };
      } catch {
        return;
      }
    }
  }

  contextOf(segment: number, frame: Place): FormulaContext {
    return {
      frame: bitAddress(frame.segment, frame.offset),
      text: bitAddress(segment, 0),
      readWord: (inSegment, offset) => this.memory.requireWord({ segment: inSegment, offset }),
    };
  }

  /** The entry by which it was called. The caller's link tells, and failing that the place of its statement. */
  entryOf({ program, routine, place, offset, caller }: Activation): Entry | undefined {
    if (routine && routine.entries.length > 1 && caller && caller.x7 === undefined) {
      const call = readInstruction(this.memory, addWords(caller.place, -1));
      const isThroughLink = call?.mnemonic === 'call6' && call.base !== undefined && call.tag === TAG.registerIndirect;
      const linkage = isThroughLink ? this.programs.linkageOf(caller.place.segment) : undefined;
      const target = call && linkage && this.memory.pointer(addWords(linkage, call.address));
      const called = target?.segment === place.segment ? target.offset : call?.mnemonic === 'tra' ? call.address : -1;
      const entry = program?.entries.find((each) => each.block === routine && each.offset === called);
      if (entry) return entry;
    }
    return program?.entryAt(offset);
  }

  nameOf(activation: Activation): string {
    const { program, routine } = activation;
    if (!program) return 'generated code';
    return this.entryOf(activation)?.fullName ?? (routine ? `${program.name}.${routine.name}` : program.name);
  }

  private activate(position: Position): Activation {
    const { place, ring, frame: own, x7, fault } = position;
    const program = this.programAt(place.segment);
    const offset = x7 === undefined ? place.offset - 1 : place.offset;
    const routine = program?.routineAt(offset);
    // Spelt out in full, which V8 makes many times as fast as a spread.
    const activation: Activation = {
      place,
      ring,
      frame: own,
      x7,
      fault,
      program,
      offset,
      routine,
      block: undefined,
      identity: '',
      caller: undefined,
    };
    if (place.segment === SEGNO.lowMemory) {
      activation.caller = this.callerOfInterceptor(activation);
    } else if (routine?.isQuick || this.hasFrame(activation)) {
      activation.block = this.liveBlock(activation);
      const frame = this.routineFrame(activation);
      activation.caller = routine?.isQuick
        ? this.quickCaller(activation, routine, frame)
        : this.resumed(this.memory.pointer(addWords(frame, FRAME.previous)));
    } else {
      activation.caller = this.resumed(own);
    }
    const { caller } = activation;
    const call = caller
      ? `${caller.frame.segment} ${caller.frame.offset} ${caller.place.segment} ${caller.place.offset}`
      : '';
    activation.identity = `${place.segment} ${routine?.start} ${call}`;
    return activation;
  }

  private programAt(segment: number): Program | undefined {
    const { unwound, programs } = this;
    if (programs.system.has(segment)) return programs.system.get(segment);
    unwound.loaded ??= programs.loaded();
    return unwound.loaded.get(segment);
  }

  private hasFrame({ place, frame, x7, routine, program }: Activation): boolean {
    if (x7 === undefined) return true;
    if (place.segment === SEGNO.gates) return frame.segment === SEGNO.stack0;
    const block = program?.blockAt(place.offset);
    const event = nextStackEvent(this.memory, place);
    if (event === undefined) return routine !== undefined || this.isUnderPush(program, place);
    return event === 'push' ? block !== routine : event !== 'return';
  }

  /** ALM that cannot be followed, such as a subroutine called by `tsx`, goes by the entry that it is written under. */
  private isUnderPush(program: Program | undefined, { segment, offset }: Place): boolean {
    const entry = program?.entries.findLast((each) => each.offset <= offset && each.fullName.includes('$'));
    const start = entry && { segment, offset: entry.offset };
    return !!start && nextStackEvent(this.memory, start) === 'push' && offset >= afterPush(this.memory, start);
  }

  /** A begin block with a frame of its own has none at its very start. */
  private liveBlock({ program, place, offset }: Activation): Block | undefined {
    const block = program?.blockAt(offset);
    if (block?.kind !== 'begin' || block.isQuick) return block;
    const isEntered = offset >= afterPush(this.memory, { segment: place.segment, offset: block.start });
    return isEntered ? block : program?.parentOf(block);
  }

  private routineFrame(activation: Activation): Place {
    if (activation.block === activation.routine) return activation.frame;
    for (const { block, context } of this.scopes(activation)) {
      if (block !== activation.routine) continue;
      const { segment, word } = splitBitAddress(context.frame);
      return { segment, offset: word };
    }
    return activation.frame;
  }

  private quickCaller({ place, ring, x7 }: Activation, routine: Block, frame: Place): Position | undefined {
    const { returnsTo, returnOffset, entries } = routine;
    const isInRegister = returnOffset === undefined || (x7 !== undefined && place.offset === entries[0]?.offset);
    const offset = returnsTo ?? (isInRegister ? x7 : upperHalf(this.memory.word(addWords(frame, returnOffset)) ?? 0));
    return offset ? { place: { segment: place.segment, offset }, ring, frame } : undefined;
  }

  /** Where the owner of a frame goes on. */
  private resumed(frame: Place | undefined): Position | undefined {
    if (!frame) return undefined;
    const isFault = (this.memory.word(addWords(frame, FRAME.flags)) ?? 0) % 2 === 1;
    if (isFault) return this.interrupted(addWords(frame, FRAME.conditions));
    const place = this.memory.pointer(addWords(frame, FRAME.returnPointer));
    return place && { place, ring: place.ring, frame };
  }

  /** The interceptor keeps the machine conditions in low memory until its frame is made, and after it is gone. */
  private callerOfInterceptor({ program, offset, frame, x7 }: Activation): Position | undefined {
    const label = (name: string): number => program?.entries.find((entry) => entry.name === name)?.offset ?? 0;
    if (offset < label('intercept')) return undefined;
    if (offset === label('restart') || offset === label('resume')) return this.resumed(frame);
    const saved = this.interrupted({ segment: SEGNO.lowMemory, offset: label('saved_prs') }, frame);
    // The first two instructions save the registers.
    return saved && offset < label('intercept') + 2 ? { ...saved, frame, x7 } : saved;
  }

  private interrupted(conditions: Place, defaultFrame?: Place): Position | undefined {
    const word = (offset: number): number => this.memory.word(addWords(conditions, offset)) ?? 0;
    const frame = this.memory.pointer(addWords(conditions, CONDITIONS.pr6)) ?? defaultFrame;
    const procedure = word(CONDITIONS.procedure);
    const place = { segment: bitField(procedure, 3, 17), offset: upperHalf(word(CONDITIONS.ic)) };
    const fault = faultName(word(CONDITIONS.fault));
    return frame && { place, ring: bitField(procedure, 0, 2), frame, x7: bitField(word(CONDITIONS.x7), 18, 35), fault };
  }
}

/** From word 1 of the control unit's state. */
function faultName(word: number): string {
  if (word % 2 === 0) return 'quit';
  const number = bitField(word, 30, 34);
  return FAULT_NAMES.get(number) ?? `fault ${number}`;
}
