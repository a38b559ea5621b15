/**
 * Joins a region's blocks into the nested blocks and loops of WebAssembly.
 *
 * A forward jump leaves a block that ends at its target. The inside of a loop cannot be jumped to, so control is
 * routed there: a local names the block, and a table at the top of each enclosing loop sends control one level in.
 */

import { branch, branchTable, type Code, END, i32, type Label, loop, open, when } from '../../microcode/wasm/code.js';
import type { BlockBuilder, Edge } from './block.js';
import { type Cell, fetchCell, PR } from './cells.js';
import { Flow } from './flow.js';
import type { Frame } from './frame.js';
import type { Loops, Node } from './loops.js';
import { aimWindow, openWindow } from './windows.js';
import { keyOfSegment } from './words.js';

/** The value of the route while control is not being routed. Blocks are numbered from 1. */
const ARRIVED = 0;

export class Structure {
  private readonly flow: Flow;

  constructor(
    private readonly frame: Frame,
    private readonly loops: Loops,
    private readonly blocks: readonly BlockBuilder[],
  ) {
    this.flow = new Flow(loops, blocks);
  }

  /** The code of the region, which starts by routing control to the block that the route names. */
  build(): Code {
    for (const [index, block] of this.blocks.entries()) {
      block.finish();
      for (const edge of block.edges) edge.code.push(this.frame.count(edge.executed), this.jump(index, edge));
      for (const cell of this.flow.expected[index]) block.entryLoads.get(cell)?.pop();
    }
    return this.sequence(this.loops.root);
  }

  private jump(from: number, edge: Edge): Code {
    const { frame, flow, loops } = this;
    const to = loops.indexOf.get(edge.target);
    if (to === undefined) {
      // Only a jump within a segment leaves the region this way.
      const { code } = this.blocks[from].block.instructions[edge.executed - 1];
      return frame.goTo(keyOfSegment(code.segment), edge.target - code.firstSite);
    }
    if (loops.restarts(from, to)) return [frame.route.set(to + 1), branch(frame.restart)];
    const node = loops.entered(from, to);
    if (node.first !== to) return [frame.route.set(to + 1), branch(node.direct)];
    const loads = [...flow.expected[to]].map((cell) => (flow.isInHand(cell, from, edge) ? [] : this.load(cell, to)));
    return to > from
      ? [loads, branch(node.direct)]
      : [this.checkBudget(to), loads, branch((node.parent as Node).again)];
  }

  private checkBudget(index: number): Code {
    const { budget, stops } = this.frame;
    const [instruction] = this.blocks[index].block.instructions;
    return stops.stopIf(i32.ltS(budget.get, this.flow.horizons[index]), { instruction, executed: 0, cause: 'budget' });
  }

  /** Loads a cell on the way to a block. */
  private load(cell: Cell, index: number): Code {
    const { frame } = this;
    if (cell.windowOf === undefined) return frame.localOf(cell).set(fetchCell(cell, frame.readAtRest));
    const pointer = PR[cell.windowOf];
    const { block, entryWindows } = this.blocks[index];
    const stop = { instruction: block.instructions[0], executed: 0, cause: pointer };
    return [
      aimWindow(frame, pointer, frame.readAtRest),
      openWindow(frame, pointer, entryWindows[pointer.number], (test) => frame.stops.stopIf(test, stop)),
    ];
  }

  private sequence(parent: Node): Code {
    const { isRouted } = this.loops;
    const code: Code = [];
    // Control falls into a loop's first block; routes to that end outside the loop.
    const reachable = parent.isLoop ? parent.children.slice(1) : parent.children;
    for (const child of reachable.toReversed()) {
      code.push(open(child.direct));
      if (isRouted[child.first]) code.push(open(child.routed));
    }
    code.push(this.router(parent, reachable));
    for (const child of parent.children) {
      if (!parent.isLoop || child.first !== parent.first) {
        if (isRouted[child.first]) code.push(END, this.arrival(child.first));
        code.push(END);
      }
      code.push(child.isLoop ? loop(child.again, this.sequence(child)) : this.blocks[child.first].code);
    }
    return code;
  }

  private router(parent: Node, children: Node[]): Code {
    const labels: Label[] = [];
    for (const child of children) {
      for (let index = child.first; index <= child.last; index++) {
        if (!this.loops.isRouted[index]) continue;
        labels[index - parent.first] = index === child.first ? child.routed : child.direct;
      }
    }
    const fallback = labels.at(-1);
    if (fallback === undefined) return [];
    const { route } = this.frame;
    const table = Array.from(labels, (label) => label ?? fallback);
    const isOnlyWay = table.every((label) => label === fallback);
    const code = isOnlyWay ? branch(fallback) : branchTable(i32.sub(route.get, parent.first + 1), table, fallback);
    return parent.isLoop ? when(route.get, code) : code;
  }

  private arrival(index: number): Code {
    const loads = [...this.flow.expected[index]].map((cell) => this.load(cell, index));
    return [this.frame.route.set(ARRIVED), this.checkBudget(index), loads];
  }
}
