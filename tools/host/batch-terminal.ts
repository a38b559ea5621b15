// The console of a run that nobody types at: `mx645 run`, a piped session or a filter.

import type { ConsoleInput, ConsoleReader } from '../../emulator/devices/host.js';
import { onFile } from './errors.js';
import { writeError, writeOutput } from './stdio.js';
import { LONGEST_LINE_BYTES, type Terminal } from './terminal.js';
import type { TextFormat } from './text/cleaner.js';
import { textToBytes } from './text/decode.js';
import { LineReader } from './text/line-reader.js';

export class BatchTerminal implements Terminal {
  private input: LineReader | undefined;
  private nextCommand = 0;

  /** The listener reads `commands` if there are any. All other reading is from standard input. */
  constructor(
    private readonly format: TextFormat,
    private readonly commands?: string[],
  ) {}

  read(reader: ConsoleReader): ConsoleInput {
    if (this.commands && reader !== 'data') {
      const command = this.commands[this.nextCommand++];
      return command === undefined ? { kind: 'end' } : { kind: 'line', bytes: textToBytes(command) };
    }
    this.input ??= new LineReader(undefined, this.format);
    const { input } = this;
    const line = onFile(input.name, () => input.readLine(LONGEST_LINE_BYTES));
    return line.length === 0 ? { kind: 'end' } : { kind: 'line', bytes: line.subarray(0, -1) };
  }

  write(stream: 'output' | 'error', bytes: Uint8Array): void {
    if (stream === 'output') writeOutput(bytes);
    else writeError(bytes);
  }
}
