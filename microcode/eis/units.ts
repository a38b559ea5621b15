/** Where the bits, characters and words of a string lie within a word. */

/** The bits in one unit of a string. 4-bit characters lie in pairs, in bits 1-4 and 5-8 of each 9-bit byte. */
export type UnitSize = 1 | 4 | 6 | 9 | 36;

export function unitsPerWord(size: UnitSize): number {
  return size === 4 ? 8 : (36 / size) | 0;
}

/** The bit offset that an address register gives to a unit of a word. */
export function bitOfUnit(size: UnitSize, unit: number): number {
  return size === 4 ? (unit >> 1) * 9 + (unit & 1) * 5 : unit * size;
}

/** The unit that holds a bit offset. */
export function unitAtBit(size: UnitSize, bit: number): number {
  if (bit === 0) return 0;
  return size === 4 ? ((bit / 9) | 0) * 2 + (bit % 9 >= 5 ? 1 : 0) : (bit / size) | 0;
}
