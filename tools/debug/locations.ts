// What `break`, `list` and their kind take: LINE, FILE:LINE, FILE:NAME, SEGMENT$ENTRY, SEGMENT.NAME, NAME,
// SEGNO|OFFSET and SEGMENT|OFFSET.

import { UserError } from '../host/errors.js';
import type { Place } from './api.js';
import { formatPlace } from './guest-memory.js';
import type { Program } from './program.js';
import { hasEntrySequence } from './program.js';
import type { LoadedPrograms, Programs } from './programs.js';
import type { Activation } from './stack.js';
import type { Target } from './traps.js';

type Spot = Omit<Target, 'segment'>;

export interface Location {
  places(programs: LoadedPrograms): Target[];
  /** The first that is known, perhaps in a program that is not linked at present. */
  example?: { program?: Program; segment?: number } & Spot;
  /** Why there is no example. */
  lack: string;
  /** A program that the machine has not met yet could have it. */
  mayAppear: boolean;
}

/** The spots of a location in one program. */
type Finder = (program: Program) => Spot[];

function parseOctalPlace(text: string): Place | undefined {
  const [, segment, offset] = /^(\d+)\|(\d+)$/.exec(text) ?? [];
  return segment === undefined ? undefined : { segment: parseOctal(segment, 15), offset: parseOctal(offset, 18) };
}

export function parseOctal(digits: string, bits: number): number {
  if (!/^[0-7]+$/.test(digits)) throw new UserError(`${digits} is not octal, as segment numbers and offsets are.`);
  const value = Number.parseInt(digits, 8);
  if (value >= 2 ** bits) throw new UserError(`${digits} does not fit in ${bits} bits.`);
  return value;
}

export function parseLocation(given: string, here: Activation, programs: Programs): Location {
  const text = given.replace(/^\*\s*/, '');
  const place = text === '' ? here.place : parseOctalPlace(text);
  if (place) {
    const example = { ...place, program: programs.at(place.segment) };
    return { places: () => [place], example, lack: formatPlace(place), mayAppear: false };
  }

  const { find, isSubject, lack } = parseFinder(text, here);
  const loaded = programs.loaded();
  const system = new Set(programs.system.values());
  const firstOf = (candidates: Program[]): Program | undefined => candidates.find((each) => find(each).length > 0);
  const own = [...[...loaded.values()].filter((each) => !system.has(each)), ...programs.inRecord()];
  // A name means the user's own if there is one, then the present program's, then a command or subroutine.
  const namesakes = [...system].filter(({ name }) => name === text);
  const nearest =
    firstOf(own) ?? (/^\w+$/.test(text) ? firstOf([...(here.program ? [here.program] : []), ...namesakes]) : undefined);
  const counts = (program: Program): boolean => !system.has(program) || !nearest || program === nearest;

  const program = nearest ?? firstOf([...system]);
  const segment = [...loaded].find(([, each]) => each === program)?.[0];
  const subject = [...own, ...system].find(isSubject);
  return {
    places: (present) =>
      [...present].flatMap(([segment, each]) => (counts(each) ? find(each).map((spot) => ({ ...spot, segment })) : [])),
    example: program && { program, segment, ...find(program)[0] },
    lack: lack(subject !== undefined),
    mayAppear: !(subject && system.has(subject)),
  };
}

interface Search {
  find: Finder;
  /** Whether a program is the one that the location names, whether or not it has the rest. */
  isSubject(program: Program): boolean;
  lack(hasSubject: boolean): string;
}

function parseFinder(text: string, { program: current, offset }: Activation): Search {
  const [, file, inFile] = /^(?:([^\s:]+):(?=\w))?([\w$]+)$/.exec(text) ?? [];
  if (file !== undefined || /^\d+$/.test(text)) {
    const name = file?.replace(/^.*[/>]/, '') ?? current?.sourceAt(offset)?.file;
    if (name === undefined) throw new UserError('This code has no source, so a line needs its file: FILE:LINE.');
    const isLine = /^\d+$/.test(inFile);
    const isSubject = (program: Program): boolean => sourceIndex(program, name) >= 0;
    return {
      find: (program) =>
        !isSubject(program) ? [] : isLine ? lineSpots(program, name, +inFile) : entrySpots(program, inFile),
      isSubject,
      lack: (hasFile) =>
        !hasFile
          ? `No source file named ${name}.`
          : isLine
            ? `No code at or after line ${inFile} of ${name}.`
            : `No procedure "${inFile}" in ${name}.`,
    };
  }

  const [, segment, separator, rest] = /^([\w.-]+?)([$.|])([\w.]+)$/.exec(text) ?? [];
  if (segment === undefined) {
    if (!/^\w+$/.test(text))
      throw new UserError(`"${text}" is not a location: try SEGMENT$ENTRY, FILE:LINE or SEGNO|OFFSET.`);
    return {
      find: (program) => entrySpots(program, text),
      isSubject: () => false,
      lack: () => `No procedure "${text}".`,
    };
  }
  const isSubject = ({ name }: Program): boolean => name === segment;
  const spots: Finder =
    separator === '|' ? () => [{ offset: parseOctal(rest, 18) }] : (program) => entrySpots(program, rest);
  return {
    find: (program) => (isSubject(program) ? spots(program) : []),
    isSubject,
    lack: (hasSegment) => (hasSegment ? `No entry "${rest}" in ${segment}.` : `No program named ${segment}.`),
  };
}

/** A file may be named without its suffix. */
export function sourceIndex({ debug }: Program, file: string): number {
  return debug.sources.findIndex(({ name }) => name === file || name === `${file}.${debug.language}`);
}

/** A program's own name means its first entry, whatever that is called. */
function entrySpots(program: Program, name: string): Spot[] {
  const named = program.entries.filter((entry) => entry.name === name);
  const first = program.entries.filter(({ fullName }) => name === program.name && fullName.includes('$')).slice(0, 1);
  return (named.length > 0 ? named : first).map(({ offset, block }) => ({
    offset,
    isEntry: !!block && hasEntrySequence(block),
  }));
}

/** The first line with code from this one on. Where its code lies in pieces, as a loop's does, the first in each block. */
function lineSpots(program: Program, file: string, wanted: number): Spot[] {
  const source = sourceIndex(program, file);
  const starts = [...program.statements, ...program.entries.filter(({ block }) => block).map(({ offset }) => offset)];
  const lines = starts.flatMap((offset) => {
    const entry = program.lineAt(offset);
    return entry?.source === source && entry.line >= wanted ? [{ offset, line: entry.line }] : [];
  });
  const line = lines.reduce((least, each) => Math.min(least, each.line), Number.POSITIVE_INFINITY);
  const offsets = lines.filter((each) => each.line === line).map(({ offset }) => offset);
  const isFirst = (offset: number, index: number): boolean => {
    const routine = program.routineAt(offset);
    return !routine || offsets.findIndex((other) => program.routineAt(other) === routine) === index;
  };
  return offsets.filter(isFirst).map((offset) => ({ offset, isEntry: !program.statements.includes(offset) }));
}
