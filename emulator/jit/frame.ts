/** What all the blocks of one translation share: its locals, its ways out and what it takes for granted. */

import {
  branch,
  type Code,
  I32,
  i32,
  Label,
  type Local,
  Locals,
  type Type,
  type Value,
} from '../../microcode/wasm/code.js';
import { signed } from '../../microcode/word.js';
import type { Memory } from '../memory.js';
import { type Cell, fetchCell, type MemoryCells, memoryCells, type PointerCells, PR, RING } from './cells.js';
import type { CodeSegment, Instruction, Site } from './source.js';
import { Stops } from './stops.js';

/** What a translation is made for. */
interface Setting {
  readonly memory: Memory;
  readonly ring: number;
  /** Unless it does, the code takes every pointer's ring to be its own, and bails out at any other. */
  readonly tracksRings: boolean;
}

export class Frame {
  readonly locals = new Locals(1);
  /** The number of the block that control is being routed to, or ARRIVED. */
  readonly route = this.locals.parameters[0];
  /** How many more instructions may run. A block is taken from it as it is left. */
  readonly budget = this.locals.add(I32);
  readonly windowSlot = this.locals.add(I32);
  readonly windowWord = this.locals.add(I32);

  readonly stops = new Stops();
  /** The start of the region, which follows the route. */
  readonly restart = new Label();
  /** Goes on at `targetSegment` and `targetIc`, in whatever translation has an entry there. */
  readonly lookUp = new Label();
  readonly targetSegment = this.locals.add(I32);
  readonly targetIc = this.locals.add(I32);

  /** The absolute addresses of the words of data that have been built into the code. */
  readonly constantWords = new Set<number>();
  /** The cells whose values never change. */
  readonly constants = new Map<Cell, number>();
  /** The first instruction of each block. */
  readonly leaders = new Map<Site, Instruction>();
  private readonly cellLocals = new Map<Cell, Local>();
  private readonly temporaries = new Map<Type, Local[]>();
  private readonly nearPointers = new Map<number, MemoryCells>();

  readonly ring: Value;
  readonly tracksRings: boolean;

  /** Without a setting, the code serves any segment in any ring. */
  constructor(private readonly setting: Setting | undefined) {
    this.ring = setting?.ring ?? i32.load(0, RING.home);
    this.tracksRings = setting?.tracksRings ?? true;
    if (setting === undefined) return;
    this.constants.set(RING, setting.ring);
    if (!this.tracksRings) for (const pointer of PR) this.constants.set(pointer.ring, setting.ring);
  }

  /** What a word of a code segment holds at present, if that code can read it. */
  peek({ base, readLimit }: CodeSegment, offset: number): number | undefined {
    return offset < readLimit ? this.setting?.memory.readWord(base + offset) : undefined;
  }

  localOf(cell: Cell): Local {
    let local = this.cellLocals.get(cell);
    if (local === undefined) {
      local = this.locals.add(cell.type);
      this.cellLocals.set(cell, local);
    }
    return local;
  }

  temporary(type: Type, index: number): Local {
    const list = this.temporaries.get(type) ?? [];
    this.temporaries.set(type, list);
    list[index] ??= this.locals.add(type);
    return list[index];
  }

  cellsAt(pointer: PointerCells, offset: number): MemoryCells {
    const key = offset * PR.length + pointer.number;
    const cells = this.nearPointers.get(key) ?? memoryCells(pointer, offset);
    this.nearPointers.set(key, cells);
    return cells;
  }

  /** A cell's value between blocks, where homes are up to date. A window must be open already. */
  readonly readAtRest = (cell: Cell): Value =>
    cell.windowOf === undefined
      ? (this.constants.get(cell) ?? fetchCell(cell, this.readAtRest))
      : this.localOf(cell).get;

  /** The value of a word of a code segment, if that code can read it and cannot change it. */
  constantAt(code: CodeSegment, offset: number): number | undefined {
    const word = code.writeLimit === 0 ? this.peek(code, offset) : undefined;
    if (word === undefined) return undefined;
    this.constantWords.add(code.base + offset);
    return signed(word);
  }

  count(instructions: number): Code {
    return this.budget.set(i32.sub(this.budget.get, instructions));
  }

  goTo(segment: Value, ic: Value): Code {
    return [this.targetSegment.set(segment), this.targetIc.set(ic), branch(this.lookUp)];
  }
}
