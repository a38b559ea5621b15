// The disk: moves files between DiskFiles and runs of memory, writing only the blocks that are marked dirty.

import { BLOCK_WORDS, type Memory } from '../memory.js';
import type { DiskFiles } from './disk-files.js';
import { BLOCK_CHARACTERS } from './host.js';
import { type Operation, type Request, storeCharacters, withAnswer } from './request.js';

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
      storeCharacters(memory, (first + index) * BLOCK_CHARACTERS, blocks[index] ?? ZEROS);
    }
    memory.takeDirtyBlocks('disk', first, count);
    return null;
  };

  const write: Operation = (request) =>
    withAnswer(files.open(request.value(1)), () => {
      const { file, first, count } = runOf(request);
      const dirty = memory.takeDirtyBlocks('disk', first, count);
      for (const block of dirty) {
        const start = block * BLOCK_CHARACTERS;
        files.setBlock(file, block - first, memory.characters.subarray(start, start + BLOCK_CHARACTERS));
      }
      request.setValue(4, dirty.length);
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
