// The debugger as its users meet it: scripts, a terminal and the manual.

import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MX645, mx645, outcomeOf, ROOT, startMx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { blockLines } from '../../support/pages.js';
import { openTerminal } from '../../support/terminal.js';
import { at, lineOf, PROGRAMS, recordSample } from './support.js';

const trace = recordSample();
const debug = (requests: string[], cwd?: string) => mx645(['debug', trace], { input: requests.join('\n'), cwd });
/** Places change with the compiler and the system. */
const withoutPlaces = (text: string): string => text.replace(/\b\d+\|\d+/g, 'PLACE');

test("the manual's worked example finds its bug, and so does its library example", () => {
  const block = (language: string) => blockLines('docs/debugger.md', language).filter((line) => line !== undefined);
  const cwd = scratchFolder({ 'marks.pl1': block('pl1').join('\n'), 'example.mjs': block('js').join('\n') });
  for (const name of ['package.json', 'dist']) symlinkSync(join(ROOT, name), join(cwd, name));
  const transcript = block('gdb');
  const input = transcript.flatMap((line) => /^\(mx645\) (.*)/.exec(line)?.[1] ?? []).join('\n');
  const script = ['exec 2>&1', `mx645() { "${process.execPath}" "${MX645}" "$@"; }`, ...block('sh')].join('\n');

  const { stdout } = spawnSync('bash', ['-c', script], { cwd, input, encoding: 'utf8' });
  const expected = ['7 pupils, average 70', ...transcript.filter((line) => !line.startsWith('(mx645)')), ''];
  expect(withoutPlaces(stdout)).toBe(withoutPlaces(expected.join('\n')));
  expect(spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' }).stdout).toBe('17 10\n');
});

test("a script of gdb's short forms gets gdb's answers, and no prompt", () => {
  const line = (mark: string): string => `${lineOf(mark)}\t`;
  const requests = [
    'b square if n = 2',
    'tb sample',
    'c',
    'n',
    'c',
    'disp n',
    's',
    'fin',
    'undisplay',
    'i b',
    'rs',
    'bt 1',
  ];
  const { stdout, stderr } = debug([...requests, 'up', 'p/x total + 254', 'd', 'i b', '# a comment', 'q', 'c']);
  expect(stderr).toBe('');
  expect(withoutPlaces(stdout).replace(/\t.*/g, '\t').split('\n')).toEqual([
    `Breakpoint 1 at ${at('multiply')}`,
    `Temporary breakpoint 2 at ${at('first')}`,
    `Temporary breakpoint 2, sample$sample at ${at('first')}`,
    line('first'),
    line('clear'),
    `Breakpoint 1, sample.square (n=2) at ${at('multiply')}`,
    line('multiply'),
    '1: n = 2',
    line('product'),
    '1: n = 2',
    `Run till exit from #0  sample.square (n=2) at ${at('product')}`,
    `PLACE in sample$sample at ${at('add')}`,
    line('add'),
    'Value returned is 4',
    'Num  Type        Disp  Enb  Hits  What',
    `1    breakpoint  keep  y       1  square at ${at('multiply')} if n = 2`,
    `sample.square (n=2) at ${at('product')}`,
    line('product'),
    `#0  sample.square (n=2) at ${at('product')}`,
    expect.stringMatching(/^\(\d+ more frames follow\.\)$/),
    `#1  PLACE in sample$sample at ${at('add')}`,
    line('add'),
    'total + 254 = 0xff',
    'No breakpoints or watchpoints.',
    '',
  ]);
});

test('each wrong request gets one line, and the debugger goes on', () => {
  const wrong = {
    bactrace: 'Unknown request "bactrace". Did you mean backtrace?',
    re: expect.stringMatching(/^Ambiguous request "re": reverse-stepi, .*registers/),
    'break nosuch$entry': 'No program named nosuch.',
    'break rx_$nosuch': 'No entry "nosuch" in rx_.',
    'break nosuch.pl1:3': 'No source file named nosuch.pl1.',
    'break rx_.pl1:99999': 'No code at or after line 99999 of rx_.pl1.',
    'break 19|0': '19 is not octal, as segment numbers and offsets are.',
    'print nosuch': 'No symbol "nosuch" in the current context.',
    'delete 7': 'No breakpoint number 7.',
    'goto soon': '"soon" is not a number.',
    'x 7000|0': '7000|0 is not in memory.',
    'frame 99': 'No frame 99.',
    finish: '"finish" is not meaningful in the outermost frame.',
    'run string hi': 'A trace has its own input: nothing can be typed at it.',
  };
  const { status, stdout, stderr } = debug([...Object.keys(wrong), 'stepi 100', 'reverse-stepi 40', 'registers']);
  expect(stderr.split('\n')).toEqual([...Object.values(wrong), '']);
  expect([status, stdout.split('\n').at(-2)]).toEqual([0, 'instructions 60']);
});

test('examine, list, trace and profile', () => {
  const cwd = scratchFolder();
  const requests = [`b ${at('flag')}`, 'c', 'x/2 text', 'list 3,4', 'trace 3', 'profile 2000 out.cpuprofile'];
  const { stdout } = debug(requests, cwd);
  expect(withoutPlaces(stdout)).toMatch(
    /^PLACE +000000000006 141142141142 +\|\.\.\.\.abab\|\n3\tsample:\n4\t +procedure;\n/m,
  );
  expect(stdout.match(/^\d+ {2}\d+\|\d+ +[0-7]{12} {2}\w+/gm)).toHaveLength(3);
  expect(stdout).toMatch(/^ *\d+ +[\d.]+% +2000 +100.0% {2}sample\$sample$/m);

  const { nodes, samples, timeDeltas, endTime } = JSON.parse(readFileSync(join(cwd, 'out.cpuprofile'), 'utf8'));
  expect(
    nodes
      .map(({ id }) => id)
      .slice(1)
      .sort(),
  ).toEqual(nodes.flatMap(({ children }) => children).sort());
  expect(nodes.find(({ id }) => id === samples[0]).callFrame).toMatchObject({
    functionName: 'sample$sample',
    url: 'sample.pl1',
  });
  expect([timeDeltas.length, timeDeltas.reduce((sum, each) => sum + each), endTime]).toEqual([
    samples.length,
    2000,
    2000,
  ]);
});

test('SIGINT stops the move of a script, and the next request is read', async () => {
  const child = startMx645(['debug', '--mount', PROGRAMS]);
  const outcome = outcomeOf(child);
  child.stdin.end('type pl1 >host>spin\nrun string ready; spin\nbacktrace 1\n');
  await once(child.stdout, 'data');
  await setTimeout(300);
  child.kill('SIGINT');
  expect(await outcome).toMatchObject({ status: 0, stdout: expect.stringMatching(/^ready\nInterrupted at .*\n#0 /s) });
});

test('a terminal has completion, history, repetition and Ctrl-C', async () => {
  const terminal = await openTerminal(['debug', '--mount', PROGRAMS]);
  const ask = (keys: string, answer: RegExp): Promise<string> => {
    terminal.send(keys);
    return terminal.until(new RegExp(`${answer.source}.*\\(mx645\\) `, 's'));
  };
  await ask('', /fresh machine/);
  await ask('run pl1 >host>spin\r', /waits for a line/);
  terminal.send('tbr\t');
  await terminal.until(/tbreak/);
  terminal.send(' spin$sp\t');
  await terminal.until(/in$/);
  await ask('\r', /Temporary breakpoint 1 at spin.pl1/);
  await ask('run spin\r', /spin\$spin at spin.pl1/);
  terminal.send('continue\r');
  await terminal.until(/continue\n/);
  await ask('\x03', /Interrupted at instruction/);
  await ask('goto 10\r', /ring 0/);
  await ask('stepi\r', /=>/);
  await ask('\r', /=>/);
  await ask('\x1b[A\r', /=>/);
  await ask('info record\r', /At instruction 13 of/);
  terminal.send('\x04');
  await terminal.until(/status 0, terminal restored/);
});

test('fuzz: no request ends the debugger or gets a stack trace', () => {
  const names =
    'si ni s n fin rsi rni rs rn rfin until trace b tb watch catch condition delete disable enable ' +
    'bt frame up down list p p/x p/c whatis display undisplay registers x x/2i x/s disas segments info help';
  const pieces =
    '0 1 7 -1 1e99 8|9 14|0 7|100 pr6|20 $a $pr2 $ic rx_ $ sample . .pl1: table cell node node_ptr text ' +
    'total vector ( ) , -> & * + / = ^ " "1"b if fault all addr substr hbound null length mod constructor __proto__ é';
  const operand = fc.array(fc.constantFrom(...pieces.split(' '), ' '), { maxLength: 5 }).map((parts) => parts.join(''));
  const request = fc.tuple(fc.constantFrom(...names.split(' ')), operand).map(([name, rest]) =>
    // A move may go anywhere, but not a long way in short steps.
    /^(r?[sn]i?|trace)$/.test(name) ? name : `${name} ${rest}`,
  );
  const requests = fc.sample(request, fuzzRuns(200));
  const { status, stdout, stderr } = debug([`tb ${at('fill')}`, 'c', ...requests, 'undisplay', 'goto 5', 'registers']);
  expect(stderr).not.toMatch(/internal error|\n +at /);
  expect([status, stdout.split('\n').at(-2)]).toEqual([0, 'instructions 5']);
});
