// The machine's memory by segment and offset, as a debugger sees it: with no access checks and no effect.
// The supervisor pages no segment, so a descriptor is all there is to follow.

import type { WordRange } from '../../emulator/machine.js';
import type { Memory } from '../../emulator/memory.js';
import { TAG } from '../alm/notation.js';
import { UserError } from '../host/errors.js';
import { SEGMENT_NUMBERS } from '../image/layout.js';
import type { Word } from '../object/module.js';
import { bitField, octal, upperHalf } from '../object/words.js';
import type { Place } from './api.js';

export const NULL_SEGMENT = 0o77777;
const PACKED_NULL_SEGMENT = 0o7777;
const PRESENT = 0o4;

export const formatPlace = ({ segment, offset }: Place): string => `${octal(segment)}|${octal(offset)}`;
export const samePlace = (a: Place, b: Place): boolean => a.segment === b.segment && a.offset === b.offset;
export const addWords = ({ segment, offset }: Place, words: number): Place => ({ segment, offset: offset + words });

export interface Descriptor extends WordRange {
  brackets: number[];
  /** Letters from "rewp". */
  mode: string;
}

export class GuestMemory {
  /** The descriptor segment. */
  readonly descriptors: WordRange;

  /** `descriptorBase` is the address of the operand of the first instruction, `ldbr`, which need not have run. */
  constructor(
    private readonly memory: Memory,
    descriptorBase: number,
  ) {
    this.descriptors = { address: bitField(memory.readWord(descriptorBase), 0, 23), words: 2 * SEGMENT_NUMBERS };
  }

  /** The absolute address of a word, if it is in memory. */
  addressOf({ segment, offset }: Place): number | undefined {
    const { memory } = this;
    const at = this.descriptors.address + 2 * segment;
    if (segment >= SEGMENT_NUMBERS || !(memory.readLower(at) & PRESENT)) return undefined;
    if (offset < 0 || offset >> 4 > ((memory.readUpper(at + 1) >> 3) & 0o37777)) return undefined;
    return memory.readUpper(at) * 64 + (memory.readLower(at) >> 12) + offset;
  }

  word(place: Place): Word | undefined {
    const address = this.addressOf(place);
    return address === undefined ? undefined : this.memory.readWord(address);
  }

  requireWord(place: Place): Word {
    const word = this.word(place);
    if (word !== undefined) return word;
    throw new UserError(
      place.segment === NULL_SEGMENT ? 'The pointer is null.' : `${formatPlace(place)} is not in memory.`,
    );
  }

  /** The ITS pair at a place, if there is one and it is not null. */
  pointer(place: Place): (Place & { ring: number }) | undefined {
    const address = this.addressOf(place);
    if (address === undefined) return undefined;
    const lower = this.memory.readLower(address);
    const segment = this.memory.readUpper(address) & NULL_SEGMENT;
    if ((lower & 0o77) !== TAG.its || segment === NULL_SEGMENT) return undefined;
    return { segment, offset: this.memory.readUpper(address + 1), ring: lower >> 15 };
  }

  /** The packed pointer at a place, unless it is null or zero. */
  packedPointer(place: Place): Place | undefined {
    const word = this.word(place);
    if (!word) return undefined;
    const segment = upperHalf(word) & PACKED_NULL_SEGMENT;
    return segment === PACKED_NULL_SEGMENT ? undefined : { segment, offset: word & 0o777777 };
  }

  /** `undefined` if the segment is not in memory. */
  descriptor(segment: number): Descriptor | undefined {
    const address = this.addressOf({ segment, offset: 0 });
    if (address === undefined) return undefined;
    const [even, odd] = [0, 1].map((word) => this.memory.readWord(this.descriptors.address + 2 * segment + word));
    return {
      address,
      words: (bitField(odd, 1, 14) + 1) * 16,
      brackets: [24, 27, 30].map((first) => bitField(even, first, first + 2)),
      mode: [...'rewp'].filter((_, index) => bitField(odd, 15 + index, 15 + index)).join(''),
    };
  }

  /** Where some words are now: as many of them as are in memory. */
  range(place: Place, words: number): WordRange | undefined {
    const descriptor = this.descriptor(place.segment);
    if (!descriptor || place.offset >= descriptor.words) return undefined;
    return { address: descriptor.address + place.offset, words: Math.min(words, descriptor.words - place.offset) };
  }

  /** A view of the characters of a range. */
  characters({ address, words }: WordRange): Uint16Array {
    return this.memory.characters.subarray(4 * address, 4 * (address + words));
  }

  /** The same as bytes, which are quick to compare. */
  bytes(range: WordRange): Buffer {
    const { buffer, byteOffset, byteLength } = this.characters(range);
    return Buffer.from(buffer, byteOffset, byteLength);
  }
}
