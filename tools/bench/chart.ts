/** The report as an SVG chart: one bar for each ratio that has a goal, on a logarithmic scale where 1 is the peer. */

import { figure } from './measure.js';
import { lessIsBetter, type Row, reaches } from './suite.js';
import { ratioText } from './table.js';

const WIDTH = 960;
const PLOT = { left: 400, right: 810, top: 48 };
const ROW_HEIGHT = 22;
const COLOURS = { met: '#2b6cb0', missed: '#c05621', grid: '#cbd5e0', ink: '#1a202c' };

const escapeXml = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const asSpeed = (row: Row, ratio: number): number => (lessIsBetter(row) ? 1 / ratio : ratio);

function element(name: string, attributes: Record<string, string | number>, text = ''): string {
  const rounded = (value: string | number): string | number => (typeof value === 'number' ? Math.round(value) : value);
  const list = Object.entries(attributes).map(([key, value]) => ` ${key}="${rounded(value)}"`);
  return `<${name}${list.join('')}>${text}</${name}>`;
}

function drawRow(row: Row, y: number, xOf: (speed: number) => number): string[] {
  const x = xOf(asSpeed(row, row.ratio as number));
  const fill = reaches(row, row.bar) === false ? COLOURS.missed : COLOURS.met;
  const mark = (goal: number | undefined, dashes: string): string[] => {
    if (goal === undefined) return [];
    const at = xOf(asSpeed(row, goal));
    const stroke = { stroke: COLOURS.ink, 'stroke-width': 2, 'stroke-dasharray': dashes };
    return [element('line', { x1: at, x2: at, y1: y + 1, y2: y + ROW_HEIGHT - 1, ...stroke })];
  };
  return [
    element('text', { x: PLOT.left - 10, y: y + 15, 'text-anchor': 'end' }, escapeXml(`${row.work} / ${row.peer}`)),
    element('rect', { x: Math.min(x, xOf(1)), y: y + 4, width: Math.abs(x - xOf(1)) + 1, height: 14, fill }),
    ...mark(row.bar, 'none'),
    ...mark(row.aim, '2 2'),
    element('text', { x: PLOT.right + 10, y: y + 15 }, ratioText(row)),
  ];
}

export function drawChart(allRows: readonly Row[]): string {
  const rows = allRows.filter((row) => row.ratio !== undefined && (row.bar ?? row.aim) !== undefined);
  const speeds = rows.flatMap((row) => [row.ratio, row.bar, row.aim].flatMap((r) => (r ? [asSpeed(row, r)] : [])));
  const lowest = Math.floor(Math.log10(Math.min(1, ...speeds)));
  const highest = Math.ceil(Math.log10(Math.max(10, ...speeds)));
  const xOf = (speed: number): number =>
    PLOT.left + ((Math.log10(speed) - lowest) / (highest - lowest)) * (PLOT.right - PLOT.left);
  const bottom = PLOT.top + rows.length * ROW_HEIGHT;

  const legend = 'Speed as a multiple of the peer’s. A solid mark is the bar, a dotted one the aim.';
  const parts = [
    element('title', {}, 'mx645 beside its peers'),
    element('rect', { width: WIDTH, height: bottom + 12, fill: 'white' }),
    element('text', { x: WIDTH / 2, y: 18, 'text-anchor': 'middle' }, legend),
  ];
  for (let power = lowest; power <= highest; power++) {
    const x = xOf(10 ** power);
    parts.push(element('line', { x1: x, x2: x, y1: PLOT.top, y2: bottom, stroke: COLOURS.grid }));
    parts.push(element('text', { x, y: PLOT.top - 6, 'text-anchor': 'middle' }, figure(10 ** power)));
  }
  parts.push(...rows.flatMap((row, index) => drawRow(row, PLOT.top + index * ROW_HEIGHT, xOf)));
  const attributes = { xmlns: 'http://www.w3.org/2000/svg', viewBox: `0 0 ${WIDTH} ${bottom + 12}`, fill: COLOURS.ink };
  const font = { 'font-family': 'sans-serif', 'font-size': 12 };
  return `${element('svg', { ...attributes, ...font }, `\n${parts.join('\n')}\n`)}\n`;
}
