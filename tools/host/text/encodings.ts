// The code pages that --encoding names. Their tables load only when one is used.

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
  const codes = Uint16Array.from(characters, (character) => character.charCodeAt(0));
  // Mainframes end a line with NL, and most converters with LF. In a fixed-length record NL is only data.
  codes[EBCDIC_LINE_FEED] = '\n'.charCodeAt(0);
  codes[EBCDIC_NEW_LINE] = (hasFixedRecords ? '\u0085' : '\n').charCodeAt(0);
  return {
    newline: Buffer.of(EBCDIC_LINE_FEED),
    write(bytes) {
      const units = new Uint16Array(bytes.length);
      for (let index = 0; index < bytes.length; index++) units[index] = codes[bytes[index]];
      return Buffer.from(Buffer.from(units.buffer).toString('utf16le'));
    },
    end: () => Buffer.alloc(0),
  };
}
