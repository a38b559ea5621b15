/** The output buffer. Each record is built in place, after the lines that were flushed before it. */

import { loadWord, type Region, type Request, storeWord, WORD_LENGTH } from '../request.js';
import { countDigits, writeNumber } from './numbers.js';
import { BLANK, handBack, NEWLINE, type Workspace } from './workspace.js';

const RUN_LENGTH = 2 * WORD_LENGTH;
/** A stream that guest code has looked up: its number, the length of its name, and the name. */
const KNOWN_STREAM_LENGTH = 10 * WORD_LENGTH;
const LONGEST_STREAM_NAME = 32;
const NO_STREAM = -1;

export class Output {
  /** The output buffer. */
  start = 0;
  end = 0;
  /** The stream of the latest flush. */
  selected = 0;

  private limit = 0;
  private comfortLimit = 0;
  private isBuffer = false;
  private hasEof = false;
  private streams: Region = { start: 0, end: 0 };
  /** The lines from `runStart` to `start` go to `runStream`. Earlier runs are described up to `nextRun`. */
  private runStream = NO_STREAM;
  private runStart = 0;
  private firstRun = 0;
  private nextRun = 0;
  private runLimit = 0;

  constructor(private readonly space: Workspace) {}

  /** `reserved` characters of the runs' region are kept for what follows them. */
  begin(request: Request, reserved: number): void {
    const { output, runs } = request;
    this.start = this.end = this.runStart = output.start;
    this.limit = output.end;
    this.comfortLimit = output.end - ((output.end - output.start) >> 4);
    this.selected = request.selected;
    this.isBuffer = request.isBuffer;
    this.hasEof = request.hasEof;
    this.streams = request.streams;
    this.runStream = NO_STREAM;
    this.firstRun = this.nextRun = runs.start;
    this.runLimit = runs.end - reserved - RUN_LENGTH;
    if (this.runLimit < this.nextRun) handBack();
  }

  hasRoom(): boolean {
    return this.end < this.comfortLimit;
  }

  /** Makes the buffer longer, and returns where the new characters go. */
  extend(length: number): number {
    const at = this.end;
    if (length > this.limit - at) handBack();
    this.end = at + length;
    return at;
  }

  append(at: number, length: number): void {
    this.space.copy(this.extend(length), at, length);
  }

  appendNumber(number: number): void {
    const length = countDigits(number);
    writeNumber(this.space.memory, this.extend(length), length, number);
  }

  /** The OUTPUT function. */
  appendAtColumn(at = 0, length = 0, column = 0, pad = BLANK): void {
    const missing = column - (this.end - this.start);
    if (missing > 0) this.space.fill(this.extend(missing), pad, missing);
    this.append(at, length);
  }

  /** If nobody reads the stream, the atom evaluates EOF and the function says so. Only guest code can find out. */
  flush(by: 'atom' | 'function', name = 0, nameLength = 0): void {
    if (!this.isBuffer && (this.hasEof || by === 'function')) handBack();
    this.selected = nameLength === 0 ? 0 : this.findStream(name, nameLength);
    this.writeLine(this.selected);
  }

  endRecord(hasMatched: boolean): void {
    if (hasMatched && this.end > this.start) this.writeLine(0);
    else this.end = this.start;
  }

  /** Completes the list of runs. */
  storeRuns(): { runCount: number; end: number } {
    this.closeRun();
    return { runCount: (this.nextRun - this.firstRun) / RUN_LENGTH, end: this.nextRun };
  }

  private writeLine(stream: number): void {
    if (stream !== this.runStream || !this.isBuffer) {
      this.closeRun();
      if (this.nextRun > this.runLimit) handBack();
      this.runStream = stream;
    }
    this.space.memory[this.extend(1)] = NEWLINE;
    this.start = this.end;
  }

  private closeRun(): void {
    if (this.start === this.runStart) return;
    storeWord(this.space.memory, this.nextRun, this.runStream);
    storeWord(this.space.memory, this.nextRun + WORD_LENGTH, this.start - this.runStart);
    this.nextRun += RUN_LENGTH;
    this.runStart = this.start;
  }

  private findStream(name: number, length: number): number {
    const { space, streams } = this;
    if (length > LONGEST_STREAM_NAME) handBack();
    for (let at = streams.start; at + KNOWN_STREAM_LENGTH <= streams.end; at += KNOWN_STREAM_LENGTH) {
      if (loadWord(space.memory, at + WORD_LENGTH) === length && space.equals(at + 2 * WORD_LENGTH, name, length)) {
        return loadWord(space.memory, at);
      }
    }
    return handBack();
  }
}
