// Gets the value of a place in storage.

import { loadPointer, plus, positionInWord, startInWord } from '../ir/addresses.js';
import { constantWords, extract, fetch, known, load, lowBits, or, shift, widen } from '../ir/integers.js';
import type { Address, Int } from '../ir/nodes.js';
import { fixedBits } from '../scopes/variables.js';
import type { Unit } from '../syntax/tree.js';
import type { Lowering } from './context.js';
import { store } from './control.js';
import { unpackText } from './packing.js';
import { fixed, literal, type Place, pointerValue, type StringValue, type Value } from './values.js';

/** A longer constant is left where it is. */
const LONGEST_FOLDED_STRING = 4096;

/** Up to 72 bits, right-justified. */
export function readBits(address: Address, bits: number, signed = false): Int {
  const position = positionInWord(address, bits);
  if (position !== undefined) return extract(load(address), position, bits, signed);
  const head = 36 - (startInWord(address) ?? 36);
  if (head > 0 && bits <= 36) {
    return or(shift(readBits(address, head, signed), bits - head), readBits(plus(address, head), bits - head));
  }
  const field = fetch(address, bits);
  if (!signed) return field;
  return field.wide ? shift(shift(field, 72 - bits), bits - 72) : lowBits(field, bits, true);
}

export function stringAt(unit: Unit, address: Address, length: Int, most?: number): StringValue {
  const count = known(length) ?? -1;
  const start = address.offset.constant % 36;
  const isFoldable = count >= 0 && count <= LONGEST_FOLDED_STRING;
  const words = isFoldable ? constantWords(address, Math.ceil((start + count * unit) / 36)) : undefined;
  if (words) return literal(unit, unpackText(words, start, unit, count));
  return { kind: 'string', unit, length, most, form: { kind: 'stored', address } };
}

export function read(cx: Lowering, place: Place): Value {
  const { variable, address, layout } = place;
  const { type, packed } = variable;
  if (place.dimensions.length > 0) return { kind: 'aggregate', place };
  switch (type.kind) {
    case 'fixed': {
      const bits = fixedBits(type);
      const value = packed ? readBits(address, bits, !type.unsigned) : load(address, bits > 36);
      return fixed(type.unsigned && bits === 36 ? widen(value, true) : value, type.precision);
    }
    case 'string':
      if (!type.varying) return stringAt(type.unit, address, layout.length(variable));
      return stringAt(type.unit, plus(address, 36), load(address), address.slot && known(layout.length(variable)));
    case 'pointer': {
      if (!packed || positionInWord(address, 36) !== undefined) return pointerValue(loadPointer(address, packed));
      const word = cx.temporary(1);
      store(cx, word, readBits(address, 36));
      return pointerValue(loadPointer(word, true));
    }
    case 'entry':
      return {
        kind: 'entry',
        code: loadPointer(address),
        environment: loadPointer(plus(address, 72)),
        signature: type.signature,
      };
    case 'label':
      return { kind: 'label', code: loadPointer(address), frame: loadPointer(plus(address, 72)) };
    default:
      return { kind: 'aggregate', place };
  }
}
