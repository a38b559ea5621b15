// Finds the guest sources under os/ and programs/, and what each folder puts in >system_library.

import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { SourceFile } from '../object/module.js';

const ROOTS = ['os', 'programs'];

/** The rings in which a program runs. */
export type Domain = 'supervisor' | 'common' | 'user';

export interface GuestSource {
  path: string;
  /** Of the module. */
  name: string;
  language: 'pl1' | 'alm';
  domain: Domain;
}

export class GuestTree {
  private readonly paths = ROOTS.flatMap((root) =>
    readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => join(root, path).replaceAll('\\', '/')),
  ).sort();

  programs(): GuestSource[] {
    return this.paths.flatMap((path) => {
      const [, name, language] = /^([^.]+)\.(pl1|alm)$/.exec(basename(path)) ?? [];
      return name ? [{ path, name, language: language as GuestSource['language'], domain: domainOf(path) }] : [];
    });
  }

  /** The text segments of the library. */
  texts(): SourceFile[] {
    const isText = (path: string): boolean => path.startsWith('os/include/') || /\.(info|pattern)$/.test(path);
    return this.paths.filter(isText).map(readSource);
  }

  /** For each module that the library shows, its names. */
  libraryNames(): Map<string, string[]> {
    const lists = this.paths.filter((path) => basename(path) === 'library.names');
    const lines = lists.flatMap((path) => readFileSync(path, 'utf8').split('\n'));
    const rows = lines.map((line) => line.replace(/#.*/, '').trim()).filter(Boolean);
    return new Map(rows.map((row) => row.split(/\s+/)).map((names) => [names[0], names]));
  }

  /** Beside the source that asks, else in any folder. */
  include(name: string, from: string): SourceFile | undefined {
    const candidates = this.paths.filter((path) => path.endsWith(`/${name}`));
    const path = candidates.find((candidate) => dirname(candidate) === dirname(from)) ?? candidates[0];
    return path === undefined ? undefined : readSource(path);
  }
}

export function readSource(path: string): SourceFile {
  return { name: basename(path), text: readFileSync(path, 'utf8').replaceAll('\r\n', '\n') };
}

function domainOf(path: string): Domain {
  if (path.startsWith('os/supervisor/')) return 'supervisor';
  return path.startsWith('os/common/') ? 'common' : 'user';
}
