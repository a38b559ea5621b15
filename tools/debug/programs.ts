// Which program is in which segment. The system's never move. The user's are those that the linker has entered in
// the linkage offset table, and their symbols are read from their own object segments.

import { crc32 } from 'node:zlib';
import { BLOCK_CHARACTERS } from '../../emulator/devices/host.js';
import type { WordRange } from '../../emulator/machine.js';
import type { TraceEvent } from '../../emulator/trace/events.js';
import { SEGMENT_NUMBERS, SEGNO } from '../image/layout.js';
import type { SystemSymbols } from '../image/symbols.js';
import { decodeObject, isObjectSegment } from '../object/decode.js';
import { MAP } from '../object/layout.js';
import { charactersToWords } from '../object/words.js';
import type { Place } from './api.js';
import { addWords, type GuestMemory } from './guest-memory.js';
import { Program } from './program.js';

/** By segment number. */
export type LoadedPrograms = ReadonlyMap<number, Program>;

const LINKAGE_MAP_POINTER = 2;
const LOT: Place = { segment: SEGNO.userLinkage, offset: 0 };

export class Programs {
  readonly system: LoadedPrograms;
  private readonly supervisor: Set<number>;
  private readonly lastSystemSegment: number;
  private readonly byChecksum = new Map<number, Program | undefined>();
  /** What each segment held when it was last seen in memory. */
  private readonly lastSeen = new Map<number, Program | undefined>();
  private present: LoadedPrograms;
  private presentKey = '';
  private premisesAsRead: Buffer | undefined;
  private readonly recorded: Program[] = [];
  private eventsSearched = 0;

  constructor(
    private readonly memory: GuestMemory,
    symbols: SystemSymbols,
    private readonly events: readonly TraceEvent[],
  ) {
    this.system = new Map([...symbols].map(([segment, program]) => [segment, new Program(program)]));
    this.present = this.system;
    this.supervisor = new Set([...symbols.keys()].filter((segment) => memory.descriptor(segment)?.brackets[1] === 0));
    this.lastSystemSegment = Math.max(...symbols.keys());
  }

  at(segment: number): Program | undefined {
    return this.system.get(segment) ?? this.loaded().get(segment);
  }

  /** The same object for as long as the answer is the same. */
  loaded(): LoadedPrograms {
    const premises = this.premises().map((range) => this.memory.bytes(range));
    if (this.premisesAsRead && this.isAsRead(premises)) return this.present;
    this.premisesAsRead = Buffer.concat(premises);
    const own: [number, Program][] = [];
    for (let segment = this.lastSystemSegment + 1; segment < SEGMENT_NUMBERS; segment++) {
      const program = this.readProgram(segment);
      if (program) own.push([segment, program]);
    }
    const known = [...this.byChecksum.values()];
    const key = own.map(([segment, program]) => `${segment}:${known.indexOf(program)}`).join();
    if (key !== this.presentKey) this.present = new Map([...own, ...this.system]);
    this.presentKey = key;
    return this.present;
  }

  /** After a jump in time, a segment may hold another program though the tables are the same. */
  forget(): void {
    this.premisesAsRead = undefined;
  }

  /** The words that change when a program is linked, dropped or moved. */
  premises(): WordRange[] {
    const lot = this.memory.range(LOT, SEGMENT_NUMBERS);
    return lot ? [this.memory.descriptors, lot] : [this.memory.descriptors];
  }

  /** The linkage section of a segment's program. */
  linkageOf(segment: number): Place | undefined {
    const table = this.supervisor.has(segment) ? SEGNO.supervisorLinkage : LOT.segment;
    return this.memory.packedPointer({ segment: table, offset: segment });
  }

  /** The object segments that the host hands to the machine at any time in the run, the latest first. */
  inRecord(): Program[] {
    for (; this.eventsSearched < this.events.length; this.eventsSearched++) {
      const characters = segmentIn(this.events[this.eventsSearched]);
      const program = characters && this.decode(characters);
      if (program) this.recorded.unshift(program);
    }
    return this.recorded;
  }

  private isAsRead(premises: Buffer[]): boolean {
    let start = 0;
    const read = this.premisesAsRead as Buffer;
    const isSame = (bytes: Buffer): boolean => {
      start += bytes.length;
      return bytes.equals(read.subarray(start - bytes.length, start));
    };
    return premises.every(isSame) && start === read.length;
  }

  private readProgram(segment: number): Program | undefined {
    const linkage = this.memory.packedPointer(addWords(LOT, segment));
    if (!linkage) return undefined;
    const map = this.memory.pointer(addWords(linkage, LINKAGE_MAP_POINTER));
    const range = map && this.memory.range({ segment, offset: 0 }, map.offset + MAP.size + 1);
    if (range) this.lastSeen.set(segment, this.decode(this.memory.characters(range)));
    return this.lastSeen.get(segment);
  }

  private decode(characters: Uint16Array): Program | undefined {
    const checksum = crc32(characters);
    if (!this.byChecksum.has(checksum)) this.byChecksum.set(checksum, programOf(characters));
    return this.byChecksum.get(checksum);
  }
}

function programOf(characters: Uint16Array): Program | undefined {
  const words = charactersToWords(characters);
  while (words.at(-1) === 0) words.pop();
  try {
    return isObjectSegment(words) ? new Program(decodeObject(words)) : undefined;
  } catch {
    // A program with a damaged symbol table is debugged as bare code.
    return undefined;
  }
}

function segmentIn(event: TraceEvent): Uint16Array | undefined {
  if (event.kind !== 'answer' || !['translate', 'readFolderFile', 'readVolume'].includes(event.call)) return undefined;
  const { answer } = event;
  if (Array.isArray(answer)) {
    const characters = new Uint16Array(answer.length * BLOCK_CHARACTERS);
    for (const [index, block] of answer.entries())
      if (block instanceof Uint16Array) characters.set(block.subarray(0, BLOCK_CHARACTERS), index * BLOCK_CHARACTERS);
    return characters;
  }
  const object = (answer as { object?: unknown } | null)?.object ?? answer;
  return object instanceof Uint16Array ? object : undefined;
}
