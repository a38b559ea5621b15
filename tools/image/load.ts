// Reads what the build left in dist/: the system image, and the symbols of its programs.

import { existsSync, readFileSync } from 'node:fs';
import { parseImage, type SystemImage } from '../../emulator/system-image.js';
import { UserError } from '../host/errors.js';

export const IMAGE_FILE = 'system.image';
export const SYMBOLS_FILE = 'system.symbols';
/** The include files of the system library, for the translators on the host: JSON, each text under its name. */
export const INCLUDES_FILE = 'system.includes';

/** The bundled code lies beside the file; the sources, as the tests run them, two folders from the top. */
export function readBuiltFile(name: string): Uint8Array {
  const places = [new URL(name, import.meta.url), new URL(`../../dist/${name}`, import.meta.url)];
  const found = places.find((place) => existsSync(place));
  if (!found) throw new UserError(`${name} has not been built. Run "npm run build".`);
  return readFileSync(found);
}

let imageBytes: Uint8Array | undefined;
let loaded: SystemImage | undefined;

export function readImageBytes(): Uint8Array {
  imageBytes ??= readBuiltFile(IMAGE_FILE);
  return imageBytes;
}

export function loadSystemImage(): SystemImage {
  loaded ??= parseImage(readImageBytes());
  return loaded;
}
