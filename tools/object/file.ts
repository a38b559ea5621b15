// An object segment as a host file: see "Object files on the host" in docs/object-segments.md.

import { crc32 } from 'node:zlib';
import { isObjectSegment } from './decode.js';
import { ObjectError } from './layout.js';
import type { Word } from './module.js';
import { charactersToWords, wordsToCharacters } from './words.js';

/** The first byte cannot begin UTF-8, so no text file is taken for an object. */
const MAGIC = Buffer.from('\x89mx645ob', 'latin1');
const FILE_VERSION = 1;
const HEADER = { version: 8, checksum: 12, words: 16, size: 20 } as const;
const PAIR_BYTES = 9;

export function isObjectFile(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

export function encodeObjectFile(words: readonly Word[]): Uint8Array {
  const file = Buffer.alloc(fileSize(words.length));
  MAGIC.copy(file);
  file.writeUInt32BE(FILE_VERSION, HEADER.version);
  file.writeUInt32BE(words.length, HEADER.words);
  for (let index = 0, at = HEADER.size; index < words.length; index += 2, at += PAIR_BYTES) {
    const even = words[index];
    file.writeUInt32BE(Math.floor(even / 16), at);
    file.writeUIntBE((even % 16) * 2 ** 36 + (words[index + 1] ?? 0), at + 4, 5);
  }
  file.writeUInt32BE(crc32(file.subarray(HEADER.words)), HEADER.checksum);
  return file;
}

/** Throws an ObjectError. */
export function decodeObjectFile(bytes: Uint8Array): Word[] {
  if (!isObjectFile(bytes)) throw new ObjectError('Not an object file.');
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.length < HEADER.size) throw new ObjectError('The object file is cut short.');
  const version = file.readUInt32BE(HEADER.version);
  if (version !== FILE_VERSION) {
    throw new ObjectError(`The object file has version ${version}; this release reads ${FILE_VERSION}.`);
  }
  const count = file.readUInt32BE(HEADER.words);
  if (file.length < fileSize(count)) throw new ObjectError('The object file is cut short.');
  if (file.length > fileSize(count) || crc32(file.subarray(HEADER.words)) !== file.readUInt32BE(HEADER.checksum)) {
    throw new ObjectError('The object file is damaged.');
  }
  const words: Word[] = [];
  for (let at = HEADER.size; at < file.length; at += PAIR_BYTES) {
    words.push(file.readUInt32BE(at) * 16 + (file[at + 4] >> 4), file.readUIntBE(at + 4, 5) % 2 ** 36);
  }
  return words.slice(0, count);
}

const fileSize = (words: number): number => HEADER.size + Math.ceil(words / 2) * PAIR_BYTES;

/** The segment in an object file, or `undefined` for any other file. Throws an ObjectError if it is damaged. */
export function objectFileToCharacters(bytes: Uint8Array): Uint16Array | undefined {
  return isObjectFile(bytes) ? wordsToCharacters(decodeObjectFile(bytes)) : undefined;
}

/** The file for an object segment, or `undefined` for any other segment. */
export function charactersToObjectFile(characters: Uint16Array): Uint8Array | undefined {
  const words = charactersToWords(characters);
  return characters.length % 4 === 0 && isObjectSegment(words) ? encodeObjectFile(words) : undefined;
}
