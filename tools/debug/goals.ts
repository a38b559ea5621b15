// Where the moves by line and by frame end. Each goal is made from the stack as it is when the move begins.

import { SEGNO } from '../image/layout.js';
import type { Block } from '../object/symbols.js';
import type { Direction, Place } from './api.js';
import { afterPush } from './code-reader.js';
import { addWords, type GuestMemory, samePlace } from './guest-memory.js';
import type { Program } from './program.js';
import type { LoadedPrograms } from './programs.js';
import type { Activation, Stack } from './stack.js';
import type { Goal } from './traps.js';

/** `step` does not go into what only does the work of a statement, a call, a goto or a fault. */
const PLUMBING = ['pl1_operators_', 'fault_interceptor', 'hcs_', 'gates', 'unwinder_', 'resume_at_'];

export class Goals {
  private readonly knownStatements = new Map<Program | Block, Place[]>();

  constructor(
    private readonly stack: Stack,
    private readonly memory: GuestMemory,
    private readonly system: LoadedPrograms,
  ) {}

  /** Another line of this call, or any line of a caller. With `isLater`, only a line further down. */
  next(direction: Direction, isLater = false): Goal {
    const calls = this.callsFrom(0);
    const isNewLine = this.newLineTest(direction, isLater);
    const identities = new Set(calls.map(({ identity }) => identity));
    return {
      places: () => this.statementsOfCalls(calls),
      isReached: () => {
        const { top } = this.stack;
        return identities.has(top.identity) && isNewLine(top);
      },
      stopsAtFaults: direction === 'forwards',
    };
  }

  /** Another line anywhere, except in the system's handling of a fault that has not yet happened. */
  step(direction: Direction): Goal {
    const calls = [...this.stack.activations()];
    const isNewLine = this.newLineTest(direction, false);
    const faulted = new Set(calls.filter(({ fault }) => fault).map(({ identity }) => identity));
    const isFollowed = (program: Program): boolean => !PLUMBING.includes(program.name) || program === calls[0].program;
    return {
      places: (programs) =>
        [...programs].flatMap(([segment, program]) => (isFollowed(program) ? this.statements(segment, program) : [])),
      isReached: () => {
        const { top } = this.stack;
        for (const { fault, identity } of this.system.has(top.place.segment) ? this.stack.activations() : []) {
          if (fault) return faulted.has(identity) && isNewLine(top);
        }
        return isNewLine(top);
      },
      isEverywhere: true,
      stopsAtFaults: direction === 'forwards',
    };
  }

  /**
   * Just after the call that made a frame, or just before it. The callers' lines are there for a `goto` out of the
   * frame, and for a call or return that the compiler has merged with another transfer.
   */
  finish(direction: Direction, frame: number): Goal {
    const caller = this.stack.at(frame + 1) as Activation;
    const calls = direction === 'forwards' ? this.callsFrom(frame + 1) : [caller];
    const identities = new Set(calls.map(({ identity }) => identity));
    const place = direction === 'forwards' || caller.fault ? caller.place : addWords(caller.place, -1);
    return {
      places: () => [place, ...this.statementsOfCalls(calls)],
      isReached: () => identities.has(this.stack.top.identity),
      countsRetries: true,
      stopsAtFaults: direction === 'forwards',
    };
  }

  /** From an entry point, the first statement of its procedure. */
  firstStatement(): Goal {
    const { top } = this.stack;
    return { places: () => this.statementsOfCalls([top]), isReached: () => this.stack.top.identity === top.identity };
  }

  /** Whether the machine is at the start of a line's code. */
  isAtLineStart({ program, place, routine, x7 }: Activation): boolean {
    if (!program || x7 === undefined) return false;
    return this.statements(place.segment, program, routine).some((each) => samePlace(each, place));
  }

  /** Going backwards from the middle of a line, its own start counts. */
  private newLineTest(direction: Direction, isLater: boolean): (now: Activation) => boolean {
    const { top } = this.stack;
    if (direction === 'backwards' && !this.isAtLineStart(top)) return () => true;
    const start = top.program?.lineAt(top.offset);
    return ({ identity, program, offset }) => {
      const now = program?.lineAt(offset);
      if (identity !== top.identity || !now || now.source !== start?.source) return true;
      return isLater ? now.line > start.line : now.line !== start.line;
    };
  }

  /** A coroutine's stack goes on into that of its creator, which runs all the same; so the calls end there. */
  private callsFrom(frame: number): Activation[] {
    const calls = [...this.stack.activations()].slice(frame);
    const isOtherStack = ({ frame: { segment } }: Activation, index: number): boolean =>
      index > 0 && ![segment, SEGNO.stack0].includes(calls[index - 1].frame.segment);
    const end = calls.findIndex(isOtherStack);
    return end < 0 ? calls : calls.slice(0, end);
  }

  private statementsOfCalls(calls: Activation[]): Place[] {
    const distinct = new Map(calls.map((call) => [`${call.place.segment} ${call.routine?.start}`, call]));
    return [...distinct.values()].flatMap(({ place, program, routine }) =>
      program && (program === calls[0].program || !PLUMBING.includes(program.name))
        ? this.statements(place.segment, program, routine)
        : [],
    );
  }

  /** Of one procedure, or of a whole program. A procedure written on one line stops once its frame is made. */
  private statements(segment: number, program: Program, only?: Block): Place[] {
    const known = this.knownStatements.get(only ?? program);
    const places = known?.[0]?.segment === segment ? known : this.findStatements(segment, program, only);
    this.knownStatements.set(only ?? program, places);
    return places;
  }

  private findStatements(segment: number, program: Program, only?: Block): Place[] {
    const routines = only ? [only] : program.debug.blocks.filter(({ kind }) => kind !== 'begin');
    if (routines.length === 0) return program.statements.map((offset) => ({ segment, offset }));
    return routines.flatMap(({ start, end, isQuick, returnOffset }) => {
      const offsets = program.statements.filter((offset) => start <= offset && offset < end);
      if (offsets.length > 0) return offsets.map((offset) => ({ segment, offset }));
      const afterEntry = returnOffset === undefined ? start : start + 1;
      return [{ segment, offset: isQuick ? afterEntry : afterPush(this.memory, { segment, offset: start + 1 }) }];
    });
  }
}
