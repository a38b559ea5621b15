/**
 * The loops of a region, nested as WebAssembly needs them. The blocks keep their order, and are known by their index
 * in it. A backward jump makes a loop of all that it spans, unless it is a call or a return: that starts the region
 * again, with a route to its target.
 */

import { Label } from '../../microcode/wasm/code.js';
import type { BasicBlock } from './region.js';
import { fallsThrough, type Instruction, isCallOrReturn, type Site, siteAfter, targetOf } from './source.js';

/** An innermost loop of at most this many instructions keeps all that it uses in locals. */
const SMALL_LOOP_INSTRUCTIONS = 64;

/** A block, or a loop and all that it holds. */
export class Node {
  /** Reached with the first block's cells loaded, or on the way to a block inside. */
  readonly direct = new Label();
  /** Reached by the route to the first block, with nothing loaded. */
  readonly routed = new Label();
  readonly again = new Label();
  readonly children: Node[] = [];
  isSmallLoop = false;
  /** Locals do not outlast a call, so a loop that makes one has nothing to gain by loading them early. */
  makesCalls = false;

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

export class Loops {
  readonly indexOf = new Map<Site, number>();
  readonly root: Node;
  /** By block: its own node; whether a backward jump leads to it; whether control is ever routed to it. */
  readonly leaves: Node[] = [];
  readonly isHead: boolean[];
  readonly isRouted: boolean[];

  constructor(private readonly blocks: readonly BasicBlock[]) {
    for (const [index, { site }] of blocks.entries()) this.indexOf.set(site, index);
    this.isRouted = blocks.map(({ isEntry }) => isEntry);
    const successors = blocks.map((block, index) => this.successorsOf(block, index));
    const ends = findLoopEnds(successors);
    this.isHead = ends.map((end) => end >= 0);
    this.root = new Node(0, blocks.length - 1, undefined, false);
    this.nest(this.root, ends);
    for (const [from, targets] of successors.entries()) {
      for (const to of targets) if (this.entered(from, to).first !== to) this.isRouted[to] = true;
    }
  }

  /** The outermost node that a jump enters: it holds the target and not the source. */
  entered(from: number, to: number): Node {
    let node = this.leaves[to];
    while (node.parent !== undefined && !node.parent.holds(from)) node = node.parent;
    return node;
  }

  /** Whether the jump at the end of a block goes by way of the region's start. */
  restarts(from: number, to: number): boolean {
    const last = this.blocks[from].instructions.at(-1) as Instruction;
    return to <= from && isCallOrReturn(last) && targetOf(last) === this.blocks[to].site;
  }

  private successorsOf({ instructions }: BasicBlock, from: number): number[] {
    const last = instructions[instructions.length - 1];
    const sites = instructions.filter(fallsThrough).map(({ fixedTarget }) => fixedTarget);
    sites.push(fallsThrough(last) ? siteAfter(last) : targetOf(last));
    const targets = sites.map((site) => this.indexOf.get(site as Site)).filter((index) => index !== undefined);
    for (const to of targets) this.isRouted[to] ||= this.restarts(from, to);
    return targets.filter((to) => !this.restarts(from, to));
  }

  private nest(parent: Node, loopEnds: number[]): void {
    for (let index = parent.first; index <= parent.last; ) {
      const isLoop = loopEnds[index] >= 0 && !(parent.isLoop && index === parent.first);
      const child = new Node(index, isLoop ? loopEnds[index] : index, parent, isLoop);
      parent.children.push(child);
      if (isLoop) {
        this.nest(child, loopEnds);
        const instructions = this.blocks.slice(child.first, child.last + 1).flatMap((block) => block.instructions);
        const isInnermost = child.children.every((node) => !node.isLoop);
        child.makesCalls = instructions.some(({ opcode }) => opcode.family === 'call6');
        child.isSmallLoop = isInnermost && !child.makesCalls && instructions.length <= SMALL_LOOP_INSTRUCTIONS;
      } else {
        this.leaves[index] = child;
      }
      index = child.last + 1;
    }
  }
}

/** For each block that heads a loop, the loop's last block. Loops that overlap are stretched until they nest. */
function findLoopEnds(successors: readonly number[][]): number[] {
  const ends = successors.map(() => -1);
  for (const [index, targets] of successors.entries()) {
    for (const head of targets) if (head <= index) ends[head] = index;
  }
  for (let head = ends.length - 1; head >= 0; head--) {
    for (let inner = head + 1; inner <= ends[head]; inner++) ends[head] = Math.max(ends[head], ends[inner]);
  }
  return ends;
}
