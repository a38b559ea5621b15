// A copy of memory, kept up to date from its dirty marks. A copied block never changes, so snapshots share blocks.

import { BLOCK_WORDS, type Memory } from '../memory.js';

export type Block = Readonly<Uint16Array>;

/** By block number. A block that is absent holds zeros. */
export type BlockTable = ReadonlyMap<number, Block>;

export const ZERO_BLOCK: Block = new Uint16Array(4 * BLOCK_WORDS);

export interface MemorySnapshot {
  blocks: BlockTable;
  /** The blocks that the disk has yet to see. The guest can tell, so they are part of the machine's state. */
  unsaved: Set<number>;
}

/** There can be one for each memory, since it takes the `snapshot` marks. */
export class MemoryMirror {
  private table = new Map<number, Block>();

  constructor(private readonly memory: Memory) {}

  /** As of the last update. */
  get blocks(): BlockTable {
    return this.table;
  }

  /** Copies the blocks that have been written, and answers what they held before. */
  update(): BlockTable {
    const before = new Map<number, Block>();
    for (const number of this.memory.takeDirtyBlocks('snapshot')) {
      before.set(number, this.table.get(number) ?? ZERO_BLOCK);
      this.table.set(
        number,
        this.memory.characters.slice(number * ZERO_BLOCK.length, (number + 1) * ZERO_BLOCK.length),
      );
    }
    return before;
  }

  save(): MemorySnapshot {
    this.update();
    const unsaved = new Set([...this.table.keys()].filter((number) => this.memory.isDirty('disk', number)));
    return { blocks: new Map(this.table), unsaved };
  }

  restore({ blocks, unsaved }: MemorySnapshot): void {
    const { memory, table } = this;
    const written = new Set(memory.takeDirtyBlocks('snapshot'));
    for (const number of new Set([...written, ...table.keys(), ...blocks.keys()])) {
      const block = blocks.get(number);
      const isSame = !written.has(number) && block === table.get(number);
      if (!isSame || memory.isDirty('disk', number) !== unsaved.has(number)) {
        this.store(number, block ?? ZERO_BLOCK, unsaved.has(number));
      }
    }
    memory.takeDirtyBlocks('snapshot');
    this.table = new Map(blocks);
  }

  /** Puts a block in memory, with its mark for the disk. */
  store(number: number, block: Block, unsaved: boolean): void {
    this.memory.noteWrite(number * BLOCK_WORDS, BLOCK_WORDS);
    this.memory.characters.set(block, number * block.length);
    if (!unsaved) this.memory.takeDirtyBlocks('disk', number, 1);
  }
}
