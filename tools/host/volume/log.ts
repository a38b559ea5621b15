// An open volume file: its checked log, and atomic additions to it.
//
// Records are written past the committed end and synced; then the header, which lies within one sector, is
// rewritten to take them in. Whatever stops the process, the header describes the old log or the new one.

import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { UserError } from '../errors.js';
import { writeAll } from '../stdio.js';
import { Catalog, type Extent } from './catalog.js';
import {
  damaged,
  decodeHeader,
  decodeRecordHead,
  encodeHeader,
  HEADER_BYTES,
  type Header,
  RECORD_HEAD_BYTES,
  type RecordHead,
  recordBytes,
} from './format.js';

const BATCH_BYTES = 256 * 1024;

export class Log {
  readonly catalog = new Catalog();
  private header: Header = { end: HEADER_BYTES, logChecksum: 0 };

  /** The log is empty until `load`. `name` is for messages. */
  constructor(
    readonly descriptor: number,
    private readonly name: string,
  ) {}

  get bytes(): number {
    return this.header.end;
  }

  /** Reads and checks the whole file. Throws a UserError if it is foreign, cut or damaged. */
  load(): void {
    const status = fstatSync(this.descriptor);
    if (!status.isFile()) throw new UserError(`${this.name} is not an mx645 volume`);
    const opening = this.read({ offset: 0, bytes: Math.min(status.size, HEADER_BYTES) });
    const header = decodeHeader(opening, status.size, this.name);

    const batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
    let checksum = 0;
    for (let offset = HEADER_BYTES; offset < header.end; ) {
      const count = readSync(this.descriptor, batch, 0, Math.min(BATCH_BYTES, header.end - offset), offset);
      const used = this.applyWholeRecords(batch.subarray(0, count), offset);
      if (used === 0) throw damaged(this.name, `the record at byte ${offset} is not valid`);
      checksum = crc32(batch.subarray(0, used), checksum);
      offset += used;
    }
    if (checksum !== header.logChecksum) throw damaged(this.name, 'its log has the wrong checksum');
    this.header = header;
  }

  read({ offset, bytes }: Extent): Buffer {
    const record = Buffer.allocUnsafe(bytes);
    if (readSync(this.descriptor, record, 0, bytes, offset) < bytes)
      throw damaged(this.name, 'it was cut while in use');
    return record;
  }

  /** Adds all the records, or throws and adds none. */
  append(records: Iterable<Buffer>): void {
    const heads: RecordHead[] = [];
    const header = { ...this.header };
    try {
      for (const batch of inBatches(records)) {
        const bytes = Buffer.concat(batch);
        writeAll(this.descriptor, bytes, header.end);
        header.end += bytes.length;
        header.logChecksum = crc32(bytes, header.logChecksum);
        for (const record of batch) heads.push(decodeRecordHead(record, 0));
      }
      fdatasyncSync(this.descriptor);
      this.writeHeader(header);
    } catch (error) {
      this.writeHeader(this.header);
      ftruncateSync(this.descriptor, this.header.end);
      throw error;
    }

    let offset = this.header.end;
    for (const head of heads) {
      this.catalog.apply(head, offset);
      offset += recordBytes(head);
    }
    this.header = header;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private writeHeader(header: Header): void {
    writeAll(this.descriptor, encodeHeader(header), 0);
    fdatasyncSync(this.descriptor);
  }

  /** Answers how many bytes it took: it stops at a record that is incomplete or makes no sense. */
  private applyWholeRecords(batch: Buffer, offset: number): number {
    let used = 0;
    while (used + RECORD_HEAD_BYTES <= batch.length) {
      const head = decodeRecordHead(batch, used);
      const next = used + recordBytes(head);
      if (next > batch.length || !this.catalog.apply(head, offset + used)) break;
      used = next;
    }
    return used;
  }
}

function* inBatches(records: Iterable<Buffer>): Generator<Buffer[]> {
  let batch: Buffer[] = [];
  let bytes = 0;
  for (const record of records) {
    batch.push(record);
    bytes += record.length;
    if (bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}
