// What the disk holds: numbered files of blocks. It knows nothing of directories.
//
// A file below FIRST_SCRATCH_FILE belongs to the volume: it is fetched from the host at its first use, and
// its changes are gathered for the next commit. A stored block is never changed, so snapshots can share it.

import { BLOCK_CHARACTERS, type Blocks, type Failure, type FileChange, type Host, isFailure } from './host.js';

const FIRST_SCRATCH_FILE = 2 ** 28;

export interface DiskState {
  files: Map<number, Blocks>;
  /** The blocks of each volume file that differ from the last commit. */
  changed: Map<number, Set<number>>;
}

export const emptyDisk = (): DiskState => ({ files: new Map(), changed: new Map() });

export function copyDisk({ files, changed }: DiskState): DiskState {
  return {
    files: new Map([...files].map(([file, blocks]) => [file, [...blocks]])),
    changed: new Map([...changed].map(([file, indices]) => [file, new Set(indices)])),
  };
}

export class DiskFiles {
  constructor(
    private readonly state: DiskState,
    private readonly host: Host,
  ) {}

  open(file: number): Blocks | Failure {
    const known = this.state.files.get(file);
    if (known) return known;
    const fetched = file < FIRST_SCRATCH_FILE ? this.host.readVolume(file) : [];
    if (isFailure(fetched)) return fetched;
    const blocks = fetched.map((block) => block && new Uint16Array(block));
    this.state.files.set(file, blocks);
    return blocks;
  }

  /** The blocks of a file that is open, or empty. */
  blocks(file: number): Blocks {
    return this.state.files.get(file) ?? [];
  }

  /** Stores a copy. The file must be open. */
  setBlock(file: number, index: number, characters: Uint16Array): void {
    const blocks = this.blocks(file);
    const isZero = allZero(characters);
    if (isZero && !blocks[index]) return;
    while (blocks.length < index) {
      this.noteChange(file, blocks.length);
      blocks.push(null);
    }
    blocks[index] = isZero ? null : characters.slice();
    this.noteChange(file, index);
  }

  replace(file: number, blocks: Blocks): void {
    if (blocks.length === 0 && file >= FIRST_SCRATCH_FILE) this.state.files.delete(file);
    else this.state.files.set(file, blocks);
    this.noteChange(file);
    for (const index of blocks.keys()) this.noteChange(file, index);
  }

  /** Keeps the first characters of an open file. */
  truncate(file: number, length: number): void {
    const blocks = this.blocks(file);
    const wholeBlocks = Math.floor(length / BLOCK_CHARACTERS);
    if (blocks.length <= wholeBlocks) return;
    const last = blocks[wholeBlocks];
    blocks.length = wholeBlocks;
    this.noteChange(file);
    if (last) this.setBlock(file, wholeBlocks, last.slice().fill(0, length % BLOCK_CHARACTERS));
  }

  deleteScratchFrom(first: number): void {
    for (const file of this.state.files.keys()) if (file >= first) this.state.files.delete(file);
  }

  read(file: number, length: number): Uint16Array {
    const characters = new Uint16Array(length);
    this.blocks(file).forEach((block, index) => {
      const start = index * BLOCK_CHARACTERS;
      if (block && start < length) characters.set(block.subarray(0, length - start), start);
    });
    return characters;
  }

  write(file: number, characters: Uint8Array | Uint16Array): void {
    const blocks = Array.from({ length: Math.ceil(characters.length / BLOCK_CHARACTERS) }, (_, index) => {
      const block = new Uint16Array(BLOCK_CHARACTERS);
      block.set(characters.subarray(index * BLOCK_CHARACTERS, (index + 1) * BLOCK_CHARACTERS));
      return block;
    });
    this.replace(file, blocks);
  }

  commit(): Failure | null {
    const { changed } = this.state;
    if (changed.size === 0) return null;
    const failure = this.host.commitVolume([...changed].map(([file, indices]) => this.change(file, indices)));
    if (!failure) changed.clear();
    return failure;
  }

  private change(file: number, indices: Set<number>): FileChange {
    const blocks = this.blocks(file);
    if (blocks.length === 0) return { file, deleted: true };
    const kept = [...indices].filter((index) => index < blocks.length);
    const changed = kept.map((index) => ({ index, characters: blocks[index] }));
    return { file, deleted: false, length: blocks.length, blocks: changed };
  }

  private noteChange(file: number, index?: number): void {
    if (file >= FIRST_SCRATCH_FILE) return;
    const indices = this.state.changed.get(file) ?? new Set();
    this.state.changed.set(file, index === undefined ? indices : indices.add(index));
  }
}

function allZero(characters: Uint16Array): boolean {
  for (let at = 0; at < characters.length; at++) if (characters[at] !== 0) return false;
  return true;
}
