// The state that the rules of the grammar share.

import { type Diagnostics, fail, type Position } from '../diagnostics.js';
import { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import type { BlockNode, Context, Reference } from './tree.js';

const DEEPEST_NESTING = 250;

export function newBlock(kind: BlockNode['kind'], at: Position, prefixes: string[]): BlockNode {
  return {
    kind,
    at,
    end: at,
    prefixes,
    entries: [],
    declarations: [],
    labels: [],
    children: [],
    body: [],
    appliedNames: new Set(),
    mentionedNames: new Set(),
    conditions: new Set(),
    contexts: [],
  };
}

export class Parser extends Cursor {
  /** The block being read. At first it is an imaginary one around the external procedure. */
  block: BlockNode;
  /** The labels of each group or block that is waiting for its end statement, outermost first. */
  readonly openGroups: string[][] = [];
  inDeclaration = false;
  private depth = 0;

  constructor(
    tokens: Token[],
    readonly diagnostics: Diagnostics,
  ) {
    super(tokens);
    this.block = newBlock('begin', this.peek(), []);
  }

  /** Applies a recursive rule, within a limit that protects the later passes too. */
  nested<Result>(rule: () => Result): Result {
    if (this.depth >= DEEPEST_NESTING) fail(`this is nested more than ${DEEPEST_NESTING} deep`, this.peek());
    this.depth++;
    try {
      return rule();
    } finally {
      this.depth--;
    }
  }

  /** Notes what the place where a reference stands implies about it. */
  inContext(implies: Context, reference: Reference): Reference {
    const isBare = reference.names.length === 1 && !reference.locator;
    if (isBare && (implies === 'entry' || reference.lists.length === 0))
      this.block.contexts.push({ reference, implies });
    return reference;
  }

  /** Reads the contents of a new block inside the current one. */
  within(block: BlockNode, contents: () => void): BlockNode {
    const outer = this.block;
    outer.children.push(block);
    this.block = block;
    try {
      contents();
    } finally {
      this.block = outer;
    }
    return block;
  }
}
