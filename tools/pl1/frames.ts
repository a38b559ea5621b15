// Decides which blocks need a stack frame. The others are quick: they share the one frame that all their callers use.

import { type Block, type EntryPoint, hasStar, type Variable } from './scopes/model.js';

/** Sets each block's owner, and returns the blocks that can ever run, callers before the quick blocks they call. */
export function assignFrames(program: Block, isAdjustable: (variable: Variable) => boolean): Block[] {
  const finished: Block[] = [];
  const active = new Set<Block>();
  const visited = new Set<Block>();
  const recursive = new Set<Block>();

  function visit(block: Block): void {
    if (active.has(block)) recursive.add(block);
    if (visited.has(block)) return;
    visited.add(block);
    active.add(block);
    const begun = block.children.filter(({ node }) => node.kind === 'begin');
    const handlers = block.children.filter(({ node }) => node.kind === 'on unit');
    for (const callee of [...begun, ...proceduresNamed(block, block.node.appliedNames)]) {
      callee.callers.add(block);
      visit(callee);
    }
    for (const value of [...handlers, ...proceduresNamed(block, block.node.mentionedNames)]) {
      value.hasUnknownCallers = true;
      visit(value);
    }
    active.delete(block);
    finished.push(block);
  }

  /** On units and adjustable storage end with their block, which is simplest if a frame ends with it. */
  function keepsState(block: Block): boolean {
    return (
      block.node.conditions.size > 0 ||
      block.variables.some((variable) => variable.storage === 'automatic' && isAdjustable(variable)) ||
      block.children.some((child) => child.node.kind === 'begin' && keepsState(child))
    );
  }

  const [external] = program.children;
  external.hasUnknownCallers = true;
  visit(external);
  const blocks = finished.reverse();
  for (const block of blocks) {
    const owners = new Set([...block.callers].map(({ owner }) => owner));
    const needsFrame =
      block.hasUnknownCallers ||
      recursive.has(block) ||
      block.entries.length > 1 ||
      block.entries.some(needsStandardCall) ||
      keepsState(block);
    if (!needsFrame && owners.size === 1) [block.owner] = owners;
  }
  return blocks;
}

function needsStandardCall({ node, signature }: EntryPoint): boolean {
  return !signature.parameters || hasStar(signature.returns) || !!node.attributes.options?.includes('non_quick');
}

function proceduresNamed(block: Block, names: Set<string>): Block[] {
  return [...names].flatMap((name) => {
    for (let scope: Block | undefined = block; scope; scope = scope.parent) {
      const meanings = scope.names.get(name);
      if (meanings) return meanings.flatMap((one) => (one.kind === 'entry' && one.point ? [one.point.block] : []));
    }
    return [];
  });
}
