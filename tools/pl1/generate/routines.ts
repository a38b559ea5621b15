// The order in which procedures are generated. A quick procedure comes after all its calls, so that it starts with
// what they leave in the registers. One that has a single call is generated at that call, and its caller then goes
// on with what it leaves.

import { Label, type Statement } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import type { Item } from './assembly.js';
import type { Generator } from './generator.js';
import { generateBlock } from './statements.js';

/** `blocks` has callers before the quick blocks that they call. The code keeps the order of the source. */
export function generateProgram(g: Generator, blocks: Block[]): Item[] {
  const routines = blocks.filter((block) => g.routines.has(block));
  const calls = new Map<Block, number>();
  for (const callee of routines.flatMap((block) => quickCalls(g.routines.get(block) ?? []))) {
    calls.set(callee, (calls.get(callee) ?? 0) + 1);
  }
  for (const block of routines.filter(({ isQuick }) => isQuick)) {
    const label = calls.get(block) === 1 ? new Label() : undefined;
    g.quickReturns.set(block, { label, isSaved: !label && block.hasForeignLabels });
  }
  for (const block of routines) {
    if (g.generated.has(block)) continue;
    // If its one call has not brought it about, that call can never run.
    if (g.quickReturns.get(block)?.label) g.quickReturns.set(block, { isSaved: false });
    generateRoutine(g, block);
  }
  return [...g.routines.keys()].flatMap((block) => g.generated.get(block) ?? []);
}

export function generateRoutine(g: Generator, block: Block): void {
  const start = g.items.length;
  g.isReachable = false;
  generateBlock(g, block, g.routines.get(block) ?? []);
  g.generated.set(block, g.items.splice(start));
}

function quickCalls(statements: Statement[]): Block[] {
  return statements.flatMap((statement) => {
    if (statement.op === 'callQuick') return statement.callee;
    return statement.op === 'group' || statement.op === 'begin' ? quickCalls(statement.body) : [];
  });
}
