// The moves that a user asks for, made of the navigator's runs to a goal.

import type { Timeline } from '../../emulator/trace/timeline.js';
import { UserError } from '../host/errors.js';
import type { Direction, Move, Stop } from './api.js';
import type { Goals } from './goals.js';
import { samePlace } from './guest-memory.js';
import type { Navigator } from './navigator.js';
import type { Programs } from './programs.js';
import type { Stack } from './stack.js';
import type { Goal, Hit, Traps } from './traps.js';

const NO_LIMIT = Number.MAX_SAFE_INTEGER;

export interface MoverParts {
  timeline: Timeline;
  navigator: Navigator;
  traps: Traps;
  goals: Goals;
  stack: Stack;
  programs: Programs;
}

export class Mover {
  constructor(private readonly parts: MoverParts) {}

  async move(move: Move, direction: Direction, frame: number, count: number): Promise<Stop> {
    const { goals, stack } = this.parts;
    if (move === 'stepi') return this.travel(direction, count);
    let stop: Stop = { reason: 'done' };
    for (let left = count; left > 0; left--) {
      if (move === 'nexti') stop = await this.passInstruction(direction);
      else if (move === 'continue') stop = await this.travel(direction, NO_LIMIT);
      else if (move === 'finish') stop = await this.travel(direction, NO_LIMIT, this.finishing(direction, frame));
      // Before the first call there is no stack, and so no caller for `next` to stop in.
      else if (move === 'step' || !stack.top.caller)
        stop = await this.travel(direction, NO_LIMIT, goals.step(direction));
      else stop = await this.travel(direction, NO_LIMIT, goals.next(direction));
      const goesOn = move === 'continue' ? 'trap' in stop : stop.reason === 'done';
      if (!goesOn) break;
    }
    return stop;
  }

  /** To some places, unless the frame returns first. */
  until(places: Goal['places'] | undefined, frame: number): Promise<Stop> {
    const { goals, stack, programs } = this.parts;
    if (!places) return this.travel('forwards', NO_LIMIT, goals.next('forwards', true));
    const finish = stack.at(frame + 1) ? goals.finish('forwards', frame) : undefined;
    return this.travel('forwards', NO_LIMIT, {
      places: (loaded) => [...places(loaded), ...(finish?.places(loaded) ?? [])],
      isReached: () => places(programs.loaded()).some((each) => samePlace(each, stack.place)) || !!finish?.isReached(),
      stopsAtFaults: true,
    });
  }

  private finishing(direction: Direction, frame: number): Goal {
    if (!this.parts.stack.at(frame + 1)) throw new UserError('"finish" is not meaningful in the outermost frame.');
    return this.parts.goals.finish(direction, frame);
  }

  /** One instruction of this call, with whatever it calls and any fault that it takes. */
  private async passInstruction(direction: Direction): Promise<Stop> {
    const { stack, goals } = this.parts;
    const { identity, place } = stack.top;
    for (;;) {
      const first = await this.travel(direction, 1);
      const calls = [...stack.activations()];
      const depth = calls.findIndex((call) => call.identity === identity);
      if (first.reason !== 'done' || depth <= 0) return first;
      const stop = await this.travel(direction, NO_LIMIT, goals.finish(direction, depth - 1));
      if (stop.reason !== 'done' || !calls[depth].fault || !samePlace(stack.place, place)) return stop;
    }
  }

  /** At most so many instructions. */
  private async travel(direction: Direction, instructions: number, goal?: Goal): Promise<Stop> {
    const { position } = this.parts.timeline;
    const stop = await (direction === 'forwards'
      ? this.forwards(Math.min(position + instructions, NO_LIMIT), goal)
      : this.backwards(position - instructions, goal));
    const trap = 'trap' in stop ? stop.trap : undefined;
    if (trap) trap.hits++;
    if (trap?.isTemporary) this.parts.traps.delete(trap.number);
    return stop;
  }

  private async forwards(limit: number, goal: Goal | undefined): Promise<Stop> {
    const { navigator, goals, timeline } = this.parts;
    for (;;) {
      const hit = await navigator.forward(limit, goal);
      if (!hit.isEntry) return hit.stop;
      const { stop } = await navigator.forward(limit, goals.firstStatement());
      if (stop.reason !== 'done' || timeline.position >= limit) return stop;
      if (this.holds(hit)) return hit.stop;
      if (goal && this.isAt(goal)) return stop;
    }
  }

  private async backwards(floor: number, goal: Goal | undefined): Promise<Stop> {
    const { navigator, goals, timeline } = this.parts;
    const origin = timeline.position;
    for (;;) {
      const hit = await navigator.backward(floor, goal);
      if (!hit.isEntry) return hit.stop;
      await navigator.forward(origin, { ...goals.firstStatement(), isAlone: true });
      if (timeline.position < origin && this.holds(hit)) return hit.stop;
      await navigator.returnTo(hit.count);
    }
  }

  private holds({ stop }: Hit): boolean {
    return stop.reason !== 'breakpoint' || this.parts.traps.holds(stop.trap);
  }

  private isAt(goal: Goal): boolean {
    const { programs, stack } = this.parts;
    return goal.places(programs.loaded()).some((place) => samePlace(place, stack.place)) && goal.isReached();
  }
}
