// The bytes of a volume file: a header, then a log of records. docs/volumes.md describes them.

import { crc32 } from 'node:zlib';
import { BLOCK_CHARACTERS } from '../../../emulator/devices/host.js';
import { UserError } from '../errors.js';

const MAGIC = Buffer.from('mx645 volume\r\n\x1a\n', 'latin1');
const VERSION = 1;
const HEADER_FIELD = { version: 16, end: 20, logChecksum: 28, checksum: 32 };
export const HEADER_BYTES = 36;

/** The committed part of the file. */
export interface Header {
  /** Where the log ends, from the start of the file. */
  end: number;
  logChecksum: number;
}

export function encodeHeader({ end, logChecksum }: Header): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  MAGIC.copy(bytes);
  bytes.writeUInt32LE(VERSION, HEADER_FIELD.version);
  bytes.writeBigUInt64LE(BigInt(end), HEADER_FIELD.end);
  bytes.writeUInt32LE(logChecksum, HEADER_FIELD.logChecksum);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, HEADER_FIELD.checksum)), HEADER_FIELD.checksum);
  return bytes;
}

/** `bytes` are the file's first, `size` is its length, and `name` is for messages. */
export function decodeHeader(bytes: Buffer, size: number, name: string): Header {
  if (size === 0) throw new UserError(`${name} is empty, not an mx645 volume. Remove it to start a new volume.`);
  if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) throw new UserError(`${name} is not an mx645 volume`);
  if (size < HEADER_BYTES) throw new UserError(`${name}: the volume is cut short in its header`);
  if (bytes.readUInt32LE(HEADER_FIELD.checksum) !== crc32(bytes.subarray(0, HEADER_FIELD.checksum))) {
    throw damaged(name, 'its header has the wrong checksum');
  }
  const version = bytes.readUInt32LE(HEADER_FIELD.version);
  if (version !== VERSION) {
    throw new UserError(`${name}: the volume has format version ${version}, and this release reads ${VERSION}`);
  }
  const end = Number(bytes.readBigUInt64LE(HEADER_FIELD.end));
  if (end < HEADER_BYTES) throw damaged(name, 'its log ends inside its header');
  if (size < end) throw new UserError(`${name}: the volume is cut short, at ${size} of ${end} bytes`);
  return { end, logChecksum: bytes.readUInt32LE(HEADER_FIELD.logChecksum) };
}

export function damaged(name: string, reason: string): UserError {
  return new UserError(`${name}: the volume is damaged: ${reason}`);
}

export const RecordKind = {
  /** The file exists and has `number` blocks. */
  length: 1,
  deletion: 2,
  /** Block `number` holds `characters` characters below 256, a byte each, and then zeros. */
  narrowBlock: 3,
  /** The same, with the ninth bits after the bytes, eight to a byte. */
  wideBlock: 4,
};

const RECORD_FIELD = { kind: 0, file: 1, number: 6, characters: 10 };
const FILE_NUMBER_BYTES = 5;
export const RECORD_HEAD_BYTES = 12;

export interface RecordHead {
  kind: number;
  file: number;
  number: number;
  characters: number;
}

export function decodeRecordHead(bytes: Buffer, offset: number): RecordHead {
  return {
    kind: bytes[offset + RECORD_FIELD.kind],
    file: bytes.readUIntLE(offset + RECORD_FIELD.file, FILE_NUMBER_BYTES),
    number: bytes.readUInt32LE(offset + RECORD_FIELD.number),
    characters: bytes.readUInt16LE(offset + RECORD_FIELD.characters),
  };
}

export function recordBytes({ kind, characters }: RecordHead): number {
  return RECORD_HEAD_BYTES + characters + (kind === RecordKind.wideBlock ? Math.ceil(characters / 8) : 0);
}

/** A record with this head, and zeros for its characters. */
export function encodeRecord(head: RecordHead): Buffer {
  const bytes = Buffer.allocUnsafe(recordBytes(head)).fill(0);
  bytes[RECORD_FIELD.kind] = head.kind;
  bytes.writeUIntLE(head.file, RECORD_FIELD.file, FILE_NUMBER_BYTES);
  bytes.writeUInt32LE(head.number, RECORD_FIELD.number);
  bytes.writeUInt16LE(head.characters, RECORD_FIELD.characters);
  return bytes;
}

export function encodeBlock(file: number, number: number, block: Uint16Array | null): Buffer {
  if (!block) return encodeRecord({ kind: RecordKind.narrowBlock, file, number, characters: 0 });
  let characters = block.length;
  while (characters > 0 && block[characters - 1] === 0) characters--;
  let allBits = 0;
  for (let index = 0; index < characters; index++) allBits |= block[index];
  const kind = allBits > 0xff ? RecordKind.wideBlock : RecordKind.narrowBlock;

  const record = encodeRecord({ kind, file, number, characters });
  record.set(block.subarray(0, characters), RECORD_HEAD_BYTES);
  if (kind === RecordKind.wideBlock) {
    const ninthBits = record.subarray(RECORD_HEAD_BYTES + characters);
    for (let index = 0; index < characters; index++) ninthBits[index >> 3] |= (block[index] >> 8) << (index & 7);
  }
  return record;
}

export function decodeBlock(record: Buffer): Uint16Array {
  const { kind, characters } = decodeRecordHead(record, 0);
  const block = new Uint16Array(BLOCK_CHARACTERS);
  block.set(record.subarray(RECORD_HEAD_BYTES, RECORD_HEAD_BYTES + characters));
  if (kind === RecordKind.wideBlock) {
    const ninthBits = record.subarray(RECORD_HEAD_BYTES + characters);
    for (let index = 0; index < characters; index++) block[index] |= ((ninthBits[index >> 3] >> (index & 7)) & 1) << 8;
  }
  return block;
}
