// What the symbol table of one program says about its code: lines, procedures and entries.

import type { DebugInfo, Definition, LineEntry, Link } from '../object/module.js';
import type { Block, Result } from '../object/symbols.js';
import type { SourceLine } from './api.js';

export interface ProgramSymbols {
  name: string;
  definitions: Definition[];
  debug: DebugInfo;
  /** A system program has none, since its links are snapped when the image is built. */
  links?: Link[];
}

/** A named word of the code: an entry point, or a label of ALM. */
export interface Entry {
  name: string;
  /** `segment$entry` if other programs can call it, and otherwise `segment.name`. */
  fullName: string;
  offset: number;
  block?: Block;
  parameters?: string[];
  result?: Result;
}

/** Its signature word, then `getlp` and a transfer. */
const ALM_ENTRY = { before: 1, after: 3 };

export class Program {
  readonly name: string;
  readonly debug: DebugInfo;
  /** In order of offset. */
  readonly entries: Entry[];
  private readonly blocksByOffset = new Map<number, Block | undefined>();
  private readonly texts: string[][] = [];
  private knownStatements: number[] | undefined;

  constructor(readonly symbols: ProgramSymbols) {
    const { name, debug, definitions } = symbols;
    this.name = name;
    this.debug = debug;
    const exported = new Set(definitions.map((definition) => definition.name));
    const labels = (debug.labels ?? []).filter(({ section }) => section === 'text');
    const entries: Omit<Entry, 'fullName'>[] = [
      ...debug.blocks.flatMap((block) => block.entries.map((entry) => ({ ...entry, block }))),
      ...(debug.blocks.length + labels.length > 0 ? labels : definitions.filter(({ section }) => section === 'text')),
    ];
    this.entries = entries
      .map((entry) => {
        const isExternal = entry.block ? entry.block.parent === undefined : exported.has(entry.name);
        return { ...entry, fullName: `${name}${isExternal ? '$' : '.'}${entry.name}` };
      })
      .sort((one, other) => one.offset - other.offset);
  }

  /** Where the code of each line starts, but for the entry sequences of procedures. */
  get statements(): number[] {
    if (this.knownStatements) return this.knownStatements;
    const routines = this.debug.blocks.filter((block) => block.kind !== 'begin' && hasEntrySequence(block));
    const headers = routines.flatMap(({ start, entries }) => [start, ...entries.map(({ offset }) => offset)]);
    const keyOf = (offset: number): string => {
      const { source, line } = this.lineAt(offset) ?? {};
      return `${this.routineAt(offset)?.start} ${source} ${line}`;
    };
    const headerLines = new Set(headers.map(keyOf));
    const isStatement = (offset: number): boolean => !headerLines.has(keyOf(offset)) && !this.almEntryAt(offset);
    this.knownStatements = this.debug.lines.map(({ offset }) => offset).filter(isStatement);
    return this.knownStatements;
  }

  /** Where the first statement after an entry's own is written, which is where a stop at that entry is shown. */
  firstStatement(entry: number): number {
    const [header, routine] = [this.lineAt(entry), this.routineAt(entry)];
    const follows = (offset: number): boolean => {
      const { source, line = 0 } = this.lineAt(offset) ?? {};
      return this.routineAt(offset) === routine && source === header?.source && line > (header?.line ?? 0);
    };
    return this.statements.find(follows) ?? entry;
  }

  lineAt(offset: number): LineEntry | undefined {
    const { lines } = this.debug;
    let [low, high] = [0, lines.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (lines[middle].offset <= offset) low = middle + 1;
      else high = middle;
    }
    return lines[low - 1];
  }

  sourceAt(offset: number): SourceLine | undefined {
    const entry = this.lineAt(offset);
    if (!entry) return undefined;
    const { source, line } = entry;
    return { file: this.debug.sources[source].name, line, text: this.textOf(source)[line - 1] ?? '' };
  }

  /** The lines of one of its source files. */
  textOf(source: number): string[] {
    this.texts[source] ??= this.debug.sources[source].text.replace(/\n$/, '').split('\n');
    return this.texts[source];
  }

  /** The innermost block whose code holds an offset. */
  blockAt(offset: number): Block | undefined {
    if (!this.blocksByOffset.has(offset)) {
      const around = this.debug.blocks.filter(({ start, end }) => start <= offset && offset < end);
      this.blocksByOffset.set(offset, around.sort((one, other) => one.end - one.start - (other.end - other.start))[0]);
    }
    return this.blocksByOffset.get(offset);
  }

  parentOf({ parent }: Block): Block | undefined {
    return parent === undefined ? undefined : this.debug.blocks[parent];
  }

  /** The procedure or on unit whose code holds an offset. */
  routineAt(offset: number): Block | undefined {
    let block = this.blockAt(offset);
    while (block?.kind === 'begin') block = this.parentOf(block);
    return block;
  }

  /** The entry under which an offset's code is written. */
  entryAt(offset: number): Entry | undefined {
    const block = this.routineAt(offset);
    if (!block) {
      const definition = this.almEntryAt(offset);
      return this.entries.findLast((entry) => (definition ? entry.name === definition.name : entry.offset <= offset));
    }
    const own = this.entries.filter((entry) => entry.block === block);
    if (own.length <= 1) return own[0];
    const here = this.lineAt(offset);
    const lines = own.map((entry) => this.lineAt(entry.offset));
    const latest = lines.findLast((line) => line && here && line.source === here.source && line.line <= here.line);
    return own[Math.max(0, lines.indexOf(latest))];
  }

  /** The entry sequences of ALM lie after the program, and have definitions but no labels. */
  private almEntryAt(offset: number): Definition | undefined {
    if (this.debug.language !== 'alm') return undefined;
    return this.symbols.definitions.find(
      (each) => each.isEntry && offset >= each.offset - ALM_ENTRY.before && offset < each.offset + ALM_ENTRY.after,
    );
  }
}

/** A quick procedure that need not save its return address starts with its first statement. */
export function hasEntrySequence({ isQuick, returnOffset }: Block): boolean {
  return !isQuick || returnOffset !== undefined;
}
