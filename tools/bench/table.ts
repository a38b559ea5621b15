/** The report as a Markdown table, which also reads well on a terminal. */

import { figure } from './measure.js';
import { type Row, reaches } from './suite.js';

const HEADINGS = ['work', 'mx645', 'peer', 'its figure', 'ratio', 'bar', 'aim', 'result'];

function verdict(row: Row): string {
  if (row.theirs === undefined) return 'peer missing';
  if (reaches(row, row.bar) === false) return 'BELOW THE BAR';
  if (reaches(row, row.aim)) return 'aim reached';
  return row.bar === undefined ? '' : 'bar met';
}

export function ratioText({ ratio, measures }: Row): string {
  return ratio === undefined ? '' : figure(ratio, measures === 'time' ? 'times as long' : 'times as fast');
}

function cellsOf(row: Row): string[] {
  const { work, ours, peer, theirs = 'missing', bar = '', aim = '' } = row;
  return [work, ours, peer, theirs, ratioText(row), `${bar}`, `${aim}`, verdict(row)];
}

export function formatTable(rows: readonly Row[]): string {
  const lines = [HEADINGS, ...rows.map(cellsOf)].map((cells) => cells.map((cell) => cell.replaceAll('|', '\\|')));
  const widths = HEADINGS.map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  lines.splice(
    1,
    0,
    Array.from(widths, (width) => '-'.repeat(width)),
  );
  return lines.map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`).join('');
}
