// The ALM assembler: repeats passes until every symbol has settled, then makes the module. docs/alm.md is its manual.

import type {
  Definition,
  Diagnostic,
  Label,
  LineEntry,
  ObjectModule,
  SourceFile,
  Translator,
  Word,
} from '../object/module.js';
import { SEGMENT_WORDS } from '../object/words.js';
import { Assembly, type Section } from './assembly.js';
import { formatListing } from './listing.js';
import { Pass } from './pass.js';

const MAX_PASSES = 20;
const MAX_ERRORS = 50;

export const assembleAlm: Translator = ({ source, readInclude, list }) => {
  const includes = new Map<string, SourceFile | undefined>();
  const readOnce = (name: string): SourceFile | undefined => {
    if (!includes.has(name)) includes.set(name, readInclude(name));
    return includes.get(name);
  };
  const failure = (message: string): Diagnostic[] => [{ severity: 'error', message, source, line: 1, column: 1 }];

  let previous: Assembly | undefined;
  for (let count = 0; count < MAX_PASSES; count++) {
    const assembly = new Assembly(previous);
    const pass = new Pass(assembly, readOnce);
    pass.run(source);
    const sizes = assembly.placeCounters();
    if (assembly.fingerprint() !== previous?.fingerprint()) {
      previous = assembly;
      continue;
    }
    if (assembly.diagnostics.length > 0) return { diagnostics: firstErrors(assembly.diagnostics) };
    if (sizes.text + sizes.linkage > SEGMENT_WORDS)
      return { diagnostics: failure(`A segment holds ${SEGMENT_WORDS} words.`) };
    const listing = list ? formatListing(assembly, pass.listed) : undefined;
    return { module: makeModule(assembly, source, sizes), diagnostics: [], listing };
  }
  return { diagnostics: failure('The symbols do not settle: a size or a location depends on itself.') };
};

/** A line that `dup` repeats is reported once. */
function firstErrors(diagnostics: Diagnostic[]): Diagnostic[] {
  const byPlace = new Map(diagnostics.map((item) => [`${item.source.name}:${item.line}:${item.message}`, item]));
  return [...byPlace.values()].slice(0, MAX_ERRORS);
}

function makeModule(assembly: Assembly, source: SourceFile, sizes: Record<Section, number>): ObjectModule {
  const sections: Record<Section, Word[]> = { text: Array(sizes.text).fill(0), linkage: Array(sizes.linkage).fill(0) };
  for (const [name, { words, origin }] of assembly.counters) {
    const section = sections[assembly.sectionOf(name)];
    for (const [index, word] of words.entries()) section[origin + index] = word ?? 0;
  }
  const definitions = [...assembly.exported].map(([name, { value, isEntry }]): Definition => {
    return { name, section: value.base === 'linkage' ? 'linkage' : 'text', offset: value.number, isEntry };
  });
  const labels = [...assembly.symbols].flatMap(([name, { kind, base, number }]): Label[] =>
    kind === 'label' && base ? [{ name, section: base, offset: number }] : [],
  );
  const sources = [...new Set([source, ...assembly.emissions.map(({ line }) => line.source)])];
  return {
    name: source.name.replace(/^.*[/\\]|\.alm$/g, ''),
    ...sections,
    definitions,
    links: [...assembly.links.values()],
    debug: { language: 'alm', sources, lines: lineTable(assembly, sources), blocks: [], labels },
  };
}

function lineTable(assembly: Assembly, sources: SourceFile[]): LineEntry[] {
  return assembly.emissions
    .filter(({ counter, words }) => assembly.sectionOf(counter) === 'text' && words.length > 0)
    .map(({ offset, line }) => ({ offset, source: sources.indexOf(line.source), line: line.number }))
    .sort((a, b) => a.offset - b.offset)
    .filter((entry, index, all) => entry.line !== all[index - 1]?.line || entry.source !== all[index - 1].source);
}
