/**
 * Arranges a region's blocks in the nested blocks and loops that WebAssembly needs.
 *
 * The blocks keep their order. A backward jump makes a loop of all that it spans, and a forward jump leaves a block
 * that ends at its target. The inside of a loop cannot be jumped to, so control is routed there: a local names the
 * block, and a table at the top of each enclosing loop sends control one level further in.
 *
 * Some cells travel between blocks in their locals: the stack frame's address, and whatever a small loop uses.
 */

import { branch, branchTable, type Code, END, i32, Label, loop, open, when } from '../../microcode/wasm/code.js';
import type { BlockBuilder, Edge } from './block.js';
import { type Cell, PR, SPREAD_A, SPREAD_Q } from './cells.js';
import type { Frame } from './frame.js';
import { keyOfSegment } from './words.js';

/** The value of the route while control is not being routed. Blocks are numbered from 1. */
const ARRIVED = 0;
const SMALL_LOOP_INSTRUCTIONS = 48;
const STACK_FRAME_CELLS = new Set([PR[6].address, ...PR[6].room]);

/** A block, or a loop and all that it holds. */
class Node {
  /** Reached with the first block's cells loaded, or on the way to a block inside. */
  readonly direct = new Label();
  /** Reached by the route to the first block, with nothing loaded. */
  readonly routed = new Label();
  readonly again = new Label();
  readonly children: Node[] = [];

  constructor(
    readonly first: number,
    readonly last: number,
    readonly parent: Node | undefined,
    readonly isLoop: boolean,
  ) {}

  holds(index: number): boolean {
    return index >= this.first && index <= this.last;
  }
}

export class Structure {
  private readonly indexOf = new Map<number, number>();
  private readonly root: Node;
  /** By block: its own node, the cells that it expects in locals, and whether control is ever routed to it. */
  private readonly leaves: Node[] = [];
  private readonly expected: Cell[][];
  private readonly isRouted: boolean[];

  constructor(
    private readonly frame: Frame,
    private readonly blocks: readonly BlockBuilder[],
  ) {
    for (const [index, { block }] of blocks.entries()) this.indexOf.set(block.ic, index);
    this.isRouted = blocks.map(({ block }) => block.isEntry);
    this.root = new Node(0, blocks.length - 1, undefined, false);
    this.nest(this.root, this.findLoopEnds());
    this.expected = this.chooseExpectedCells();
  }

  /** The code of the region, which starts by routing control to the block that the route names. */
  build(): Code {
    for (const [index, block] of this.blocks.entries()) {
      for (const edge of block.edges) edge.code.push(this.jump(index, edge));
      for (const cell of this.expected[index]) block.entryLoads.get(cell)?.pop();
    }
    return this.sequence(this.root);
  }

  /** For each block that heads a loop, the loop's last block. Loops that overlap are stretched until they nest. */
  private findLoopEnds(): number[] {
    const ends = this.blocks.map(() => -1);
    for (const [index, { edges }] of this.blocks.entries()) {
      for (const { target } of edges) {
        const head = this.indexOf.get(target);
        if (head !== undefined && head <= index) ends[head] = index;
      }
    }
    for (let head = ends.length - 1; head >= 0; head--) {
      for (let inner = head + 1; inner <= ends[head]; inner++) ends[head] = Math.max(ends[head], ends[inner]);
    }
    return ends;
  }

  private nest(parent: Node, loopEnds: number[]): void {
    for (let index = parent.first; index <= parent.last; ) {
      const isLoop = loopEnds[index] >= 0 && !(parent.isLoop && index === parent.first);
      const child = new Node(index, isLoop ? loopEnds[index] : index, parent, isLoop);
      parent.children.push(child);
      if (isLoop) this.nest(child, loopEnds);
      else this.leaves[index] = child;
      index = child.last + 1;
    }
  }

  private chooseExpectedCells(): Cell[][] {
    const usedIn = (blocks: readonly BlockBuilder[]): Cell[] => [
      ...new Set(blocks.flatMap(({ entryLoads }) => [...entryLoads.keys()])),
    ];
    const everywhere = usedIn(this.blocks).filter((cell) => STACK_FRAME_CELLS.has(cell));
    const carried = new Map<Node | undefined, Cell[]>();
    for (const node of new Set(this.leaves.map(({ parent }) => parent as Node))) {
      const blocks = this.blocks.slice(node.first, node.last + 1);
      const length = blocks.reduce((sum, { block }) => sum + block.instructions.length, 0);
      const isSmallLoop = node.isLoop && length <= SMALL_LOOP_INSTRUCTIONS && !blocks.some((b) => b.leavesIndirectly);
      const cells = isSmallLoop ? usedIn(blocks).filter((cell) => cell !== SPREAD_A && cell !== SPREAD_Q) : [];
      carried.set(node, [...new Set([...everywhere, ...cells])]);
    }
    // A block has no use for a cell that it neither reads nor passes on.
    return this.blocks.map(({ entryLoads, edges }, index) =>
      (carried.get(this.leaves[index].parent) ?? []).filter(
        (cell) => entryLoads.has(cell) || edges.some((edge) => !edge.changed.has(cell)),
      ),
    );
  }

  private jump(from: number, { target, loaded, changed }: Edge): Code {
    const { frame } = this;
    const to = this.indexOf.get(target);
    if (to === undefined) {
      return [
        frame.targetSegment.set(keyOfSegment(frame.code.segment)),
        frame.targetIc.set(target),
        branch(frame.lookUp),
      ];
    }
    // The outermost node that holds the target and not the source; or, for a backward jump, the loop it heads.
    let node = this.leaves[to];
    while (node.parent !== undefined && !node.parent.holds(from)) node = node.parent;
    if (node.first !== to) {
      this.isRouted[to] = true;
      return [frame.route.set(to + 1), branch(node.direct)];
    }
    const inHand = (cell: Cell): boolean =>
      loaded.has(cell) || (!changed.has(cell) && this.expected[from].includes(cell));
    const loads = this.expected[to].filter((cell) => !inHand(cell)).map((cell) => frame.reload(cell));
    return [loads, branch(to <= from ? (node.parent as Node).again : node.direct)];
  }

  private sequence(parent: Node): Code {
    const code: Code = [];
    // Control falls into a loop's first block; routes to that end outside the loop.
    const reachable = parent.isLoop ? parent.children.slice(1) : parent.children;
    for (const child of reachable.toReversed()) {
      code.push(open(child.direct));
      if (this.isRouted[child.first]) code.push(open(child.routed));
    }
    code.push(this.router(parent, reachable));
    for (const child of parent.children) {
      if (reachable.includes(child)) {
        if (this.isRouted[child.first]) code.push(END, this.arrival(child.first));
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
        if (this.isRouted[index]) labels[index - parent.first] = index === child.first ? child.routed : child.direct;
      }
    }
    const fallback = labels.at(-1);
    if (fallback === undefined) return [];
    const { route } = this.frame;
    const table = Array.from(labels, (label) => label ?? fallback);
    const code = branchTable(i32.sub(route.get, parent.first + 1), table, fallback);
    return parent.isLoop ? when(route.get, code) : code;
  }

  private arrival(index: number): Code {
    return [this.frame.route.set(ARRIVED), this.expected[index].map((cell) => this.frame.reload(cell))];
  }
}
