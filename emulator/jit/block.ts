/**
 * Builds the code of one basic block, and keeps track of which cells are in their locals.
 *
 * An instruction's code first makes every test that could send it to the interpreter, and then changes state.
 */

import {
  branch,
  branchWithIf,
  type Code,
  I32,
  I64,
  i32,
  i64,
  type Type,
  type Value,
  when,
} from '../../microcode/wasm/code.js';
import { type Cell, fetchCell, type PointerCells } from './cells.js';
import type { Frame } from './frame.js';
import type { BasicBlock } from './region.js';
import type { Instruction } from './source.js';

/** The bits of an IC, in what `bailOut` is given. */
export const IC_BITS = 18;

/** A jump to a known offset. Its code is filled in when it is known what the target wants in locals. */
export interface Edge {
  readonly target: number;
  readonly code: Code;
  readonly loaded: ReadonlySet<Cell>;
  readonly changed: ReadonlySet<Cell>;
}

/** What has been checked of a pointer register since it last changed. */
export interface PointerChecks {
  /** By Access: the test of its room, and the furthest offset that the test covers. */
  readonly room: ({ readonly limit: Code; furthest: number } | undefined)[];
  /** The offsets of the words known to be unwatched. */
  readonly unwatched: Set<number>;
  /** The last test of watch marks, to which later writes add theirs until the block branches. */
  watchTest?: Code;
  /** The low bit of its word number. */
  parity?: number;
}

export class BlockBuilder {
  readonly code: Code = [];
  readonly edges: Edge[] = [];
  /** The code that loads each cell whose value on entry is used. It is dropped if the cell arrives loaded. */
  readonly entryLoads = new Map<Cell, Code>();
  leavesIndirectly = false;
  instruction: Instruction;

  private readonly loaded = new Set<Cell>();
  private readonly changed = new Set<Cell>();
  private readonly known = new Map<Cell, number>();
  /** The writes to homes that no way out has needed yet. Another write to the same cell cancels them. */
  private readonly unseenStores = new Map<Cell, Code>();
  private readonly checks = new Map<PointerCells, PointerChecks>();
  /** The instructions of the block from the current one on. The whole block is counted as it starts. */
  private remaining: number;
  private temporaries = { [I32]: 0, [I64]: 0 };

  constructor(
    readonly frame: Frame,
    readonly block: BasicBlock,
  ) {
    this.instruction = block.instructions[0];
    this.remaining = block.instructions.length;
    this.emit(frame.budget.set(i32.sub(frame.budget.get, this.remaining)));
    this.bailIf(i32.ltS(frame.budget.get, 0));
  }

  begin(index: number): void {
    this.instruction = this.block.instructions[index];
    this.remaining = this.block.instructions.length - index;
    this.temporaries = { [I32]: 0, [I64]: 0 };
  }

  emit(code: Code): void {
    this.code.push(code);
  }

  /** Evaluates a 32-bit value here and now, for use until the end of the instruction. */
  hold(value: Value): Value {
    return this.holdAs(I32, value);
  }

  holdWide(value: Value): Value {
    return this.holdAs(I64, value);
  }

  private holdAs(type: typeof I32 | typeof I64, value: Value): Value {
    if (typeof value !== 'object') return value;
    const local = this.frame.temporary(type, this.temporaries[type]++);
    this.emit(local.set(value));
    return local.get;
  }

  /** A cell's value. It is not held: it changes if the cell is set. */
  get(cell: Cell): Value {
    if (!this.loaded.has(cell) && !this.frame.constants.has(cell)) {
      const load = [this.frame.localOf(cell).set(fetchCell(cell, this.peek))];
      if (!this.changed.has(cell)) this.entryLoads.set(cell, load);
      this.emit(load);
      this.loaded.add(cell);
    }
    return this.peek(cell);
  }

  /** A cell's value, without loading its local. */
  private readonly peek = (cell: Cell): Value => {
    const constant = this.known.get(cell) ?? this.frame.constants.get(cell);
    if (constant !== undefined) return constant;
    return this.loaded.has(cell) ? this.frame.localOf(cell).get : fetchCell(cell, this.peek);
  };

  /** Writes a register, or tells the value of a derived cell. Returns the value. */
  set(cell: Cell, value: Value): Value {
    const local = this.frame.localOf(cell);
    if (this.frame.constants.has(cell) || value === local.get) return value;
    this.emit(local.set(value));
    if (cell.home !== undefined) {
      const store = [storeOf(cell.type)(0, local.get, cell.home)];
      this.unseenStores.get(cell)?.pop();
      this.unseenStores.set(cell, store);
      this.emit(store);
    }
    for (const stale of cell.dependents) {
      this.loaded.delete(stale);
      this.known.delete(stale);
      this.changed.add(stale);
    }
    this.loaded.add(cell);
    this.changed.add(cell);
    if (typeof value === 'number') this.known.set(cell, value);
    else this.known.delete(cell);
    return this.peek(cell);
  }

  checksOf(pointer: PointerCells): PointerChecks {
    const checks = this.checks.get(pointer) ?? { room: [], unwatched: new Set() };
    this.checks.set(pointer, checks);
    return checks;
  }

  forgetChecks(pointer: PointerCells): void {
    this.checks.delete(pointer);
  }

  /** Hands the current instruction, not yet begun, to the interpreter. */
  bailIf(condition: Value): void {
    if (condition !== 0) this.emit(this.bailCode(condition));
  }

  /** The same as code, for the caller to emit at once. */
  bailCode(condition: Value): Code {
    this.unseenStores.clear();
    return branchWithIf(condition, this.frame.bailOut, (this.remaining << IC_BITS) | this.instruction.ic);
  }

  /** Ends the current instruction with a jump within the segment. */
  jump(target: number): void {
    this.emit(this.edge(target));
  }

  jumpIf(condition: Value, target: number): void {
    const { budget } = this.frame;
    const skipped = this.remaining - 1;
    this.emit(when(condition, skipped > 0 ? budget.set(i32.add(budget.get, skipped)) : [], this.edge(target)));
  }

  /** Ends the block with a jump to a segment, given by its key, at an offset that has been checked. */
  jumpIndirect(segment: Value, ic: Value): void {
    const { targetSegment, targetIc, lookUp } = this.frame;
    this.emit([targetSegment.set(segment), targetIc.set(ic), branch(lookUp)]);
    this.leavesIndirectly = true;
  }

  private edge(target: number): Code {
    const code: Code = [];
    this.unseenStores.clear();
    for (const checks of this.checks.values()) checks.watchTest = undefined;
    this.edges.push({ target, code, loaded: new Set(this.loaded), changed: new Set(this.changed) });
    return code;
  }
}

function storeOf(type: Type): typeof i32.store {
  return type === I64 ? i64.store : i32.store;
}
