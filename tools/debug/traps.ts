// Breakpoints, watchpoints and catchpoints: arms the machine for them, and tells at each pause which have sprung.

import type { Machine } from '../../emulator/machine.js';
import type { Fault } from '../../microcode/faults.js';
import { UserError } from '../host/errors.js';
import { SEGMENT_NUMBERS, SEGNO } from '../image/layout.js';
import type { Place, Stop, Trap } from './api.js';
import { readInstruction } from './code-reader.js';
import type { GuestMemory } from './guest-memory.js';
import type { LoadedPrograms, Programs } from './programs.js';

/** A place to stop at. At the entry of a procedure, the move goes on to its first statement. */
export interface Target extends Place {
  isEntry?: boolean;
}

/** Where one move is to end. It has no memory, since a move backwards meets the places in any order. */
export interface Goal {
  places(programs: LoadedPrograms): Target[];
  /** Asked at each of those places. */
  isReached(): boolean;
  /** An instruction that is tried again after a fault counts as reached again. */
  countsRetries?: boolean;
  /** The move also ends at a fault that the supervisor will not mend. */
  stopsAtFaults?: boolean;
  /** It has places in every program. Arming them all takes longer than most moves, so the machine creeps at first. */
  isEverywhere?: boolean;
  /** No trap stops the move. */
  isAlone?: boolean;
}

export interface Watched {
  place: Place;
  words: number;
  /** All of the value, for comparing; `undefined` while it is not in memory. */
  contents(): string | undefined;
  show(): string;
  /** False while the storage belongs to another variable. */
  isAlive(): boolean;
}

export type Mechanism =
  | { places: Goal['places']; armed?: Map<number, Target> }
  | { watched: Watched; contents?: string; shown?: string }
  /** The name of a fault, `all`, or nothing for those that are not routine. */
  | { fault: string | undefined };

export interface Hit {
  stop: Stop;
  /** Where a move backwards ends: for a watchpoint, before the instruction that wrote. */
  count: number;
  isEntry?: boolean;
}

/** How far the machine goes one instruction at a time toward a goal that is everywhere. */
const CREEP_INSTRUCTIONS = 5000;

export class Traps {
  private readonly mechanisms = new Map<Trap, Mechanism>();
  private lastNumber = 0;

  private goal: Goal | undefined;
  private goalPlaces = new Map<number, Target>();
  /** While the machine creeps: the count at which it stops doing so, and the segments whose places are known. */
  private creep: { until: number; segments: Set<number> } | undefined;
  private armedFor: LoadedPrograms | undefined;
  private watchedRanges = '';
  /** The `rcu` instructions by which the supervisor resumes a program, and the count at which one last retried. */
  private readonly resumptions = new Map<number, Place>();
  private retriedAt = -1;
  private caught: Stop | undefined;
  private faultReportedAt = -1;
  private lastPause = -1;

  constructor(
    private readonly machine: Machine,
    private readonly memory: GuestMemory,
    private readonly programs: Programs,
    private readonly isTrue: (condition: string) => boolean,
  ) {
    const segment = SEGNO.lowMemory;
    for (let offset = 0; offset < (memory.descriptor(segment)?.words ?? 0); offset++) {
      const place = { segment, offset };
      if (readInstruction(memory, place)?.mnemonic === 'rcu') this.resumptions.set(keyOf(place), place);
    }
  }

  get list(): Trap[] {
    return [...this.mechanisms.keys()];
  }

  add(kind: Trap['kind'], what: string, mechanism: Mechanism): Trap {
    const trap = { number: ++this.lastNumber, kind, what, isEnabled: true, isTemporary: false, hits: 0 };
    this.mechanisms.set(trap, mechanism);
    return trap;
  }

  delete(number: number): void {
    const trap = this.list.find((each) => each.number === number);
    if (!trap) throw new UserError(`No breakpoint number ${number}.`);
    this.mechanisms.delete(trap);
  }

  arm(goal: Goal | undefined): void {
    this.goal = goal;
    this.lastPause = this.machine.instructions;
    this.creep = goal?.isEverywhere ? { until: this.lastPause + CREEP_INSTRUCTIONS, segments: new Set() } : undefined;
    this.retriedAt = -1;
    this.armedFor = undefined;
    this.watchedRanges = '';
    for (const [, mechanism] of this.enabled()) {
      if (!('watched' in mechanism)) continue;
      mechanism.contents = mechanism.watched.contents();
      mechanism.shown = mechanism.watched.show();
    }
    this.machine.onFault = (fault) => this.catchFault(fault);
    this.place();
    this.noteResumption();
  }

  disarm(): void {
    this.creep = undefined;
    this.machine.onFault = undefined;
    this.machine.setBreakpoints([]);
    this.machine.setWatches([]);
  }

  /** The fault of the present instruction has been reported, so the next run takes it. */
  noteFault(): void {
    this.faultReportedAt = this.machine.instructions;
  }

  /** The machine is being taken to another time. */
  noteJump(): void {
    this.faultReportedAt = -1;
    this.programs.forget();
  }

  get isCreeping(): boolean {
    return this.creep !== undefined;
  }

  /** What has happened at this pause of the machine. */
  sprung(): Hit[] {
    const { instructions: count, watchWasWritten } = this.machine;
    const hasMoved = count !== this.lastPause;
    this.lastPause = count;
    if (watchWasWritten) this.place();
    if (this.creep) this.creepOn(this.creep);

    const hits = watchWasWritten ? this.changes().map((stop): Hit => ({ stop, count: count - 1 })) : [];
    if (this.caught) hits.push({ stop: this.caught, count });
    this.caught = undefined;
    const arrival = hasMoved && (this.creep || this.machine.atBreakpoint) ? this.arrival() : undefined;
    return arrival ? [...hits, arrival] : hits;
  }

  private enabled(): [Trap, Mechanism][] {
    return this.goal?.isAlone ? [] : [...this.mechanisms].filter(([trap]) => trap.isEnabled);
  }

  /** Finds where the traps are now. That changes when a program is linked or a segment moves. */
  private place(): void {
    const { machine, memory, programs, goal } = this;
    const mechanisms = this.enabled().map(([, mechanism]) => mechanism);
    const breakpoints = mechanisms.filter((each) => 'places' in each);
    const watches = mechanisms.flatMap((each) => ('watched' in each ? [each.watched] : []));
    if (breakpoints.length + watches.length === 0 && !goal) return;

    const loaded = programs.loaded();
    if (loaded !== this.armedFor) {
      this.armedFor = loaded;
      for (const breakpoint of breakpoints) breakpoint.armed = byKey(breakpoint.places(loaded));
      this.creep?.segments.clear();
      this.goalPlaces = byKey(goal && !this.creep ? goal.places(loaded) : []);
      const tables = [...breakpoints.map(({ armed }) => armed), this.goalPlaces, this.resumptions];
      const places = tables.flatMap((table) => [...(table?.values() ?? [])]);
      machine.setBreakpoints(places.map(({ segment, offset }) => ({ segment, ic: offset })));
    }
    const ranges = [...programs.premises(), ...watches.flatMap(({ place, words }) => memory.range(place, words) ?? [])];
    const key = JSON.stringify(ranges);
    if (key !== this.watchedRanges) machine.setWatches(ranges);
    this.watchedRanges = key;
  }

  private creepOn({ until, segments }: NonNullable<Traps['creep']>): void {
    const { instructions, cpu } = this.machine;
    if (instructions >= until) {
      this.creep = undefined;
      this.armedFor = undefined;
      this.place();
    } else if (!segments.has(cpu.segment)) {
      segments.add(cpu.segment);
      const program = this.armedFor?.get(cpu.segment);
      const places = program && this.goal?.places(new Map([[cpu.segment, program]]));
      for (const place of places ?? []) this.goalPlaces.set(keyOf(place), place);
    }
  }

  /** An `rcu` also starts procedures, from a made-up state that names no fault. */
  private noteResumption(): void {
    const { instructions, cpu } = this.machine;
    const place = this.resumptions.get(keyOf({ segment: cpu.segment, offset: cpu.ic }));
    const state = place && readInstruction(this.memory, place)?.address;
    if (state && this.memory.word({ segment: cpu.segment, offset: state + 1 })) this.retriedAt = instructions + 1;
  }

  private arrival(): Hit | undefined {
    const { instructions: count, cpu } = this.machine;
    const here = keyOf({ segment: cpu.segment, offset: cpu.ic });
    const isRetry = count === this.retriedAt;
    this.noteResumption();
    for (const [trap, mechanism] of isRetry ? [] : this.enabled()) {
      const target = 'places' in mechanism ? mechanism.armed?.get(here) : undefined;
      // The condition of an entry has to wait until there is a frame.
      if (!target || !(target.isEntry || this.holds(trap))) continue;
      return { stop: { reason: 'breakpoint', trap }, count, isEntry: target.isEntry };
    }
    const target = isRetry && !this.goal?.countsRetries ? undefined : this.goalPlaces.get(here);
    return target && this.goal?.isReached() ? { stop: { reason: 'done' }, count, isEntry: target.isEntry } : undefined;
  }

  holds({ condition }: Trap): boolean {
    return condition === undefined || this.isTrue(condition);
  }

  private changes(): Stop[] {
    const stops: Stop[] = [];
    for (const [trap, mechanism] of this.enabled()) {
      if (!('watched' in mechanism)) continue;
      const { watched, shown: before = '' } = mechanism;
      const contents = watched.contents();
      if (contents === undefined || contents === mechanism.contents) continue;
      const isNews = mechanism.contents !== undefined && watched.isAlive() && this.holds(trap);
      mechanism.contents = contents;
      mechanism.shown = watched.show();
      if (isNews) stops.push({ reason: 'watchpoint', trap, before, after: mechanism.shown });
    }
    return stops;
  }

  private catchFault(fault: Fault): 'stop' | undefined {
    if (this.machine.instructions === this.faultReportedAt) return undefined;
    const catches = (name: string | undefined): boolean =>
      name === undefined ? !this.isRoutine(fault) : name === fault.name || name === 'all';
    const [trap] =
      this.enabled().find(([trap, each]) => 'fault' in each && catches(each.fault) && this.holds(trap)) ?? [];
    if (!trap && !(this.goal?.stopsAtFaults && catches(undefined))) return undefined;
    const { tprSegment: segment, address: offset } = this.machine.cpu;
    const isReference = fault.name === 'access_violation' || fault.name === 'directed_0';
    this.caught = { reason: 'fault', trap, fault: `${fault}`, ...(isReference && { target: { segment, offset } }) };
    this.noteFault();
    return 'stop';
  }

  /** The faults by which the supervisor snaps links, and brings in and lengthens segments. */
  private isRoutine({ name, subtype }: Fault): boolean {
    if (subtype !== 'oosb') return name === 'fault_tag_2' || name === 'directed_0';
    const { tprSegment, address } = this.machine.cpu;
    const entry = `known_segments$kst(${tprSegment})`;
    return tprSegment < SEGMENT_NUMBERS && this.isTrue(`${entry}.words > 0 & ${entry}.max_length > ${address}`);
  }
}

const keyOf = ({ segment, offset }: Place): number => segment * 2 ** 18 + offset;
const byKey = (targets: Target[]): Map<number, Target> => new Map(targets.map((target) => [keyOf(target), target]));
