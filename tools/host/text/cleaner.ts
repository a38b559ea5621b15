// The one place where host text is decoded. What comes out is UTF-8 without a byte-order mark, with an LF
// after every line. Bytes that are not UTF-8 pass through.
//
// A clean file costs one search for CR in each piece, and is not copied.

import { isUtf8 } from 'node:buffer';
import { writeError } from '../stdio.js';
import { openTranscoder, type Transcoder } from './encodings.js';

export interface TextFormat {
  /** The code page of a file that has no byte-order mark. UTF-8 by default. */
  encoding?: string;
  /** The file is records of this many bytes, with no line ends. */
  lrecl?: number;
}

export const LF = 0x0a;
const CR = 0x0d;
const SAMPLE_BYTES = 65_536;
const NOTHING: Buffer = Buffer.alloc(0);

/** A mark comes before any that it starts with. */
const BYTE_ORDER_MARKS: [Buffer, string][] = [
  [Buffer.of(0xef, 0xbb, 0xbf), 'utf-8'],
  [Buffer.of(0xff, 0xfe, 0, 0), 'utf-32le'],
  [Buffer.of(0, 0, 0xfe, 0xff), 'utf-32be'],
  [Buffer.of(0xff, 0xfe), 'utf-16le'],
  [Buffer.of(0xfe, 0xff), 'utf-16be'],
];

export const LONGEST_MARK_BYTES = 4;

function findMark(opening: Buffer): [Buffer, string] | undefined {
  return BYTE_ORDER_MARKS.find(([mark]) => startsWith(opening, mark));
}

/** The encoding that a file's first bytes declare, if any. */
export function markedEncoding(opening: Buffer): string | undefined {
  return findMark(opening)?.[1];
}

let legacyTextNoted = false;

/** Cleans one file, a piece at a time. A piece may end anywhere. */
export class TextCleaner {
  /** The first bytes, while they may still turn out to be a byte-order mark. */
  private opening: Buffer | undefined = NOTHING;
  private encoding: string | undefined;
  private transcoder: Transcoder | undefined;
  /** Bytes of the current fixed-length record so far. */
  private recordBytes = 0;
  /** The last piece ended in a CR, whose meaning depends on the next byte. */
  private heldReturn = false;
  /** Decided by the piece that holds the file's first line end. In a file of LF or CRLF lines, a lone CR is data. */
  private returnEndsLines: boolean | undefined;
  private insideLine = false;
  private splitNoted = false;

  constructor(
    private readonly name: string,
    private readonly format: TextFormat,
  ) {
    this.encoding = format.encoding;
  }

  /** May change `piece`, and answer a part of it. */
  push(piece: Buffer): Buffer {
    return this.clean(piece, false);
  }

  /** What was held back, and the last line's LF if the file lacks it. */
  end(): Buffer {
    const rest = this.clean(NOTHING, true);
    if (this.recordBytes > 0) {
      writeError(`mx645: ${this.name}: the last record has ${this.recordBytes} bytes, not ${this.format.lrecl}\n`);
    }
    return this.insideLine ? Buffer.concat([rest, Buffer.of(LF)]) : rest;
  }

  /** Tells the user, once in a run, that these cleaned lines are neither UTF-8 nor binary data. */
  noteLegacyText(lines: Buffer): void {
    if (legacyTextNoted || this.encoding !== undefined || isUtf8(lines) || lines.includes(0)) return;
    legacyTextNoted = true;
    writeError(`mx645: ${this.name} is not UTF-8, so its bytes pass unchanged. Name its code page with --encoding.\n`);
  }

  private clean(piece: Buffer, isLast: boolean): Buffer {
    let bytes = this.dropMark(piece, isLast);
    const { lrecl } = this.format;
    if (lrecl) {
      this.noteSplitRecord(bytes);
      bytes = this.endRecords(bytes, lrecl);
    }
    if (this.transcoder) bytes = isLast ? this.transcodeLast(this.transcoder, bytes) : this.transcoder.write(bytes);
    if (!lrecl) bytes = this.unifyLineEnds(bytes, isLast);
    if (bytes.length > 0) this.insideLine = bytes[bytes.length - 1] !== LF;
    return bytes;
  }

  private transcodeLast(transcoder: Transcoder, bytes: Buffer): Buffer {
    return Buffer.concat([transcoder.write(bytes), transcoder.end()]);
  }

  private dropMark(piece: Buffer, isLast: boolean): Buffer {
    if (!this.opening) return piece;
    const bytes = this.opening.length > 0 ? Buffer.concat([this.opening, piece]) : piece;
    if (!isLast && BYTE_ORDER_MARKS.some(([mark]) => mark.length > bytes.length && startsWith(mark, bytes))) {
      this.opening = Buffer.from(bytes);
      return NOTHING;
    }
    this.opening = undefined;
    const [mark, encoding] = findMark(bytes) ?? [NOTHING, this.encoding];
    this.encoding = encoding;
    if (encoding !== undefined) this.transcoder = openTranscoder(encoding, this.format.lrecl !== undefined);
    return bytes.subarray(mark.length);
  }

  /** The likely cause is a file that has line ends after all. */
  private noteSplitRecord(bytes: Buffer): void {
    if (this.splitNoted || !bytes.includes(this.transcoder?.newline ?? LF)) return;
    this.splitNoted = true;
    writeError(`mx645: ${this.name}: a record holds a line end, which splits it. Is --lrecl right for this file?\n`);
  }

  private endRecords(bytes: Buffer, lrecl: number): Buffer {
    const newline = this.transcoder?.newline ?? Buffer.of(LF);
    const records = Math.floor((this.recordBytes + bytes.length) / lrecl);
    const lines = Buffer.allocUnsafe(bytes.length + records * newline.length);
    // The piece is put at the end, and each record moves down to make room for its newline.
    let [from, to] = [lines.length - bytes.length, 0];
    lines.set(bytes, from);
    for (let length = lrecl - this.recordBytes; to < from; length = lrecl) {
      lines.copyWithin(to, from, from + length);
      from += length;
      to += length;
      for (let index = 0; index < newline.length; index++) lines[to++] = newline[index];
    }
    this.recordBytes = (this.recordBytes + bytes.length) % lrecl;
    return lines;
  }

  private unifyLineEnds(piece: Buffer, isLast: boolean): Buffer {
    let bytes = this.heldReturn ? Buffer.concat([Buffer.of(CR), piece]) : piece;
    this.heldReturn = !isLast && bytes[bytes.length - 1] === CR;
    const firstReturn = bytes.indexOf(CR);
    if (this.returnEndsLines === undefined) {
      const firstFeed = bytes.indexOf(LF);
      const onlyHeld = this.heldReturn && firstReturn === bytes.length - 1;
      if (firstFeed >= 0 && (firstReturn < 0 || firstFeed <= firstReturn + 1)) this.returnEndsLines = false;
      else if (firstReturn >= 0 && !onlyHeld)
        this.returnEndsLines = hasMoreReturnsThanFeeds(bytes.subarray(firstReturn));
    }
    if (firstReturn < 0) return bytes;
    if (this.heldReturn) bytes = bytes.subarray(0, -1);
    return replaceReturns(bytes, firstReturn, this.returnEndsLines ? LF : CR);
  }
}

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}

function hasMoreReturnsThanFeeds(bytes: Buffer): boolean {
  let lead = 0;
  for (let index = 0; index < Math.min(bytes.length, SAMPLE_BYTES); index++) {
    if (bytes[index] === LF) lead--;
    else if (bytes[index] === CR && bytes[index + 1] !== LF) lead++;
  }
  return lead > 0;
}

/** In place: drops each CR before an LF, and turns any other into `loneReturn`. */
function replaceReturns(bytes: Buffer, from: number, loneReturn: number): Buffer {
  const end = bytes.length;
  let length = from;
  for (let index = from; index < end; index++) {
    const byte = bytes[index];
    if (byte !== CR) bytes[length++] = byte;
    else if (index + 1 === end || bytes[index + 1] !== LF) bytes[length++] = loneReturn;
  }
  return bytes.subarray(0, length);
}
