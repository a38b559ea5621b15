// A progress bar on standard error, and whether colour is wanted. Both are for terminals only.

import { isatty } from 'node:tty';
import { STANDARD_ERROR, writeError } from './stdio.js';

const BAR_COLUMNS = 24;
const REDRAW_MILLISECONDS = 100;

export function wantsDecoration(descriptor: number): boolean {
  return isatty(descriptor) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export class ProgressBar {
  private readonly wanted = wantsDecoration(STANDARD_ERROR);
  private nextDrawing: number;
  private drawnColumns = 0;

  /** Work that ends within `delay` milliseconds shows no bar. */
  constructor(delay: number) {
    this.nextDrawing = Date.now() + delay;
  }

  show(done: number, total: number, unit: string): void {
    if (!this.wanted || Date.now() < this.nextDrawing) return;
    this.nextDrawing = Date.now() + REDRAW_MILLISECONDS;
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
