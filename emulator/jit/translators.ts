/** The instructions that WebAssembly can execute, by family. */

import { ARITHMETIC } from './instructions/arithmetic.js';
import { BIT_STRINGS, canTranslateBitStrings } from './instructions/bit-strings.js';
import { CONVERSIONS, canTranslateConversion } from './instructions/conversions.js';
import { LOGIC } from './instructions/logic.js';
import { MOVES } from './instructions/moves.js';
import { POINTERS } from './instructions/pointers.js';
import { SAVES } from './instructions/saves.js';
import { SHIFTS } from './instructions/shifts.js';
import { canTranslateStrings, STRINGS } from './instructions/strings.js';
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
  ...BIT_STRINGS,
  ...CONVERSIONS,
  ...SAVES,
};

export function canTranslate(instruction: Instruction): boolean {
  if (!(instruction.opcode.family in TRANSLATORS)) return false;
  if (instruction.opcode.family in BIT_STRINGS) return canTranslateBitStrings(instruction);
  if (instruction.opcode.family in CONVERSIONS) return canTranslateConversion(instruction);
  return instruction.descriptors.length > 0 ? canTranslateStrings(instruction) : canFormAddress(instruction);
}
