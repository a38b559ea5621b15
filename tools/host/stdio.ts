// Blocking reads and writes. The machine runs without yielding, so Node's streams would only pile output up.

import { fstatSync, readSync, writeSync } from 'node:fs';
import { ClosedPipe, describeError, errorCode, UserError } from './errors.js';
import { loadLibrary } from './load-library.js';

export const STANDARD_INPUT = 0;
export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

const FIRST_PAUSE_MILLISECONDS = 0.05;
const LONGEST_PAUSE_MILLISECONDS = 50;

/** node:tty brings all of Node's networking with it, so it is loaded only for a device. */
export function isTerminal(descriptor: number): boolean {
  const isDevice = process.platform === 'win32' || fstatSync(descriptor).isCharacterDevice();
  return isDevice && loadLibrary<typeof import('node:tty')>('node:tty').isatty(descriptor);
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Another process may have made a shared pipe or terminal non-blocking; then the only way to wait is to retry. */
function whenReady(transfer: () => number): number {
  for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN' && errorCode(error) !== 'EINTR') throw error;
      sleep(pause);
    }
  }
}

/** Waits for at least one byte and answers how many came; 0 at the end. */
export function readSome(descriptor: number, into: Uint8Array): number {
  try {
    return whenReady(() => readSync(descriptor, into));
  } catch (error) {
    if (errorCode(error) === 'EOF') return 0; // How Windows ends a pipe.
    throw error;
  }
}

/** Writes every byte, at `position` or else where the last write ended. */
export function writeAll(descriptor: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    const at = position === undefined ? null : position + done;
    done += whenReady(() => writeSync(descriptor, bytes, done, bytes.length - done, at));
  }
}

/** Throws ClosedPipe when the reader has gone, and a UserError when the disk is full. */
export function writeOutput(data: string | Uint8Array): void {
  try {
    writeAll(STANDARD_OUTPUT, typeof data === 'string' ? Buffer.from(data) : data);
  } catch (error) {
    if (errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET') throw new ClosedPipe();
    throw new UserError(describeError('standard output', error));
  }
}

export function writeError(data: string | Uint8Array): void {
  try {
    writeAll(STANDARD_ERROR, typeof data === 'string' ? Buffer.from(data) : data);
  } catch {
    // There is nowhere left to report it.
  }
}
