// The debugger's core: puts its parts together behind the interface of api.ts. It prints nothing.

import type { Timeline } from '../../emulator/trace/timeline.js';
import { FAULT_NUMBERS } from '../../microcode/faults.js';
import { UserError } from '../host/errors.js';
import { SEGNO } from '../image/layout.js';
import type * as Api from './api.js';
import type { Direction, Frame, Move, Place, Stop, Trap } from './api.js';
import { memoryChanges, readRegisters, registerChanges } from './changes.js';
import { Goals } from './goals.js';
import { formatPlace, GuestMemory } from './guest-memory.js';
import { Inspector } from './inspector.js';
import { Listing } from './listing.js';
import { type Location, parseLocation } from './locations.js';
import { Mover } from './mover.js';
import { Navigator } from './navigator.js';
import { takeProfile } from './profile.js';
import { Programs } from './programs.js';
import { listSegments } from './segments.js';
import { Stack } from './stack.js';
import { openSubject, type Subject } from './subject.js';
import { Traps } from './traps.js';

export const openDebugger: typeof Api.openDebugger = async (options = {}) =>
  new Debugger(openSubject(options), options.onOutput);

class Debugger implements Api.Debugger {
  private readonly timeline: Timeline;
  private readonly memory: GuestMemory;
  private readonly programs: Programs;
  private readonly stack: Stack;
  private readonly listing: Listing;
  private readonly inspector: Inspector;
  private readonly armoury: Traps;
  private readonly goals: Goals;
  private readonly navigator: Navigator;
  private readonly mover: Mover;
  /** The machine is moving forwards in a way that the user is following. */
  private isPlaying = false;

  constructor(
    private readonly subject: Subject,
    onOutput: Api.DebugOptions['onOutput'],
  ) {
    const { timeline, symbols, events, live } = subject;
    const { machine } = timeline;
    const base = symbols.get(SEGNO.lowMemory)?.definitions.find(({ name }) => name === 'descriptor_base');
    const memory = new GuestMemory(machine.memory, base?.offset ?? 0);
    const programs = new Programs(memory, symbols, events);
    const stack = new Stack(machine.cpu, memory, programs);
    const traps = new Traps(machine, memory, programs, (condition) => this.inspector.holds(condition));
    const goals = new Goals(stack, memory, programs.system);
    const navigator = new Navigator(timeline, traps, async () => (await live?.catchUp()) ?? false);
    this.timeline = timeline;
    this.memory = memory;
    this.programs = programs;
    this.stack = stack;
    this.armoury = traps;
    this.goals = goals;
    this.navigator = navigator;
    this.listing = new Listing(memory, programs);
    this.inspector = new Inspector(machine.cpu, memory, programs, stack, this.listing);
    this.mover = new Mover({ timeline, navigator, traps, goals, stack, programs });
    timeline.onConsole = (bytes, isNew) => {
      if (isNew || this.isPlaying) onOutput?.(bytes);
    };
  }

  get instructions(): number {
    return this.timeline.position;
  }

  get end(): number {
    return this.timeline.end;
  }

  get flaw(): Api.Debugger['flaw'] {
    return this.subject.flaw;
  }

  get traps(): Trap[] {
    return this.armoury.list;
  }

  async move(move: Move, direction: Direction = 'forwards', { frame = 0, count = 1 } = {}): Promise<Stop> {
    const isForwards = direction === 'forwards';
    const returned = move === 'finish' && isForwards ? this.inspector.awaitResult(frame) : undefined;
    const stop = await this.moving(isForwards, () => this.mover.move(move, direction, frame, count));
    return returned && stop.reason === 'done' ? { ...stop, value: returned() } : stop;
  }

  until(location?: string, frame = 0): Promise<Stop> {
    return this.moving(true, () => this.mover.until(location ? this.find(location, frame).places : undefined, frame));
  }

  goto(count: number | 'end'): Promise<Stop> {
    return this.moving(false, async () => {
      const stop = await this.navigator.seek(count === 'end' ? this.end : count);
      if (count !== 'end' || stop.reason !== 'done') return stop;
      // A fresh boot has more to do if lines have been typed.
      return this.navigator.run(Number.MAX_SAFE_INTEGER);
    });
  }

  execute(): Promise<Api.Executed> {
    const { machine, mirror } = this.timeline;
    return this.moving(true, async () => {
      const { place } = this.stack;
      const code = this.memory.word(place) === undefined ? [] : this.listing.list(place, 1);
      const registers = this.registers();
      mirror.update();
      const blocks = new Map(mirror.blocks);
      let fault = machine.cpu.control.interruptPending && registers.ring !== 0 ? 'quit' : undefined;
      machine.onFault = (taken) => {
        fault = `${taken}`;
        return undefined;
      };
      this.armoury.noteJump();
      const stop = await this.navigator.run(this.instructions + 1);
      machine.onFault = undefined;
      mirror.update();
      const changes = [
        ...registerChanges(registers, this.registers()),
        ...memoryChanges(blocks, mirror.blocks, this.memory),
      ];
      return { code, fault, changes, stop };
    });
  }

  interrupt(): void {
    this.navigator.isInterrupted = true;
  }

  type(line: string): void {
    if (!this.subject.live) throw new UserError('A trace has its own input: nothing can be typed at it.');
    this.subject.live.type(line);
  }

  setBreakpoint(location: string, frame = 0): Trap {
    const { places, example } = this.find(location, frame);
    const trap = this.armoury.add('breakpoint', location || formatPlace(this.inspector.activation(frame).place), {
      places,
    });
    if (!example) return trap;
    const { program, segment, isEntry } = example;
    const offset = (isEntry ? program?.firstStatement(example.offset) : undefined) ?? example.offset;
    const source = program?.sourceAt(offset);
    const at = segment === undefined ? [] : [formatPlace({ segment, offset })];
    trap.where = [...(source ? [`${source.file}:${source.line}`] : []), ...at].join(', ');
    return trap;
  }

  setWatchpoint(expression: string, frame = 0): Trap {
    return this.armoury.add('watchpoint', expression, { watched: this.inspector.watched(expression, frame) });
  }

  setCatchpoint(fault?: string): Trap {
    if (fault !== undefined && fault !== 'all' && !Object.hasOwn(FAULT_NUMBERS, fault)) {
      throw new UserError(`No fault "${fault}": there are all, ${Object.keys(FAULT_NUMBERS).join(', ')}.`);
    }
    return this.armoury.add('catchpoint', fault === undefined ? 'fault' : `fault ${fault}`, { fault });
  }

  deleteTrap(number: number): void {
    this.armoury.delete(number);
  }

  backtrace(limit = Number.POSITIVE_INFINITY): Frame[] {
    const frames: Frame[] = [];
    for (const call of this.stack.activations()) {
      if (frames.length >= limit) break;
      const { place, ring, identity, program, offset, fault } = call;
      const [name, source] = [this.stack.nameOf(call), program?.sourceAt(offset)];
      frames.push({ name, place, ring, source, fault, identity, isAtLineStart: this.goals.isAtLineStart(call) });
    }
    return frames;
  }

  evaluate(expression: string, frame = 0, format?: Api.Format): string {
    return this.inspector.evaluate(expression, frame, format);
  }

  describe(expression: string, frame = 0): string {
    return this.inspector.describe(expression, frame);
  }

  variables(kind: 'locals' | 'arguments', frame = 0): Api.NamedValue[] {
    return kind === 'locals' ? this.inspector.locals(frame) : this.inspector.arguments(frame);
  }

  source(location: string, frame = 0): ReturnType<Api.Debugger['source']> {
    return this.inspector.source(location, frame);
  }

  locate(address: string, frame = 0): Place {
    return this.inspector.locate(address, frame);
  }

  word(place: Place): number | undefined {
    return this.memory.word(place);
  }

  disassemble(place: Place, count?: number): Api.CodeWord[] {
    return this.listing.list(place, count);
  }

  registers(): Api.Registers {
    return readRegisters(this.timeline.machine.cpu, this.stack.place);
  }

  segments(): Api.Segment[] {
    return listSegments(this.memory, this.programs, (expression) => this.evaluate(expression));
  }

  profile(from = 0, to = this.end): Promise<Api.Profile> {
    return this.moving(false, async () => {
      if (from >= Math.min(to, this.end))
        throw new UserError(`Nothing to profile: the run has ${this.end} instructions.`);
      const present = this.instructions;
      await this.navigator.seek(from);
      const profile = await takeProfile(this.timeline, this.navigator, this.stack, Math.min(to, this.end));
      await this.navigator.returnTo(present);
      return profile;
    });
  }

  checksum(): number {
    return this.timeline.checksum();
  }

  names(kind: 'locations' | 'variables', frame = 0): string[] {
    if (kind === 'variables') return this.inspector.variableNames(frame);
    const programs = [...this.programs.loaded().values(), ...this.programs.inRecord()];
    const names = programs.flatMap(({ entries, debug }) => [
      ...entries.map(({ fullName }) => fullName),
      ...debug.sources.map(({ name }) => `${name}:`),
    ]);
    return [...new Set(names)];
  }

  close(): void {
    this.subject.close();
  }

  /** A fresh boot may yet compile the program that a location names. */
  private find(text: string, frame: number): Location {
    const location = parseLocation(text, this.inspector.activation(frame), this.programs);
    if (!location.example && !(location.mayAppear && this.subject.live)) throw new UserError(location.lack);
    return location;
  }

  private async moving<Result>(isPlaying: boolean, move: () => Promise<Result>): Promise<Result> {
    this.navigator.isInterrupted = false;
    this.isPlaying = isPlaying;
    try {
      return await move();
    } finally {
      this.isPlaying = false;
    }
  }
}
