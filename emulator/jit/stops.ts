/** The places at which a translation can hand over to the microcode. Its code tells which by a number. */

import { branchWithIf, type Code, Label, type Value } from '../../microcode/wasm/code.js';
import type { PointerCells } from './cells.js';
import type { Instruction } from './source.js';

/** The instruction is beyond translated code, the budget might not last, or a pointer register's window has failed. */
export type Cause = 'instruction' | 'budget' | PointerCells;

export interface Stop {
  /** It has not begun. */
  readonly instruction: Instruction;
  /** How many instructions have run and are still to be taken from the budget. */
  readonly executed: number;
  readonly cause: Cause;
}

export class Stops {
  /** Takes the number of a stop. */
  readonly label = new Label();
  readonly list: Stop[] = [];

  /** Code that stops if the condition holds. It may go by way of another label that takes the number. */
  stopIf(condition: Value, stop: Stop, via = this.label): Code {
    const { list } = this;
    const last = list.at(-1);
    if (last?.instruction !== stop.instruction || last.cause !== stop.cause) list.push(stop);
    return branchWithIf(condition, via, list.length - 1);
  }
}
