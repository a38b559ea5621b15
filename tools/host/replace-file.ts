import { closeSync, fchmodSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAll } from './stdio.js';

/** Creates or replaces a file, keeping its permissions. If that fails, as on a full disk, the old contents stand. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const old = statSync(path, { throwIfNoEntry: false });
  const draft = join(dirname(path), `.mx645-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const descriptor = openSync(draft, 'wx');
  try {
    try {
      if (old) fchmodSync(descriptor, old.mode);
      writeAll(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
