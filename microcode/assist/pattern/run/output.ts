/** The output region. Each record is built in place, after the lines that were flushed before it. */

import { loadWord, type Request, storeWord, WORD_LENGTH } from '../request.js';
import { CELL, SLACK, STACK } from '../scratch.js';
import type { Runtime } from './runtime.js';
import { handBack, NEWLINE, type Workspace } from './workspace.js';

const RUN_LENGTH = 2 * WORD_LENGTH;
/** A stream that guest code has looked up: its number, the length of its name, and the name. */
const KNOWN_STREAM_LENGTH = 10 * WORD_LENGTH;
const LONGEST_STREAM_NAME = 32;
const NO_STREAM = -1;

export class Output {
  private request!: Request;
  /** The lines from `runStart` to the output buffer go to `runStream`. Those before are in `runs`. */
  private runStream = NO_STREAM;
  private runStart = 0;
  /** A stream and a length for each. */
  private runs: number[] = [];
  private mostRuns = 0;

  constructor(private readonly space: Workspace) {}

  /** `reserved` characters of the runs' region are kept for what follows them. */
  begin(request: Request, reserved: number): void {
    const { cells } = this.space;
    const { output, runs } = request;
    this.request = request;
    cells[CELL.outputStart] = cells[CELL.outputEnd] = cells[CELL.outputPeak] = this.runStart = output.start;
    cells[CELL.outputLimit] = output.end - SLACK;
    cells[CELL.outputComfort] = output.end - ((output.end - output.start) >> 4);
    cells[CELL.selected] = request.selected;
    cells[CELL.continuesPrimary] = 0;
    this.runStream = NO_STREAM;
    this.runs = [];
    this.mostRuns = Math.floor((runs.end - runs.start - reserved) / RUN_LENGTH);
    if (this.mostRuns < 1) handBack();
  }

  /** Vectors carry whatever lies after a text, which the caller may have no right to see. */
  wipeSlack(): void {
    const { cells, memory } = this.space;
    const reached = Math.max(cells[CELL.outputPeak], cells[CELL.outputEnd]) + SLACK;
    memory.fill(0, cells[CELL.outputStart], Math.min(reached, this.request.output.end));
  }

  /** If nobody reads the stream, the atom evaluates EOF and the function says so. Only guest code can find out. */
  flush(isFunction: boolean, name: number, nameLength: number): void {
    const { cells, memory } = this.space;
    if (!this.request.isBuffer && (this.request.hasEof || isFunction)) handBack();
    cells[CELL.selected] = nameLength === 0 ? 0 : this.findStream(name, nameLength);
    this.chooseRun(cells[CELL.selected]);
    if (cells[CELL.outputEnd] >= cells[CELL.outputLimit]) handBack();
    memory[cells[CELL.outputEnd]++] = NEWLINE;
    cells[CELL.outputStart] = cells[CELL.outputEnd];
  }

  /** The next line goes to this stream. */
  chooseRun(stream: number): void {
    const { isBuffer } = this.request;
    if (stream === this.runStream && isBuffer) return;
    this.closeRun();
    const room = this.mostRuns - this.runs.length / 2;
    if (room === 0) handBack();
    if (room < this.mostRuns >> 4) this.space.cells[CELL.outputComfort] = 0;
    this.runStream = stream;
    this.space.cells[CELL.continuesPrimary] = isBuffer && stream === 0 ? 1 : 0;
  }

  /** Completes the list of runs. */
  storeRuns(): { runCount: number; end: number } {
    this.closeRun();
    if (this.request.areApart) this.gatherRuns();
    let end = this.request.runs.start;
    for (const word of this.runs) {
      storeWord(this.space.memory, end, word);
      end += WORD_LENGTH;
    }
    return { runCount: this.runs.length / 2, end };
  }

  /** Makes one run for each stream, since guest code writes each run by itself. */
  private gatherRuns(): void {
    const { space, runs } = this;
    const { memory } = space;
    const { output } = this.request;
    const places = new Map<number, number>();
    for (let i = 0; i < runs.length; i += 2) places.set(runs[i], (places.get(runs[i]) ?? 0) + runs[i + 1]);
    if (2 * places.size === runs.length) return;

    const gathered = [...places].flat();
    let start = output.start;
    for (const [stream, length] of places) {
      places.set(stream, start);
      start += length;
    }
    // No choice is open between records, so the stack can hold the copy.
    let from = (space.start + STACK) / 2;
    space.copy(from, output.start, start - output.start);
    for (let i = 0; i < runs.length; from += runs[i + 1], i += 2) {
      const to = places.get(runs[i]) as number;
      memory.copyWithin(to, from, from + runs[i + 1]);
      places.set(runs[i], to + runs[i + 1]);
    }
    this.runs = gathered;
  }

  private closeRun(): void {
    const end = this.space.cells[CELL.outputStart];
    if (end === this.runStart) return;
    this.runs.push(this.runStream, end - this.runStart);
    this.runStart = end;
  }

  private findStream(name: number, length: number): number {
    const { space } = this;
    const { streams } = this.request;
    if (length > LONGEST_STREAM_NAME) handBack();
    for (let at = streams.start; at + KNOWN_STREAM_LENGTH <= streams.end; at += KNOWN_STREAM_LENGTH) {
      if (loadWord(space.memory, at + WORD_LENGTH) === length && space.equals(at + 2 * WORD_LENGTH, name, length)) {
        return loadWord(space.memory, at);
      }
    }
    return handBack();
  }
}

export function beginPrimaryRun({ output }: Runtime): void {
  output.chooseRun(0);
}

export function flushAtom({ output }: Runtime, name: number, length: number): void {
  output.flush(false, name, length);
}

export function flushFunction(runtime: Runtime, name = 0, length = 0): number {
  runtime.output.flush(true, name, length);
  return runtime.give(0, 0);
}
