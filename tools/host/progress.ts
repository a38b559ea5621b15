// A progress bar on standard error, and whether colour is wanted. Both are for terminals only.

import { isTerminal, STANDARD_ERROR, writeError } from './stdio.js';

const BAR_COLUMNS = 24;
const REDRAW_MILLISECONDS = 100;

export function wantsDecoration(descriptor: number): boolean {
  return isTerminal(descriptor) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export class ProgressBar {
  private nextDrawing: number;
  private drawnColumns = 0;

  /** Work that ends within `delay` milliseconds shows no bar, and does not ask whether one is wanted. */
  constructor(
    delay: number,
    private readonly isWanted = (): boolean => true,
  ) {
    this.nextDrawing = Date.now() + delay;
  }

  show(done: number, total: number, unit: string): void {
    if (Date.now() < this.nextDrawing) return;
    this.nextDrawing = Date.now() + REDRAW_MILLISECONDS;
    if (!wantsDecoration(STANDARD_ERROR) || !this.isWanted()) return;
    const filled = Math.round(BAR_COLUMNS * Math.min(1, done / total));
    const line = `[${'#'.repeat(filled).padEnd(BAR_COLUMNS, '.')}] ${done}/${total} ${unit}`;
    writeError(`\r${line.padEnd(this.drawnColumns)}`);
    this.drawnColumns = line.length;
  }

  /** Call before anything else is printed. The next `show` draws the bar again. */
  clear(): void {
    if (this.drawnColumns === 0) return;
    writeError(`\r${' '.repeat(this.drawnColumns)}\r`);
    this.drawnColumns = 0;
    this.nextDrawing = 0;
  }
}
