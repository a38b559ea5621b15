// The segments that are in memory, each with the best name that the debugger has for it.

import { UserError } from '../host/errors.js';
import { SEGMENT_NUMBERS, SEGNO } from '../image/layout.js';
import type { Segment } from './api.js';
import type { GuestMemory } from './guest-memory.js';
import type { Programs } from './programs.js';

const USER_STACK = 12;
const FIXED_NAMES = new Map<number, string>([
  [SEGNO.descriptors, 'descriptor segment'],
  [SEGNO.bootTable, 'boot table'],
  [SEGNO.knownSegments, 'known segment table'],
  [SEGNO.processData, 'process data'],
  [SEGNO.linkageTemplate, 'linkage template'],
  [SEGNO.userLinkage, 'ring 4 linkage'],
  [SEGNO.stack0, 'ring 0 stack'],
  [SEGNO.supervisorLinkage, 'ring 0 linkage'],
  [USER_STACK, 'ring 4 stack'],
]);
/** By `kst.kind`, as os/supervisor/segments/segments.incl.pl1 numbers them. */
const KINDS = ['unused', 'library text', 'directory', 'file', 'temporary', 'process', 'replaced program', 'deleted'];

/** `evaluate` reads the supervisor's table through its own symbols, so this knows nothing of its layout. */
export function listSegments(
  memory: GuestMemory,
  programs: Programs,
  evaluate: (expression: string) => string,
): Segment[] {
  const kindOf = (segment: number): string => {
    try {
      return KINDS[Number(evaluate(`known_segments$kst(${segment}).kind`))] ?? 'data';
    } catch (error) {
      if (error instanceof UserError) return 'data';
      throw error;
    }
  };
  const loaded = programs.loaded();
  return Array.from({ length: SEGMENT_NUMBERS }, (_, number) => number).flatMap((number) => {
    const descriptor = memory.descriptor(number);
    if (!descriptor) return [];
    const { words, brackets, mode } = descriptor;
    const name = loaded.get(number)?.name ?? `(${FIXED_NAMES.get(number) ?? kindOf(number)})`;
    return [{ number, name, words, brackets, mode }];
  });
}
