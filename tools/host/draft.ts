// Replacing a file without risking it: the new contents are written beside it, and renamed once they are whole.

import { accessSync, closeSync, constants, fchmodSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAll } from './stdio.js';

export const DRAFT_PREFIX = '.mx645-draft-';

/** The next contents of a file, which keeps its permissions. After any failure the old contents stand. */
export class Draft {
  private readonly draftPath: string;
  private readonly descriptor: number;
  private abandoned = false;

  constructor(private readonly path: string) {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old) accessSync(path, constants.W_OK);
    this.draftPath = join(dirname(path), DRAFT_PREFIX + Math.random().toString(36).slice(2));
    this.descriptor = openSync(this.draftPath, 'wx');
    if (old) fchmodSync(this.descriptor, old.mode);
  }

  write(bytes: Uint8Array): void {
    try {
      writeAll(this.descriptor, bytes);
    } catch (error) {
      this.abandoned = true;
      throw error;
    }
  }

  discard(): void {
    this.abandoned = true;
    this.close();
  }

  /** Puts the draft in the file's place, unless a write has failed. */
  close(): void {
    try {
      closeSync(this.descriptor);
      if (!this.abandoned) renameSync(this.draftPath, this.path);
    } finally {
      rmSync(this.draftPath, { force: true });
    }
  }
}

export function replaceFile(path: string, bytes: Uint8Array): void {
  const draft = new Draft(path);
  try {
    draft.write(bytes);
  } finally {
    draft.close();
  }
}
