// Which tapes a call means.

import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onFile, UserError } from '../host/errors.js';

/**
 * The paths in the order given, each once, with a folder replaced by the tapes under it in the order of their
 * names. A path that cannot be examined stays, to be reported when it is read.
 */
export function findTapes(paths: string[]): string[] {
  const tapes = paths.flatMap((path) => (isFolder(path) ? tapesUnder(path) : [path]));
  if (tapes.length === 0) throw new UserError(`no tapes (*.tape) found in ${paths.join(', ')}`);
  return [...new Map(tapes.map((path) => [resolve(path), path])).values()];
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** A symbolic link to a folder is not followed, since it could lead in a circle. */
function tapesUnder(folder: string): string[] {
  return onFile(folder, () => readdirSync(folder, { withFileTypes: true }))
    .sort((one, other) => (one.name < other.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return tapesUnder(path);
      return entry.name.endsWith('.tape') ? [path] : [];
    });
}

/** `shard` is "I/N". Tapes are dealt in turn, which spreads the slow subjects. */
export function takeShard(tapes: string[], shard: string): string[] {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(shard) ?? []).map(Number);
  if (!(index >= 1 && index <= count)) throw new UserError(`--shard ${shard} is not I/N with I from 1 to N`);
  return tapes.filter((_, position) => position % count === index - 1);
}
