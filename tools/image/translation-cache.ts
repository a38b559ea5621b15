// Translates guest sources, keeping each module until its sources or its translator change.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assembleAlm } from '../alm/assemble.js';
import type { ObjectModule, SourceFile, Translation, Translator } from '../object/module.js';
import { compilePl1 } from '../pl1/compile.js';
import { type GuestSource, type GuestTree, readSource } from './sources.js';

const CACHE_FOLDER = '.cache/guest';
const TRANSLATORS: Record<GuestSource['language'], Translator> = { pl1: compilePl1, alm: assembleAlm };
const TRANSLATOR_FOLDERS = ['tools/pl1', 'tools/alm', 'tools/object'];

interface CacheEntry {
  key: string;
  includes: string[];
  module: ObjectModule;
}

export class TranslationCache {
  private readonly translators = digest(translatorFiles().map((path) => readFileSync(path, 'utf8')));

  constructor(private readonly tree: GuestTree) {
    mkdirSync(CACHE_FOLDER, { recursive: true });
  }

  translate({ path, name, language }: GuestSource): Translation {
    const source = readSource(path);
    const keyFor = (includes: string[]): string =>
      digest([this.translators, source.text, ...includes.map((file) => this.tree.include(file, path)?.text ?? '')]);

    const file = join(CACHE_FOLDER, `${name}.json`);
    const cached = readEntry(file);
    if (cached && cached.key === keyFor(cached.includes)) return { module: cached.module, diagnostics: [] };

    const includes: string[] = [];
    const readInclude = (included: string): SourceFile | undefined => {
      includes.push(included);
      return this.tree.include(included, path);
    };
    const translation = TRANSLATORS[language]({ source, readInclude });
    const { module, diagnostics } = translation;
    if (module && diagnostics.length === 0) {
      writeFileSync(file, JSON.stringify({ key: keyFor(includes), includes, module } satisfies CacheEntry));
    }
    return translation;
  }
}

function translatorFiles(): string[] {
  const inFolder = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path));
  return ['microcode/opcodes.ts', ...TRANSLATOR_FOLDERS.flatMap(inFolder)]
    .filter((path) => path.endsWith('.ts'))
    .sort();
}

function readEntry(file: string): CacheEntry | undefined {
  if (!existsSync(file)) return undefined;
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined; // An interrupted build can leave half a file.
  }
}

function digest(texts: string[]): string {
  return texts.reduce((hash, text) => hash.update(`${text.length}:${text}`), createHash('sha1')).digest('hex');
}
