// A session that a program drives: type a line, read the output, step.

import type { ConsoleReader } from '../../emulator/devices/host.js';
import { QueuedTerminal } from '../host/queued-terminal.js';
import { textToBytes } from '../host/text/decode.js';
import { type BootOptions, Computer, type Stop } from './computer.js';

export class Session {
  private lastStop: Stop = 'limit';

  private constructor(
    private readonly computer: Computer,
    private readonly terminal: QueuedTerminal,
  ) {}

  /** Boots a machine as far as its first wait for a command. Rejects with a UserError if an option cannot be used. */
  static async boot(options: BootOptions = {}): Promise<Session> {
    const terminal = new QueuedTerminal();
    const session = new Session(await Computer.open(options, { terminal }), terminal);
    await session.run();
    return session;
  }

  /** Why the machine last stopped. */
  get state(): Stop {
    return this.lastStop;
  }

  /** Instructions executed since the machine started. */
  get instructions(): number {
    return this.computer.instructions;
  }

  /** How many times the matcher assists have run. */
  get assists(): number {
    return this.computer.assists;
  }

  /** Who wants a line, while the state is 'waiting': the listener, for a command or the rest of one, or a program. */
  get reader(): ConsoleReader | undefined {
    return this.lastStop === 'waiting' ? this.terminal.reader : undefined;
  }

  /** The status that `mx645` would exit with, once the session has logged out. */
  get exitStatus(): number | undefined {
    return this.computer.host.exitStatus;
  }

  /** The size of what `read` would answer, in bytes. */
  get unreadBytes(): number {
    return this.terminal.outputBytes;
  }

  /** Types a line, runs until the machine wants another, and answers what it printed. */
  async enter(line: string): Promise<string> {
    this.type(line);
    await this.run();
    return this.read();
  }

  /** Queues a line, or several with newlines between them. The machine reads them when it runs. */
  type(text: string): void {
    for (const line of text.split('\n')) this.terminal.enqueue({ kind: 'line', bytes: textToBytes(line) });
  }

  /** Queues the creation or replacement of a text segment. A relative path is under the home directory. */
  deposit(path: string, text: string): void {
    this.terminal.enqueue({ kind: 'deposit', path, bytes: textToBytes(text) });
  }

  /** Queues the end of input, at which the listener logs out. */
  endInput(): void {
    this.terminal.enqueue({ kind: 'end' });
  }

  /** Presses QUIT, which takes effect when the machine runs. */
  quit(): void {
    if (this.lastStop === 'waiting') this.terminal.enqueue({ kind: 'quit' });
    else this.computer.quit();
  }

  /** What has been printed since the last call, error messages included. */
  read(): string {
    return this.terminal.takeOutput();
  }

  /** Runs until the machine wants a line that has not been typed, or the session is over. */
  run(): Promise<Stop> {
    return this.step(Number.POSITIVE_INFINITY);
  }

  /** The same, but stops at 'limit' after this many instructions. */
  async step(instructions = 1): Promise<Stop> {
    if (this.lastStop === 'halted' || this.lastStop === 'crashed') return this.lastStop;
    this.lastStop = await this.computer.run(Math.min(this.instructions + instructions, Number.MAX_SAFE_INTEGER));
    return this.lastStop;
  }

  /** Switches the machine off and lets go of its files. A volume keeps every command that had finished. */
  close(): void {
    if (this.lastStop !== 'crashed') this.lastStop = 'halted';
    this.computer.close();
  }
}
