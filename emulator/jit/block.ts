/**
 * Builds the code of one basic block, and keeps track of which cells are in their locals.
 *
 * An instruction's code first makes every test that could send it to the microcode, and then changes state.
 */

import {
  branch,
  type Code,
  END,
  I32,
  I64,
  Label,
  type Local,
  open,
  type Value,
  when,
} from '../../microcode/wasm/code.js';
import { type Cell, fetchCell, type PointerCells, PR, type Span, storeCell } from './cells.js';
import type { Frame } from './frame.js';
import { Holdings } from './holdings.js';
import type { Address, Translator } from './operands.js';
import type { BasicBlock } from './region.js';
import type { Instruction, Site } from './source.js';
import type { Cause } from './stops.js';
import { aimWindow, openWindow, Window } from './windows.js';
import { keyOfSegment } from './words.js';

/** A write to a home is not worth copying to more exits than this. */
const MOST_COPIES_OF_STORE = 5;
/** The temporaries from here on last to the end of the block, and those before it to the end of an instruction. */
const FIRST_LASTING_TEMPORARY = 32;

/** A jump to a known site. Its code is filled in when it is known what the target wants in locals. */
export interface Edge {
  readonly target: Site;
  /** How many of the block's instructions have run. */
  readonly executed: number;
  readonly holdings: Holdings;
  readonly code: Code;
}

/** The way out that all the tests of one instruction share. */
interface BailOut {
  readonly label: Label;
  readonly stores: Code;
}

export class BlockBuilder {
  readonly code: Code = [];
  readonly edges: Edge[] = [];
  /** The code that loads each cell whose value on entry is used. It is dropped if the cell arrives loaded. */
  readonly entryLoads = new Map<Cell, Code>();
  /** By pointer register, the window of the value that it has on entry. */
  readonly entryWindows = PR.map(() => new Window());
  instruction: Instruction;

  private index = 0;
  private bailOut: BailOut | undefined;
  private readonly holdings = new Holdings([...this.entryWindows]);
  /** For each way out so far, the writes to homes that it must make first. */
  private readonly exits: Code[] = [];
  /** Each register's latest write to its home, and how many exits came before it. */
  private readonly stores = new Map<Cell, { readonly code: Code; readonly exits: number }>();
  /** Cheap ways to load cells, which are taken up only if the cell is used. */
  private readonly offers = new Map<Cell, () => void>();
  /** Code that can only be written once the exits have their writes, and the windows their extent. */
  private readonly unfinished: (() => void)[] = [];
  private readonly deferred: (() => void)[] = [];
  private readonly ownLocals = new Map<Cell, Local>();
  private temporaries = { [I32]: 0, [I64]: 0 };

  /** If it `carriesWords`, the words of memory that it has in locals can pass to other blocks, as registers do. */
  constructor(
    readonly frame: Frame,
    readonly block: BasicBlock,
    readonly carriesWords: boolean,
  ) {
    this.instruction = block.instructions[0];
  }

  /** Has a translator emit one of the block's instructions. */
  translate(index: number, translator: Translator): void {
    this.index = index;
    this.instruction = this.block.instructions[index];
    this.temporaries = { [I32]: 0, [I64]: 0 };
    this.bailOut = undefined;
    const opening: Code = [];
    this.emit(opening);
    translator(this, this.instruction.opcode.register);
    this.deferred.pop()?.();
    if (this.bailOut) this.enclose(this.bailOut, opening);
  }

  /** Emits something at the end of the current instruction. */
  afterwards(emit: () => void): void {
    this.deferred.push(emit);
  }

  /** The current instruction's offset. */
  get ic(): Value {
    return this.instruction.ic;
  }

  /** The key of its segment. */
  get segment(): Value {
    return keyOfSegment(this.instruction.code.segment);
  }

  /** Its address, if that is formed before its code runs. */
  formedAddress(): Address | undefined {
    return undefined;
  }

  finish(): void {
    for (const write of this.unfinished) write();
  }

  emit(code: Code): void {
    this.code.push(code);
  }

  /** Evaluates a 32-bit value here and now, for use until the end of the instruction. */
  hold(value: Value): Value {
    return typeof value === 'object' ? this.keepIn(this.temporary(I32), value) : value;
  }

  holdWide(value: Value): Value {
    return typeof value === 'object' ? this.keepIn(this.temporary(I64), value) : value;
  }

  temporary(type: typeof I32 | typeof I64): Local {
    return this.frame.temporary(type, this.temporaries[type]++);
  }

  private keepIn(local: Local, value: Value): Value {
    this.emit(local.set(value));
    return local.get;
  }

  holds(cell: Cell): boolean {
    return this.holdings.values.has(cell);
  }

  /** A cell's value. It is not held: it changes if the cell is set. */
  get(cell: Cell): Value {
    const value = this.holdings.values.get(cell) ?? this.frame.constants.get(cell);
    if (value !== undefined) return value;
    const local = this.localOf(cell);
    const offer = this.offers.get(cell);
    if (offer !== undefined) offer();
    else this.load(cell, [local.set(fetchCell(cell, this.peek))]);
    this.holdings.values.set(cell, local.get);
    return local.get;
  }

  /** A cell's value, without loading its local. */
  private readonly peek = (cell: Cell): Value =>
    this.holdings.values.get(cell) ?? this.frame.constants.get(cell) ?? fetchCell(cell, this.peek);

  private load(cell: Cell, code: Code): void {
    if (this.isShared(cell) && this.holdings.isUnchanged(cell)) this.entryLoads.set(cell, code);
    this.emit(code);
  }

  /** Whether a cell has the local that other blocks know it by. */
  isShared({ span, derive }: Cell): boolean {
    return span === undefined || (this.carriesWords && derive !== undefined);
  }

  private localOf(cell: Cell): Local {
    if (this.isShared(cell)) return this.frame.localOf(cell);
    const { ownLocals } = this;
    const local = ownLocals.get(cell) ?? this.frame.temporary(cell.type, FIRST_LASTING_TEMPORARY + ownLocals.size);
    ownLocals.set(cell, local);
    return local;
  }

  /** Writes a register, or tells the value of a derived cell. Returns the value. */
  set(cell: Cell, value: Value): Value {
    if (this.frame.constants.has(cell)) return value;
    const local = this.localOf(cell);
    if (value === local.get) return value;
    this.emit(local.set(value));
    if (cell.home !== undefined) this.storeAtHome(cell, local);
    for (const stale of cell.dependents) this.offers.delete(stale);
    const held = typeof value === 'number' ? value : local.get;
    this.holdings.noteSet(cell, held);
    return held;
  }

  /** The write before this one is now needed only by the exits between them, so it moves to those. */
  private storeAtHome(cell: Cell, local: Local): void {
    const { exits } = this;
    const earlier = this.stores.get(cell);
    if (earlier !== undefined && exits.length - earlier.exits <= MOST_COPIES_OF_STORE) {
      const store = earlier.code.pop() as Code;
      for (let exit = earlier.exits; exit < exits.length; exit++) exits[exit].push(store);
    }
    const code = [storeCell(cell, local.get)];
    this.stores.set(cell, { code, exits: exits.length });
    this.emit(code);
  }

  /** Tells how a derived cell that has just gone stale can be had at this point, should it be wanted. */
  offer(cell: Cell, value: Value | undefined): void {
    if (value === undefined) return;
    const code: Code = [];
    this.emit(code);
    this.offers.set(cell, () => code.push(this.localOf(cell).set(value)));
  }

  /** Emits a write to memory, at a span if that is known. */
  write(code: Code, span?: Span): void {
    this.emit(code);
    this.holdings.noteWrite(span);
  }

  /** Opens the window of a pointer register if need be, for the caller to extend. */
  windowOf(pointer: PointerCells): Window {
    const { frame, holdings } = this;
    const window = holdings.windows[pointer.number] ?? new Window();
    holdings.windows[pointer.number] = window;
    if (this.holds(pointer.window)) return window;
    const code = [aimWindow(frame, pointer, this.peek)];
    const failIf = this.stop(pointer);
    this.unfinished.push(() => code.push(openWindow(frame, pointer, window, failIf)));
    this.load(pointer.window, [code]);
    holdings.values.set(pointer.window, frame.localOf(pointer.window).get);
    return window;
  }

  /** Hands the current instruction, not yet begun, to the microcode. */
  bailIf(condition: Value): void {
    if (condition !== 0) this.emit(this.bailCode(condition));
  }

  /** The same as code, for the caller to emit at once. */
  bailCode(condition: Value): Code {
    const code: Code = [];
    const stopIf = this.stop('instruction');
    this.unfinished.push(() => code.push(stopIf(condition)));
    return code;
  }

  private stop(cause: Cause): (condition: Value) => Code {
    const { instruction, index: executed } = this;
    this.bailOut ??= { label: new Label(), stores: this.exit() };
    const { label, stores } = this.bailOut;
    return (condition) =>
      this.frame.stops.stopIf(condition, { instruction, executed, cause }, stores.length > 0 ? label : undefined);
  }

  /** Puts the current instruction in a block whose end, if it has writes to make, makes them and stops. */
  private enclose({ label, stores }: BailOut, opening: Code): void {
    const closing: Code = [];
    this.emit(closing);
    this.unfinished.push(() => {
      if (stores.length === 0) return;
      const done = new Label();
      opening.push(open(done), open(label, I32));
      closing.push(branch(done), END, stores, branch(this.frame.stops.label), END);
    });
  }

  private exit(): Code {
    const stores: Code = [];
    this.exits.push(stores);
    return stores;
  }

  /** Whether the block goes on after the current transfer, with a copy of the code that it leads to. */
  private get goesOn(): boolean {
    return this.index + 1 < this.block.instructions.length;
  }

  /** The instruction that the current transfer is likely to lead to, if this translation has it. */
  get likelyNext(): Instruction | undefined {
    const { likelyTarget } = this.instruction;
    return this.goesOn ? this.block.instructions[this.index + 1] : this.frame.leaders.get(likelyTarget as Site);
  }

  /** Ends the current instruction with a jump. */
  jump(target: Site): void {
    if (!this.goesOn) this.emit(this.edge(target));
  }

  jumpIf(condition: Value, target: Site): void {
    this.emit(when(condition, this.edge(target)));
  }

  /** Jumps, if the condition holds, to a segment given by its key, at an offset that has been checked. */
  jumpIndirectIf(condition: Value, segment: Value, ic: Value): void {
    if (condition === 0) return;
    const { frame } = this;
    const code = [this.exit(), frame.count(this.index + 1), frame.goTo(segment, ic)];
    this.emit(condition === 1 ? code : when(condition, code));
  }

  /** Keeps the windows of a caller and of the procedure that it calls from growing into one. */
  closeWindows(): void {
    for (const pointer of PR) this.holdings.forget(pointer.window);
  }

  private edge(target: Site): Code {
    const code: Code = [this.exit()];
    this.edges.push({ target, executed: this.index + 1, holdings: this.holdings.copy(), code });
    return code;
  }
}
