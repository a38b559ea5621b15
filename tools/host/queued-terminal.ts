// A console that a program types at: input waits in a queue, and output is kept until it is taken.

import type { ConsoleInput, ConsoleReader } from '../../emulator/devices/host.js';
import type { Terminal } from './terminal.js';
import { bytesToText } from './text/decode.js';

export class QueuedTerminal implements Terminal {
  /** Who is waiting for a line, if anyone is. */
  reader: ConsoleReader | undefined;
  /** How much output has not been taken. */
  outputBytes = 0;
  private readonly inputs: ConsoleInput[] = [];
  private output: Buffer[] = [];

  enqueue(input: ConsoleInput): void {
    this.inputs.push(input);
  }

  /** Both streams, in the order of writing. */
  takeOutput(): string {
    const text = bytesToText(Buffer.concat(this.output));
    this.output = [];
    this.outputBytes = 0;
    return text;
  }

  read(reader: ConsoleReader): ConsoleInput | undefined {
    const input = this.inputs.shift();
    this.reader = input ? undefined : reader;
    return input;
  }

  write(_stream: 'output' | 'error', bytes: Uint8Array): void {
    this.reader = undefined;
    this.output.push(Buffer.from(bytes));
    this.outputBytes += bytes.length;
  }
}
