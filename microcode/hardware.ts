/** What the microcode needs from the rest of the machine. */

import type { Word } from './word.js';

/** Where an operand is: a word of memory, the address itself in one half, or a character of a word. */
export enum FORM {
  inMemory,
  directUpper,
  directLower,
  character,
}

/** Room for the assists in the buffer that holds guest memory. No guest sees it, and no snapshot keeps it. */
export interface Scratch {
  /** Absent where the host has no WebAssembly. Guest character `i` is the two bytes at `2 * i`. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly buffer: ArrayBuffer;
  /** A byte offset. The first 32 MB from here are the rx assist's, and the next 32 the pattern assist's. */
  readonly base: number;
}

/** Main memory, by absolute word address. */
export interface Store {
  /** One 9-bit character in each element, four to a word. Who writes here must call `noteWrite`. */
  readonly characters: Uint16Array;
  readonly words: number;
  readonly scratch: Scratch;
  readWord(address: number): Word;
  readUpper(address: number): number;
  readLower(address: number): number;
  writeWord(address: number, word: Word): void;
  writeHalves(address: number, upperHalf: number, lowerHalf: number): void;
  noteWrite(address: number, words: number): void;
}

export const READ = 0;
export const WRITE = 1;
export const EXECUTE = 2;
export type Access = typeof READ | typeof WRITE | typeof EXECUTE;

/** The descriptor segment base register. */
export interface Dsbr {
  readonly address: number;
  readonly bound: number;
  readonly unpaged: boolean;
  readonly stack: number;
}

/** The appending unit turns segment and offset into an absolute address, or throws the fault that forbids it. */
export interface Appender {
  readonly dsbr: Dsbr;
  /** What it has cached, laid out as slots.ts says. An access that a slot allows need not be put to it. */
  readonly slots: Int32Array;
  loadDsbr(dsbr: Dsbr): void;
  forgetDescriptors(): void;
  /** Fills a segment's slot, if that can be done without a fault. */
  prefetch(ring: number, segment: number): void;
  /** `own` says that the segment is the running one, which can read itself. */
  locate(access: Access, ring: number, segment: number, offset: number, own: boolean): number;
  /** Checks a transfer by ring `from` to an address of ring `ring`. */
  checkTransfer(from: number, ring: number, segment: number, offset: number): void;
  /** Checks a `call6`, and returns the ring that it enters. */
  checkCall(from: number, ring: number, segment: number, offset: number, own: boolean): number;
  /** The highest of `ring` and the segment's R1: the least ring of a pointer that is found there. */
  pointerRing(ring: number, segment: number): number;
  /** Never faults. */
  isPrivileged(ring: number, segment: number): boolean;
}

/** The devices' side of the processor. */
export interface Io {
  /** Serves a `cioc`. After 'waiting' the instruction is tried again by the next run; 'halt' ends the run. */
  connect(operand: Word): 'done' | 'waiting' | 'halt';
  /** Microseconds since 1901. */
  clock(): number;
  /** Polled by assists and long string instructions, which give up when it is true. */
  quitRequested(): boolean;
}
