/** The interpreter: the reference engine, and the JIT's fallback. A fault leaves it as an exception. */

import type { Cpu } from '../microcode/cpu.js';
import { execute } from '../microcode/execute.js';
import { HALF_MASK } from '../microcode/word.js';
import type { Breakpoints } from './breakpoints.js';

export interface Engine {
  /** Runs until the count reaches `control.stopAt`, or an instruction leads to a breakpoint. */
  run(): void;
  /** Drops whatever has been made from a segment's code. */
  forgetSegment?(segment: number): void;
}

/** Fetches, executes and counts one instruction. */
export function step(cpu: Cpu): void {
  cpu.instructionUpper = 0; // What a fault in the fetch will report.
  cpu.instructionLower = 0;
  const at = cpu.locateInstruction(cpu.ic);
  if (!cpu.absolute) {
    cpu.privileged = cpu.ring === 0 && cpu.appender.isPrivileged(0, cpu.segment);
    cpu.checkRingAlarm(cpu.ring);
  }
  cpu.next = (cpu.ic + 1) & HALF_MASK;
  execute(cpu, at);
  cpu.ic = cpu.next;
  if (cpu.changedTallies.length !== 0) cpu.changedTallies.length = 0;
  cpu.control.instructions++;
}

export class Interpreter implements Engine {
  constructor(
    private readonly cpu: Cpu,
    private readonly breakpoints: Breakpoints,
  ) {}

  run(): void {
    const { cpu, breakpoints } = this;
    const { control } = cpu;
    while (control.instructions < control.stopAt) {
      step(cpu);
      if (breakpoints.isAt(cpu)) return;
    }
  }
}
