// Builds the linkage segment of a ring: the linkage offset table, then each program's section with its links snapped.

import { MAP } from '../object/layout.js';
import type { Link, ObjectModule, Word } from '../object/module.js';
import { joinHalves } from '../object/words.js';
import { pointer, roundUp, SEGMENT_NUMBERS } from './layout.js';
import type { Domain } from './sources.js';

const PACKED_NULL = joinHalves(0o7777, 1);

export interface Program {
  module: ObjectModule;
  /** The module's, and those that the library adds. */
  names: string[];
  domain: Domain;
  segno: number;
  /** The object segment as it lies in memory. */
  object: Word[];
}

export interface LinkageSegment {
  words: Word[];
  /** One line for each link that leads nowhere. */
  unresolved: string[];
}

/** `members` get a section; their links may lead to the text of any program. */
export function prelink(all: Program[], members: Program[], segno: number, ring: number): LinkageSegment {
  const byName = new Map(all.flatMap((program) => program.names.map((name) => [name, program])));
  const words: Word[] = new Array(SEGMENT_NUMBERS).fill(PACKED_NULL);
  const sections = new Map<Program, number>();

  for (const program of members) {
    const start = roundUp(words.length, 8);
    while (words.length < start) words.push(0);
    const { object } = program;
    const map = object[object.length - 1];
    const [template, length] = object.slice(map + MAP.linkage);
    for (const word of object.slice(template, template + length)) words.push(word);
    words.splice(start, 4, ...pointer(program.segno, 0, ring), ...pointer(program.segno, map, ring));
    words[program.segno] = joinHalves(segno, start);
    sections.set(program, start);
  }

  const resolve = ({ target, addend = 0, tag }: Link): Word[] | undefined => {
    const program = target.kind === 'variable' ? undefined : byName.get(target.segment);
    if (!program || target.kind === 'variable') return undefined;
    if (target.entry === '') return pointer(program.segno, addend, ring, tag);
    const definition = program.module.definitions.find(({ name }) => name === target.entry);
    if (definition?.section === 'text') return pointer(program.segno, definition.offset + addend, ring, tag);
    const section = sections.get(program);
    return definition && section ? pointer(segno, section + definition.offset + addend, ring, tag) : undefined;
  };

  const unresolved: string[] = [];
  for (const [{ module }, start] of sections) {
    for (const link of module.links) {
      const snapped = resolve(link);
      if (snapped) words.splice(start + link.offset, 2, ...snapped);
      else unresolved.push(`${module.name} links to ${nameOf(link)}, which no system program defines`);
    }
  }
  return { words, unresolved };
}

function nameOf({ target }: Link): string {
  return target.kind === 'variable' ? target.name : `${target.segment}$${target.entry}`;
}
