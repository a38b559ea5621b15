/** Runs bare-machine cases. One machine serves them all, and is wiped after each. */

import { Machine, type MachineOptions } from '../../emulator/machine.js';
import { BLOCK_WORDS } from '../../emulator/memory.js';
import type { Word } from '../../microcode/word.js';
import { type Answer, CASE_MEMORY_WORDS, type Case, formatState } from './case.js';

export class CaseRunner {
  readonly machine: Machine;

  constructor(options: Omit<MachineOptions, 'memoryWords' | 'io'>) {
    this.machine = new Machine({ ...options, memoryWords: CASE_MEMORY_WORDS });
  }

  /** A fault ends the case without going through the vector. */
  run(one: Case): Answer {
    const { name, steps, memory } = one;
    const { machine } = this;
    let fault: string | undefined;
    machine.onFault = (raised) => {
      fault = `${raised}`;
      return 'stop';
    };
    this.load(one);
    machine.run(steps);
    const changes = this.wipe(memory);
    const final = fault === undefined ? formatState(machine.saveState(), changes) : { fault };
    return { name, instructions: machine.instructions, final };
  }

  protected load({ memory, state }: Case): void {
    for (const [address, word] of memory) this.machine.memory.writeWord(address, word);
    this.machine.restoreState(state);
  }

  /** Sets memory to zero, and returns the words that differed from `initial`. */
  private wipe(initial: Map<number, Word>): Map<number, Word> {
    const { memory } = this.machine;
    const changes = new Map<number, Word>();
    for (const [address, word] of initial) {
      if (memory.readWord(address) !== word) changes.set(address, memory.readWord(address));
      memory.writeWord(address, 0);
    }
    for (const block of memory.takeDirtyBlocks('cases')) {
      for (let address = block * BLOCK_WORDS; address < (block + 1) * BLOCK_WORDS; address++) {
        if (memory.readUpper(address) === 0 && memory.readLower(address) === 0) continue;
        changes.set(address, memory.readWord(address));
        memory.writeWord(address, 0);
      }
    }
    memory.takeDirtyBlocks('cases');
    return changes;
  }
}
