/** The interpreter: the reference engine, and the JIT's fallback. A fault leaves it as an exception. */

import type { Cpu } from '../microcode/cpu.js';
import { execute } from '../microcode/execute.js';
import { HALF_MASK } from '../microcode/word.js';

/** Runs instructions until the count reaches `control.stopAt`. */
export interface Engine {
  run(): void;
}

/** Fetches, executes and counts one instruction. */
export function step(cpu: Cpu): void {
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
  constructor(private readonly cpu: Cpu) {}

  run(): void {
    const { cpu } = this;
    const { control } = cpu;
    while (control.instructions < control.stopAt) step(cpu);
  }
}
