import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { countLines, LineReader } from '../../../../tools/host/text/line-reader.js';
import { scratchFolder } from '../../../support/files.js';
import { fuzzRuns } from '../../../support/fuzz.js';

function readerOf(contents: string | Buffer): LineReader {
  const reader = new LineReader(join(scratchFolder({ file: contents }), 'file'), {}, 'file');
  onTestFinished(() => reader.close());
  return reader;
}

function readToEnd(reader: LineReader, capacity: number): string[] {
  const batches: string[] = [];
  for (let lines = reader.readLines(capacity); lines.length > 0; lines = reader.readLines(capacity)) {
    batches.push(lines.toString());
  }
  return batches;
}

test('each batch is whole lines and fits the capacity', () => {
  expect(readToEnd(readerOf('ab\r\nc\r\ndefg\r\nh'), 5)).toEqual(['ab\nc\n', 'defg\n', 'h\n']);
});

test('lines longer than one read come whole, also when decoding makes them grow', () => {
  const text = `short\n${'€'.repeat(300_000)}\nend\n`;
  expect(readToEnd(readerOf(text), 1_000_000).join('') === text).toBe(true);
  expect(readToEnd(readerOf(Buffer.from(`\ufeff${text}`, 'utf16le')), 1_000_000).join('') === text).toBe(true);
});

test('a line past the limit is an error that names the file, the line and the limit', () => {
  const reader = readerOf(`${'line\r\n'.repeat(100_000)}${'x'.repeat(1000)}\n`);
  expect(() => readToEnd(reader, 1000)).toThrow('file: line 100001 is longer than the limit of 999 bytes');
});

test('a whole file is read up to the limit and no further', () => {
  expect(readerOf('a\nbc').readAll(5).toString()).toBe('a\nbc\n');
  expect(() => readerOf('a\nbcd').readAll(5)).toThrow('file: the file is longer than the limit of 4 bytes');
});

test('countLines counts the LFs and nothing like them', () => {
  const property = fc.property(fc.array(fc.constantFrom(0x0a, 0x8a, 0x0b, 0, 0xff), { maxLength: 20 }), (bytes) => {
    expect(countLines(Uint8Array.from(bytes))).toBe(bytes.filter((byte) => byte === 0x0a).length);
  });
  fc.assert(property, fuzzRuns(500));
});
