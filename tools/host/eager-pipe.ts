// A pipe gives at most 64 KB at a read, and the machine does better with a megabyte. So from a busy pipe we take
// whatever else comes at once. That needs a read that cannot wait, which Linux offers through /proc.

import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { readSome, sleep } from './stdio.js';

/** A writer that has left less than this is slow, and its lines should go on without delay. */
const BUSY_BYTES = 32 * 1024;
/** The pauses, in milliseconds, after which a writer that has added nothing is no longer waited for. */
const PAUSES = [0, 0, 0.05, 0.2];

export class EagerPipe {
  private readonly withoutWaiting: number | undefined;

  /** Any other kind of file is read in the ordinary way. */
  constructor(private readonly descriptor: number) {
    try {
      if (fstatSync(descriptor).isFIFO()) {
        this.withoutWaiting = openSync(`/proc/self/fd/${descriptor}`, constants.O_RDONLY | constants.O_NONBLOCK);
      }
    } catch {
      // There is no /proc, or the pipe is another user's.
    }
  }

  /** Waits for at least one byte and answers how many came; 0 at the end. */
  read(into: Uint8Array): number {
    let count = readSome(this.descriptor, into);
    if (count < BUSY_BYTES) return count;
    for (let more = count; more > 0 && count < into.length; count += more) more = this.readSoon(into.subarray(count));
    return count;
  }

  close(): void {
    if (this.withoutWaiting !== undefined) closeSync(this.withoutWaiting);
  }

  private readSoon(into: Uint8Array): number {
    if (this.withoutWaiting === undefined) return 0;
    for (const pause of PAUSES) {
      if (pause > 0) sleep(pause);
      try {
        return readSync(this.withoutWaiting, into);
      } catch {
        // Nothing yet. A lasting error meets the next ordinary read.
      }
    }
    return 0;
  }
}
