/** The places at which a translation can hand over to the interpreter. Its code tells which by a number. */

import { branchWith, branchWithIf, type Code, Label, type Value, when } from '../../microcode/wasm/code.js';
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

  /** Code that stops if the condition holds, after making some writes to homes. */
  stopIf(condition: Value, stop: Stop, stores: Code = []): Code {
    const { list, label } = this;
    const last = list.at(-1);
    if (last?.instruction !== stop.instruction || last.cause !== stop.cause) list.push(stop);
    const number = list.length - 1;
    if (stores.length === 0) return branchWithIf(condition, label, number);
    return when(condition, stores, branchWith(label, number));
  }
}
