// Reads a host file or pipe of any size as clean lines, in bounded memory, handing on each as soon as it has come.

import { closeSync, fstatSync, openSync } from 'node:fs';
import { EagerPipe } from '../eager-pipe.js';
import { UserError } from '../errors.js';
import { STANDARD_INPUT } from '../stdio.js';
import { LF, TextCleaner, type TextFormat } from './cleaner.js';
import { textToBytes } from './decode.js';

/** About a segment, since each buffer costs the guest the same few hundred instructions whatever its size. */
const READ_BYTES = 1000 * 1024;

/** What it answers is lent until the next call. Errors of the file system are thrown as they are. */
export class LineReader {
  /** How much of the file has been read. */
  bytesRead = 0;
  private readonly descriptor: number;
  private readonly source: EagerPipe;
  private readonly cleaner: TextCleaner;
  /** Clean text that has not been handed on lies from `start` to `end`. */
  private buffer = Buffer.allocUnsafeSlow(2 * READ_BYTES);
  private start = 0;
  private end = 0;
  private ended = false;
  private bytesPassed = 0;
  /** Only an error needs the line's number, so lines are counted only where they cannot be read again. */
  private linesPassed: number | undefined;

  /** Without a path it reads standard input. */
  constructor(
    private readonly path: string | undefined,
    private readonly format: TextFormat,
    readonly name = path ?? 'standard input',
  ) {
    this.descriptor = path === undefined ? STANDARD_INPUT : openSync(textToBytes(path), 'r');
    this.source = new EagerPipe(this.descriptor);
    this.cleaner = new TextCleaner(name, format);
    if (path === undefined || !fstatSync(this.descriptor).isFile()) this.linesPassed = 0;
  }

  /** At most `capacity` bytes of whole lines, each with its LF; none at the end. */
  readLines(capacity: number): Buffer {
    return this.readThrough(capacity, (text) => text.lastIndexOf(LF));
  }

  /** One line with its LF, of at most `capacity` bytes; none at the end. */
  readLine(capacity: number): Buffer {
    return this.readThrough(capacity, (text) => text.indexOf(LF));
  }

  /** All the rest, of at most `capacity` bytes. */
  readAll(capacity: number): Buffer {
    while (!this.ended && this.end - this.start <= capacity) this.fill();
    if (this.end - this.start <= capacity) return this.pass(this.end - this.start);
    throw new UserError(`${this.name}: the file is longer than the limit of ${capacity - 1} bytes for one string`);
  }

  close(): void {
    this.source.close();
    if (this.path !== undefined) closeSync(this.descriptor);
  }

  private readThrough(capacity: number, findEnd: (text: Buffer) => number): Buffer {
    for (;;) {
      const text = this.buffer.subarray(this.start, Math.min(this.end, this.start + capacity));
      const length = findEnd(text) + 1;
      if (length > 0 || (this.ended && text.length === 0)) return this.pass(length);
      if (text.length === capacity) {
        // A file from a mainframe looks like one long line. The cut may fall inside a character, which is left out.
        this.cleaner.noteLegacyText(text.subarray(0, text.findLastIndex((byte) => byte < 0x80) + 1));
        const line = (this.linesPassed ?? this.recountLines()) + 1;
        throw new UserError(`${this.name}: line ${line} is longer than the limit of ${capacity - 1} bytes`);
      }
      this.fill();
    }
  }

  private pass(length: number): Buffer {
    const lines = this.buffer.subarray(this.start, this.start + length);
    this.start += length;
    this.bytesPassed += length;
    if (this.linesPassed !== undefined) this.linesPassed += countLines(lines);
    this.cleaner.noteLegacyText(lines);
    return lines;
  }

  private fill(): void {
    this.makeRoom(READ_BYTES);
    const room = this.buffer.subarray(this.end, this.end + READ_BYTES);
    const count = this.source.read(room);
    this.bytesRead += count;
    this.ended = count === 0;
    const text = this.ended ? this.cleaner.end() : this.cleaner.push(room.subarray(0, count));
    if (text.buffer !== room.buffer || text.byteOffset !== room.byteOffset) {
      this.makeRoom(text.length);
      this.buffer.set(text, this.end);
    }
    this.end += text.length;
  }

  /** Moves the unread text to the front, of a larger buffer if `room` more bytes would not fit. */
  private makeRoom(room: number): void {
    const length = this.end - this.start;
    const target = length + room > this.buffer.length ? Buffer.allocUnsafeSlow(2 * (length + room)) : this.buffer;
    if (target !== this.buffer || this.start > 0) this.buffer.copy(target, 0, this.start, this.end);
    this.buffer = target;
    this.start = 0;
    this.end = length;
  }

  private recountLines(): number {
    const again = new LineReader(this.path, this.format, this.name);
    try {
      let lines = 0;
      while (again.bytesPassed < this.bytesPassed) {
        const text = again.readLines(this.bytesPassed - again.bytesPassed);
        if (text.length === 0) break;
        lines += countLines(text);
      }
      return lines;
    } finally {
      again.close();
    }
  }
}

/** Counts LFs four bytes at a time. */
export function countLines(text: Uint8Array): number {
  const view = new DataView(text.buffer, text.byteOffset, text.length);
  const wholeWords = text.length & ~3;
  let count = 0;
  for (let index = 0; index < wholeWords; index += 4) {
    const differences = view.getInt32(index, true) ^ 0x0a0a0a0a;
    // Adding 0x7f carries into the top bit of each byte that is not zero; the product sums the other top bits.
    const equal = ~(((differences & 0x7f7f7f7f) + 0x7f7f7f7f) | differences) & 0x80808080;
    count += Math.imul(equal >>> 7, 0x01010101) >>> 24;
  }
  for (let index = wholeWords; index < text.length; index++) if (text[index] === LF) count++;
  return count;
}
