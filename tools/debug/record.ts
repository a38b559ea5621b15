// `--trace FILE`: records a run in a file.

import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  lstatSync,
  openSync,
  readSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { crc32 } from 'node:zlib';
import type { MainframeOptions } from '../../emulator/mainframe.js';
import { RecordingMainframe, type TraceSink } from '../../emulator/trace/recorder.js';
import { onFile, UserError } from '../host/errors.js';
import { writeAll } from '../host/stdio.js';
import { readImageBytes } from '../image/load.js';
import { readSymbolBytes } from '../image/symbols.js';
import {
  type EndRecord,
  encodeRecord,
  FILE_HEADER_BYTES,
  MAGIC,
  type StartRecord,
  TRACE_VERSION,
} from './trace-format.js';

const BUFFER_BYTES = 65_536;

/** A mainframe on the system image, which must be closed. Throws a UserError if the file cannot be written. */
export function recordToFile(options: MainframeOptions, path: string): RecordingMainframe {
  const start: StartRecord = {
    kind: 'start',
    assists: options.assists,
    image: readImageBytes(),
    symbols: readSymbolBytes(),
  };
  return new RecordingMainframe(options, new TraceWriter(path, start), crc32);
}

class TraceWriter implements TraceSink {
  private readonly descriptor: number;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private used = 0;
  private hasFailed = false;

  constructor(
    private readonly path: string,
    start: StartRecord,
  ) {
    // A slip such as `--trace notes.txt` or `--trace my.volume` must not cost the user that file.
    if (onFile(path, () => holdsSomethingElse(path))) throw new UserError(`${path}: exists and is not a trace`);
    this.descriptor = onFile(path, () => {
      // Unlike emptying it, this leaves a debugger its open trace, and the file system does not rush to the disk.
      if (lstatSync(path, { throwIfNoEntry: false })?.isFile()) tryToRemove(path);
      return openSync(path, 'w');
    });
    MAGIC.copy(this.buffer);
    this.buffer.writeUInt32LE(TRACE_VERSION, MAGIC.length);
    this.used = FILE_HEADER_BYTES;
    this.append(start);
    this.flush();
  }

  append(record: object): void {
    for (const piece of encodeRecord(record)) {
      if (this.used + piece.length > BUFFER_BYTES) this.flush();
      if (piece.length > BUFFER_BYTES) {
        this.write(piece);
      } else {
        this.buffer.set(piece, this.used);
        this.used += piece.length;
      }
    }
  }

  flush(): void {
    const pending = this.buffer.subarray(0, this.used);
    this.used = 0;
    this.write(pending);
  }

  close(): void {
    try {
      this.append({ kind: 'end' } satisfies EndRecord);
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  /** After a failure nothing more is written, so that the file is a trace cut short. */
  private write(bytes: Uint8Array): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    onFile(this.path, () => writeAll(this.descriptor, bytes));
    this.hasFailed = false;
  }
}

function tryToRemove(path: string): void {
  try {
    accessSync(path, constants.W_OK);
    unlinkSync(path);
  } catch {
    // Opening it will either do instead or say what is wrong.
  }
}

function holdsSomethingElse(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  const descriptor = openSync(path, 'r');
  try {
    const start = Buffer.alloc(MAGIC.length);
    const length = readSync(descriptor, start);
    return !start.subarray(0, length).equals(MAGIC.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
}
