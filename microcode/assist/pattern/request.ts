/** The parameter block of the pattern assist, as programs/pattern/pattern_assist_.pl1 declares it. */

import type { AssistAccess, Pointer } from '../assist.js';

const FORM_VERSION = 1;
export const MOST_HEAP_SEGMENTS = 32;

export const WORD_LENGTH = 4;

/** Word offsets. */
export const FIELD = {
  version: 0,
  variableCount: 1,
  hasEof: 2,
  isBuffer: 3,
  heapCount: 4,
  isFirst: 5,
  selected: 6,
  areApart: 7,
  declined: 8,
  recordCount: 9,
  taken: 10,
  runCount: 11,
  looseCount: 12,
  regions: 14,
} as const;

/** Indexes into guest memory's characters. */
export interface Region {
  readonly start: number;
  readonly end: number;
}

export interface Request {
  readonly variableCount: number;
  readonly hasEof: boolean;
  /** The input is lines with their newlines. Otherwise it is one record, and a stream may turn out to be closed. */
  readonly isBuffer: boolean;
  readonly isFirst: boolean;
  readonly selected: number;
  /** The order between streams does not matter, so each may get all its lines as one run. */
  readonly areApart: boolean;
  readonly items: Region;
  readonly operations: Region;
  readonly text: Region;
  readonly streams: Region;
  readonly input: Region;
  readonly output: Region;
  readonly runs: Region;
  readonly work: Region;
  readonly buckets: Region;
  readonly heap: readonly Region[];
}

/** Reads the block and checks access to everything that it names. No fault can come after this. */
export function readRequest(access: AssistAccess, block: Pointer): Request {
  const field = (offset: number): number => access.readInteger(block, offset);
  const heapCount = field(FIELD.heapCount);
  if (field(FIELD.version) !== FORM_VERSION || heapCount < 1 || heapCount > MOST_HEAP_SEGMENTS) access.reject();
  access.writeSpan(block, FIELD.regions * WORD_LENGTH);

  let offset: number = FIELD.regions;
  const nextRegion = (use: 'read' | 'write'): Region => {
    const pointer = access.readPointer(block, offset);
    const length = field(offset + 2);
    offset += 4;
    if (use === 'write' && pointer.bit !== 0) access.reject();
    const start = use === 'read' ? access.readSpan(pointer, length) : access.writeSpan(pointer, length);
    return { start, end: start + length };
  };
  return {
    variableCount: field(FIELD.variableCount),
    hasEof: field(FIELD.hasEof) !== 0,
    isBuffer: field(FIELD.isBuffer) !== 0,
    isFirst: field(FIELD.isFirst) !== 0,
    selected: field(FIELD.selected),
    areApart: field(FIELD.areApart) !== 0,
    items: nextRegion('read'),
    operations: nextRegion('read'),
    text: nextRegion('read'),
    streams: nextRegion('read'),
    input: nextRegion('read'),
    output: nextRegion('write'),
    runs: nextRegion('write'),
    work: nextRegion('write'),
    buckets: nextRegion('write'),
    heap: Array.from({ length: heapCount }, () => nextRegion('write')),
  };
}

/** The low 32 bits of the word at a character index: all that any word of pattern's has. */
export function loadWord(memory: Uint16Array, at: number): number {
  return (memory[at] << 27) | (memory[at + 1] << 18) | (memory[at + 2] << 9) | memory[at + 3];
}

export function storeWord(memory: Uint16Array, at: number, value: number): void {
  memory[at] = (value >> 27) & 511;
  memory[at + 1] = (value >> 18) & 511;
  memory[at + 2] = (value >> 9) & 511;
  memory[at + 3] = value & 511;
}
