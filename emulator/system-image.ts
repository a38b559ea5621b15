// The system image: what memory holds at power-on, and its form as bytes.
//
// The bytes are little-endian: "MX645IMG"; the version, the words of memory and the number of extents (32 bits
// each); an address and a length in words for each extent (32 bits each); then their characters (16 bits each).

const MAGIC = 'MX645IMG';
const IMAGE_VERSION = 1;
const HEADER_BYTES = MAGIC.length + 12;

export interface Extent {
  address: number;
  characters: Uint16Array;
}

export interface SystemImage {
  memoryWords: number;
  /** The rest of memory is zero. */
  extents: Extent[];
}

export class ImageError extends Error {}

export function imageToBytes({ memoryWords, extents }: SystemImage): Uint8Array {
  const table = extents.flatMap(({ address, characters }) => [address, characters.length / 4]);
  let at = HEADER_BYTES + 4 * table.length;
  const bytes = new Uint8Array(extents.reduce((size, { characters }) => size + characters.byteLength, at));
  bytes.set(new TextEncoder().encode(MAGIC));
  new Uint32Array(bytes.buffer, MAGIC.length, 3 + table.length).set([
    IMAGE_VERSION,
    memoryWords,
    extents.length,
    ...table,
  ]);
  for (const { characters } of extents) {
    new Uint16Array(bytes.buffer, at, characters.length).set(characters);
    at += characters.byteLength;
  }
  return bytes;
}

/** The extents are views of the bytes, unless those are not aligned. Throws an ImageError. */
export function parseImage(given: Uint8Array): SystemImage {
  const { buffer, byteOffset, length } = given.byteOffset % 4 === 0 ? given : new Uint8Array(given);
  const damaged = (): ImageError => new ImageError('The system image is damaged.');
  if (length < HEADER_BYTES || String.fromCharCode(...given.subarray(0, MAGIC.length)) !== MAGIC) throw damaged();
  const [version, memoryWords, count] = new Uint32Array(buffer, byteOffset + MAGIC.length, 3);
  if (version !== IMAGE_VERSION)
    throw new ImageError(`The system image is of version ${version}, from a later release.`);

  let at = HEADER_BYTES + 8 * count;
  if (at > length || memoryWords > 2 ** 24) throw damaged();
  const table = new Uint32Array(buffer, byteOffset + HEADER_BYTES, 2 * count);
  const extents = Array.from({ length: count }, (_, index): Extent => {
    const [address, words] = table.subarray(2 * index);
    if (at + 8 * words > length || address + words > memoryWords) throw damaged();
    const characters = new Uint16Array(buffer, byteOffset + at, 4 * words);
    at += characters.byteLength;
    return { address, characters };
  });
  return { memoryWords, extents };
}
