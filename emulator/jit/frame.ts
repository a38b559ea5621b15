/** What all the blocks of one translation share: its locals, its ways out and what it takes for granted. */

import { type Code, I32, Label, type Local, Locals, type Type, type Value } from '../../microcode/wasm/code.js';
import { signed } from '../../microcode/word.js';
import type { Memory } from '../memory.js';
import { type Cell, fetchCell, PR, RING } from './cells.js';
import type { CodeSegment } from './source.js';

export class Frame {
  readonly locals = new Locals(1);
  /** The number of the block that control is being routed to, or ARRIVED. */
  readonly route = this.locals.parameters[0];
  readonly budget = this.locals.add(I32);

  /** Hands an instruction to the interpreter. Takes its IC, with the count to be given back above it. */
  readonly bailOut = new Label();
  /** Goes on at `targetSegment` and `targetIc`, in whatever translation has an entry there. */
  readonly lookUp = new Label();
  readonly targetSegment = this.locals.add(I32);
  readonly targetIc = this.locals.add(I32);

  /** The offsets of the words of data that have been built into the code. */
  readonly constantWords = new Set<number>();
  /** The cells whose values never change. */
  readonly constants = new Map<Cell, number>();
  private readonly cellLocals = new Map<Cell, Local>();
  private readonly temporaries = new Map<Type, Local[]>();

  /** Unless it `tracksRings`, the code takes every pointer's ring to be its own, and bails out at any other. */
  constructor(
    readonly memory: Memory,
    readonly code: CodeSegment,
    readonly tracksRings: boolean,
  ) {
    this.constants.set(RING, code.ring);
    if (!tracksRings) for (const pointer of PR) this.constants.set(pointer.ring, code.ring);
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

  /** Brings a cell into its local, whatever the other locals hold. */
  reload(cell: Cell): Code {
    const read = (source: Cell): Value => this.constants.get(source) ?? fetchCell(source, read);
    return this.localOf(cell).set(read(cell));
  }

  /** The value of a word of the code's own segment, if the code can read it and cannot change it. */
  constantAt(offset: number): number | undefined {
    if (offset >= this.code.readLimit || this.code.writeLimit !== 0) return undefined;
    this.constantWords.add(offset);
    return signed(this.memory.readWord(this.code.base + offset));
  }
}
