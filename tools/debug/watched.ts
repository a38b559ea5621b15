// What a watchpoint watches: the storage that its expression stood for when it was set.

import { UserError } from '../host/errors.js';
import { splitBitAddress } from '../object/symbols.js';
import { FRAME } from './code-reader.js';
import { addWords, type GuestMemory } from './guest-memory.js';
import type { Activation, Stack } from './stack.js';
import { extents, placeOf, type Stored, WORD_SHAPE } from './storage.js';
import type { Watched } from './traps.js';

export function watchStorage(stored: Stored, show: () => string, memory: GuestMemory, stack: Stack): Watched {
  const runs = extents(stored).filter(({ bits }) => bits > 0);
  const last = runs.at(-1);
  if (!last) throw new UserError(`${stored.shape.name} takes up no storage.`);
  const place = placeOf(runs[0].address);
  const origin = runs[0].address - splitBitAddress(runs[0].address).bit;
  const words = Math.ceil((last.address + last.bits - origin) / 36);

  // Words that a segment does not have yet will be zeros, so trailing zeros are left out.
  const contents = (): string | undefined => {
    if (!memory.descriptor(place.segment)) return undefined;
    const range = memory.range(place, words);
    const characters = range ? memory.characters(range) : new Uint16Array(0);
    return runs.map(({ address, bits }) => bitsOf(characters, address - origin, bits)).join();
  };
  return { place, words, contents, show, isAlive: lifeOf(stored, memory, stack) };
}

function bitsOf(characters: Uint16Array, first: number, count: number): string {
  const end = first + count;
  const part = characters.slice(Math.floor(first / 9), Math.ceil(end / 9));
  if (part.length === Math.ceil(end / 9) - Math.floor(first / 9))
    part[part.length - 1] &= 0o777 << ((9 - (end % 9)) % 9);
  if (part.length > 0) part[0] &= 0o777 >> (first % 9);
  return Buffer.from(part.buffer, 0, 2 * (part.findLastIndex((character) => character !== 0) + 1)).toString('latin1');
}

/** Storage on a stack is another variable's before the call that it belongs to, and after. */
function lifeOf({ owner, address, shape }: Stored, memory: GuestMemory, stack: Stack): () => boolean {
  const place = placeOf(address);
  const hasScope = (call: Activation): boolean =>
    [...stack.scopes(call)].some(
      ({ block, context }) => block === owner?.block && context.frame === owner.context.frame,
    );
  const hasStorage = ({ frame, routine, block }: Activation): boolean =>
    !!block &&
    !routine?.isQuick &&
    frame.segment === place.segment &&
    frame.offset <= place.offset &&
    place.offset < (memory.pointer(addWords(frame, FRAME.next))?.offset ?? 0);

  const holder = shape === WORD_SHAPE ? undefined : [...stack.activations()].findLast(owner ? hasScope : hasStorage);
  if (!holder) return () => true;
  return () => {
    for (const call of stack.activations()) if (call.identity === holder.identity) return !owner || hasScope(call);
    // A coroutine that is waiting has a stack of its own, which is not on this chain.
    return ![...stack.activations()].some(({ frame }) => frame.segment === place.segment);
  };
}
