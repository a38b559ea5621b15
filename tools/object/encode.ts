// Lays out a module as the words of an object segment: see docs/object-segments.md.

import { DEFINITION_KIND, FAULT_TAG_2, LINK_KIND, MAP_IDENTIFIER, OBJECT_VERSION, ObjectError } from './layout.js';
import type { DebugInfo, Definition, LineEntry, Link, ObjectModule, Word } from './module.js';
import { charactersToWords, HALF_MODULUS, joinHalves, lowBits, SEGMENT_WORDS } from './words.js';

/** Throws an ObjectError if the module does not fit a segment even with no symbol table. */
export function encodeObject(module: ObjectModule): Word[] {
  const { debug } = module;
  const withoutText = { ...debug, sources: debug.sources.map(({ name }) => ({ name, text: '' })) };
  const withoutSymbols = { ...withoutText, lines: [], blocks: [], labels: [] };
  let words: Word[] = [];
  for (const symbols of [debug, withoutText, withoutSymbols]) {
    words = layOut(module, symbols);
    if (words.length <= SEGMENT_WORDS) return words;
  }
  throw new ObjectError(`${module.name} needs ${words.length} words, and a segment holds ${SEGMENT_WORDS}.`);
}

/** With an empty symbol table. The line table stays, for messages about faults. */
export function encodeStripped(module: ObjectModule): Word[] {
  return layOut(module, { language: module.debug.language, sources: [], blocks: [], lines: [] });
}

function layOut(module: ObjectModule, debug: DebugInfo): Word[] {
  const segment = new SegmentBuilder();
  segment.append(module.text);
  const name = segment.name(module.name);
  const definitions = segment.append(module.definitions.flatMap((item) => definitionWords(item, segment)));

  const records = module.links.map((link) => linkRecord(link, segment));
  const template = [...module.linkage];
  const links = segment.words.length;
  module.links.forEach(({ offset }, index) => {
    template[offset] = joinHalves(-offset, FAULT_TAG_2);
    template[offset + 1] = joinHalves(segment.append(records[index]), 0);
  });
  if (segment.words.length % 2 === 1) segment.append([0]);
  const linkage = segment.append(template);

  const lines = segment.append(module.debug.lines.map(lineWord));
  const json = new TextEncoder().encode(JSON.stringify(debug));
  const symbols = segment.append(charactersToWords(json));
  const map = segment.append([
    ...MAP_IDENTIFIER,
    OBJECT_VERSION,
    module.text.length,
    ...[definitions, module.definitions.length],
    ...[linkage, template.length],
    ...[links, records.length],
    ...[lines, module.debug.lines.length],
    ...[symbols, json.length],
    name,
  ]);
  segment.append([map]);
  return segment.words;
}

function definitionWords({ name, section, offset, isEntry }: Definition, segment: SegmentBuilder): Word[] {
  return [segment.name(name), DEFINITION_KIND[isEntry ? 'entry' : section], offset];
}

function linkRecord({ offset, target, addend = 0, tag = 0 }: Link, segment: SegmentBuilder): Word[] {
  const details =
    target.kind === 'variable'
      ? [segment.name(target.name), target.words, segment.append(target.initial), target.initial.length]
      : [segment.name(target.segment), segment.name(target.entry), lowBits(addend, 18), tag];
  return [offset, LINK_KIND[target.kind], ...details];
}

function lineWord({ offset, source, line }: LineEntry): Word {
  return joinHalves(offset, source === 0 && line < HALF_MODULUS ? line : 0);
}

class SegmentBuilder {
  readonly words: Word[] = [];
  private readonly names = new Map<string, number>();

  /** Answers the offset of the first word. */
  append(words: readonly Word[]): number {
    const offset = this.words.length;
    for (const word of words) this.words.push(word);
    return offset;
  }

  /** The offset of a name, which is stored at its first use. */
  name(text: string): number {
    const bytes = new TextEncoder().encode(text);
    const offset = this.names.get(text) ?? this.append([bytes.length, ...charactersToWords(bytes)]);
    this.names.set(text, offset);
    return offset;
  }
}
