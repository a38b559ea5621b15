// Lays the system's programs, texts and tables out in memory, as a bootload tape would.

import type { SystemImage } from '../../emulator/system-image.js';
import { encodeStripped } from '../object/encode.js';
import type { ObjectModule, SourceFile, Word } from '../object/module.js';
import { charactersToWords, SEGMENT_WORDS, textToWords, wordsToCharacters } from '../object/words.js';
import {
  type Access,
  descriptorBase,
  MEMORY_WORDS,
  MemoryPlan,
  pointer,
  SEGMENT_NUMBERS,
  SEGNO,
  USER_RING,
} from './layout.js';
import { type Program, prelink } from './prelink.js';
import type { Domain } from './sources.js';
import type { SystemSymbols } from './symbols.js';

const FIXED_PROGRAMS: Record<string, number> = { fault_interceptor: SEGNO.lowMemory, gates: SEGNO.gates };
const RING_0_DATA: Access = { brackets: [0, 0, 0], mode: 'rw' };
const USER_BRACKETS: Access['brackets'] = [USER_RING, USER_RING, USER_RING];
const KNOWN_SEGMENT_WORDS = 16;
const STACK_0_WORDS = 32 * 1024;
const STACK_LOT_POINTER = 22;
const NAME_CHARACTERS = 32;
const READ_MODE = 8;
const READ_EXECUTE_MODE = 12;

export interface SystemParts {
  modules: { module: ObjectModule; domain: Domain }[];
  texts: SourceFile[];
  libraryNames: Map<string, string[]>;
}

export interface ColdImage {
  image: SystemImage;
  symbols: SystemSymbols;
  problems: string[];
}

interface LibraryEntry {
  names: string[];
  segno: number;
  bitCount: number;
  mode: number;
}

export function layOutSystem({ modules, texts, libraryNames }: SystemParts): ColdImage {
  const plan = new MemoryPlan();
  let nextSegno: number = SEGNO.firstProgram;
  const programs = modules
    .map(({ module, domain }): Program => {
      const segno = FIXED_PROGRAMS[module.name] ?? nextSegno++;
      const names = libraryNames.get(module.name) ?? [module.name];
      return { module, names, domain, segno, object: encodeStripped(module) };
    })
    .sort((one, other) => one.segno - other.segno);
  for (const program of programs) plan.place(program.segno, accessOf(program), program.object);

  const library = programs.flatMap(({ module, segno, object }): LibraryEntry[] => {
    const names = libraryNames.get(module.name);
    return names ? [{ names, segno, bitCount: 36 * object.length, mode: READ_EXECUTE_MODE }] : [];
  });
  for (const { name, text } of texts) {
    const bytes = new TextEncoder().encode(text);
    plan.place(nextSegno, { brackets: USER_BRACKETS, mode: 'r' }, charactersToWords(bytes));
    library.push({ names: [name], segno: nextSegno++, bitCount: 9 * bytes.length, mode: READ_MODE });
  }

  const except = (domain: Domain): Program[] => programs.filter((program) => program.domain !== domain);
  const supervisorLinkage = prelink(programs, except('user'), SEGNO.supervisorLinkage, 0);
  const userLinkage = prelink(programs, except('supervisor'), SEGNO.userLinkage, USER_RING);
  plan.place(SEGNO.supervisorLinkage, RING_0_DATA, supervisorLinkage.words);
  plan.place(SEGNO.linkageTemplate, { ...RING_0_DATA, mode: 'r' }, userLinkage.words);
  placeSupervisorData(plan, programs[0]);

  const rows = library.flatMap(libraryRows);
  const bootTable = [0, MEMORY_WORDS, nextSegno, userLinkage.words.length, rows.length, ...rows.flat()];
  plan.place(SEGNO.bootTable, { ...RING_0_DATA, mode: 'r' }, bootTable);
  bootTable[0] = plan.firstFreeAddress;

  const problems = [...supervisorLinkage.unresolved, ...userLinkage.unresolved, ...nameProblems(programs, library)];
  for (const name of libraryNames.keys()) {
    if (!programs.some(({ module }) => module.name === name))
      problems.push(`library.names has ${name}, which is no module`);
  }
  if (userLinkage.words.length > SEGMENT_WORDS) problems.push('the static storage of ring 4 does not fit a segment');

  const extents = plan.contents.map(({ address, words }) => ({ address, characters: wordsToCharacters(words) }));
  const symbols: SystemSymbols = new Map(
    programs.map(({ segno, module: { name, definitions, debug } }) => [segno, { name, definitions, debug }]),
  );
  return { image: { memoryWords: MEMORY_WORDS, extents }, symbols, problems: [...new Set(problems)] };
}

function accessOf({ module, domain }: Program): Access {
  if (module.name === 'fault_interceptor') return { brackets: [0, 0, 0], mode: 'rewp' };
  if (module.name === 'privileged') return { brackets: [0, 0, 0], mode: 'rep' };
  if (module.name === 'gates') {
    return { brackets: [0, 0, USER_RING], mode: 're', callLimiter: offsetOf(module, 'call_limiter') };
  }
  if (domain === 'supervisor') return { brackets: [0, 0, 0], mode: 're' };
  return { brackets: domain === 'common' ? [0, USER_RING, USER_RING] : USER_BRACKETS, mode: 're' };
}

function placeSupervisorData(plan: MemoryPlan, lowMemory: Program): void {
  plan.place(SEGNO.knownSegments, RING_0_DATA, [], SEGMENT_NUMBERS * KNOWN_SEGMENT_WORDS);
  plan.place(SEGNO.processData, RING_0_DATA, [], 1024);
  const stackHeader = [...new Array(STACK_LOT_POINTER).fill(0), ...pointer(SEGNO.supervisorLinkage, 0, 0)];
  plan.place(SEGNO.stack0, RING_0_DATA, stackHeader, STACK_0_WORDS);
  const descriptors = plan.place(SEGNO.descriptors, RING_0_DATA, plan.descriptors);
  lowMemory.object.splice(offsetOf(lowMemory.module, 'descriptor_base'), 2, ...descriptorBase(descriptors));
}

function offsetOf(module: ObjectModule, name: string): number {
  const definition = module.definitions.find((candidate) => candidate.name === name);
  if (!definition) throw new Error(`${module.name} must define ${name}`);
  return definition.offset;
}

function libraryRows({ names, segno, bitCount, mode }: LibraryEntry): Word[][] {
  return names.map((name) => [
    ...textToWords(name.padEnd(NAME_CHARACTERS).slice(0, NAME_CHARACTERS)),
    segno,
    bitCount,
    mode,
  ]);
}

function nameProblems(programs: Program[], library: LibraryEntry[]): string[] {
  const check = (names: string[]): string[] =>
    names.flatMap((name, index) => {
      if (name.length > NAME_CHARACTERS) return [`the name ${name} is longer than ${NAME_CHARACTERS} characters`];
      return names.indexOf(name) < index ? [`the name ${name} is used twice`] : [];
    });
  return [...check(programs.flatMap(({ names }) => names)), ...check(library.flatMap(({ names }) => names))];
}
