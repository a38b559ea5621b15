// The disk: moves files between DiskFiles and runs of memory, writing only the blocks that are marked dirty.

import type { Memory } from '../../microcode/memory.js';
import type { DiskFiles } from './disk-files.js';
import { BLOCK_CHARACTERS } from './host.js';
import { type Operation, type Request, withAnswer } from './request.js';

const BLOCK_WORDS = BLOCK_CHARACTERS / 4;
const ZEROS = new Uint16Array(BLOCK_CHARACTERS);

export function diskOperations(files: DiskFiles, memory: Memory): Operation[] {
  const runOf = (request: Request): { file: number; first: number; count: number } => ({
    file: request.value(1),
    first: request.value(2) / BLOCK_WORDS,
    count: request.value(3) / BLOCK_WORDS,
  });

  const length: Operation = (request) =>
    withAnswer(files.open(request.value(1)), (blocks) => request.setValue(2, blocks.length * BLOCK_WORDS));

  const read: Operation = (request) => {
    const { file, first, count } = runOf(request);
    const blocks = files.blocks(file);
    for (let index = 0; index < count; index++) {
      memory.store((first + index) * BLOCK_CHARACTERS, blocks[index] ?? ZEROS);
      memory.takeDirty(first + index, 'disk');
    }
    return null;
  };

  const write: Operation = (request) =>
    withAnswer(files.open(request.value(1)), () => {
      const { file, first, count } = runOf(request);
      let written = 0;
      for (let index = 0; index < count; index++) {
        if (!memory.takeDirty(first + index, 'disk')) continue;
        const start = (first + index) * BLOCK_CHARACTERS;
        files.setBlock(file, index, memory.characters.subarray(start, start + BLOCK_CHARACTERS));
        written++;
      }
      request.setValue(4, written);
    });

  const remove: Operation = (request) => {
    files.replace(request.value(1), []);
    return null;
  };

  const truncate: Operation = (request) =>
    withAnswer(files.open(request.value(1)), () => files.truncate(request.value(1), request.value(2) * 4));

  const move: Operation = (request) =>
    withAnswer(files.open(request.value(1)), (blocks) => {
      files.replace(request.value(2), blocks);
      remove(request);
    });

  const removeFrom: Operation = (request) => {
    files.deleteScratchFrom(request.value(1));
    return null;
  };

  return [length, read, write, truncate, remove, move, removeFrom, () => files.commit()];
}
