// A mainframe that tells a sink everything that enters it.

import { BLOCK_CHARACTERS } from '../devices/host.js';
import { Mainframe, type MainframeOptions } from '../mainframe.js';
import { Checksums, type Crc32 } from './checksums.js';
import { callHost, type HostCall, hostOf, isOneWay, type MemoryPatch, type TraceEvent } from './events.js';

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

/** What a recorder must know to go on from a saved state of the machine. Plain data. */
export interface Recording {
  events: TraceEvent[];
  digest: number;
  blockChecksums: Map<number, number>;
}

export class RecordingMainframe extends Mainframe {
  private readonly checksums: Checksums;
  /** By block number, as of the last time that the `snapshot` marks were taken. */
  private blockChecksums = new Map<number, number>();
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
  }

  /** `events` are those that the sink has been given. */
  suspend(events: TraceEvent[]): Recording {
    this.sumWrittenBlocks();
    return { events, digest: this.digest, blockChecksums: this.blockChecksums };
  }

  /** The machine has just been put in the state that the recording leads to. */
  resume({ events, digest, blockChecksums }: Recording): void {
    this.machine.memory.takeDirtyBlocks('snapshot');
    this.blockChecksums = blockChecksums;
    this.digest = digest;
    for (const event of events) this.append(event);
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
    const blocks = this.sumWrittenBlocks().map(
      (block): MemoryPatch => ({ block, characters: this.blockAt(block), unsaved: memory.isDirty('disk', block) }),
    );
    this.append({ kind: 'patch', count: instructions, blocks });
  }

  private check(): void {
    const count = this.machine.instructions;
    this.sumWrittenBlocks();
    this.append({
      kind: 'check',
      count,
      checksum: this.checksums.ofMachine(this.machine, this.blockChecksums, this.digest),
    });
    this.nextCheck = count + CHECK_INTERVAL;
  }

  /** Answers their numbers. */
  private sumWrittenBlocks(): number[] {
    const written = this.machine.memory.takeDirtyBlocks('snapshot');
    for (const block of written) this.blockChecksums.set(block, this.checksums.ofBlock(this.blockAt(block)));
    return written;
  }

  private blockAt(block: number): Uint16Array {
    return this.machine.memory.characters.subarray(block * BLOCK_CHARACTERS, (block + 1) * BLOCK_CHARACTERS);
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
