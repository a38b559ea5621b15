import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeObject } from '../../../tools/object/decode.js';
import { encodeObject } from '../../../tools/object/encode.js';
import {
  charactersToObjectFile,
  decodeObjectFile,
  encodeObjectFile,
  objectFileToCharacters,
} from '../../../tools/object/file.js';
import { ObjectError } from '../../../tools/object/layout.js';
import type { ObjectModule } from '../../../tools/object/module.js';
import { SEGMENT_WORDS, wordsToCharacters } from '../../../tools/object/words.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { assemble, SAMPLE } from '../alm/support.js';

const sample = assemble(SAMPLE);
const words = encodeObject(sample);

describe('an object segment', () => {
  test('decodes to the module, with every kind of link', () => {
    const module: ObjectModule = {
      ...sample,
      linkage: [...sample.linkage, 0, 0, 0, 0],
      links: [
        ...sample.links,
        { offset: sample.linkage.length, target: { kind: 'system', segment: 'signal_', entry: '' } },
        { offset: sample.linkage.length + 2, target: { kind: 'variable', name: 'total', words: 9, initial: [1, 2] } },
      ],
    };
    expect(decodeObject(encodeObject(module))).toEqual(module);
  });

  test('has fault tag 2 in each link, with the way back to the header and to the link record', () => {
    const map = words.slice(words[words.length - 1]);
    const [linkage, records] = [map[6], map[8]];
    const { offset } = sample.links[1];
    expect(linkage % 2).toBe(0);
    expect(words[linkage + offset]).toBe((2 ** 18 - offset) * 2 ** 18 + 0o46);
    expect(words[linkage + offset + 1]).toBe((records + 6) * 2 ** 18);
  });

  test('drops the source text before it would overflow, and refuses code that cannot fit', () => {
    const sources = [{ name: 'sample.alm', text: 'x'.repeat(SEGMENT_WORDS * 4) }];
    const { debug } = decodeObject(encodeObject({ ...sample, debug: { ...sample.debug, sources } }));
    expect(debug).toEqual({ ...sample.debug, sources: [{ name: 'sample.alm', text: '' }] });
    expect(() => encodeObject({ ...sample, text: Array(SEGMENT_WORDS).fill(0) })).toThrow(/a segment holds 261120/);
  });

  test('that is damaged decodes or gets an ObjectError', () => {
    const place = fc.oneof(
      fc.nat(words.length - 1),
      fc.nat(300),
      fc.integer({ min: words.length - 16, max: words.length - 1 }),
    );
    const value = fc.oneof(fc.nat(words.length), fc.integer({ min: 0, max: 2 ** 36 - 1 }));
    fc.assert(
      fc.property(fc.array(fc.tuple(place, value), { minLength: 1, maxLength: 4 }), (changes) => {
        const damaged = [...words];
        for (const [index, word] of changes) damaged[index] = word;
        try {
          expect(decodeObject(damaged).text.length).toBeLessThanOrEqual(words.length);
        } catch (error) {
          expect(error).toBeInstanceOf(ObjectError);
        }
      }),
      fuzzRuns(1000),
    );
  });
});

describe('an object file', () => {
  const file = encodeObjectFile(words);

  test('keeps any words', () => {
    const anyWords = fc.array(fc.integer({ min: 0, max: 2 ** 36 - 1 }));
    fc.assert(
      fc.property(anyWords, (some) => void expect(decodeObjectFile(encodeObjectFile(some))).toEqual(some)),
      { seed: 645 },
    );
  });

  test('is told from text in both directions', () => {
    expect(objectFileToCharacters(file)).toEqual(wordsToCharacters(words));
    expect(charactersToObjectFile(wordsToCharacters(words))).toEqual(file);
    expect(objectFileToCharacters(Buffer.from('mx645ob'))).toBeUndefined();
    expect(charactersToObjectFile(Uint16Array.from(Buffer.from('obj_map '.repeat(20))))).toBeUndefined();
    expect(charactersToObjectFile(new Uint16Array())).toBeUndefined();
  });

  test('of a later version says so', () => {
    expect(() => decodeObjectFile(Uint8Array.from(file).fill(2, 11, 12))).toThrow('version 2; this release reads 1');
  });

  test('that is cut or has a changed bit is refused', () => {
    fc.assert(
      fc.property(fc.nat(file.length - 1), fc.nat(7), (index, bit) => {
        const changed = Uint8Array.from(file);
        changed[index] ^= 1 << bit;
        expect(() => decodeObjectFile(changed)).toThrow(ObjectError);
        expect(() => decodeObjectFile(file.subarray(0, index))).toThrow(ObjectError);
      }),
      fuzzRuns(300),
    );
    expect(() => decodeObjectFile(Uint8Array.from(file).fill(file[19] ^ 1, 19, 20))).toThrow(ObjectError);
  });
});
