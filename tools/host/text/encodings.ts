// The code pages that --encoding names. Their tables load only when one is used.

import { isAscii } from 'node:buffer';
import { UserError } from '../errors.js';
import { loadLibrary } from '../load-library.js';

/** Turns one file into UTF-8, a piece at a time. */
export interface Transcoder {
  /** A line end in the source encoding. */
  newline: Buffer;
  write(bytes: Buffer): Buffer;
  end(): Buffer;
}

type CodePages = Record<number, { dec: string[] } | undefined>;

const EBCDIC_NAME = /^(?:ebcdic)?(?:cp|ibm)?0*(37|500|875|1026|1047|114[0-9])$/;
const EBCDIC_NEW_LINE = 0x15;
const EBCDIC_LINE_FEED = 0x25;
const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
/** An encoding with longer sequences makes nothing of most high bytes on their own. */
const MOST_UNDEFINED_BYTES = 64;

/** Answers nothing for UTF-8, which needs no change. Throws a UserError for a name that is not known. */
export function openTranscoder(encoding: string, hasFixedRecords = false): Transcoder | undefined {
  const name = encoding.toLowerCase().replace(/[^a-z0-9]/g, '');
  if (name === 'utf8') return undefined;
  const ebcdicPage = name === 'ebcdic' ? '37' : EBCDIC_NAME.exec(name)?.[1];
  const transcoder = ebcdicPage ? ebcdicTranscoder(Number(ebcdicPage), hasFixedRecords) : iconvTranscoder(name);
  if (transcoder) return transcoder;
  throw new UserError(
    `unknown encoding ${encoding}. Names are like windows-1252, iso-8859-2, utf-16le, cp037, cp500 and cp1047.`,
  );
}

function iconvTranscoder(name: string): Transcoder | undefined {
  const iconv = loadLibrary<typeof import('iconv-lite')>('iconv-lite');
  // iconv-lite also knows these two, which are not character sets.
  if (name === 'hex' || name === 'base64' || !iconv.encodingExists(name)) return undefined;
  const characters = iconv.decode(EVERY_BYTE, name);
  const isSingleByte = characters.length === 256 && characters.split('\ufffd').length < MOST_UNDEFINED_BYTES;
  if (isSingleByte) return singleByteTranscoder([...characters]);
  const decoder = iconv.getDecoder(name);
  // A piece may end between the halves of a surrogate pair, which must be encoded together.
  let firstHalf = '';
  return {
    newline: iconv.encode('\n', name, { addBOM: false }),
    write(bytes) {
      const text = firstHalf + decoder.write(bytes);
      firstHalf = /[\ud800-\udbff]/.exec(text.slice(-1))?.[0] ?? '';
      return Buffer.from(text.slice(0, text.length - firstHalf.length));
    },
    end: () => Buffer.from(firstHalf + (decoder.end() ?? '')),
  };
}

function ebcdicTranscoder(page: number, hasFixedRecords: boolean): Transcoder | undefined {
  const characters = loadLibrary<CodePages>('codepage/dist/sbcs.full.js')[page]?.dec;
  if (!characters) return undefined;
  // Mainframes end a line with NL, and most converters with LF. In a fixed-length record NL is only data.
  return singleByteTranscoder(
    characters.with(EBCDIC_LINE_FEED, '\n').with(EBCDIC_NEW_LINE, hasFixedRecords ? '\u0085' : '\n'),
  );
}

/** Goes from bytes to bytes, which is several times as fast as going through a string. */
function singleByteTranscoder(characters: string[]): Transcoder {
  // A character's one to three bytes of UTF-8, lowest first, with their number in the top byte.
  const sequences = Int32Array.from(characters, (character) => {
    const bytes = Buffer.from(character);
    return bytes.readUIntLE(0, bytes.length) | (bytes.length << 24);
  });
  const keepsAscii = characters.slice(0, 128).every((character, byte) => character.charCodeAt(0) === byte);
  return {
    newline: Buffer.of(characters.lastIndexOf('\n')),
    write: (bytes) => (keepsAscii && isAscii(bytes) ? bytes : expand(bytes, sequences)),
    end: () => Buffer.alloc(0),
  };
}

function expand(bytes: Buffer, sequences: Int32Array): Buffer {
  const text = Buffer.allocUnsafeSlow(3 * bytes.length + 1);
  const view = new DataView(text.buffer);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const sequence = sequences[bytes[index]];
    view.setInt32(length, sequence, true);
    length += sequence >> 24;
  }
  return text.subarray(0, length);
}
