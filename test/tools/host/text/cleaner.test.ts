import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextCleaner, type TextFormat } from '../../../../tools/host/text/cleaner.js';
import { bytesToText, textToBytes } from '../../../../tools/host/text/decode.js';
import { fuzzRuns } from '../../../support/fuzz.js';

function clean(bytes: Uint8Array, format: TextFormat = {}, pieceBytes = bytes.length): Buffer {
  const cleaner = new TextCleaner('sample', format);
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += pieceBytes) {
    pieces.push(cleaner.push(Buffer.from(bytes.subarray(at, at + pieceBytes))));
  }
  return Buffer.concat([...pieces, cleaner.end()]);
}

const TEXT = 'café 😀\n\nlast\n';
const utf16 = (text: string): Buffer => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each<[string, Buffer]>([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['LF and then CRLF', Buffer.from(TEXT.replace('last\n', 'last\r\n'))],
  ['no final newline', Buffer.from(TEXT.trimEnd())],
  ['UTF-16LE and CRLF', utf16(TEXT.replaceAll('\n', '\r\n'))],
  ['UTF-16BE', utf16(TEXT).swap16()],
])('a file with %s reads as the clean file, in pieces of any size', (_name, bytes) => {
  for (const pieceBytes of [1, 2, 3, 5, 100]) expect(clean(bytes, {}, pieceBytes).toString()).toBe(TEXT);
});

test('an empty file, or a byte-order mark alone, has no lines', () => {
  expect(clean(Buffer.of())).toHaveLength(0);
  expect(clean(Buffer.from('\ufeff'))).toHaveLength(0);
});

test('a lone CR is data in a file whose first line ends in LF', () => {
  expect(clean(Buffer.from('a\n10%\r20%\r\n')).toString()).toBe('a\n10%\r20%\n');
});

test('a lone CR in the first line is data too, unless CRs outnumber LFs', () => {
  expect(clean(Buffer.from('a\rb\nc\n')).toString()).toBe('a\rb\nc\n');
  expect(clean(Buffer.from('a\rb\rc\n')).toString()).toBe('a\nb\nc\n');
});

test('NULs and bytes that are not UTF-8 pass unchanged', () => {
  const bytes = Buffer.of(0xef, 0xbb, 0, 0xff, 0x80, 0x0a);
  expect(clean(bytes, {}, 1)).toEqual(bytes);
});

test.each<[string, number[], string]>([
  ['windows-1252', [0x80, 0x93, 0xe9], '€“é\n'],
  ['ISO-8859-2', [0xb1, 0x0d, 0x0a], 'ą\n'],
  ['shift_jis', [0x93, 0xfa, 0x41], '日A\n'],
  ['cp037', [0xc8, 0x89, 0x5f, 0xba, 0x15, 0xf1, 0x25], 'Hi¬[\n1\n'],
  ['IBM-500', [0x4a, 0x5a], '[]\n'],
  ['1047', [0xad, 0xbd, 0x5f], '[]^\n'],
])('the code page %s is decoded', (encoding, bytes, text) => {
  expect(clean(Buffer.from(bytes), { encoding }).toString()).toBe(text);
});

test('a byte-order mark overrules the encoding that was named', () => {
  expect(clean(Buffer.from('\ufeffé'), { encoding: 'windows-1252' }).toString()).toBe('é\n');
});

test('an unknown encoding is refused by name', () => {
  expect(() => clean(Buffer.from('a'), { encoding: 'klingon' })).toThrow('unknown encoding klingon');
});

test('fixed-length records become lines and keep their padding', () => {
  const records = Buffer.of(0xc1, 0x40, 0x40, 0xc2, 0xc3, 0xc4);
  expect(clean(records, { encoding: 'cp1047', lrecl: 3 }, 2).toString()).toBe('A  \nBCD\n');
  expect(clean(Buffer.of(0xc1, 0x15, 0xc2), { encoding: 'cp037', lrecl: 3 }).toString()).toBe('A\u0085B\n');
});

test('how a file with one kind of line end is cut into pieces never changes what is read', () => {
  const bytes = fc
    .constantFrom([0x0d], [0x0a], [0x0d, 0x0a])
    .chain((end) => fc.array(fc.constantFrom(end, [0x61], [0], [0xef], [0xbb], [0xbf], [0xfe]), { maxLength: 24 }))
    .map((parts) => parts.flat());
  const property = fc.property(bytes, fc.integer({ min: 1, max: 5 }), (values, pieceBytes) => {
    expect(clean(Buffer.from(values), {}, pieceBytes)).toEqual(clean(Buffer.from(values)));
  });
  fc.assert(property, fuzzRuns(2000));
});

test('any bytes survive a trip through a string', () => {
  const bytes = fc.tuple(fc.uint8Array(), fc.string({ unit: 'binary' }), fc.uint8Array());
  const property = fc.property(bytes, (parts) => {
    const original = Buffer.concat(parts.map((part) => Buffer.from(part)));
    expect(textToBytes(bytesToText(original))).toEqual(original);
  });
  fc.assert(property, fuzzRuns(500));
});
