// The link between the keyboard's thread and the machine's. The machine never yields, so QUIT is a flag in
// shared memory, and it waits for a line by sleeping on another.

import { MessageChannel, type MessagePort, parentPort, receiveMessageOnPort } from 'node:worker_threads';
import type { ConsoleInput, ConsoleReader } from '../../../emulator/devices/host.js';
import { writeOutput } from '../stdio.js';
import type { Terminal } from '../terminal.js';
import { LF } from '../text/cleaner.js';

const QUIT_FLAG = 0;
const ANSWERED_FLAG = 1;
const LONGEST_PROMPT_BYTES = 1024;
const PIECE_BYTES = 4096;

export interface MachineEnds {
  flags: Int32Array;
  inputs: MessagePort;
}

/** What the machine's thread posts when it wants a line. */
export interface LineRequest {
  /** What should stand before the typing. The line editor draws it again. */
  prompt: string;
}

/** The keyboard's end. */
export class ConsoleLink {
  private readonly channel = new MessageChannel();
  private readonly flags = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  readonly machineEnds: MachineEnds = { flags: this.flags, inputs: this.channel.port2 };

  pressQuit(): void {
    Atomics.store(this.flags, QUIT_FLAG, 1);
  }

  /** Takes back a QUIT that the machine had not seen when it began to wait, and answers whether there was one. */
  takeQuit(): boolean {
    return Atomics.exchange(this.flags, QUIT_FLAG, 0) === 1;
  }

  answer(input: ConsoleInput): void {
    this.channel.port1.postMessage(input);
    Atomics.store(this.flags, ANSWERED_FLAG, 1);
    Atomics.notify(this.flags, ANSWERED_FLAG);
  }
}

/** The machine's end. It prints directly, so a slow terminal slows the machine and output never piles up. */
export class LinkedTerminal implements Terminal {
  readonly quitKey = {
    isPressed: (): boolean => Atomics.load(this.ends.flags, QUIT_FLAG) === 1,
    release: (): void => void Atomics.store(this.ends.flags, QUIT_FLAG, 0),
  };
  /** What has been printed since the last newline, such as a question. */
  private openLine = Buffer.alloc(0);

  /** The banner waits for the machine's first sign of life, so that it does not precede an error in the options. */
  constructor(
    private readonly ends: MachineEnds,
    private banner: string,
    private readonly commandPrompt: string,
  ) {}

  read(reader: ConsoleReader): ConsoleInput {
    this.greet();
    const prompt = this.openLine.toString() + (reader === 'command' ? this.commandPrompt : '');
    this.openLine = Buffer.alloc(0);
    Atomics.store(this.ends.flags, ANSWERED_FLAG, 0);
    parentPort?.postMessage({ prompt } satisfies LineRequest);
    Atomics.wait(this.ends.flags, ANSWERED_FLAG, 0);
    return receiveMessageOnPort(this.ends.inputs)?.message;
  }

  write(_stream: 'output' | 'error', bytes: Uint8Array): void {
    this.greet();
    // A terminal may take seconds over a segment. A QUIT drops what is left of it.
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      if (at > 0 && this.quitKey.isPressed()) return;
      writeOutput(bytes.subarray(at, at + PIECE_BYTES));
    }
    const lineStart = bytes.lastIndexOf(LF) + 1;
    const parts = lineStart > 0 ? [bytes.subarray(lineStart)] : [this.openLine, bytes];
    this.openLine = Buffer.concat(parts).subarray(-LONGEST_PROMPT_BYTES);
  }

  private greet(): void {
    writeOutput(this.banner);
    this.banner = '';
  }
}
