// Plays one tape on one freshly booted machine.

import { QueuedTerminal } from '../host/queued-terminal.js';
import { splitLines, textToBytes } from '../host/text/decode.js';
import type { BootOptions, Stop } from '../session/api.js';
import { Computer } from '../session/computer.js';
import { align, matches } from './compare.js';
import { type Action, type Step, TAPE_CLOCK, type Tape } from './tape.js';
import type { Mismatch } from './update.js';

export const DEFAULT_BUDGET = 5e9;
const MOST_OUTPUT_BYTES = 64 * 2 ** 20;
/** How often the amount of output is looked at. */
const SLICE_INSTRUCTIONS = 1_000_000;
/** An assist is one instruction however long it loops, so it is given the time that a budget might take instead. */
const INSTRUCTIONS_PER_SECOND = 5e7;
const LEAST_SECONDS = 2;

export interface Playback {
  mismatches: Mismatch[];
  /** Why the tape could not be played to a proper end. */
  breakdown?: { step: Step; reason: string; printed: string[] };
  /** The instruction count after each step that was played. */
  counts: number[];
  assists: number;
}

/** `budget` is the number of instructions that one step may take. */
export async function play(tape: Tape, machine: BootOptions, budget: number): Promise<Playback> {
  const playback: Playback = { mismatches: [], counts: [], assists: 0 };
  const terminal = new QueuedTerminal();
  const watchdog = new Watchdog(Math.max(LEAST_SECONDS, Math.ceil(budget / INSTRUCTIONS_PER_SECOND)));
  const quitRequested = (): boolean => watchdog.isOverdue(computer.instructions);
  const computer: Computer = await Computer.open({ ...machine, clock: TAPE_CLOCK }, { terminal, quitRequested });
  let stop: Stop = 'limit';

  /** Answers what went wrong, if anything did. */
  const perform = async (action: Action): Promise<string | undefined> => {
    if (stop === 'halted') return 'the session has already ended';
    if (action.kind === 'type') terminal.enqueue({ kind: 'line', bytes: textToBytes(action.text) });
    if (action.kind === 'deposit') {
      const text = action.lines.map((line) => `${line}\n`).join('');
      terminal.enqueue({ kind: 'deposit', path: action.path, bytes: textToBytes(text) });
    }
    const limit = action.kind === 'type' ? computer.instructions + budget : Number.POSITIVE_INFINITY;
    for (;;) {
      stop = await computer.run(Math.min(computer.instructions + SLICE_INSTRUCTIONS, limit));
      if (stop !== 'limit') return stop === 'crashed' ? 'the machine crashed' : undefined;
      if (computer.instructions >= limit) return `the line exceeded its budget of ${budget} instructions`;
      if (watchdog.hasBarked) return `the line exceeded its budget of ${watchdog.seconds} seconds in one instruction`;
      if (terminal.outputBytes > MOST_OUTPUT_BYTES) return `the line printed more than ${MOST_OUTPUT_BYTES} bytes`;
    }
  };

  try {
    for (const step of tape.steps) {
      const reason = await perform(step.action);
      const printed = splitLines(terminal.takeOutput());
      playback.counts.push(computer.instructions);
      playback.assists = computer.assists;
      if (reason !== undefined) return { ...playback, breakdown: { step, reason, printed } };
      if (!matches(step.expected, printed))
        playback.mismatches.push({ step, alignment: align(step.expected, printed) });
    }
    const { reader } = terminal;
    if (reader === 'command' || computer.host.exitStatus !== undefined) return playback;
    const reason = `the tape ends while ${reader === 'data' ? 'a question is open' : 'a command is unfinished'}`;
    return { ...playback, breakdown: { step: tape.steps[tape.steps.length - 1], reason, printed: [] } };
  } finally {
    computer.close();
  }
}

/** Is asked from inside long instructions, and notices when it is asked from the same one for too long. */
class Watchdog {
  hasBarked = false;
  private count = -1;
  private deadline = 0;

  constructor(readonly seconds: number) {}

  isOverdue(count: number): boolean {
    if (count !== this.count) this.deadline = Date.now() + 1000 * this.seconds;
    this.count = count;
    this.hasBarked = Date.now() > this.deadline;
    return this.hasBarked;
  }
}
