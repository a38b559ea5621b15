// The input of a host filter: its files one after another. One that cannot be read is named, and the rest go on.

import { describeError } from './errors.js';
import { writeError } from './stdio.js';
import { LF, type TextFormat } from './text/cleaner.js';
import { LineReader } from './text/line-reader.js';

const END = new Uint8Array(0);

export class FilterInput {
  /** Some file could not be read to its end. */
  failed = false;
  private reader: LineReader | undefined;
  private nextFile = 0;
  private bytesOfEarlierFiles = 0;

  /** `-` is standard input. With `wholeFiles`, each read is one file. */
  constructor(
    private readonly files: string[],
    private readonly format: TextFormat,
    private readonly wholeFiles: boolean,
  ) {}

  get bytesRead(): number {
    return this.bytesOfEarlierFiles + (this.reader?.bytesRead ?? 0);
  }

  /** At most `capacity` bytes of whole lines; none at the end. They are lent until the next call. */
  read(capacity: number): Uint8Array {
    while (this.nextFile < this.files.length) {
      const file = this.files[this.nextFile];
      try {
        this.reader ??= new LineReader(file === '-' ? undefined : file, this.format);
        if (this.wholeFiles) {
          const text = this.reader.readAll(capacity);
          this.leaveFile();
          return text.length > 0 ? text : Uint8Array.of(LF);
        }
        const lines = this.reader.readLines(capacity);
        if (lines.length > 0) return lines;
      } catch (error) {
        writeError(`mx645: ${describeError(this.reader?.name ?? file, error)}\n`);
        this.failed = true;
      }
      this.leaveFile();
    }
    return END;
  }

  private leaveFile(): void {
    this.bytesOfEarlierFiles = this.bytesRead;
    this.reader?.close();
    this.reader = undefined;
    this.nextFile++;
  }
}
