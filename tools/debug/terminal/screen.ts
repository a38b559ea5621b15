// The debugger's output, which it shares with the machine's console.

import { writeError, writeOutput } from '../../host/stdio.js';
import { textToBytes } from '../../host/text/decode.js';

const NEWLINE = 10;

export class Screen {
  private isInLine = false;

  /** What the machine prints. */
  relay(bytes: Uint8Array): void {
    writeOutput(bytes);
    if (bytes.length > 0) this.isInLine = bytes.at(-1) !== NEWLINE;
  }

  say(lines: string | string[]): void {
    this.endLine();
    writeOutput(
      textToBytes(
        [lines]
          .flat()
          .map((line) => `${line.trimEnd()}\n`)
          .join(''),
      ),
    );
  }

  complain(line: string): void {
    this.endLine();
    writeError(`${line}\n`);
  }

  private endLine(): void {
    if (this.isInLine) writeOutput('\n');
    this.isInLine = false;
  }
}

/** Lines up rows of cells. Each letter of `alignment` is `l` or `r`, for one column. */
export function tabulate(rows: string[][], alignment: string): string[] {
  const widths = [...alignment].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    alignment[column] === 'r' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join('  '));
}
