// The numbers of docs/object-segments.md, shared by the encoder and the decoder.

import { textToWords } from './words.js';

export const OBJECT_VERSION = 1;
export const MAP_IDENTIFIER = textToWords('obj_map ');

/** Offsets in the object map. A table takes two words: its offset, then its size. */
export const MAP = {
  version: 2,
  textLength: 3,
  definitions: 4,
  linkage: 6,
  links: 8,
  lines: 10,
  symbols: 12,
  name: 14,
  size: 15,
} as const;

export const DEFINITION_WORDS = 3;
export const DEFINITION_KIND = { entry: 1, text: 2, linkage: 3 } as const;

export const LINK_RECORD_WORDS = 6;
export const LINK_KIND = { search: 1, system: 2, variable: 3 } as const;

export const FAULT_TAG_2 = 0o46;

/** An object segment or file that cannot be made or read. The message suits a user. */
export class ObjectError extends Error {}
