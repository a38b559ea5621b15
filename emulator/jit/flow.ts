/**
 * Decides what passes from block to block in locals.
 *
 * A block expects some cells to arrive loaded, and whoever jumps there loads those that it does not have in hand.
 * They are: all that a small loop uses, the windows that a loop without calls leaves unchanged, the stack frame's
 * window, and whatever every way there has in hand anyway.
 */

import type { BlockBuilder, Edge } from './block.js';
import { type Cell, PR, SPREAD_A, SPREAD_Q } from './cells.js';
import type { Loops, Node } from './loops.js';

const STACK_FRAME = PR[6].window;

/** An edge within the region, with the indexes of its blocks. */
interface Jump {
  readonly from: number;
  readonly to: number;
  readonly edge: Edge;
}

export class Flow {
  /** By block: the cells that it expects. */
  readonly expected: Set<Cell>[] = [];
  /** By block: the most instructions that can run from there before the budget is next looked at. */
  readonly horizons: number[];
  private readonly jumps: Jump[] = [];
  /** By block: a bit for each pointer register whose window on entry is used, there or further on. */
  private readonly usedWindows: number[];
  private readonly carried = new Map<Node, Cell[]>();

  constructor(
    private readonly loops: Loops,
    private readonly blocks: readonly BlockBuilder[],
  ) {
    const arrivals = blocks.map((): Jump[] => []);
    for (const [from, { edges }] of blocks.entries()) {
      for (const edge of edges) {
        const to = loops.indexOf.get(edge.target);
        if (to === undefined) continue;
        this.jumps.push({ from, to, edge });
        arrivals[to].push({ from, to, edge });
      }
    }
    this.horizons = this.findHorizons();
    this.usedWindows = this.findUsedWindows();
    this.mergeWindows();
    for (const [index, jumps] of arrivals.entries()) this.expected.push(this.chooseExpected(index, jumps));
  }

  isInHand(cell: Cell, from: number, { holdings }: Edge): boolean {
    if (holdings.values.has(cell)) return this.blocks[from].isShared(cell);
    return this.expected[from].has(cell) && holdings.isUnchanged(cell);
  }

  /** The budget is looked at on each backward jump, and wherever control is routed. */
  private findHorizons(): number[] {
    const horizons = this.blocks.map(({ block }) => block.instructions.length);
    for (const { from, to, edge } of this.jumps.toReversed()) {
      if (to > from) horizons[from] = Math.max(horizons[from], edge.executed + horizons[to]);
    }
    return horizons;
  }

  private findUsedWindows(): number[] {
    const used = this.blocks.map(({ entryLoads }) => maskOf((window) => entryLoads.has(window)));
    const kept = this.jumps.map(({ edge }) => maskOf((window) => edge.holdings.isUnchanged(window)));
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (let index = this.jumps.length - 1; index >= 0; index--) {
        const { from, to } = this.jumps[index];
        const more = used[to] & kept[index] & ~used[from];
        used[from] |= more;
        if (more !== 0) isSettled = false;
      }
    }
    return used;
  }

  /** A window that passes along an edge must have been checked for all that lies beyond. */
  private mergeWindows(): void {
    for (const { to, edge } of this.jumps) {
      for (const { number } of PR) {
        if (this.usedWindows[to] & (1 << number))
          edge.holdings.windows[number]?.merge(this.blocks[to].entryWindows[number]);
      }
    }
  }

  private chooseExpected(index: number, arrivals: readonly Jump[]): Set<Cell> {
    const { entryLoads, edges } = this.blocks[index];
    const { leaves, isRouted, isHead } = this.loops;
    const cells = [STACK_FRAME, ...this.carriedBy(leaves[index].parent as Node)];
    if (!isRouted[index] && !isHead[index] && arrivals.length > 0) {
      const [{ from, edge }] = arrivals;
      for (const cell of [...edge.holdings.values.keys(), ...this.expected[from]]) {
        if (!cell.span && arrivals.every((jump) => this.isInHand(cell, jump.from, jump.edge))) cells.push(cell);
      }
    }
    // A block has no use for a cell that it neither reads nor passes on.
    const isOfUse = (cell: Cell): boolean => {
      const window = cell.windowOf ?? cell.span?.pointer.number;
      if (window !== undefined && !(this.usedWindows[index] & (1 << window))) return false;
      return entryLoads.has(cell) || edges.some(({ holdings }) => holdings.isUnchanged(cell));
    };
    return new Set(cells.filter(isOfUse));
  }

  /** Windows come before the words that are reached through them. */
  private carriedBy(loop: Node): Cell[] {
    if (!loop.isLoop || loop.makesCalls) return [];
    const known = this.carried.get(loop);
    if (known !== undefined) return known;
    const jumps = this.jumps.filter(({ from, to }) => loop.holds(from) && loop.holds(to));
    const steady = maskOf((window) => jumps.every(({ edge }) => edge.holdings.isUnchanged(window)));
    const cells = PR.filter(({ number }) => steady & (1 << number)).map(({ window }) => window);
    for (let index = loop.first; loop.isSmallLoop && index <= loop.last; index++) {
      for (const cell of this.blocks[index].entryLoads.keys()) {
        if (cell.windowOf !== undefined || cell === SPREAD_A || cell === SPREAD_Q) continue;
        if (cell.span && !(steady & (1 << cell.span.pointer.number))) continue;
        // What goes stale on the way round would be loaded once a round anyway, and perhaps for nothing.
        if (jumps.every(({ edge }) => edge.holdings.values.has(cell) || edge.holdings.isUnchanged(cell)))
          cells.push(cell);
      }
    }
    this.carried.set(loop, cells);
    return cells;
  }
}

function maskOf(test: (window: Cell) => boolean): number {
  let mask = 0;
  for (const { number, window } of PR) if (test(window)) mask |= 1 << number;
  return mask;
}
