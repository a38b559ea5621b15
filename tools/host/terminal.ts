import type { ConsoleInput, ConsoleReader } from '../../emulator/devices/host.js';

/** What the machine's console is connected to. */
export interface Terminal {
  /** Answers nothing for "not yet": the machine then waits, and asks again when it is next run. */
  read(reader: ConsoleReader): ConsoleInput | undefined;
  /** The bytes are lent. */
  write(stream: 'output' | 'error', bytes: Uint8Array): void;
}

/** The longest line that can be typed, with its newline: a segment's worth. */
export const LONGEST_LINE_BYTES = 1_044_480;
