/** An expression as the assist sees it: the guest's parse tree, with the few facts that every engine needs. */

/** One entry for each of the 512 characters: 1 for a member. */
export type CharacterSet = Uint8Array;

export const CHARACTER_COUNT = 512;
export const LAST_BYTE = 255;
export const NEWLINE = 10;
/** As a count or a length: more than any string holds. */
export const UNBOUNDED = 2 ** 21 - 1;

type Shape =
  | { kind: 'literal'; characters: Uint16Array }
  | { kind: 'run'; set: CharacterSet; lineSet: CharacterSet; min: number; max: number }
  | { kind: 'start' | 'end' | 'recursion' }
  | { kind: 'sequence' | 'strong' | 'weak'; items: Node[] }
  | { kind: 'repetition'; body: Node; min: number; max: number }
  | { kind: 'labelled'; body: Node; label: number };

interface Facts {
  minLength: number;
  /** The number of nodes, with every repetition written out. */
  weight: number;
  hasAnchor: boolean;
  /** It tells some of the characters from 255 up apart, so the text cannot be seen as bytes. */
  mindsWideCharacters: boolean;
  /** It may recurse before it has matched a character, which is an error that no short cut may hide. */
  startsRecursion: boolean;
}

export type Node = Shape & Facts;

export const ANY_CHARACTER: CharacterSet = new Uint8Array(CHARACTER_COUNT).fill(1);

const singletons: CharacterSet[] = [];

export function singleton(character: number): CharacterSet {
  singletons[character] ??= new Uint8Array(CHARACTER_COUNT).fill(1, character, character + 1);
  return singletons[character];
}

/** -1 unless the set has just one. */
export function onlyMember(set: CharacterSet): number {
  const first = set.indexOf(1);
  return set.includes(1, first + 1) ? -1 : first;
}

export function makeNode(shape: Shape): Node {
  const facts = factsOf(shape);
  return { ...facts, ...shape, weight: facts.weight + 1 };
}

export function makeRun(set: CharacterSet, min: number, max: number): Node {
  return makeNode({ kind: 'run', set, lineSet: set, min, max });
}

const NOTHING: Facts = {
  minLength: 0,
  weight: 0,
  hasAnchor: false,
  mindsWideCharacters: false,
  startsRecursion: false,
};

function factsOf(shape: Shape): Facts {
  switch (shape.kind) {
    case 'literal': {
      const { length } = shape.characters;
      const mindsWideCharacters = shape.characters.some((character) => character >= LAST_BYTE);
      return { ...NOTHING, minLength: length, mindsWideCharacters };
    }
    case 'run': {
      const mindsWideCharacters = shape.set.includes(1 - shape.set[LAST_BYTE], LAST_BYTE);
      return { ...NOTHING, minLength: shape.min, mindsWideCharacters };
    }
    case 'start':
    case 'end':
      return { ...NOTHING, hasAnchor: true };
    case 'recursion':
      return { ...NOTHING, startsRecursion: true };
    case 'sequence':
      return shape.items.reduce(inSequence, NOTHING);
    case 'strong':
    case 'weak':
      return shape.items.reduce(asAlternatives, { ...NOTHING, minLength: UNBOUNDED });
    case 'labelled':
      return inSequence(NOTHING, shape.body);
    case 'repetition': {
      const { body, min, max } = shape;
      return {
        ...inSequence(NOTHING, body),
        minLength: Math.min(body.minLength * min, UNBOUNDED),
        weight: (body.weight + 2) * (max === UNBOUNDED ? min + 1 : max),
      };
    }
  }
}

function inSequence(first: Facts, second: Facts): Facts {
  return {
    minLength: Math.min(first.minLength + second.minLength, UNBOUNDED),
    weight: first.weight + second.weight,
    hasAnchor: first.hasAnchor || second.hasAnchor,
    mindsWideCharacters: first.mindsWideCharacters || second.mindsWideCharacters,
    startsRecursion: first.startsRecursion || (first.minLength === 0 && second.startsRecursion),
  };
}

function asAlternatives(first: Facts, second: Facts): Facts {
  return {
    minLength: Math.min(first.minLength, second.minLength),
    weight: first.weight + second.weight,
    hasAnchor: first.hasAnchor || second.hasAnchor,
    mindsWideCharacters: first.mindsWideCharacters || second.mindsWideCharacters,
    startsRecursion: first.startsRecursion || second.startsRecursion,
  };
}
