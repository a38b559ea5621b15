// Moves along a timeline, in either direction, until a trap is sprung. Going backwards means running forwards over
// ever earlier stretches, and keeping the last stop in the first stretch that has one.

import { setImmediate } from 'node:timers/promises';
import { Divergence, type Timeline } from '../../emulator/trace/timeline.js';
import type { Stop } from './api.js';
import type { Goal, Hit, Traps } from './traps.js';

/** The first stretch is short, since most searches end nearby. */
const FIRST_STRETCH = 2000;
const STRETCH_GROWTH = 16;

/** A long way to a count leaves a checkpoint this far before it, for the steps back that tend to follow. */
const LANDING_INSTRUCTIONS = 50_000;

/** How long the event loop, and so Ctrl-C, may be kept waiting. */
const BREATH_MILLISECONDS = 50;

export class Navigator {
  /** Ends the move that is under way. */
  isInterrupted = false;
  private lastBreath = Date.now();

  constructor(
    private readonly timeline: Timeline,
    private readonly traps: Traps,
    /** Lets a live host do what it made the machine wait for. Answers whether there was anything. */
    private readonly catchUp: () => Promise<boolean>,
  ) {}

  /** Runs to a count, a trap or the goal. */
  async forward(until: number, goal?: Goal): Promise<Hit> {
    let hit: Hit | undefined;
    const isSprung = (): boolean => {
      [hit] = this.traps.sprung();
      return hit !== undefined;
    };
    const stop = await this.withTraps(goal, () => this.run(until, isSprung));
    return hit ?? { stop, count: this.timeline.position };
  }

  /** Goes back to the last trap or the goal, but not before `floor`. */
  async backward(floor: number, goal?: Goal): Promise<Hit> {
    const { timeline } = this;
    const origin = timeline.position;
    for (let end = origin, stretch = FIRST_STRETCH; end > Math.max(floor, 0); stretch *= STRETCH_GROWTH) {
      const start = Math.max(floor, end - stretch, timeline.checkpointBefore(end - 1));
      const hit = await this.lastHit(start, end, origin, goal);
      if (hit) return hit;
      end = start;
    }
    await this.returnTo(Math.max(floor, 0));
    return { stop: { reason: floor < 0 ? 'start' : 'done' }, count: timeline.position };
  }

  /** Goes to a count, whatever traps lie on the way. An `xec` or `xed` that spans it is passed. */
  async seek(count: number): Promise<Stop> {
    const { timeline } = this;
    timeline.approach(count);
    this.traps.noteJump();
    if (count - timeline.position > 2 * LANDING_INSTRUCTIONS) {
      const stop = await this.run(count - LANDING_INSTRUCTIONS);
      if (stop.reason !== 'done') return stop;
      timeline.checkpoint();
    }
    return this.run(count);
  }

  /** Goes to a count that has been passed or, inside an `xec` or `xed`, to its start. Nothing interrupts this. */
  async returnTo(count: number): Promise<void> {
    const wasInterrupted = this.isInterrupted;
    for (let target = count; target === count || this.timeline.position > count; target--) {
      do this.isInterrupted = false;
      while ((await this.seek(target)).reason === 'interrupted');
    }
    this.isInterrupted = wasInterrupted;
  }

  /** Runs on with no traps armed, or with those that are. `shouldStop` is asked at each pause of the machine. */
  async run(until: number, shouldStop?: () => boolean, nextPause = (): number => until): Promise<Stop> {
    const { timeline } = this;
    try {
      while (timeline.position < until) {
        if (timeline.isAtEnd) return { reason: 'end' };
        if (this.isInterrupted) return { reason: 'interrupted' };
        const hasRun = timeline.advance(this.traps.isCreeping ? timeline.position + 1 : nextPause());
        if (shouldStop?.()) break;
        if (!hasRun && !(await this.catchUp())) return { reason: 'waiting' };
        if (Date.now() - this.lastBreath > BREATH_MILLISECONDS) {
          await setImmediate();
          this.lastBreath = Date.now();
        }
      }
    } catch (error) {
      if (error instanceof Divergence) return { reason: 'diverged', message: error.message };
      throw error;
    }
    return { reason: 'done' };
  }

  /** Goes to the last hit before `origin` that the instructions from `start` to `end` lead to, if there is one. */
  private async lastHit(start: number, end: number, origin: number, goal: Goal | undefined): Promise<Hit | undefined> {
    let last: Hit | undefined;
    const keepLast = (): boolean => {
      for (const hit of this.traps.sprung()) if (hit.count < origin && hit.count >= (last?.count ?? 0)) last = hit;
      return false;
    };
    await this.seek(start);
    await this.withTraps(goal, () => this.run(end, keepLast));
    if (this.isInterrupted) last = { stop: { reason: 'interrupted' }, count: end };
    if (!last) return undefined;
    await this.returnTo(last.count);
    if (last.stop.reason === 'fault') this.traps.noteFault();
    return last;
  }

  private async withTraps(goal: Goal | undefined, move: () => Promise<Stop>): Promise<Stop> {
    try {
      this.traps.arm(goal);
      return await move();
    } finally {
      this.traps.disarm();
    }
  }
}
