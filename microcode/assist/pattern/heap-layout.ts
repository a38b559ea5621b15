/** The guest's heap of variables, as programs/pattern/pattern_heap.incl.pl1 declares it. */

/** An address is a segment's index above so many bits of word offset. */
export const STRIDE_BITS = 18;
/** In words. Named variable n is at n times this. */
export const NAMED_SIZE = 68;
export const LONGEST_NAME = 250;

/** Offsets in a variable, in characters. Its link in the bucket is at 0. */
export const VARIABLE = { holds: 4, nameLength: 5, isListed: 6, amount: 8, place: 12, name: 16 } as const;

export const HOLDS = { null: 0, number: 1, text: 2, match: 3 } as const;

/** For each sixteen characters of a name, the hash is multiplied, and then gains each code times its weight. */
export const HASH = {
  multiplier: 109,
  weights: [20011, 7517, 30469, 13183, 26417, 3259, 17581, 10937, 28151, 5443, 22697, 15373, 31337, 9059, 24889, 1847],
  bucketCount: 131072,
} as const;
