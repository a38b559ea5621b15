// A request from the supervisor to a device, read and answered in place.
// os/supervisor/io/devices.incl.pl1 declares the same words.

import type { Memory } from '../memory.js';
import { type Failure, isFailure } from './host.js';

const OPERATION = 1;
const STATUS = 2;
const BUFFER = 3;
const LENGTH = 4;
const VALUES = 5;
const NAME = 10;
const NAME_CHARACTERS = 400;

const PROBLEMS: Failure['problem'][] = [
  'not-found',
  'exists',
  'not-empty',
  'denied',
  'too-large',
  'no-space',
  'failed',
];

/** How an operation ended. `null` is success; after 'waiting' nothing has changed and the request comes again. */
export type Outcome = Failure | null | 'waiting' | 'halt';

export type Operation = (request: Request) => Outcome;

/** Goes on with the host's answer if there is one and it is not a failure. */
export function withAnswer<Answer>(answer: Answer | Failure | undefined, use: (answer: Answer) => void): Outcome {
  if (answer === undefined) return 'waiting';
  if (isFailure(answer)) return answer;
  use(answer);
  return null;
}

/** `at` counts characters from the start of memory. */
export function storeCharacters(memory: Memory, at: number, characters: Uint8Array | Uint16Array): void {
  memory.characters.set(characters, at);
  if (characters.length > 0) memory.noteWrite(at >> 2, ((at & 3) + characters.length + 3) >> 2);
}

export class Request {
  constructor(
    private readonly memory: Memory,
    private readonly address: number,
  ) {}

  get operation(): number {
    return this.memory.readWord(this.address + OPERATION);
  }

  /** Counted from 1, as in PL/I. */
  value(index: number): number {
    return this.memory.readWord(this.address + VALUES + index - 1);
  }

  setValue(index: number, value: number | boolean): void {
    this.memory.writeWord(this.address + VALUES + index - 1, Number(value));
  }

  get name(): string {
    const start = (this.address + NAME + 1) * 4;
    const length = Math.min(this.memory.readWord(this.address + NAME), NAME_CHARACTERS);
    return decodeText(this.memory.characters.subarray(start, start + length));
  }

  set name(text: string) {
    const bytes = encodeText(text).subarray(0, NAME_CHARACTERS);
    this.memory.writeWord(this.address + NAME, bytes.length);
    storeCharacters(this.memory, (this.address + NAME + 1) * 4, bytes);
  }

  get capacity(): number {
    return this.memory.readWord(this.address + LENGTH);
  }

  /** The buffer itself, not a copy. */
  get characters(): Uint16Array {
    const start = this.memory.readWord(this.address + BUFFER);
    return this.memory.characters.subarray(start, start + this.capacity);
  }

  /** Fills the buffer with as much as fits, and answers how much that was. */
  give(characters: Uint8Array | Uint16Array): number {
    const part = characters.subarray(0, this.capacity);
    storeCharacters(this.memory, this.memory.readWord(this.address + BUFFER), part);
    this.memory.writeWord(this.address + LENGTH, part.length);
    return part.length;
  }

  finish(failure: Failure | null): void {
    this.memory.writeWord(this.address + STATUS, failure ? PROBLEMS.indexOf(failure.problem) + 1 : 0);
    if (failure) this.memory.writeWord(this.address + LENGTH, 0);
  }
}

/** The host stands for a byte that is not UTF-8 by the lone surrogate U+DC00 plus its value. */
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function encodeText(text: string): Uint8Array {
  const encoder = new TextEncoder();
  if (!ESCAPED_BYTE.test(text)) return encoder.encode(text);
  const parts = text.split(ESCAPED_BYTE);
  return Uint8Array.from(
    parts.flatMap((part, index) => (index % 2 ? [part.charCodeAt(0)] : [...encoder.encode(part)])),
  );
}

export function decodeText(characters: Uint16Array): string {
  return new TextDecoder().decode(new Uint8Array(characters));
}

let lentBytes = new Uint8Array(0);

/** The low eight bits of each character, good until the next call. */
export function lendAsBytes(characters: Uint16Array): Uint8Array {
  if (lentBytes.length < characters.length) lentBytes = new Uint8Array(2 * characters.length);
  lentBytes.set(characters);
  return lentBytes.subarray(0, characters.length);
}
