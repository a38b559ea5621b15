/** The report as a Markdown table, which also reads well on a terminal. */

import { figure } from './measure.js';
import { type Row, reaches } from './suite.js';

const HEADINGS = ['work', 'mx645', 'peer', 'its figure', 'ratio', 'bar', 'aim', 'result'];
const RATIO_UNITS = { speed: 'times as fast', time: 'times as long', memory: 'times as much' };

function verdict(row: Row): string {
  if (row.theirs === undefined) return 'peer missing';
  if (reaches(row, row.bar) === false) return 'BELOW THE BAR';
  if (reaches(row, row.aim)) return 'aim reached';
  if (row.bar !== undefined) return 'bar met';
  return row.aim === undefined ? '' : 'short of the aim';
}

export function ratioText({ ratio, measures = 'speed' }: Row): string {
  return ratio === undefined ? '' : figure(ratio, RATIO_UNITS[measures]);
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

/** The line under the table. */
export function summary(rows: readonly Row[]): string {
  const tally = (goal: 'bar' | 'aim'): string => {
    const verdicts = rows.map((row) => reaches(row, row[goal])).filter((met) => met !== undefined);
    return `${verdicts.filter((met) => met).length} of ${verdicts.length} ${goal}s`;
  };
  const missing = new Set(rows.filter((row) => row.theirs === undefined).map((row) => row.peer));
  const note = missing.size > 0 ? ` Missing: ${[...missing].join(', ')}.` : '';
  return `${tally('bar')} met, ${tally('aim')} reached.${note}`;
}
