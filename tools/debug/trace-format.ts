// The bytes of a trace file: see "The format" in docs/traces.md.

import { crc32 } from 'node:zlib';

export const MAGIC = Buffer.from('\x89mx645tr', 'latin1');
export const TRACE_VERSION = 1;
export const FILE_HEADER_BYTES = MAGIC.length + 4;

/** The lengths of the JSON and of the data, the CRC-32 of both, and the CRC-32 of those three numbers. */
export const RECORD_HEADER_BYTES = 16;

/** The first record. */
export interface StartRecord {
  kind: 'start';
  assists: boolean;
  image: Uint8Array;
  symbols: Uint8Array;
}

/** The last record of a whole trace. */
export interface EndRecord {
  kind: 'end';
}

/** Stands in the JSON for a typed array: its bytes to an element, and its place in the record's data. */
interface DataReference {
  $data: [width: 1 | 2, offset: number, bytes: number];
}

/** The pieces of a record, in order. The typed arrays of `value` are not copied. */
export function encodeRecord(value: object): Uint8Array[] {
  const data: Uint8Array[] = [];
  let dataBytes = 0;
  const flatten = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null) return item;
    if (Array.isArray(item)) return item.map(flatten);
    if (!ArrayBuffer.isView(item))
      return Object.fromEntries(Object.entries(item).map(([key, field]) => [key, flatten(field)]));
    const reference: DataReference = { $data: [item instanceof Uint16Array ? 2 : 1, dataBytes, item.byteLength] };
    data.push(new Uint8Array(item.buffer, item.byteOffset, item.byteLength));
    dataBytes += item.byteLength;
    return reference;
  };

  const json = Buffer.from(JSON.stringify(flatten(value)));
  const header = Buffer.allocUnsafe(RECORD_HEADER_BYTES);
  header.writeUInt32LE(json.length, 0);
  header.writeUInt32LE(dataBytes, 4);
  // zlib answers 0 for an empty array, whatever the checksum so far.
  header.writeUInt32LE(
    data.reduce((sum, bytes) => (bytes.length > 0 ? crc32(bytes, sum) : sum), crc32(json)),
    8,
  );
  header.writeUInt32LE(crc32(header.subarray(0, 12)), 12);
  return [header, json, ...data];
}

export interface RecordHeader {
  jsonBytes: number;
  dataBytes: number;
  checksum: number;
}

/** Answers `undefined` if the header is damaged. */
export function decodeHeader(header: Buffer): RecordHeader | undefined {
  if (header.readUInt32LE(12) !== crc32(header.subarray(0, 12))) return undefined;
  return { jsonBytes: header.readUInt32LE(0), dataBytes: header.readUInt32LE(4), checksum: header.readUInt32LE(8) };
}

/** The value of a record's JSON and data, with typed arrays of its own. Answers `undefined` if they are damaged. */
export function decodeBody(body: Buffer, { jsonBytes, checksum }: RecordHeader): unknown {
  if (crc32(body) !== checksum) return undefined;
  const revive = (_: string, item: Partial<DataReference> | null): unknown => {
    if (!item?.$data) return item;
    const [width, offset, bytes] = item.$data;
    const copy = new Uint8Array(body.subarray(jsonBytes + offset, jsonBytes + offset + bytes));
    return width === 2 ? new Uint16Array(copy.buffer) : copy;
  };
  try {
    const json = body.toString('utf8', 0, jsonBytes);
    return json.includes('"$data"') ? JSON.parse(json, revive) : JSON.parse(json);
  } catch {
    return undefined;
  }
}
