/** The state that only the supervisor sees: the instruction count, the timer, interrupts and the last fault. */

import type { Word } from './word.js';

/** The timer ticks once in this many instructions, as it did at 512 kHz on a machine of one MIPS. */
const INSTRUCTIONS_PER_TICK = 2;
const LARGEST_ALLOWANCE = 2 ** 29;
const ALL_CELLS = -1;

export interface ControlState {
  instructions: number;
  /** The instruction count at which the timer runs out, or null while it rests at zero. */
  timerDeadline: number | null;
  interruptCells: number;
  interruptMask: number;
  savedWords: Word[];
  xedProgress: number;
}

export class ControlUnit {
  /** The engines count instructions by taking them from this, and run while it is above 0. */
  allowance = 0;
  /** The count when the allowance is used up. */
  private allowedUntil = 0;
  /** Why the last instruction wants the run loop to stop, if it does. */
  request: 'halt' | 'dis' | undefined;
  timerDeadline = Number.POSITIVE_INFINITY;
  /** Cell 0 is the sign bit. */
  interruptCells = 0;
  interruptMask = ALL_CELLS;
  /** What `scu` stores: the state at the last fault or interrupt. */
  savedWords: Word[] = [0, 0, 0, 0, 0, 0, 0, 0];
  /** The (odd) offset of the second instruction of an `xed` whose first is done; otherwise 0. */
  xedProgress = 0;

  /** Makes the run loop look at interrupts, the timer and `request` after this instruction. */
  callAttention(): void {
    this.allow(0);
  }

  get instructions(): number {
    return this.allowedUntil - this.allowance;
  }

  set instructions(count: number) {
    this.allowedUntil = count;
    this.allowance = 0;
  }

  /** Lets the engines run `count` instructions, or as many as keep the allowance a small integer. */
  allow(count: number): void {
    const allowance = Math.min(Math.ceil(count), LARGEST_ALLOWANCE) | 0;
    this.allowedUntil = this.instructions + allowance;
    this.allowance = allowance;
  }

  get timer(): number {
    if (this.timerDeadline === Number.POSITIVE_INFINITY) return 0;
    return Math.max(0, Math.ceil((this.timerDeadline - this.instructions) / INSTRUCTIONS_PER_TICK));
  }

  set timer(ticks: number) {
    this.timerDeadline = ticks === 0 ? Number.POSITIVE_INFINITY : this.instructions + ticks * INSTRUCTIONS_PER_TICK;
    this.callAttention();
  }

  setCells(cells: number): void {
    this.interruptCells |= cells;
    this.callAttention();
  }

  get interruptPending(): boolean {
    return (this.interruptCells & this.interruptMask) !== 0;
  }

  /** Clears the lowest-numbered cell that is on and unmasked, and returns its number. */
  takeInterrupt(): number {
    const cell = Math.clz32(this.interruptCells & this.interruptMask);
    this.interruptCells &= ~cellBit(cell);
    return cell;
  }

  save(): ControlState {
    const { instructions, interruptCells, interruptMask, xedProgress } = this;
    const timerDeadline = Number.isFinite(this.timerDeadline) ? this.timerDeadline : null;
    return {
      instructions,
      timerDeadline,
      interruptCells,
      interruptMask,
      savedWords: [...this.savedWords],
      xedProgress,
    };
  }

  restore(state: ControlState): void {
    Object.assign(this, state);
    this.timerDeadline = state.timerDeadline ?? Number.POSITIVE_INFINITY;
    this.savedWords = [...state.savedWords];
    this.request = undefined;
  }
}

export function cellBit(cell: number): number {
  return 1 << (31 - cell);
}
