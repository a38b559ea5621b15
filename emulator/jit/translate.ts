/** Translates a region into one WebAssembly function, which takes the number of the block to start at. */

import { SLOT } from '../../microcode/slots.js';
import {
  branchIf,
  type Code,
  END,
  I32,
  i32,
  loop,
  open,
  result,
  UNREACHABLE,
  when,
} from '../../microcode/wasm/code.js';
import type { FunctionDefinition } from '../../microcode/wasm/encode.js';
import { BlockBuilder } from './block.js';
import { BUDGET, CODE_SEGMENT, IC } from './cells.js';
import { BLOCK_BITS, NO_ENTRY, STOP_BITS } from './entries.js';
import type { Frame } from './frame.js';
import { Loops } from './loops.js';
import type { BasicBlock } from './region.js';
import { fallsThrough, siteAfter } from './source.js';
import { Structure } from './structure.js';
import { TRANSLATORS } from './translators.js';
import { slotElement } from './words.js';

function translateBlock(frame: Frame, block: BasicBlock, isInSmallLoop: boolean): BlockBuilder {
  const builder = new BlockBuilder(frame, block, isInSmallLoop);
  for (const [index, { opcode }] of block.instructions.entries()) builder.translate(index, TRANSLATORS[opcode.family]);
  if (fallsThrough(builder.instruction)) builder.jump(siteAfter(builder.instruction));
  return builder;
}

/** `number` is the translation's own, by which it knows its entries. */
export function translate(frame: Frame, blocks: readonly BasicBlock[], number: number): FunctionDefinition {
  const { budget, targetIc: stop } = frame;
  const loops = new Loops(blocks);
  for (const { site, instructions } of blocks) frame.leaders.set(site, instructions[0]);
  const builders = blocks.map((block, index) =>
    translateBlock(frame, block, !!loops.leaves[index].parent?.isSmallLoop),
  );
  const region = new Structure(frame, loops, builders).build();
  const body = [
    budget.set(i32.load(0, BUDGET.home)),
    open(frame.stops.label, I32),
    loop(frame.restart, [open(frame.lookUp), region, END], lookUp(frame, number)),
    UNREACHABLE,
    END,
    stop.set([]), // Its number is on the stack.
    i32.store(0, budget.get, BUDGET.home),
    result(i32.sub(-(number << STOP_BITS), stop.get)),
  ];
  return { name: 'run', locals: frame.locals, body };
}

/** Goes on at the target: in this function if it has the entry, and otherwise by returning to the dispatcher. */
function lookUp({ ring, locals, route, budget, targetSegment, targetIc, restart }: Frame, number: number): Code {
  const table = locals.add(I32);
  const entry = locals.add(I32);
  return [
    i32.store(0, budget.get, BUDGET.home),
    table.set(slotElement(ring, targetSegment.get, SLOT.entryTable)),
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
