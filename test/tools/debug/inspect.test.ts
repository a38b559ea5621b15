import { expect, test } from 'vitest';
import type { CallNode } from '../../../tools/debug/api.js';
import { at, lineOf, open, PROGRAMS, record, recordSample, runTo } from './support.js';

const trace = recordSample('sample$other', 'pipe literal cat|rx change a o|console');
const rxTrace = record(['run', 'rx change "\\[bc\\]\\*d" X abcd', '--no-assist']);

test('variables of every kind are shown by name', async () => {
  const session = await open({ trace });
  await runTo(session, at('fill'));
  const values = {
    vector: '{1, 1, 1, 1, 1}',
    string: '"ababhi"',
    padded: '"say ""hi""" <and 24 blanks>',
    big: '-100000000000000',
    'table (2)': '{cell = {{0, 0, -9}, {0, 0, 0}}, inner = {name = "xyz", flag = "0"b, small = 3}}',
    'table.cell (2, 1, 3)': '-9',
    'cell (1 + 1, 1)': '{0, 0, -9}',
    small: '{4, 3}',
    'table (1).flag & ^table (2).flag': '"1"b',
    node: '{next = null, count = 5, label = "héé"}',
    'node_ptr -> count * 2 - 1': '9',
    'node.next = null ()': '"1"b',
    'addr (node) = node_ptr': '"1"b',
    'substr (text, 2, 3) = "bab  "': '"1"b',
    'hbound (vector, 1) + length (text)': '11',
    calls: '41',
    shared: '8',
    sample$calls: '41',
    $ring: '4',
  };
  expect(Object.fromEntries(Object.keys(values).map((text) => [text, session.evaluate(text)]))).toEqual(values);
  expect(session.evaluate('cell (2, 1, 3)', 0, 'o')).toBe('0o777777777767');
  expect(session.describe('node')).toBe('{next pointer, count fixed binary (35), label char (5)}');
  expect(session.variables('arguments').map(({ name }) => name)).toEqual(['vector', 'string']);
  expect(session.variables('locals', 1).slice(0, 2)).toEqual([
    { name: 'row', value: '{1, 1, 1, 1, 1}' },
    { name: 'text', value: '"ababhi"' },
  ]);

  const errors = {
    row: 'No symbol "row" in the current context.',
    'node.next -> count': 'The pointer is null.',
    'big (1)': 'Too many subscripts for big.',
    'table + 1': 'table is not a scalar.',
    '1 / 0': 'Division by zero.',
    '(1': 'The expression ends too soon.',
  };
  for (const [text, message] of Object.entries(errors)) expect(() => session.evaluate(text)).toThrow(message);
});

test('a backtrace crosses a gate and a fault, and names the entry that was called', async () => {
  const session = await open({ trace });
  await runTo(session, at('handler'));
  await runTo(session, 'console_gates$write_console');
  const frames = session.backtrace();
  expect(frames.map(({ ring }) => ring).join('')).toMatch(/^0+4+$/);
  expect(frames.filter(({ source }) => !/\.(pl1|alm)$/.test(source?.file ?? ''))).toEqual([]);
  expect(frames.filter(({ fault }) => fault)).toMatchObject([
    { name: 'sample$sample', fault: 'divide_check', source: { line: lineOf('divide') } },
  ]);
  await runTo(session, at('other'));
  expect(session.backtrace(1)[0].name).toBe('sample$other');
});

test.each([
  ['a program, its faults and its on unit', trace, 'sample'],
  ['the coroutines of a pipeline', trace, 'literal_stage_'],
])('the stack unwinds to its root at every instruction of %s', async (_, path, from) => {
  const session = await open({ trace: path });
  await runTo(session, from);
  const root = session.backtrace().at(-1)?.name;
  const [start, count] = [session.instructions, Math.min(12_000, session.end - session.instructions - 2000)];
  const profile = await session.profile(start, start + count);
  // While the supervisor moves a stack to a longer run of memory, the stack cannot be read.
  const outsideFaults = ({ name, self, children }: CallNode): number =>
    name.startsWith('fault_') ? 0 : [...children.values()].reduce((sum, child) => sum + outsideFaults(child), self);
  const astray = [...profile.root.children.values()].filter((node) => node.name !== root && outsideFaults(node) > 0);
  expect(astray.map(({ name }) => name)).toEqual([]);
  expect(profile.root.children.get(root as string)?.self).toBe(0);
});

test('the example of rx shows source lines from the translator down to the Shell', async () => {
  const session = await open({ trace: rxTrace });
  await runTo(session, 'rx_$translate');
  const lines = session.backtrace().map(({ name, source }) => `${name} ${source?.file}:${source?.line}`);
  expect(lines.join('\n')).toMatch(/^rx_\$translate rx_.pl1:\d+\n.*rx\$rx rx.pl1:\d+\n.*shell\$shell shell.pl1:\d+\n/s);
});

test('generated code has a frame, and is disassembled with its descriptors', async () => {
  const session = await open({ trace: rxTrace });
  await runTo(session, 'rx_machine_$run');
  while (session.backtrace(1)[0].source) await session.move('stepi');
  expect(session.backtrace(2).map(({ name }) => name)).toEqual(['generated code', expect.stringMatching(/^rx_/)]);
  const code = session.disassemble(session.registers().ic, 40).map(({ text }) => text);
  expect(code.join('\n')).toMatch(/^tct .*\ndesc9a .*\narg .*\narg /m);
});

test('a listing names variables, links and lines', async () => {
  const session = await open({ trace });
  await runTo(session, 'sample');
  const code = session.disassemble(session.locate('sample$sample'));
  expect(code.map(({ comment }) => comment)).toEqual(expect.arrayContaining(['total', 'calls', 'ioa_$ioa_']));
  expect(code.map(({ label }) => label)).toContain('sample$other');
  expect(code.map(({ source }) => source?.line)).toContain(lineOf('clear'));
  expect(session.segments().map(({ name }) => name)).toEqual(
    expect.arrayContaining(['sample', 'shell', '(directory)']),
  );
});

test('execute tells what an instruction changed', async () => {
  const session = await open({ trace });
  await runTo(session, at('first'));
  const { segment, offset } = session.locate('calls');
  const changes = [];
  while (session.evaluate('calls') === '40') changes.push(...(await session.execute()).changes);
  expect(changes.at(-1)).toEqual({ name: `${segment.toString(8)}|${offset.toString(8)}`, value: '000000000051' });
});

test('a profile counts each instruction of a short run once, and leaves the present as it was', async () => {
  const session = await open({ trace });
  await runTo(session, at('multiply'));
  await session.move('finish', 'backwards');
  const from = session.instructions + 1;
  await session.move('nexti');
  const to = session.instructions;
  const { samples, period } = await session.profile(from - 1, to + 1);
  expect([period, session.instructions]).toEqual([1, to]);
  expect(samples.map(({ node, instructions }) => [node.name, instructions])).toEqual([
    ['sample$sample', 1],
    ['sample.square', to - from],
    ['sample$sample', 1],
  ]);
});

test('an ALM program has its lines, its labels and its caller, even in a subroutine', async () => {
  const session = await open({ mount: PROGRAMS });
  session.type('alm >host>countdown; countdown');
  await runTo(session, 'countdown$subtract');
  await session.move('next', 'forwards', { count: 2 });
  const [top, caller] = session.backtrace(2);
  expect([top.source?.text.trim(), caller.name]).toEqual(['tra     0,x7', expect.stringMatching(/^call_program_/)]);
  expect(session.evaluate('count', 0, 'd')).toBe('2');
  expect(await session.move('finish')).toMatchObject({ fault: 'access_violation:oosb', target: { segment: 0o77777 } });
});
