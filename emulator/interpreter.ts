/** The interpreter: the reference engine, and the JIT's fallback. A fault leaves it as an exception. */

import type { Cpu } from '../microcode/cpu.js';
import { interpret, step } from '../microcode/execute.js';
import type { Breakpoints, Place } from './breakpoints.js';

export interface Engine {
  /** Runs until the control unit's allowance is used up, or an instruction leads to a breakpoint. */
  run(): void;
  /** Is told of each change to the breakpoints. */
  setBreakpoints?(places: readonly Place[]): void;
}

export class Interpreter implements Engine {
  constructor(
    private readonly cpu: Cpu,
    private readonly breakpoints: Breakpoints,
  ) {}

  run(): void {
    const { cpu, breakpoints } = this;
    const { control } = cpu;
    if (breakpoints.isEmpty) {
      if (control.allowance > 0) interpret(cpu, 0);
      return;
    }
    while (control.allowance > 0) {
      step(cpu);
      if (breakpoints.isAt(cpu)) return;
    }
  }
}
