/** Translates a region into one WebAssembly function, which takes the number of the block to start at. */

import { SLOT } from '../../microcode/slots.js';
import {
  branchIf,
  type Code,
  END,
  I32,
  i32,
  Label,
  loop,
  open,
  result,
  UNREACHABLE,
  when,
} from '../../microcode/wasm/code.js';
import type { FunctionDefinition } from '../../microcode/wasm/encode.js';
import { HALF_MASK } from '../../microcode/word.js';
import { BlockBuilder, IC_BITS } from './block.js';
import { BUDGET, CODE_SEGMENT, IC } from './cells.js';
import { BLOCK_BITS, INTERPRET, NO_ENTRY } from './entries.js';
import type { Frame } from './frame.js';
import { ARITHMETIC } from './instructions/arithmetic.js';
import { LOGIC } from './instructions/logic.js';
import { MOVES } from './instructions/moves.js';
import { POINTERS } from './instructions/pointers.js';
import { SHIFTS } from './instructions/shifts.js';
import { canTranslateDescriptors, STRINGS } from './instructions/strings.js';
import { TRANSFERS } from './instructions/transfers.js';
import { canFormAddress, type Translators } from './operands.js';
import { type BasicBlock, fallsThrough } from './region.js';
import type { Instruction } from './source.js';
import { Structure } from './structure.js';
import { keyOfSegment, slotElement } from './words.js';

const TRANSLATORS: Translators = {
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

function translateBlock(frame: Frame, block: BasicBlock): BlockBuilder {
  const builder = new BlockBuilder(frame, block);
  for (const [index, { opcode }] of block.instructions.entries()) {
    builder.begin(index);
    TRANSLATORS[opcode.family](builder, opcode.register);
  }
  if (fallsThrough(builder.instruction)) builder.jump(builder.instruction.next);
  return builder;
}

/** `number` is the translation's own, by which it knows its entries. */
export function translate(frame: Frame, blocks: readonly BasicBlock[], number: number): FunctionDefinition {
  const builders = blocks.map((block) => translateBlock(frame, block));
  const { budget, targetIc } = frame;
  const restart = new Label();
  const body = [
    budget.set(i32.load(0, BUDGET.home)),
    open(frame.bailOut, I32),
    loop(restart, [open(frame.lookUp), new Structure(frame, builders).build(), END], lookUp(frame, number, restart)),
    UNREACHABLE,
    END,
    targetIc.set([]), // What was given to `bailOut` is on the stack.
    i32.store(0, i32.add(budget.get, i32.shrU(targetIc.get, IC_BITS)), BUDGET.home),
    i32.store(0, i32.and(targetIc.get, HALF_MASK), IC.home),
    i32.store(0, keyOfSegment(frame.code.segment), CODE_SEGMENT.home),
    result(INTERPRET),
  ];
  return { name: 'run', locals: frame.locals, body };
}

/** Goes on at the target: in this function if it has the entry, and otherwise by returning to the dispatcher. */
function lookUp({ code, locals, route, budget, targetSegment, targetIc }: Frame, number: number, restart: Label): Code {
  const table = locals.add(I32);
  const entry = locals.add(I32);
  return [
    i32.store(0, budget.get, BUDGET.home),
    table.set(slotElement(code.ring, targetSegment.get, SLOT.entryTable)),
    when(
      table.get,
      entry.set(i32.load(i32.add(table.get, i32.shl(targetIc.get, 2)))),
      route.set(i32.sub(entry.get, number << BLOCK_BITS)),
      branchIf(i32.ltU(route.get, 1 << BLOCK_BITS), restart),
      when(i32.geS(entry.get, 1), result(entry.get)),
    ),
    i32.store(0, targetIc.get, IC.home),
    i32.store(0, targetSegment.get, CODE_SEGMENT.home),
    result(NO_ENTRY),
  ];
}
