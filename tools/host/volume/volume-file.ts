// The volume of --volume. A commit appends what changed to the log. Once most of the log is dead, the live
// records are copied to a new file, so the copying costs no more in all than the commits did.

import {
  closeSync,
  existsSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Blocks, Failure, FileChange } from '../../../emulator/devices/host.js';
import { onFile, orFailure } from '../errors.js';
import { decodeBlock, encodeBlock, encodeRecord, RecordKind } from './format.js';
import { VolumeLock } from './lock.js';
import { Log } from './log.js';
import type { Volume } from './volume.js';

/** Less dead space than this is not worth a copy. */
const SMALLEST_WASTE_BYTES = 128 * 1024;

export class VolumeFile implements Volume {
  private readonly path: string;
  private readonly lock: VolumeLock;
  private log: Log;
  private toleratedWaste = SMALLEST_WASTE_BYTES;

  /** Makes the file if there is none. Throws a UserError, and leaves the file as it was, if it cannot be used. */
  constructor(private readonly name: string) {
    this.path = onFile(name, () => (existsSync(name) ? realpathSync(name) : resolve(name)));
    this.lock = onFile(name, () => new VolumeLock(this.path, name));
    try {
      this.log = onFile(name, () => (existsSync(this.path) ? this.load() : this.replaceWith([])));
    } catch (error) {
      this.lock.release();
      throw error;
    }
  }

  read(file: number): Blocks | Failure {
    const extents = this.log.catalog.files.get(file) ?? [];
    return orFailure(this.name, () =>
      Array.from(extents, (extent) => (extent ? decodeBlock(this.log.read(extent)) : null)),
    );
  }

  commit(changes: FileChange[]): Failure | null {
    if (changes.length === 0) return null;
    return orFailure(this.name, () => {
      this.log.append(changeRecords(changes));
      this.reclaimSpace();
      return null;
    });
  }

  close(): void {
    this.log.close();
    this.lock.release();
  }

  private load(): Log {
    const log = new Log(openSync(this.path, 'r+'), this.name);
    try {
      log.load();
      return log;
    } catch (error) {
      log.close();
      throw error;
    }
  }

  private reclaimSpace(): void {
    const old = this.log;
    const waste = old.bytes - old.catalog.liveBytes;
    if (waste <= Math.max(old.catalog.liveBytes, this.toleratedWaste)) return;
    try {
      this.log = this.replaceWith(liveRecords(old), fstatSync(old.descriptor).mode);
      this.toleratedWaste = SMALLEST_WASTE_BYTES;
      old.close();
    } catch {
      // The commit stands in the old file. There may be room for a copy later.
      this.toleratedWaste = 2 * waste;
    }
  }

  /** Builds a whole new file, and only then puts it in the volume's place. */
  private replaceWith(records: Iterable<Buffer>, mode?: number): Log {
    const log = new Log(openSync(this.lock.draft, 'w+'), this.name);
    try {
      if (mode !== undefined) fchmodSync(log.descriptor, mode);
      log.append(records);
      renameSync(this.lock.draft, this.path);
    } catch (error) {
      log.close();
      rmSync(this.lock.draft, { force: true });
      throw error;
    }
    syncFolder(dirname(this.path));
    return log;
  }
}

function* changeRecords(changes: FileChange[]): Generator<Buffer> {
  for (const change of changes) {
    const { file } = change;
    if (change.deleted) {
      yield encodeRecord({ kind: RecordKind.deletion, file, number: 0, characters: 0 });
    } else {
      yield lengthRecord(file, change.length);
      for (const { index, characters } of change.blocks) yield encodeBlock(file, index, characters);
    }
  }
}

function* liveRecords(log: Log): Generator<Buffer> {
  for (const [file, extents] of log.catalog.files) {
    yield lengthRecord(file, extents.length);
    for (const extent of extents) if (extent) yield log.read(extent);
  }
}

function lengthRecord(file: number, blocks: number): Buffer {
  return encodeRecord({ kind: RecordKind.length, file, number: blocks, characters: 0 });
}

/** Makes a rename outlast a power cut. */
function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Some systems cannot sync a folder.
  }
}
