/** Writes the matcher's outer loop: it finds each record, and afterwards writes or drops the output buffer. */

import { i32, Label } from '../../../wasm/code.js';
import { listLines } from '../kernel/lines.js';
import { step } from '../kernel/scans.js';
import { endLine } from '../kernel/texts.js';
import { all, greatest, type Integer, type Variable, type Writer } from '../kernel/writer.js';
import { beginPrimaryRun } from '../run/output.js';
import { CELL, JOURNAL_BYTES, LINE_LIST, WORK, WORK_BYTES } from '../scratch.js';

const { add } = i32;

/** No further record is begun past these. Removing variables at the end may take twice as much journal again. */
const WORK_COMFORT = WORK + WORK_BYTES - (WORK_BYTES >> 4);
const JOURNAL_COMFORT = JOURNAL_BYTES / 4;

/** The record and the cursor, as one function knows them. */
export interface Position {
  readonly start: Integer;
  readonly end: Integer;
  readonly cursor: Variable;
}

export class RecordCode implements Position {
  readonly start: Variable;
  readonly end: Variable;
  readonly cursor: Variable;
  private matched = new Label();
  private failed = new Label();

  constructor(private readonly w: Writer) {
    [this.start, this.end, this.cursor] = [w.lasting(), w.lasting(), w.lasting()];
  }

  succeed(): void {
    this.w.goTo(this.matched);
  }

  fail(): void {
    this.w.goTo(this.failed);
  }

  /** Matches up to `most` records, and gives where the next one would start. `writeMatch` ends in succeed or fail. */
  writeLoop(most: Integer, isBuffer: Integer, writeMatch: () => void): Integer {
    const { w, start, end } = this;
    const [next, listSize, count] = [w.let(0), w.let(0), w.cell(CELL.recordCount)];
    start.set(w.cell(CELL.inputStart));
    w.loop((again, done) => {
      w.when(i32.eq(next, listSize), () => {
        next.set(0);
        w.stored(LINE_LIST).set(w.cell(CELL.inputEnd));
        w.when(isBuffer, () => {
          listSize.set(w.call(listLines, start, w.cell(CELL.inputEnd)));
          w.goToIf(i32.eqz(listSize), done);
        });
      });
      end.set(w.stored(LINE_LIST, next));
      w.increase(next, 4);
      this.cursor.set(start);
      step(w);
      this.writeRecord(writeMatch);

      start.set(add(end, 1));
      w.increase(count, 1);
      const goesOn = all(
        i32.ltS(count, most),
        i32.ltS(w.cell(CELL.outputEnd), w.cell(CELL.outputComfort)),
        i32.ltS(w.cell(CELL.top), w.address(WORK_COMFORT) / 2),
        i32.ltS(w.cell(CELL.journalSize), JOURNAL_COMFORT),
      );
      w.goToIf(goesOn, again);
    });
    return start;
  }

  private writeRecord(writeMatch: () => void): void {
    const { w } = this;
    const [outputStart, outputEnd, peak] = [CELL.outputStart, CELL.outputEnd, CELL.outputPeak].map((it) => w.cell(it));
    w.block((ended) => {
      w.block((failed) => {
        w.block((matched) => {
          [this.matched, this.failed] = [matched, failed];
          writeMatch();
        });
        w.goToIf(i32.eq(outputEnd, outputStart), ended);
        w.unless(w.cell(CELL.continuesPrimary), () => w.callHost(beginPrimaryRun));
        endLine(w);
        w.goTo(ended);
      });
      peak.set(greatest(peak, outputEnd));
      outputEnd.set(outputStart);
    });
  }
}
