// Plays one tape on one freshly booted machine.

import { splitLines } from '../host/text/decode.js';
import type { BootOptions, Session } from '../session/api.js';
import { boot } from '../session/session.js';
import { align, matches } from './compare.js';
import { type Action, type Step, TAPE_CLOCK, type Tape } from './tape.js';
import type { Mismatch } from './update.js';

export const DEFAULT_BUDGET = 5e9;
const MOST_OUTPUT_BYTES = 64 * 2 ** 20;
/** How often the amount of output is looked at. */
const SLICE_INSTRUCTIONS = 1_000_000;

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
  const session = await boot({ ...machine, clock: TAPE_CLOCK });
  try {
    for (const step of tape.steps) {
      const reason = await perform(step.action, session, budget);
      const printed = splitLines(session.read());
      playback.counts.push(session.instructions);
      playback.assists = session.assists;
      if (reason !== undefined) return { ...playback, breakdown: { step, reason, printed } };
      if (!matches(step.expected, printed))
        playback.mismatches.push({ step, alignment: align(step.expected, printed) });
    }
    if (session.state === 'halted' || session.reader === 'command') return playback;
    const reason = `the tape ends while ${session.reader === 'data' ? 'a question is open' : 'a command is unfinished'}`;
    return { ...playback, breakdown: { step: tape.steps[tape.steps.length - 1], reason, printed: [] } };
  } finally {
    session.close();
  }
}

/** Answers what went wrong, if anything did. */
async function perform(action: Action, session: Session, budget: number): Promise<string | undefined> {
  if (session.state === 'halted') return 'the session has already ended';
  if (action.kind === 'type') session.type(action.text);
  if (action.kind === 'deposit') session.deposit(action.path, action.lines.map((line) => `${line}\n`).join(''));
  const limit = action.kind === 'type' ? session.instructions + budget : Number.POSITIVE_INFINITY;
  while ((await session.step(Math.min(SLICE_INSTRUCTIONS, limit - session.instructions))) === 'limit') {
    if (session.instructions >= limit) return `the line exceeded its budget of ${budget} instructions`;
    if (session.unreadBytes > MOST_OUTPUT_BYTES) return `the line printed more than ${MOST_OUTPUT_BYTES} bytes`;
  }
  return session.state === 'crashed' ? 'the machine crashed' : undefined;
}
