/** The places at which a run stops, before the instruction there. */

import type { Registers } from '../microcode/registers.js';
import { join } from '../microcode/word.js';

export interface Place {
  readonly segment: number;
  readonly ic: number;
}

export class Breakpoints {
  private places = new Set<number>();

  replace(places: readonly Place[]): void {
    this.places = new Set(places.map(({ segment, ic }) => join(segment, ic)));
  }

  get isEmpty(): boolean {
    return this.places.size === 0;
  }

  has(segment: number, ic: number): boolean {
    return this.places.has(join(segment, ic));
  }

  isAt(cpu: Registers): boolean {
    return !this.isEmpty && !cpu.absolute && this.has(cpu.segment, cpu.ic);
  }
}
