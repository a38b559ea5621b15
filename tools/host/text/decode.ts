// Whole files of host text, as clean bytes or as strings.
//
// In a string, a byte that is not UTF-8 is the lone surrogate U+DC00 + byte, so `textToBytes` can give it back.

import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { onFile } from '../errors.js';
import { TextCleaner, type TextFormat } from './cleaner.js';

const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTE = /([\udc80-\udcff])/u;
const LONGEST_SEQUENCE = 4;

/** Changes `bytes`. `name` is for messages. */
export function cleanText(bytes: Buffer, name: string, format: TextFormat = {}): Buffer {
  const cleaner = new TextCleaner(name, format);
  const text = Buffer.concat([cleaner.push(bytes), cleaner.end()]);
  cleaner.noteLegacyText(text);
  return text;
}

/** Throws a UserError that names the file if it cannot be read. */
export function readTextFile(path: string, format: TextFormat = {}): string {
  return onFile(path, () => bytesToText(cleanText(readFileSync(path), path, format)));
}

/** A filter's --encoding describes its data. A pattern file beside that data is taken as UTF-8 if it can be. */
export function patternFileFormat(bytes: Buffer, encoding: string | undefined): TextFormat {
  return isUtf8(bytes) && !bytes.includes(0) ? {} : { encoding };
}

export function bytesToText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString();
  let text = '';
  let start = 0;
  for (let index = 0; index < buffer.length; ) {
    const length = sequenceLength(buffer, index);
    if (length === 0) {
      text += buffer.toString('utf8', start, index) + String.fromCharCode(STRAY_BYTE_BASE + buffer[index]);
      start = index + 1;
    }
    index += length || 1;
  }
  return text + buffer.toString('utf8', start);
}

/** The length of the UTF-8 character at `index`, or 0 if none starts there. */
function sequenceLength(bytes: Buffer, index: number): number {
  if (bytes[index] < 0x80) return 1;
  for (let length = 2; length <= LONGEST_SEQUENCE; length++) {
    if (isUtf8(bytes.subarray(index, index + length))) return length;
  }
  return 0;
}

export function textToBytes(text: string): Buffer {
  const parts = text.split(STRAY_BYTE);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BYTE_BASE) : Buffer.from(part))),
  );
}

/** The lines of a text, without their newlines. */
export function splitLines(text: string): string[] {
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}
