// Where in the log each block of each file now lies: the effect of the records so far.

import { BLOCK_CHARACTERS } from '../../../emulator/devices/host.js';
import { HEADER_BYTES, RECORD_HEAD_BYTES, type RecordHead, RecordKind, recordBytes } from './format.js';

/** A whole record of the log. */
export interface Extent {
  offset: number;
  bytes: number;
}

/** Far more than a segment's 255, and few enough that a forged record cannot exhaust memory. */
const MOST_BLOCKS = 65_536;

export class Catalog {
  /** A block of zeros has no extent. */
  readonly files = new Map<number, (Extent | undefined)[]>();
  /** The size that the volume would have without the records that later ones have replaced. */
  liveBytes = HEADER_BYTES;

  /** Answers false, and changes nothing, if the record at `offset` makes no sense here. */
  apply(head: RecordHead, offset: number): boolean {
    switch (head.kind) {
      case RecordKind.length:
        if (head.characters !== 0 || head.number > MOST_BLOCKS) return false;
        this.setLength(head.file, head.number);
        return true;
      case RecordKind.deletion:
        if (head.characters !== 0) return false;
        this.setLength(head.file, 0);
        this.files.delete(head.file);
        this.liveBytes -= RECORD_HEAD_BYTES;
        return true;
      case RecordKind.narrowBlock:
      case RecordKind.wideBlock:
        return this.setBlock(head, offset);
      default:
        return false;
    }
  }

  private setLength(file: number, length: number): void {
    let extents = this.files.get(file);
    if (!extents) {
      extents = [];
      this.files.set(file, extents);
      this.liveBytes += RECORD_HEAD_BYTES;
    }
    for (let index = length; index < extents.length; index++) this.liveBytes -= extents[index]?.bytes ?? 0;
    extents.length = length;
  }

  private setBlock(head: RecordHead, offset: number): boolean {
    const extents = this.files.get(head.file);
    if (!extents || head.number >= extents.length || head.characters > BLOCK_CHARACTERS) return false;
    const extent = head.characters > 0 ? { offset, bytes: recordBytes(head) } : undefined;
    this.liveBytes += (extent?.bytes ?? 0) - (extents[head.number]?.bytes ?? 0);
    extents[head.number] = extent;
    return true;
  }
}
