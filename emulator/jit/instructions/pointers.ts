/** Translates the instructions of the pointer and address registers. */

import { READ, WRITE } from '../../../microcode/hardware.js';
import { PACKED_SEGMENT_MASK, SEGMENT_MASK } from '../../../microcode/instructions/pointers.js';
import { SLOT } from '../../../microcode/slots.js';
import { REGISTER, REGISTER_MASK } from '../../../microcode/tags.js';
import { i32, i64, type Value } from '../../../microcode/wasm/code.js';
import { HALF_MASK, HALF_MODULUS, pointerOffset } from '../../../microcode/word.js';
import type { BlockBuilder } from '../block.js';
import { A, type PointerCells, PR, Q } from '../cells.js';
import { loadTested, setZeroUnless } from '../indicators.js';
import {
  bitOf,
  formAddress,
  locate,
  locateOperand,
  readUpper,
  registerCount,
  ringOf,
  segmentOf,
  type Translator,
  type Translators,
  wordOf,
} from '../operands.js';
import {
  characterAtBit,
  gatherHalf,
  inUpperHalf,
  keyOfSegment,
  keyOfSpread,
  signExtend,
  slotElement,
  spreadHalf,
  spreadOfKey,
} from '../words.js';

/** The segment is a key. Each value may depend on the old contents of its own cell, and of no other. */
export function loadPointer(b: BlockBuilder, to: PointerCells, ring: Value, segment: Value, word: Value, bit: Value) {
  b.set(to.ring, ring);
  b.set(to.segment, segment);
  loadOffset(b, to, word, bit);
}

function loadOffset(b: BlockBuilder, to: PointerCells, word: Value, bit: Value): void {
  b.set(to.word, word);
  b.set(to.bit, bit);
}

function storePair(b: BlockBuilder, ring: Value, segment: Value, word: Value, bit: Value): void {
  locateOperand(b, WRITE, 2).setPointer({ ring, segment, word, bit });
}

/** `a9bd` and its kin, for characters (`perWord` 4) or words (1). Only the low bits of the count can matter. */
function displace(perWord: 1 | 4, direction: 'add' | 'sub'): Translator {
  return (b) => {
    const { upper, lower, usesPointer } = b.instruction;
    const pointer = PR[upper >> 15];
    const bit = usesPointer ? b.get(pointer.bit) : 0;
    const part = perWord === 4 ? characterAtBit(bit) : i32.geU(bit, 36);
    const start = usesPointer ? i32.add(i32.mul(b.get(pointer.word), perWord), part) : 0;
    const count = i32.add(registerCount(b, lower & REGISTER_MASK), pointerOffset(upper) * perWord);
    const units = b.hold(i32[direction](start, count));
    const word = i32.and(i32.divU(units, perWord), HALF_MASK);
    loadOffset(b, pointer, word, perWord === 4 ? i32.mul(i32.and(units, 3), 9) : 0);
  };
}

function displaceBits(direction: 'add' | 'sub'): Translator {
  const SEGMENT_BITS = 36 * HALF_MODULUS;
  return (b) => {
    const { upper, lower, usesPointer } = b.instruction;
    const pointer = PR[upper >> 15];
    const register = lower & REGISTER_MASK;
    if (register === REGISTER.al || register === REGISTER.ql) {
      b.bailIf(i64.geU(i64.add(b.get(register === REGISTER.al ? A : Q), SEGMENT_BITS), 2 * SEGMENT_BITS));
    }
    const start = usesPointer ? i32.add(i32.mul(b.get(pointer.word), 36), b.get(pointer.bit)) : 0;
    const count = i32.add(registerCount(b, register), pointerOffset(upper) * 36);
    // Two whole segments keep the sum positive, and drop out of the word number.
    const bits = b.hold(i32.add(i32[direction](start, count), 2 * SEGMENT_BITS));
    const words = b.hold(i32.divU(bits, 36));
    loadOffset(b, pointer, i32.and(words, HALF_MASK), i32.sub(bits, i32.mul(words, 36)));
  };
}

export const POINTERS: Translators = {
  'epp#'(b, n) {
    const address = formAddress(b);
    const { origin } = address;
    loadPointer(b, PR[n], ringOf(b, origin), segmentOf(b, origin), wordOf(b, address), bitOf(b, origin));
  },
  'epbp#'(b, n) {
    const { origin } = formAddress(b);
    loadPointer(b, PR[n], ringOf(b, origin), segmentOf(b, origin), 0, 0);
  },
  'eawp#'(b, n) {
    const address = formAddress(b);
    loadOffset(b, PR[n], wordOf(b, address), bitOf(b, address.origin));
  },
  'easp#'(b, n) {
    b.set(PR[n].segment, keyOfSpread(spreadHalf(b.hold(wordOf(b, formAddress(b))))));
  },
  'adwp#': (b, n) => loadOffset(b, PR[n], i32.and(i32.add(b.get(PR[n].word), readUpper(b)), HALF_MASK), 0),
  absa(b) {
    b.bailIf(i32.eqz(slotElement(b.frame.ring, b.segment, SLOT.privileged)));
    const address = formAddress(b);
    const place = locate(b, { ...address, index: address.index ?? 0 }, READ);
    loadTested(b, A, signExtend(i64.shl(i64.extendU(place.address), 9)));
  },
  epaq(b) {
    const address = formAddress(b);
    const { origin } = address;
    const low = b.holdWide(i64.or(inUpperHalf(wordOf(b, address)), i64.extendU(bitOf(b, origin))));
    const high = b.set(
      A,
      i64.or(inUpperHalf(gatherHalf(spreadOfKey(segmentOf(b, origin)))), i64.extendU(ringOf(b, origin))),
    );
    setZeroUnless(b, i64.ne(i64.or(high, b.set(Q, low)), 0));
  },

  'spri#': (b, n) => storePair(b, b.get(PR[n].ring), b.get(PR[n].segment), b.get(PR[n].word), b.get(PR[n].bit)),
  'spbp#': (b, n) => storePair(b, b.get(PR[n].ring), b.get(PR[n].segment), 0, 0),
  stcd: (b) => storePair(b, b.frame.ring, b.segment, b.hold(i32.and(i32.add(b.ic, 2), HALF_MASK)), 0),

  'sprp#'(b, n) {
    const segment = b.hold(gatherHalf(spreadOfKey(b.get(PR[n].segment))));
    b.bailIf(i32.and(i32.gtU(segment, PACKED_SEGMENT_MASK), i32.ne(segment, SEGMENT_MASK)));
    const place = locateOperand(b, WRITE);
    const upper = b.hold(i32.or(i32.shl(b.get(PR[n].bit), 12), i32.and(segment, PACKED_SEGMENT_MASK)));
    place.setUpper(upper);
    place.setLower(b.get(PR[n].word));
  },
  'lprp#'(b, n) {
    const SPREAD_PACKED_MASK = spreadHalf(PACKED_SEGMENT_MASK);
    const address = formAddress(b);
    const place = locate(b, address, READ);
    const bit = b.hold(i32.shrU(place.load(i32.load16), 3));
    b.bailIf(i32.geU(bit, 0o60));
    const packed = b.hold(i32.and(place.load(i32.load), SPREAD_PACKED_MASK));
    const segment = i32.select(i32.eq(packed, SPREAD_PACKED_MASK), keyOfSegment(SEGMENT_MASK), keyOfSpread(packed));
    loadPointer(b, PR[n], ringOf(b, address.origin), segment, place.lower(), bit);
  },

  'lar#'(b, n) {
    const place = locateOperand(b, READ);
    const position = b.hold(i32.shrU(place.lower(), 12));
    loadOffset(b, PR[n], place.upper(), i32.add(i32.mul(i32.shrU(position, 4), 9), i32.and(position, 0o17)));
  },
  'sar#'(b, n) {
    const place = locateOperand(b, WRITE);
    const bit = b.get(PR[n].bit);
    const character = b.hold(characterAtBit(bit));
    const position = i32.or(i32.shl(i32.and(character, 3), 4), i32.sub(bit, i32.mul(character, 9)));
    place.setLower(b.hold(i32.or(i32.shl(position, 12), i32.and(place.lower(), 0o7777))));
    place.setUpper(b.get(PR[n].word));
  },
  a9bd: displace(4, 'add'),
  s9bd: displace(4, 'sub'),
  awd: displace(1, 'add'),
  swd: displace(1, 'sub'),
  abd: displaceBits('add'),
  sbd: displaceBits('sub'),
};
