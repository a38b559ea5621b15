// A mainframe with the system image loaded and the host attached. Every front end runs the machine through this.

import { Mainframe } from '../../emulator/mainframe.js';
import { NodeHost, type Wiring } from '../host/node-host.js';
import { loadSystemImage } from '../image/load.js';
import type { BootOptions, Stop } from './api.js';
import { chooseHeadStart, takeHeadStart } from './head-start.js';

export class Computer {
  private closed = false;

  private constructor(
    readonly mainframe: Mainframe,
    readonly host: NodeHost,
    private readonly recorder?: { close(): void },
  ) {}

  /** The machine has not run yet. Throws a UserError if an option cannot be used. */
  static async open(options: BootOptions, wiring: Wiring): Promise<Computer> {
    const { engine = 'jit', jitThreshold, assists = true, log } = options;
    const { quitRequested } = wiring;
    const image = loadSystemImage();
    const host = new NodeHost(options, wiring);
    const parts = { image, host, engine, jitThreshold, assists, log, quitRequested };
    const headStart = chooseHeadStart(options, wiring);
    // That head start has read its command line already.
    if (headStart === 'filter') wiring.terminal.read('command');
    if (options.trace === undefined) {
      const mainframe = new Mainframe(parts);
      if (headStart) takeHeadStart(mainframe, headStart);
      return new Computer(mainframe, host);
    }
    try {
      const recorder = (await import('../debug/record.js')).recordToFile(parts, options.trace);
      if (headStart) recorder.resume(takeHeadStart(recorder, headStart));
      return new Computer(recorder, host, recorder);
    } catch (error) {
      host.close();
      throw error;
    }
  }

  get instructions(): number {
    return this.mainframe.machine.instructions;
  }

  /** How many times the matcher assists have run. */
  get assists(): number {
    return this.mainframe.machine.assistExecutions;
  }

  /** Runs until the instruction count is `untilCount`, or the machine stops before that. */
  async run(untilCount = Number.MAX_SAFE_INTEGER): Promise<Stop> {
    for (;;) {
      const stop = this.mainframe.run(untilCount);
      if (stop !== 'waiting' || !(await this.host.catchUp())) return stop;
    }
  }

  quit(): void {
    this.mainframe.quit();
  }

  /** Lets go of the volume and every other host file. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    try {
      this.recorder?.close();
    } finally {
      this.host.close();
    }
  }
}
