import { expect, test } from 'vitest';
import type { Debugger, Direction, Move } from '../../../tools/debug/api.js';
import { at, markOf, open, PROGRAMS, recordSample, runTo } from './support.js';

const trace = recordSample('sample$other', 'pl1 >host>sample', 'sample');

async function marks(session: Debugger, move: Move, times: number, direction: Direction = 'forwards') {
  const seen: string[] = [];
  while (seen.length < times) {
    await session.move(move, direction);
    seen.push(markOf(session));
  }
  return seen.join(' ');
}

test('next goes over calls, step goes into them, and their reverses retrace them', async () => {
  const session = await open({ trace });
  await runTo(session, 'sample');
  expect(markOf(session)).toBe('first');
  expect(await marks(session, 'next', 5)).toBe('clear loop add loop add');
  expect(await marks(session, 'step', 4)).toBe('multiply product loop add');
  expect(await marks(session, 'step', 4, 'backwards')).toBe('loop product multiply add');
  expect(await marks(session, 'next', 5, 'backwards')).toBe('loop add loop clear first');
  expect(await marks(session, 'next', 1, 'backwards')).toMatch(/^call_program_/);
});

test('next and finish keep to their own call of a recursive procedure', async () => {
  const session = await open({ trace });
  Object.assign(session.setBreakpoint('factorial'), { condition: 'n = 2', isTemporary: true });
  await session.move('continue');
  await session.move('next');
  const before = session.instructions;
  expect(await session.move('finish')).toEqual({ reason: 'done', value: '2' });
  expect([markOf(session), session.evaluate('n')]).toEqual(['deeper', '3']);

  await session.goto(before);
  await session.move('finish', 'backwards');
  expect([markOf(session), session.evaluate('n')]).toEqual(['deeper', '3']);
  await session.move('stepi');
  expect(session.backtrace().filter(({ name }) => name === 'sample.factorial')).toHaveLength(2);
});

test.each([
  ['square', '1'],
  ['twice', '"abab"'],
  ['initials', '"hi"'],
  ['huge', '-100000000000000'],
  ['fill', undefined],
])('finish shows what %s returns', async (name, value) => {
  const session = await open({ trace });
  await runTo(session, name);
  expect(await session.move('finish')).toEqual({ reason: 'done', value });
  expect(session.backtrace(1)[0].name).toBe('sample$sample');
});

test('step passes the linker, stops before a fault, and then enters the on unit', async () => {
  const session = await open({ trace });
  await runTo(session, at('divide'));
  expect(await session.move('step')).toMatchObject({ reason: 'fault', fault: 'divide_check' });
  expect(await marks(session, 'step', 1)).toBe('handler');
  await runTo(session, at('last'));
  expect(await marks(session, 'step', 1)).toBe('ioa_$ioa_');
});

test('nexti passes a call with its link fault, in both directions', async () => {
  const session = await open({ trace });
  await runTo(session, at('handler'));
  while (!session.disassemble(session.registers().ic, 1)[0].text.startsWith('call6')) await session.move('nexti');
  const { ic } = session.registers();
  await session.move('nexti');
  expect(session.registers().ic).toEqual({ ...ic, offset: ic.offset + 1 });
  await session.move('nexti', 'backwards');
  expect(session.registers().ic).toEqual(ic);
  await session.move('nexti', 'backwards');
  expect(session.registers().ic).toEqual({ ...ic, offset: ic.offset - 1 });
});

test('until leaves a loop', async () => {
  const session = await open({ trace });
  await runTo(session, at('add'));
  await session.until();
  expect([markOf(session), session.evaluate('total')]).toEqual(['recurse', '14']);
  await session.until(at('flag'));
  expect(markOf(session)).toBe('flag');
});

test.each(['jit', 'interpreter'] as const)('traps stop at the same counts in both directions (%s)', async (engine) => {
  const session = await open({ trace, engine, jitThreshold: 500 });
  for (const location of ['sample', 'sample$other', 'factorial', at('add'), 'fault_handler_'])
    session.setBreakpoint(location);
  session.setCatchpoint();
  const stops = async (direction: Direction): Promise<string[]> => {
    const seen: string[] = [];
    while ('trap' in (await session.move('continue', direction)))
      seen.push(`${markOf(session)} ${session.instructions}`);
    return seen;
  };
  const forwards = await stops('forwards');
  const run = 'first add add add test test test divide';
  expect(
    forwards
      .map((stop) => stop.split(' ')[0])
      .filter((mark) => !mark.includes('$'))
      .join(' '),
  ).toBe(`${run} other ${run}`);
  expect(forwards.filter((stop) => stop.startsWith('fault_handler_')).length).toBeGreaterThan(3);
  expect((await stops('backwards')).reverse()).toEqual(forwards);
  expect(session.instructions).toBe(0);
});

test('a breakpoint on an instruction that faults and is tried again stops once', async () => {
  const session = await open({ trace });
  await runTo(session, at('handler'));
  const call = session.disassemble(session.registers().ic).find(({ text }) => text.startsWith('call6'));
  const trap = session.setBreakpoint(`sample|${call?.place.offset.toString(8)}`);
  await session.move('continue');
  await runTo(session, at('last'));
  expect(trap.hits).toBe(1);
});

test('a watchpoint stops after a change, or before it going backwards, and only while its variable lives', async () => {
  const session = await open({ trace });
  await runTo(session, at('add'));
  session.setWatchpoint('total');
  expect(await session.move('continue', 'forwards', { count: 2 })).toMatchObject({ before: '1', after: '5' });
  expect(session.evaluate('total')).toBe('5');
  expect(await session.move('continue', 'backwards')).toMatchObject({ before: '1', after: '5' });
  expect([markOf(session), session.evaluate('total')]).toEqual(['add', '1']);
  session.deleteTrap(2);

  await runTo(session, at('multiply'));
  session.setWatchpoint('product');
  expect(await session.move('continue')).toMatchObject({ before: '4', after: '9' });
  session.setBreakpoint(at('last'));
  expect(await session.move('continue')).toMatchObject({ reason: 'breakpoint' });
});

test('a watchpoint on some bits ignores the rest of their word', async () => {
  const session = await open({ trace });
  await runTo(session, at('flag'));
  session.setWatchpoint('table (1).small');
  expect(await session.move('continue')).toMatchObject({ before: '3', after: '4' });
});

test('a watchpoint follows its segment when the supervisor moves it', async () => {
  const session = await open({ mount: PROGRAMS });
  session.type('pl1 >host>grow');
  session.type('grow');
  await runTo(session, 'grow.pl1:11');
  session.setWatchpoint('cell (1)');
  session.setWatchpoint('cell (200000)');
  expect(await session.move('continue')).toMatchObject({ trap: { what: 'cell (200000)' }, after: '2' });
  expect(await session.move('continue')).toMatchObject({ trap: { what: 'cell (1)' }, before: '1', after: '3' });
});

test('a fresh boot waits for lines, and replays its past without doing it again', async () => {
  let printed = '';
  const session = await open({ mount: PROGRAMS, onOutput: (bytes) => (printed += Buffer.from(bytes)) });
  expect(session.setBreakpoint('sample$other').where).toBeUndefined();
  expect(await session.move('continue')).toEqual({ reason: 'waiting' });
  for (const line of ['pl1 >host>sample', 'create once', 'sample$other', 'logout']) session.type(line);
  expect(await session.move('continue')).toMatchObject({ reason: 'breakpoint' });
  const [count, checksum] = [session.instructions, session.checksum()];
  await session.goto(0);
  await session.move('continue');
  expect([session.instructions, session.checksum(), printed]).toEqual([count, checksum, '']);
  expect([await session.move('continue'), printed]).toEqual([{ reason: 'end' }, 'other\n']);
});

test('interrupt ends a move in either direction', async () => {
  const session = await open({ mount: PROGRAMS, engine: 'interpreter' });
  session.type('pl1 >host>spin');
  session.type('spin');
  await runTo(session, 'spin');
  await session.move('stepi', 'forwards', { count: 3e6 });
  for (const direction of ['forwards', 'backwards'] as const) {
    const moving = session.move('continue', direction);
    session.interrupt();
    expect(await moving).toEqual({ reason: 'interrupted' });
    expect(session.backtrace(1)[0].name).toBe('spin$spin');
  }
});

test('interrupt ends a move that is inside one endless assist', async () => {
  const session = await open({});
  session.type(`pipe \`literal ${'a'.repeat(200)}|pattern ${'arb* '.repeat(12)}null(n:=(n+1)) fail'`);
  await runTo(session, 'pattern_assist_instruction_');
  setTimeout(() => session.interrupt(), 100);
  expect(await session.move('continue')).toEqual({ reason: 'interrupted' });
});
