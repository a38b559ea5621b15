/** What the locals hold at some point of a block, and what has changed since the block began. */

import type { Value } from '../../microcode/wasm/code.js';
import type { Cell, Span } from './cells.js';
import type { Window } from './windows.js';

/** Where a write went, or undefined if that is not known. */
type Write = Span | undefined;

/** Two pointers may lead to the same word, so only offsets from one pointer can be told apart. */
function mayOverlap(write: Write, { pointer, offset, words }: Span): boolean {
  return write?.pointer !== pointer || (write.offset < offset + words && offset < write.offset + write.words);
}

export class Holdings {
  constructor(
    /** By pointer register, the window of its present value; undefined if that value is new and unused. */
    readonly windows: (Window | undefined)[],
    /** The cells that this block has loaded or set, each with its local or its constant. */
    readonly values = new Map<Cell, Value>(),
    private readonly changed = new Set<Cell>(),
    private readonly writes: Write[] = [],
  ) {}

  copy(): Holdings {
    return new Holdings([...this.windows], new Map(this.values), new Set(this.changed), [...this.writes]);
  }

  /** Whether a cell still has the value that it had as the block began. */
  isUnchanged(cell: Cell): boolean {
    const { span } = cell;
    if (span === undefined) return !this.changed.has(cell);
    return !this.changed.has(span.pointer.window) && !this.writes.some((write) => mayOverlap(write, span));
  }

  noteSet(cell: Cell, value: Value): void {
    this.values.set(cell, value);
    this.changed.add(cell);
    for (const stale of cell.dependents) this.forget(stale);
  }

  noteWrite(write: Write): void {
    this.writes.push(write);
    for (const cell of this.values.keys()) if (cell.span && mayOverlap(write, cell.span)) this.values.delete(cell);
  }

  forget(cell: Cell): void {
    const wasLoaded = this.values.delete(cell);
    this.changed.add(cell);
    if (cell.windowOf === undefined) return;
    this.windows[cell.windowOf] = undefined;
    if (!wasLoaded) return;
    for (const held of this.values.keys()) if (held.span?.pointer.window === cell) this.values.delete(held);
  }
}
