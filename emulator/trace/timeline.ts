// A run that can be wound back. Its past is replayed from events and checkpoints. With a live host it also has a
// future: beyond the last event the host is asked, and its answers become events.

import type { Host } from '../devices/host.js';
import type { Machine, RunResult } from '../machine.js';
import { Mainframe, type MainframeOptions } from '../mainframe.js';
import { Checkpoints } from './checkpoints.js';
import { Checksums, type Crc32 } from './checksums.js';
import { callHost, type HostCall, hostOf, isOneWay, type TraceEvent } from './events.js';
import { type Block, MemoryMirror } from './memory-mirror.js';

/** One call of `advance` runs at most so many instructions and calls to the host, since one assist can be long. */
const SLICE_INSTRUCTIONS = 500_000;
const SLICE_EVENTS = 8;

/** A checkpoint is taken after either, so the way from the last one is always short. */
const CHECKPOINT_INSTRUCTIONS = 4_000_000;
const CHECKPOINT_MILLISECONDS = 40;

/** A long instruction gives way after this, so that the caller hears Ctrl-C. Each new try gets twice as long. */
const PATIENCE_MILLISECONDS = 500;

export interface TimelineOptions
  extends Pick<MainframeOptions, 'image' | 'engine' | 'jitThreshold' | 'assists' | 'log'> {
  events: TraceEvent[];
  liveHost?: Host;
  crc32: Crc32;
  /** The most memory that checkpoints may take. */
  checkpointBytes?: number;
}

/** The machine did not do what the trace says it did. The timeline now ends where that was noticed. */
export class Divergence extends Error {}

export class Timeline {
  readonly machine: Machine;
  readonly mirror: MemoryMirror;
  /** The last count that is known: the end of the trace, or the furthest that a live run has got. */
  end: number;
  /** Hears what the machine writes on its console, each time that it does. */
  onConsole: ((bytes: Uint8Array, isNew: boolean) => void) | undefined;

  private readonly mainframe: Mainframe;
  private readonly events: TraceEvent[];
  private readonly checkpoints: Checkpoints;
  private readonly checksums: Checksums;
  private readonly blockChecksums = new WeakMap<Block, number>();
  /** What the console has been given in this slice. */
  private readonly printed: { bytes: Uint8Array; isNew: boolean }[] = [];
  /** Gone once the session has logged out. */
  private liveHost: Host | undefined;
  private cursor = 0;
  private digest = 0;
  private millisecondsSinceCheckpoint = 0;
  private readonly patience = { milliseconds: PATIENCE_MILLISECONDS, deadline: 0, hasRunOut: false };

  constructor({ events, liveHost, crc32, checkpointBytes, ...options }: TimelineOptions) {
    const host = hostOf((call, parameters) => this.serve(call, parameters));
    const quitRequested = (): boolean => (this.patience.hasRunOut = Date.now() > this.patience.deadline);
    this.mainframe = new Mainframe({ ...options, host, quitRequested });
    this.machine = this.mainframe.machine;
    this.mirror = new MemoryMirror(this.machine.memory);
    this.checkpoints = new Checkpoints(checkpointBytes);
    this.checksums = new Checksums(crc32);
    this.events = events;
    this.liveHost = liveHost;
    const last = events.at(-1);
    this.end = last === undefined ? 0 : last.count + (last.kind === 'answer' ? 1 : 0);
    this.applyEvents();
    this.checkpoint();
  }

  get position(): number {
    return this.machine.instructions;
  }

  /** Whether there is nothing after the present. */
  get isAtEnd(): boolean {
    return !this.liveHost && this.position >= this.end;
  }

  /**
   * Runs a short way toward a count, and stops sooner at the machine's breakpoints and watches. Answers false if the
   * live host has made it wait. Throws a Divergence.
   */
  advance(until: number): boolean {
    const started = Date.now();
    const limit = Math.min(until, this.sliceEnd());
    const { patience, position } = this;
    patience.deadline = started + patience.milliseconds;
    patience.hasRunOut = false;
    const stop = this.runMachine(limit);
    patience.milliseconds =
      this.position > position ? PATIENCE_MILLISECONDS : patience.milliseconds * (patience.hasRunOut ? 2 : 1);
    for (const { bytes, isNew } of this.printed.splice(0)) this.onConsole?.(bytes, isNew);
    if (this.liveHost) this.end = Math.max(this.end, this.position);
    if (stop === 'halted' || stop === 'crashed') {
      if (this.position < this.end) this.diverge(`the machine ${stop}`);
      this.liveHost = undefined;
    }
    this.applyEvents();

    this.millisecondsSinceCheckpoint += Date.now() - started;
    const distance = this.position - this.checkpointBefore(this.position);
    const isDue = distance >= CHECKPOINT_INSTRUCTIONS || this.millisecondsSinceCheckpoint >= CHECKPOINT_MILLISECONDS;
    // An instruction that gave way may have left scratch words, which only its next try makes right.
    if (isDue && !patience.hasRunOut) this.checkpoint();
    return stop !== 'waiting';
  }

  /** The count of the last checkpoint at or before a count. */
  checkpointBefore(count: number): number {
    return this.checkpoints.latest(count).count;
  }

  /** Goes to the nearest point from which `advance` can reach a count: the present, or a checkpoint. */
  approach(count: number): void {
    const checkpoint = this.checkpoints.latest(count);
    if (this.position <= count && this.position >= checkpoint.count) return;
    this.mirror.restore(checkpoint.memory);
    this.machine.restoreState(checkpoint.machine);
    this.mainframe.restoreDevices(checkpoint.devices);
    this.cursor = checkpoint.cursor;
    this.digest = checkpoint.digest;
    this.millisecondsSinceCheckpoint = 0;
  }

  checkpoint(): void {
    const { position: count, cursor, digest } = this;
    this.millisecondsSinceCheckpoint = 0;
    if (count > 0 ? this.checkpointBefore(count) === count : this.checkpoints.bytes > 0) return;
    const [machine, memory, devices] = [this.machine.saveState(), this.mirror.save(), this.mainframe.saveDevices()];
    this.checkpoints.add({ count, machine, memory, devices, cursor, digest });
  }

  /** A checksum of the registers, all of memory and all that the machine has sent out. */
  checksum(): number {
    const { mirror, checksums, blockChecksums } = this;
    mirror.update();
    const blocks = [...mirror.blocks].map(([number, block]): [number, number] => {
      if (!blockChecksums.has(block)) blockChecksums.set(block, checksums.ofBlock(block));
      return [number, blockChecksums.get(block) as number];
    });
    return checksums.ofMachine(this.machine, blocks, this.digest);
  }

  /** A forged answer, or a trace that has changed on the disk, can make a device fail in any way. */
  private runMachine(until: number): RunResult {
    try {
      return this.mainframe.run(until);
    } catch (error) {
      if (error instanceof Divergence || this.liveHost) throw error;
      return this.diverge(`a record cannot be used (${error instanceof Error ? error.message : error})`);
    }
  }

  /** Events other than answers happen between instructions, so a slice must end there. */
  private sliceEnd(): number {
    const ahead = this.events.slice(this.cursor, this.cursor + SLICE_EVENTS);
    const stop = ahead.find(({ kind }) => kind !== 'answer') ?? ahead[SLICE_EVENTS - 1];
    const end = this.liveHost ? Number.POSITIVE_INFINITY : this.end;
    return Math.min(end, this.position + SLICE_INSTRUCTIONS, Math.max(stop?.count ?? end, this.position + 1));
  }

  private applyEvents(): void {
    for (
      let event = this.events[this.cursor];
      event && event.count <= this.position;
      event = this.events[++this.cursor]
    ) {
      if (event.kind === 'answer') {
        if (event.count < this.position) this.diverge(`the machine did not call ${event.call}`);
        return;
      }
      if (event.kind === 'quit') this.mainframe.quit();
      if (event.kind === 'patch') {
        for (const { block, characters, unsaved } of event.blocks) this.mirror.store(block, characters, unsaved);
      }
      if (event.kind === 'check' && event.checksum !== this.checksum())
        this.diverge('the checksum of the machine differs');
    }
  }

  private serve(call: HostCall, parameters: unknown[]): unknown {
    const count = this.position;
    const digest = this.checksums.fold(this.digest, parameters);
    const isNew = this.liveHost !== undefined && count >= this.end && this.cursor === this.events.length;
    const liveAnswer = isNew && this.liveHost ? callHost(this.liveHost, call, parameters) : undefined;
    if (call === 'writeConsole') this.printed.push({ bytes: new Uint8Array(parameters[1] as Uint8Array), isNew });
    if (isOneWay(call)) {
      this.digest = digest;
      return undefined;
    }
    if (isNew) {
      if (liveAnswer === undefined) return undefined;
      this.events.push({ kind: 'answer', count, call, digest, answer: structuredClone(liveAnswer) });
    }

    const event = this.events[this.cursor];
    if (event?.kind !== 'answer' || event.count !== count || event.call !== call)
      this.diverge(`the machine called ${call}`);
    if (event.digest !== digest) this.diverge('the machine has sent out something else');
    const { answer } = event;
    this.digest = digest;
    this.cursor++;
    return answer;
  }

  private diverge(how: string): never {
    this.end = this.position;
    this.printed.length = 0;
    this.events.length = this.cursor;
    this.liveHost = undefined;
    throw new Divergence(`The replay diverges from the trace at instruction ${this.position}: ${how}.`);
  }
}
