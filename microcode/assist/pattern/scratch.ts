/** Our part of the scratch space, which a matcher and its JavaScript share. Offsets are in bytes. */

import type { Scratch } from '../../hardware.js';

const KILOBYTE = 1024;
const MEGABYTE = KILOBYTE * KILOBYTE;

export function scratchStart({ base }: Scratch): number {
  return base + 32 * MEGABYTE;
}

/** Single integers, at the start. Most are indexes of characters. */
export enum CELL {
  /** Of the text that a function has just given. */
  length,
  stepsLeft,
  /** Strings below the floor may be the values of variables. Those from there to the top last for one expression. */
  floor,
  top,
  literals,
  inputStart,
  inputEnd,
  isFirst,
  recordCount,
  outputStart,
  outputEnd,
  outputLimit,
  /** No further record is begun once the output has come this far. */
  outputComfort,
  /** How far the buffers of records that failed have reached. */
  outputPeak,
  /** 1 while a line for the primary stream needs no new run. */
  continuesPrimary,
  selected,
  /** The heap address of the last named variable. */
  lastNamed,
  /** The bucket table, or -1 if the guest has not made it yet. */
  buckets,
  /** Of the name that was sought last. */
  bucket,
  nameLength,
  /** In bytes. */
  journalSize,
}

/** Vectors read and write up to this many characters past the end of a text. */
export const SLACK = 32;

/** For each segment of the heap, its start and its length. */
export const HEAP_TABLE = 256;
/** The name that was sought last, in upper case. */
export const SOUGHT_NAME = KILOBYTE;
/** For each named variable: its value's index or number, its length, and 1 if it was set by matching. */
export const SLOTS = 4 * KILOBYTE;
export const SLOT_SIZE = 3;
/** The ends of the next few records. */
export const LINE_LIST = 48 * KILOBYTE;

/** Computed strings. There is room for one of the longest, so any longer one is left to guest code to report. */
export const WORK = 64 * KILOBYTE;
export const WORK_BYTES = 2 * 1_044_480;
/** The choices that matching can go back to. */
export const STACK = 4 * MEGABYTE;
export const STACK_BYTES = 16 * MEGABYTE;
/** For each change to the heap: the old word, and its index. */
export const JOURNAL = STACK + STACK_BYTES;
export const JOURNAL_BYTES = 12 * MEGABYTE;
export const JOURNAL_ENTRY_BYTES = 16;
