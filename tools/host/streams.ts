// The streams that the guest opens on host files: a filter's input and outputs, include files, and files of
// any size under the mounted folder.

import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { Failure, StreamKind } from '../../emulator/devices/host.js';
import { Draft } from './draft.js';
import { orFailure, Refusal } from './errors.js';
import { guestPath, type MountedFolder } from './folder.js';
import { writeAll } from './stdio.js';
import { LF, LONGEST_MARK_BYTES, markedEncoding, type TextFormat } from './text/cleaner.js';
import { patternFileFormat } from './text/decode.js';
import { LineReader } from './text/line-reader.js';

/** An open stream. Its methods throw what the file system throws. */
export interface Stream {
  /** For messages. */
  name: string;
  /** At most `capacity` bytes of whole lines; none at the end. */
  read?(capacity: number): Uint8Array;
  write?(bytes: Uint8Array): void;
  close?(): void;
  /** Closes it without replacing its file. */
  discard?(): void;
}

/** What a host filter is connected to. Its owner closes the streams. */
export interface FilterConnections {
  input: Stream;
  /** By stream identifier; the main output has the empty one. */
  outputs: Map<string, Stream>;
  includeFolders: string[];
}

interface OpenStream extends Stream {
  /** The real path of a file under the mounted folder. */
  place?: string;
  use?: 'read' | 'append';
}

const NOT_OPEN: Failure = { problem: 'failed', message: 'the host stream is not open for that' };

export class StreamTable {
  private readonly open = new Map<number, OpenStream>();
  private nextHandle = 1;

  constructor(
    private readonly folder: MountedFolder,
    private readonly encoding: string | undefined,
    private readonly filter?: FilterConnections,
  ) {}

  openStream(kind: StreamKind, name: string): number | Failure {
    const isMounted = kind === 'read' || kind === 'write' || kind === 'append';
    return orFailure(isMounted ? guestPath(name) : name, () => {
      const stream = this.connect(kind, name);
      if (!stream) throw new Refusal('not-found', `${name}: there is no such ${kind} on the host`);
      this.open.set(this.nextHandle, stream);
      return this.nextHandle++;
    });
  }

  read(handle: number, capacity: number): Uint8Array | Failure {
    const stream = this.open.get(handle);
    return stream?.read && capacity > 0 ? orFailure(stream.name, () => stream.read?.(capacity) ?? NOT_OPEN) : NOT_OPEN;
  }

  write(handle: number, bytes: Uint8Array): Failure | null {
    const stream = this.open.get(handle);
    return stream?.write ? orFailure(stream.name, () => stream.write?.(bytes) ?? null) : NOT_OPEN;
  }

  close(handle: number): Failure | null {
    return this.end(handle, (stream) => stream.close?.());
  }

  discard(handle: number): Failure | null {
    return this.end(handle, (stream) => (stream.discard ? stream.discard() : stream.close?.()));
  }

  discardAll(): void {
    for (const handle of this.open.keys()) this.discard(handle);
  }

  private end(handle: number, ending: (stream: Stream) => void): Failure | null {
    const stream = this.open.get(handle);
    this.open.delete(handle);
    return stream ? (orFailure(stream.name, () => ending(stream)) ?? null) : NOT_OPEN;
  }

  private connect(kind: StreamKind, name: string): OpenStream | undefined {
    switch (kind) {
      case 'input':
        return this.filter && borrow(this.filter.input);
      case 'output': {
        const output = this.filter?.outputs.get(name);
        return output && borrow(output);
      }
      case 'include': {
        const path = this.filter?.includeFolders.map((folder) => join(folder, name)).find(existsSync);
        return path === undefined
          ? undefined
          : inputFile(path, path, patternFileFormat(readFileSync(path), this.encoding));
      }
      case 'read': {
        const place = this.folder.locate(name);
        return this.underFolder(place, kind, () => inputFile(place, guestPath(name), this.folder.formatOf(place)));
      }
      case 'append': {
        const place = this.folder.locateForWriting(name);
        return this.underFolder(place, kind, () => appendedFile(place, guestPath(name)));
      }
      case 'write': {
        // A draft lets a pipeline read the file that it replaces.
        const draft = new Draft(this.folder.locateForWriting(name));
        return {
          name: guestPath(name),
          write: (bytes) => draft.write(bytes),
          close: () => draft.close(),
          discard: () => draft.discard(),
        };
      }
    }
  }

  /** A pipeline that read what it appended would run until the disk was full. */
  private underFolder(place: string, use: 'read' | 'append', connect: () => Stream): OpenStream {
    const other = [...this.open.values()].find((stream) => stream.place === place && stream.use !== use);
    if (other) throw new Refusal('denied', `${other.name}: the file cannot be read and appended to at once`);
    return { ...connect(), place, use };
  }
}

function borrow(stream: Stream): Stream {
  return { ...stream, close: undefined };
}

function inputFile(path: string, name: string, format: TextFormat): Stream {
  const reader = new LineReader(path, format, name);
  return { name, read: (capacity) => reader.readLines(capacity), close: () => reader.close() };
}

export function outputFile(descriptor: number, name: string): Stream {
  return { name, write: (bytes) => writeAll(descriptor, bytes), close: () => closeSync(descriptor) };
}

/** The new lines start on a line of their own, even if the file lacks its last newline. */
function appendedFile(path: string, name: string): Stream {
  const descriptor = openSync(path, 'a+');
  try {
    const { size } = fstatSync(descriptor);
    const opening = Buffer.alloc(LONGEST_MARK_BYTES);
    readSync(descriptor, opening, 0, opening.length, 0);
    const encoding = markedEncoding(opening) ?? 'utf-8';
    if (encoding !== 'utf-8') throw new Refusal('denied', `${name}: UTF-8 cannot be appended to a file in ${encoding}`);
    const last = Buffer.of(LF);
    if (size > 0) readSync(descriptor, last, 0, 1, size - 1);
    if (last[0] !== LF) writeAll(descriptor, Buffer.of(LF));
    return outputFile(descriptor, name);
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}
