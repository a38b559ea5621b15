// The library's session: a computer whose console is a pair of queues.

import type { ConsoleReader } from '../../emulator/devices/host.js';
import { QueuedTerminal } from '../host/queued-terminal.js';
import { textToBytes } from '../host/text/decode.js';
import type * as Api from './api.js';
import type { Session, Stop } from './api.js';
import { Computer } from './computer.js';

export const boot: typeof Api.boot = async (options = {}) => {
  const terminal = new QueuedTerminal();
  const session = new QueuedSession(await Computer.open(options, { terminal }), terminal);
  await session.run();
  return session;
};

class QueuedSession implements Session {
  private lastStop: Stop = 'limit';

  constructor(
    private readonly computer: Computer,
    private readonly terminal: QueuedTerminal,
  ) {}

  get state(): Stop {
    return this.lastStop;
  }

  get instructions(): number {
    return this.computer.instructions;
  }

  get assists(): number {
    return this.computer.assists;
  }

  get reader(): ConsoleReader | undefined {
    return this.lastStop === 'waiting' ? this.terminal.reader : undefined;
  }

  get exitStatus(): number | undefined {
    return this.computer.host.exitStatus;
  }

  get unreadBytes(): number {
    return this.terminal.outputBytes;
  }

  async enter(line: string): Promise<string> {
    this.type(line);
    await this.run();
    return this.read();
  }

  type(text: string): void {
    for (const line of text.split('\n')) this.terminal.enqueue({ kind: 'line', bytes: textToBytes(line) });
  }

  deposit(path: string, text: string): void {
    this.terminal.enqueue({ kind: 'deposit', path, bytes: textToBytes(text) });
  }

  endInput(): void {
    this.terminal.enqueue({ kind: 'end' });
  }

  quit(): void {
    if (this.lastStop === 'waiting') this.terminal.enqueue({ kind: 'quit' });
    else this.computer.quit();
  }

  read(): string {
    return this.terminal.takeOutput();
  }

  run(): Promise<Stop> {
    return this.step(Number.POSITIVE_INFINITY);
  }

  async step(instructions = 1): Promise<Stop> {
    if (this.lastStop === 'halted' || this.lastStop === 'crashed') return this.lastStop;
    this.lastStop = await this.computer.run(Math.min(this.instructions + instructions, Number.MAX_SAFE_INTEGER));
    return this.lastStop;
  }

  close(): void {
    if (this.lastStop !== 'crashed') this.lastStop = 'halted';
    this.computer.close();
  }
}
