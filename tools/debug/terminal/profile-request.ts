// `profile`: a table of instructions by procedure or by line, and the same as a file for Chrome's tools or speedscope.

import { writeFileSync } from 'node:fs';
import { onFile, UserError } from '../../host/errors.js';
import type { CallNode, Profile } from '../api.js';
import type { Conversation } from './conversation.js';
import { parseCount, type Request } from './request.js';
import { tabulate } from './screen.js';

const ROWS_SHOWN = 30;
const USAGE = 'profile [lines] [all] [FROM TO] [FILE.cpuprofile]';

export const PROFILE_REQUEST: Request = {
  names: ['profile'],
  operands: '[lines] [all] [FROM TO] [FILE]',
  summary: 'Count instructions by procedure or line; FILE ends in .cpuprofile',
  completes: ['lines', 'all'],
  run: profile,
};

async function profile({ core, screen }: Conversation, operands: string): Promise<void> {
  const words = operands.split(/\s+/).filter((word) => word !== '');
  const [file, ...otherFiles] = words.filter((word) => word.endsWith('.cpuprofile'));
  const counts = words.filter((word) => !['lines', 'all', file].includes(word));
  if (otherFiles.length > 0 || counts.length > 2 || counts.some((word) => !/^(\d|end$)/.test(word)))
    throw new UserError(`Usage: ${USAGE}`);
  const bounds = counts.map((word) => (word === 'end' ? core.end : parseCount(word)));
  // One count is a length, from the present.
  const [from, to] = bounds.length === 1 ? [core.instructions, core.instructions + bounds[0]] : bounds;
  const result = await core.profile(from, to);
  if (result.stop.reason === 'diverged') screen.complain(result.stop.message);
  if (result.stop.reason === 'interrupted') screen.say('Interrupted: this is the part that was done.');

  const total = result.samples.reduce((sum, { instructions }) => sum + instructions, 0);
  const share = (count: number): string => `${((100 * count) / total).toFixed(1)}%`;
  const isByLine = words.includes('lines');
  const tallies = [...tally(result.root, isByLine)].sort(
    ([, one], [, other]) => other.self - one.self || other.total - one.total,
  );
  const shown = words.includes('all') ? tallies : tallies.slice(0, ROWS_SHOWN);
  const rows = shown.map(([name, { self, total }]) => [
    `${self}`,
    share(self),
    ...(isByLine ? [] : [`${total}`, share(total)]),
    name,
  ]);
  const heading = isByLine ? ['self', '', 'line'] : ['self', '', 'with calls', '', 'procedure'];
  screen.say(tabulate([heading, ...rows], isByLine ? 'rrl' : 'rrrrl'));
  const method = result.period === 1 ? 'each one counted' : `one in ${result.period} sampled`;
  const more = shown.length < tallies.length ? `; "all" shows ${tallies.length - shown.length} more rows` : '';
  screen.say(`${total} instructions, ${method}${more}.`);
  if (file === undefined) return;
  onFile(file, () => writeFileSync(file, JSON.stringify(toCpuProfile(result))));
  screen.say(`Wrote ${file}.`);
}

/** A recursive procedure's instructions count once in its total. */
function tally(root: CallNode, isByLine: boolean): Map<string, { self: number; total: number }> {
  const tallies = new Map<string, { self: number; total: number }>();
  const add = (name: string, self: number, total: number): void => {
    const before = tallies.get(name) ?? { self: 0, total: 0 };
    tallies.set(name, { self: before.self + self, total: before.total + total });
  };
  const visit = ({ name, self, lines, children }: CallNode, callers: string[]): number => {
    const total = [...children.values()].reduce((sum, child) => sum + visit(child, [...callers, name]), self);
    if (!isByLine) add(name, self, callers.includes(name) ? 0 : total);
    else for (const [line, count] of lines) add(line ? `${line} in ${name}` : name, count, count);
    return total;
  };
  for (const child of root.children.values()) visit(child, []);
  return tallies;
}

/** The profile of Chrome's DevTools protocol. An instruction passes for a microsecond. */
function toCpuProfile({ root, samples }: Profile): object {
  const ids = new Map([[root, 1]]);
  for (const node of ids.keys()) for (const child of node.children.values()) ids.set(child, ids.size + 1);
  const nodes = [...ids].map(([{ name, source, children }, id]) => ({
    id,
    callFrame: {
      functionName: name,
      scriptId: '0',
      url: source?.file ?? '',
      lineNumber: (source?.line ?? 0) - 1,
      columnNumber: 0,
    },
    children: [...children.values()].map((child) => ids.get(child)),
  }));
  // A sample lasts until the next, so one more ends the last.
  return {
    nodes,
    startTime: 0,
    endTime: samples.reduce((sum, { instructions }) => sum + instructions, 0),
    samples: [...samples, ...samples.slice(-1)].map(({ node }) => ids.get(node)),
    timeDeltas: [0, ...samples.map(({ instructions }) => instructions)].slice(0, samples.length && samples.length + 1),
  };
}
