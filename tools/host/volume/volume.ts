// A volume: numbered files of blocks, changed by atomic commits. What the files mean is the supervisor's business.

import type { Blocks, Failure, FileChange } from '../../../emulator/devices/host.js';

export interface Volume {
  read(file: number): Blocks | Failure;
  commit(changes: FileChange[]): Failure | null;
  close(): void;
}

/** For a run without --volume. The machine keeps all that it has written, so nothing need be stored. */
export const NO_VOLUME: Volume = { read: () => [], commit: () => null, close() {} };
