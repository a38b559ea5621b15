// A mainframe that tells a sink everything that enters it.

import { Mainframe, type MainframeOptions } from '../mainframe.js';
import { Checksums, type Crc32 } from './checksums.js';
import { callHost, type HostCall, hostOf, isOneWay, type MemoryPatch, type TraceEvent } from './events.js';
import { MemoryMirror } from './memory-mirror.js';

/** Instructions between checksums of the whole machine. */
const CHECK_INTERVAL = 2 ** 25;

export interface TraceSink {
  /** The event's data is lent. */
  append(event: TraceEvent): void;
  /** Makes what has been appended survive a kill. */
  flush(): void;
  /** Marks the trace as whole. */
  close(): void;
}

export class RecordingMainframe extends Mainframe {
  private readonly checksums: Checksums;
  private readonly mirror: MemoryMirror;
  private digest = 0;
  private lastCount = 0;
  private nextCheck = CHECK_INTERVAL;
  /** Whether the machine is between instructions. It is not after the host has thrown an error. */
  private isAtRest = true;

  constructor(
    options: MainframeOptions,
    private readonly sink: TraceSink,
    crc32: Crc32,
  ) {
    super({
      ...options,
      host: hostOf((call, parameters) => this.relay(call, parameters, () => callHost(options.host, call, parameters))),
    });
    this.checksums = new Checksums(crc32);
    this.mirror = new MemoryMirror(this.machine.memory);
    this.mirror.update();
  }

  override run(until: number): ReturnType<Mainframe['run']> {
    for (;;) {
      this.isAtRest = false;
      const stop = super.run(Math.min(until, this.nextCheck));
      this.isAtRest = stop !== 'crashed';
      const { instructions } = this.machine;
      if (stop !== 'limit') return stop;
      if (instructions < this.nextCheck) {
        if (instructions < until) this.recordAbandonment();
        return stop;
      }
      this.check();
      this.sink.flush();
    }
  }

  override quit(): void {
    this.append({ kind: 'quit', count: this.machine.instructions });
    this.sink.flush();
    super.quit();
  }

  close(): void {
    if (this.isAtRest) this.check();
    else this.noteProgress();
    this.sink.close();
  }

  private relay(call: HostCall, parameters: unknown[], ask: () => unknown): unknown {
    // These may wait for ever, and the user may then kill the process.
    if (call === 'readConsole' || call === 'readStream') {
      this.noteProgress();
      this.sink.flush();
    }
    const digest = this.checksums.fold(this.digest, parameters);
    const answer = ask();
    if (answer === undefined && !isOneWay(call)) return undefined;
    this.digest = digest;
    if (!isOneWay(call)) this.append({ kind: 'answer', count: this.machine.instructions, call, digest, answer });
    return answer;
  }

  /** An assist that gave way to a QUIT may have left scratch words, which a replay would never write. */
  private recordAbandonment(): void {
    const { memory, instructions } = this.machine;
    const written = this.mirror.update();
    const blocks = [...this.mirror.blocks]
      .filter(([block]) => written.has(block))
      .map(([block, characters]): MemoryPatch => ({ block, characters, unsaved: memory.isDirty('disk', block) }));
    this.append({ kind: 'patch', count: instructions, blocks });
  }

  private check(): void {
    const count = this.machine.instructions;
    this.append({ kind: 'check', count, checksum: this.checksums.ofMachine(this.machine, this.mirror, this.digest) });
    this.nextCheck = count + CHECK_INTERVAL;
  }

  private noteProgress(): void {
    const count = this.machine.instructions;
    if (count > this.lastCount) this.append({ kind: 'progress', count });
  }

  private append(event: TraceEvent): void {
    this.lastCount = event.count;
    this.sink.append(event);
  }
}
