// Translates os/ and programs/ into the system image and its symbols.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { imageToBytes } from '../../emulator/system-image.js';
import { formatDiagnostic } from '../object/diagnostic.js';
import { layOutSystem } from './cold-image.js';
import { IMAGE_FILE, INCLUDES_FILE, SYMBOLS_FILE } from './load.js';
import { GuestTree } from './sources.js';
import { symbolsToBytes } from './symbols.js';
import { TranslationCache } from './translation-cache.js';
import { warmUp } from './warm-image.js';

/** Answers whether the system translated and linked without even a warning. If not, nothing is written. */
export function buildImage(folder: string): boolean {
  const tree = new GuestTree();
  const cache = new TranslationCache(tree);
  const sources = tree.programs();
  const modules = sources.flatMap((source) => {
    const { module, diagnostics } = cache.translate(source);
    for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
    return module && diagnostics.length === 0 ? [{ module, domain: source.domain }] : [];
  });
  if (modules.length < sources.length) return false;

  const { image, symbols, problems } = layOutSystem({
    modules,
    texts: tree.texts(),
    libraryNames: tree.libraryNames(),
  });
  for (const problem of problems) console.error(`error: ${problem}`);
  if (problems.length > 0) return false;

  const includes = tree.texts().flatMap(({ name, text }) => (name.includes('.incl.') ? [[name, text]] : []));
  writeFileSync(join(folder, INCLUDES_FILE), JSON.stringify(Object.fromEntries(includes)));
  writeFileSync(join(folder, SYMBOLS_FILE), symbolsToBytes(symbols));
  writeFileSync(join(folder, IMAGE_FILE), imageToBytes(warmUp(image)));
  return true;
}
