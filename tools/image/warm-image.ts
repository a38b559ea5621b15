// Does at build time the part of booting that is the same for every run.
//
// At its first power-on the supervisor makes >system_library and stops. What memory then holds is the image
// that ships, and from it the supervisor goes straight on.

import type { Host } from '../../emulator/devices/host.js';
import { Mainframe } from '../../emulator/mainframe.js';
import type { Extent, SystemImage } from '../../emulator/system-image.js';

const INSTRUCTION_LIMIT = 50_000_000;

/** Runs of zeros at least this long are left out of the image. */
const STRIDE_CHARACTERS = 1024;

/** All that a first power-on can touch. */
const TOUCHED_WORDS = 2 ** 21;

export function warmUp(cold: SystemImage): SystemImage {
  const host: Pick<Host, 'logout'> = { logout: () => {} };
  const mainframe = new Mainframe({ image: cold, host: host as Host, engine: 'interpreter', assists: false });
  const stop = mainframe.run(INSTRUCTION_LIMIT);
  if (stop !== 'halted') throw new Error(`The first power-on ended as '${stop}'.`);
  return { ...cold, extents: nonZeroExtents(mainframe.machine.memory.characters.subarray(0, 4 * TOUCHED_WORDS)) };
}

function nonZeroExtents(memory: Uint16Array): Extent[] {
  const isUsed = (at: number): boolean =>
    memory.subarray(at, at + STRIDE_CHARACTERS).some((character) => character !== 0);
  const extents: Extent[] = [];
  for (let start = 0; start < memory.length; start += STRIDE_CHARACTERS) {
    let end = start;
    while (isUsed(end)) end += STRIDE_CHARACTERS;
    if (end > start) extents.push({ address: start / 4, characters: memory.slice(start, end) });
    start = end;
  }
  return extents;
}
