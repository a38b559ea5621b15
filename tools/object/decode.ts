// Reads an object segment back into a module. The words may come from anywhere, so every offset is checked.

import {
  DEFINITION_KIND,
  DEFINITION_WORDS,
  LINK_KIND,
  LINK_RECORD_WORDS,
  MAP,
  MAP_IDENTIFIER,
  OBJECT_VERSION,
  ObjectError,
} from './layout.js';
import {
  type DebugInfo,
  type Definition,
  LINKAGE_HEADER_WORDS,
  type Link,
  type ObjectModule,
  type Word,
} from './module.js';
import type { Block, Shape } from './symbols.js';
import { wordsToCharacters } from './words.js';

/** Whether the last word points to an object map. It says nothing about the rest. */
export function isObjectSegment(words: readonly Word[]): boolean {
  const map = words[words.length - 1];
  return map + MAP.size < words.length && MAP_IDENTIFIER.every((word, index) => words[map + index] === word);
}

/** The inverse of `encodeObject`. Throws an ObjectError. */
export function decodeObject(words: readonly Word[]): ObjectModule {
  if (!isObjectSegment(words)) throw new ObjectError('Not an object segment.');
  const map = words.slice(words[words.length - 1]);
  if (map[MAP.version] !== OBJECT_VERSION) {
    throw new ObjectError(`The object segment has version ${map[MAP.version]}; this release reads ${OBJECT_VERSION}.`);
  }
  const table = (field: number, itemWords: number, what: string): Word[][] => {
    const items = span(words, map[field], map[field + 1] * itemWords, what);
    return Array.from({ length: map[field + 1] }, (_, index) =>
      items.slice(index * itemWords, (index + 1) * itemWords),
    );
  };

  const linkage = span(words, map[MAP.linkage], map[MAP.linkage + 1], 'linkage section');
  const links = table(MAP.links, LINK_RECORD_WORDS, 'link table').map((record) => readLink(words, record));
  for (const { offset } of links) {
    if (offset < LINKAGE_HEADER_WORDS || offset % 2 === 1 || offset + 2 > linkage.length) throw damaged('link table');
    linkage.fill(0, offset, offset + 2);
  }
  return {
    name: readName(words, map[MAP.name]),
    text: span(words, 0, map[MAP.textLength], 'text'),
    linkage,
    definitions: table(MAP.definitions, DEFINITION_WORDS, 'definition table').map((item) =>
      readDefinition(words, item),
    ),
    links,
    debug: parseDebugInfo(readText(words, map[MAP.symbols], map[MAP.symbols + 1], 'symbol table')),
  };
}

const damaged = (what: string): ObjectError => new ObjectError(`The object segment has a damaged ${what}.`);

function span(words: readonly Word[], offset: number, length: number, what: string): Word[] {
  if (offset + length > words.length) throw damaged(what);
  return words.slice(offset, offset + length);
}

function readText(words: readonly Word[], offset: number, length: number, what: string): string {
  const characters = wordsToCharacters(span(words, offset, Math.ceil(length / 4), what));
  return new TextDecoder().decode(new Uint8Array(characters.subarray(0, length)));
}

function readName(words: readonly Word[], offset: number): string {
  const [length] = span(words, offset, 1, 'name');
  return readText(words, offset + 1, length, 'name');
}

function readDefinition(words: readonly Word[], [name, kind, offset]: Word[]): Definition {
  if (kind < DEFINITION_KIND.entry || kind > DEFINITION_KIND.linkage) throw damaged('definition table');
  const section = kind === DEFINITION_KIND.linkage ? 'linkage' : 'text';
  return { name: readName(words, name), section, offset, isEntry: kind === DEFINITION_KIND.entry };
}

function readLink(words: readonly Word[], [offset, kind, name, ...details]: Word[]): Link {
  if (kind === LINK_KIND.variable) {
    const [size, initialOffset, initialLength] = details;
    const initial = span(words, initialOffset, initialLength, 'link table');
    return { offset, target: { kind: 'variable', name: readName(words, name), words: size, initial } };
  }
  if (kind !== LINK_KIND.search && kind !== LINK_KIND.system) throw damaged('link table');
  const [entry, addend, tag] = details;
  const names = { segment: readName(words, name), entry: readName(words, entry) };
  return {
    offset,
    target: { kind: kind === LINK_KIND.search ? 'search' : 'system', ...names },
    ...(addend !== 0 && { addend }),
    ...(tag !== 0 && { tag }),
  };
}

function parseDebugInfo(json: string): DebugInfo {
  try {
    const debug: DebugInfo = JSON.parse(json);
    const isWellFormed =
      debug.sources.every(({ name, text }) => typeof name === 'string' && typeof text === 'string') &&
      debug.lines.every(({ offset, source, line }) => offset >= 0 && line >= 0 && source in debug.sources) &&
      debug.blocks.every(isBlock) &&
      (debug.labels ?? []).every(({ name, offset }) => typeof name === 'string' && offset >= 0);
    if (isWellFormed) return debug;
  } catch {
    // Text that is not JSON and JSON of another shape are the same fault.
  }
  throw damaged('symbol table');
}

function isBlock({ name, start, end, entries, parent, variables }: Block, index: number): boolean {
  return (
    typeof name === 'string' &&
    start <= end &&
    parent !== index &&
    entries.every((entry) => typeof entry.name === 'string' && entry.offset >= 0) &&
    variables.every(isShape)
  );
}

function isShape({ name, type, dimensions = [], members = [] }: Shape): boolean {
  const hasBounds = dimensions.every(({ lower, upper, stride }) =>
    [lower, upper, stride].every((formula) => formula !== undefined),
  );
  return typeof name === 'string' && typeof type === 'string' && hasBounds && members.every(isShape);
}
