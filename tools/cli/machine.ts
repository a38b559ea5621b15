// What the commands that run the system share: from options to a machine, and from its end to an exit status.

import { UserError } from '../host/errors.js';
import type { Wiring } from '../host/node-host.js';
import { writeError } from '../host/stdio.js';
import type { BootOptions, EngineOptions, Stop } from '../session/api.js';
import { Computer } from '../session/computer.js';
import { TapeRecorder } from '../tape/recorder.js';
import { TAPE_CLOCK } from '../tape/tape.js';
import { openLog } from './log.js';
import type { Options } from './options.js';

/** Ctrl-C at an interactive console. */
export interface QuitKey {
  isPressed(): boolean;
  release(): void;
}

/** How often the QUIT key is looked at. */
const SLICE_INSTRUCTIONS = 20_000;

export function engineOptions(options: Options): EngineOptions {
  return { engine: options.engine, jitThreshold: options['jit-threshold'], assists: !options['no-assist'] };
}

export function printStats({ instructions, assists }: { instructions: number; assists: number }): void {
  writeError(`${JSON.stringify({ instructions, assists, milliseconds: Math.round(performance.now()) })}\n`);
}

/** Boots the system and runs it until it logs out. The terminal must wait for each line. Answers the exit status. */
export async function runSystem(options: Options, wiring: Wiring, quitKey?: QuitKey): Promise<number> {
  const boot = await bootOptions(options);
  const recorder = options.record === undefined ? undefined : new TapeRecorder(wiring.terminal, options.record);
  const terminal = recorder ?? wiring.terminal;
  const computer = await Computer.open(boot, { ...wiring, terminal, quitRequested: quitKey?.isPressed });
  try {
    const stop = await (quitKey ? runWithQuitKey(computer, quitKey, recorder) : computer.run());
    if (stop !== 'halted') throw new UserError(`the machine crashed after ${computer.instructions} instructions`, 1);
    recorder?.finish();
    return computer.host.exitStatus ?? 0;
  } finally {
    computer.close();
    if (options.stats) printStats(computer);
  }
}

async function runWithQuitKey(computer: Computer, quitKey: QuitKey, recorder?: TapeRecorder): Promise<Stop> {
  for (;;) {
    const stop = await computer.run(computer.instructions + SLICE_INSTRUCTIONS);
    if (stop === 'halted' || stop === 'crashed') return stop;
    if (!quitKey.isPressed()) continue;
    quitKey.release();
    recorder?.abandon('a QUIT');
    computer.quit();
  }
}

async function bootOptions(options: Options): Promise<BootOptions> {
  const { user, volume, mount, encoding, trace, record } = options;
  const unrecordable = (['volume', 'mount', 'user'] as const).find((name) => options[name] !== undefined);
  if (record !== undefined && unrecordable) {
    throw new UserError(
      `--record cannot go with --${unrecordable}: a tape runs on a fresh machine, as the default user`,
    );
  }
  const clock = record === undefined ? undefined : TAPE_CLOCK;
  const log = await openLog(options['log-level']);
  return { ...engineOptions(options), user, volume, mount, encoding, trace, clock, log };
}
