// Gives each slot of each frame its offset. Quick blocks that are never active together share their words.

import { fail } from './diagnostics.js';
import { FRAME_HEADER_WORDS, SEGMENT_WORDS } from './ir/addresses.js';
import type { Slot } from './ir/nodes.js';
import type { BlockStorage } from './lower/context.js';
import type { Block } from './scopes/model.js';

/** Larger variables go after everything else, so that the rest stays within reach of an instruction's offset. */
const LARGEST_NEAR_SLOT = 128;

function even(offset: number): number {
  return offset + (offset % 2);
}

/** Places the slots from `start` on, pairs on even words, and returns where they end. */
function placeSlots(slots: Slot[], start: number): number {
  let next = start;
  for (const slot of slots.toSorted((a, b) => Math.min(b.words, 2) - Math.min(a.words, 2))) {
    slot.offset = slot.words > 1 ? even(next) : next;
    next = slot.offset + slot.words;
  }
  return even(next);
}

/** `blocks` has callers before the quick blocks that they call. Returns the size of each frame, by its owner. */
export function allocateFrames(blocks: Block[], storageOf: (block: Block) => BlockStorage): Map<Block, number> {
  const frameWords = new Map(blocks.filter(({ isQuick }) => !isQuick).map((owner) => [owner, FRAME_HEADER_WORDS]));

  function addLayer(place: (storage: BlockStorage, start: number) => number): void {
    const ends = new Map<Block, number>();
    for (const block of blocks) {
      const callerEnds = [...block.callers].map((caller) => ends.get(caller) ?? 0);
      const end = place(storageOf(block), block.isQuick ? Math.max(...callerEnds) : (frameWords.get(block) ?? 0));
      if (end > SEGMENT_WORDS) fail(`the automatic storage of ${block.name} is larger than a stack`, block.node.at);
      ends.set(block, end);
      frameWords.set(block.owner, Math.max(frameWords.get(block.owner) ?? 0, end));
    }
  }

  addLayer(({ slots, temporaries, temporaryWords }, start) => {
    const end = placeSlots(
      slots.filter(({ words }) => words <= LARGEST_NEAR_SLOT),
      start,
    );
    for (const [slot, offset] of temporaries) slot.offset = end + offset;
    return even(end + temporaryWords);
  });
  addLayer(({ slots }, start) =>
    placeSlots(
      slots.filter(({ words }) => words > LARGEST_NEAR_SLOT),
      start,
    ),
  );
  return frameWords;
}
