// Reads a trace. Large answers stay in the file until the replay wants them, so a trace may be larger than memory.

import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { BLOCK_CHARACTERS } from '../../emulator/devices/host.js';
import { BLOCK_WORDS } from '../../emulator/memory.js';
import type { AnswerEvent, MemoryPatch, TraceEvent } from '../../emulator/trace/events.js';
import { onFile, UserError } from '../host/errors.js';
import { MEMORY_WORDS } from '../image/layout.js';
import {
  decodeBody,
  decodeHeader,
  type EndRecord,
  FILE_HEADER_BYTES,
  MAGIC,
  RECORD_HEADER_BYTES,
  type StartRecord,
  TRACE_VERSION,
} from './trace-format.js';

const GZIP_MAGIC = Buffer.of(0x1f, 0x8b);
const WINDOW_BYTES = 2 ** 20;
/** An answer of more bytes than this is read again when it is wanted. */
const LARGEST_KEPT_ANSWER = 1024;
const EVENT_KINDS = ['answer', 'quit', 'patch', 'check', 'progress'];

type TraceRecord = StartRecord | TraceEvent | EndRecord;

/** An answer is not looked into: a device that cannot use it makes the replay diverge. */
function isEvent(record: TraceRecord): record is TraceEvent {
  if (!EVENT_KINDS.includes(record.kind) || !('count' in record && Number.isSafeInteger(record.count))) return false;
  const isBlock = (patch: MemoryPatch | null): boolean =>
    patch?.characters instanceof Uint16Array &&
    patch.characters.length === BLOCK_CHARACTERS &&
    Number.isInteger(patch.block) &&
    patch.block >= 0 &&
    patch.block < MEMORY_WORDS / BLOCK_WORDS;
  return record.kind !== 'patch' || (Array.isArray(record.blocks) && record.blocks.every(isBlock));
}

export class TraceFile {
  readonly start: StartRecord;
  readonly events: TraceEvent[] = [];
  /** Why the events stop before the end of the run, if they do. */
  readonly flaw: 'cut short' | 'damaged' | undefined;

  private readonly descriptor: number;
  private isClosed = false;
  private size = 0;
  /** The bytes last read, from `windowStart` on. */
  private window: Buffer = Buffer.alloc(0);
  private windowStart = 0;

  /** Throws a UserError unless the file is a trace with its system image whole. */
  constructor(private readonly path: string) {
    this.descriptor = onFile(path, () => openSync(path, 'r'));
    try {
      this.readFileHeader();
      const first = this.readRecord(FILE_HEADER_BYTES);
      if (typeof first === 'string') throw new UserError(`${path}: the trace is ${first} before its first instruction`);
      if (first.record.kind !== 'start') throw new UserError(`${path}: the trace has no system image`);
      this.start = first.record;
      this.flaw = this.readEvents(first.next);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    if (!this.isClosed) closeSync(this.descriptor);
    this.isClosed = true;
  }

  private readFileHeader(): void {
    const status = fstatSync(this.descriptor);
    this.size = status.size;
    // What is compressed or comes through a pipe cannot be read piece by piece.
    if (!status.isFile() || this.bytes(0, GZIP_MAGIC.length).equals(GZIP_MAGIC)) {
      const whole = onFile(this.path, () => readFileSync(this.descriptor));
      this.window = whole.subarray(0, 2).equals(GZIP_MAGIC) ? this.decompress(whole) : whole;
      this.size = this.window.length;
    }
    const header = this.bytes(0, FILE_HEADER_BYTES);
    if (header.length < FILE_HEADER_BYTES || !header.subarray(0, MAGIC.length).equals(MAGIC)) {
      throw new UserError(`${this.path}: not a trace; "mx645 run --trace FILE" records one`);
    }
    const version = header.readUInt32LE(MAGIC.length);
    if (version !== TRACE_VERSION) {
      throw new UserError(`${this.path}: the trace has version ${version}, and this release reads ${TRACE_VERSION}`);
    }
  }

  private decompress(bytes: Buffer): Buffer {
    try {
      return gunzipSync(bytes);
    } catch {
      throw new UserError(`${this.path}: the compressed file is damaged`);
    }
  }

  private readEvents(first: number): TraceFile['flaw'] {
    for (let offset = first; ; ) {
      const found = this.readRecord(offset);
      if (typeof found === 'string') return found;
      const { record, next } = found;
      if (record.kind === 'end') return undefined;
      const earliest = this.events.at(-1)?.count ?? 0;
      if (!isEvent(record) || record.count < earliest) return 'damaged';
      this.events.push(
        record.kind === 'answer' && next - offset > LARGEST_KEPT_ANSWER ? this.leftInFile(record, offset) : record,
      );
      offset = next;
    }
  }

  private leftInFile({ count, call, digest }: AnswerEvent, offset: number): AnswerEvent {
    const reread = (): unknown => {
      const found = this.readRecord(offset);
      if (typeof found !== 'string' && found.record.kind === 'answer' && found.record.digest === digest)
        return found.record.answer;
      throw new UserError(`${this.path}: the trace has changed since it was opened`);
    };
    return {
      kind: 'answer',
      count,
      call,
      digest,
      get answer(): unknown {
        return reread();
      },
    };
  }

  private readRecord(offset: number): { record: TraceRecord; next: number } | 'cut short' | 'damaged' {
    const headerBytes = this.bytes(offset, RECORD_HEADER_BYTES);
    if (headerBytes.length < RECORD_HEADER_BYTES) return 'cut short';
    const header = decodeHeader(headerBytes);
    if (!header) return 'damaged';
    const length = header.jsonBytes + header.dataBytes;
    const next = offset + RECORD_HEADER_BYTES + length;
    if (next > this.size) return 'cut short';
    const record = decodeBody(this.bytes(next - length, length), header) as TraceRecord | undefined;
    return record ? { record, next } : 'damaged';
  }

  /** Fewer at the end of the file. */
  private bytes(offset: number, wanted: number): Buffer {
    const end = Math.min(offset + wanted, this.size);
    if (offset < this.windowStart || end > this.windowStart + this.window.length) {
      const window = Buffer.allocUnsafe(Math.max(end - offset, WINDOW_BYTES));
      this.window = window.subarray(
        0,
        onFile(this.path, () => readSync(this.descriptor, window, 0, window.length, offset)),
      );
      this.windowStart = offset;
    }
    return this.window.subarray(offset - this.windowStart, end - this.windowStart);
  }
}
