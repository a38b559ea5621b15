/** The instructions that WebAssembly can execute, by family. */

import { ARITHMETIC } from './instructions/arithmetic.js';
import { LOGIC } from './instructions/logic.js';
import { MOVES } from './instructions/moves.js';
import { POINTERS } from './instructions/pointers.js';
import { SHIFTS } from './instructions/shifts.js';
import { canTranslateDescriptors, STRINGS } from './instructions/strings.js';
import { TRANSFERS } from './instructions/transfers.js';
import { canFormAddress, type Translators } from './operands.js';
import type { Instruction } from './source.js';

export const TRANSLATORS: Translators = {
  ...MOVES,
  ...ARITHMETIC,
  ...LOGIC,
  ...SHIFTS,
  ...POINTERS,
  ...TRANSFERS,
  ...STRINGS,
};

export function canTranslate(instruction: Instruction): boolean {
  if (!(instruction.opcode.family in TRANSLATORS)) return false;
  return instruction.descriptors.length > 0 ? canTranslateDescriptors(instruction) : canFormAddress(instruction);
}
