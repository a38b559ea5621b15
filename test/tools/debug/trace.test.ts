import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodeBody,
  decodeHeader,
  encodeRecord,
  FILE_HEADER_BYTES,
  RECORD_HEADER_BYTES,
} from '../../../tools/debug/trace-format.js';
import { mx645, ROOT, startMx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot } from '../../support/session.js';
import { openTerminal } from '../../support/terminal.js';
import { open, PROGRAMS, record, runTo } from './support.js';

const whole = readFileSync(record(['run', 'string one', 'string two']));

// biome-ignore lint/suspicious/noExplicitAny: the tests forge records of any shape.
type Forgery = Record<string, any>;

/** The file up to the end of its first record, which is large, and the other records. */
function split(file: Buffer): { head: Buffer; records: Forgery[] } {
  const ends = [FILE_HEADER_BYTES];
  const records: Forgery[] = [];
  while ((ends.at(-1) as number) < file.length) {
    const start = (ends.at(-1) as number) + RECORD_HEADER_BYTES;
    const header = decodeHeader(file.subarray(start - RECORD_HEADER_BYTES, start));
    if (!header) throw new Error('a damaged header');
    ends.push(start + header.jsonBytes + header.dataBytes);
    if (ends.length > 2) records.push(decodeBody(file.subarray(start, ends.at(-1)), header) as Forgery);
  }
  return { head: file.subarray(0, ends[1]), records };
}

function forge(change: (records: Forgery[]) => void): Buffer {
  const { head, records } = split(whole);
  change(records);
  return Buffer.concat([head, ...records.flatMap(encodeRecord)]);
}

const saved = (bytes: Uint8Array): string => join(scratchFolder({ trace: bytes }), 'trace');

/** What the trace prints, and how its replay ends. */
async function replay(trace: string) {
  let printed = '';
  const session = await open({ trace, onOutput: (bytes) => (printed += Buffer.from(bytes)) });
  const stop = await session.move('continue');
  return { printed, stop, flaw: session.flaw };
}

test('a trace replays after its volume and its folder have gone, and touches no file', async () => {
  const cwd = scratchFolder({ 'files/poem': 'roses\n' });
  mx645(['run', '--volume', 'volume', '--mount', 'files', 'copy >host>poem kept'], { cwd });
  const lines = ['print kept', 'print >host>poem', 'copy kept >host>copy', 'pipe < >host>poem|count lines|console'];
  const { stdout } = mx645(['run', '--volume', 'volume', '--mount', 'files', '--trace', 'trace', ...lines], { cwd });
  expect(stdout).toBe('roses\nroses\n1\n');
  for (const name of ['volume', 'files']) rmSync(join(cwd, name), { recursive: true });

  expect(await replay(join(cwd, 'trace'))).toEqual({ printed: stdout, stop: { reason: 'end' }, flaw: undefined });
  expect(readdirSync(cwd)).toEqual(['trace']);
});

test.each([
  ['rx', 'change', 'a', 'o'],
  ['pattern', "break('m'):v output((n:=(n+1)) v)"],
])('the filter %s prints the same with a trace, which replays from any point', async (...words) => {
  const [cwd, input] = [scratchFolder(), 'the cat sat on the mat\n'.repeat(150_000)];
  const { stdout } = mx645([...words, '--trace', 'trace'], { cwd, input });
  expect(stdout === mx645(words, { input }).stdout && stdout.length > 100_000).toBe(true);

  // The last record checks all of memory, so an assist that kept something from a later buffer would diverge.
  const session = await open({ trace: join(cwd, 'trace') });
  for (const back of [1000, 3000, 200]) {
    expect(await session.goto('end')).toEqual({ reason: 'end' });
    await session.goto(session.end - back);
  }
});

// Never record this fixture again: it stands for the traces that users keep. It has a system image of its own, reads
// a volume and a folder, compiles a program, takes a fault, runs both assists and ends in a QUIT.
test.each(['jit', 'interpreter'] as const)('a trace of release 0.1 replays, with its source (%s)', async (engine) => {
  let printed = '';
  const trace = join(ROOT, 'test', 'fixtures', 'session-0.1.trace.gz');
  const session = await open({ trace, engine, onOutput: (bytes) => (printed += Buffer.from(bytes)) });
  await runTo(session, 'sample$square');
  expect([session.backtrace(1)[0].source?.text, session.evaluate('n')]).toEqual([
    expect.stringContaining('n * n'),
    '1',
  ]);
  expect(session.backtrace().map(({ name }) => name)).toContain('shell$shell');
  expect([await session.move('continue'), session.flaw]).toEqual([{ reason: 'end' }, undefined]);
  expect(printed).toMatch(/^roses are red\ncaught\n.*\nbanana <12>\n6000\nQUIT at spin/s);
});

test('a QUIT is replayed at its count, and a session that waits adds nothing', async () => {
  const trace = join(scratchFolder(), 'trace');
  const session = await boot({ trace, mount: PROGRAMS });
  await session.enter('pl1 >host>spin');
  const size = statSync(trace).size;
  for (let times = 0; times < 100; times++) await session.run();
  expect(statSync(trace).size).toBe(size);
  session.type('spin');
  await session.step(123_456);
  const count = session.instructions;
  session.quit();
  await session.run();
  session.close();

  const replayed = await open({ trace });
  await replayed.goto(count);
  await runTo(replayed, 'signal_');
  expect(replayed.backtrace().filter(({ fault }) => fault)).toMatchObject([{ name: 'spin$spin', fault: 'quit' }]);
  expect(await replayed.goto('end')).toEqual({ reason: 'end' });
});

test('a QUIT that abandons an assist is replayed with what the assist left behind', async () => {
  const trace = join(scratchFolder(), 'trace');
  const terminal = await openTerminal(['--trace', trace]);
  terminal.send(`string go; pipe \`literal ${'a'.repeat(200)}|pattern ${'arb*:v '.repeat(12)}null(n:=(n+1)) fail'\r`);
  await terminal.until(/^go\n/m);
  await setTimeout(1500);
  terminal.send('\x03');
  await terminal.until(/QUIT at/);
  terminal.send('logout\r');
  await terminal.until(/status \d/);
  expect(await replay(trace)).toMatchObject({ printed: expect.stringContaining('QUIT at'), stop: { reason: 'end' } });
});

test('the trace of a process that was killed opens up to its last whole record, and says so', async () => {
  const cwd = scratchFolder();
  const child = startMx645(['--trace', join(cwd, 'trace')]);
  child.stdin.write('string hi\n');
  await once(child.stdout, 'data');
  child.stdin.write('string again\n');
  await once(child.stdout, 'data');
  child.kill('SIGKILL');
  await once(child, 'close');

  const { status, stdout, stderr } = mx645(['debug', 'trace'], { cwd, input: 'continue\n' });
  expect(stderr).toMatch(/^trace: the trace is cut short; it is whole up to instruction \d+\.\n$/);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^hi\n(again\n)?End of the trace/)]);
});

const lastOf = (records: Forgery[], kind: string): Forgery => records.findLast((each) => each.kind === kind) as Forgery;
const firstLine = (records: Forgery[]): Forgery => records.find(({ call }) => call === 'readConsole') as Forgery;

test.each<[string, (records: Forgery[]) => unknown, string]>([
  ['another line', (records) => firstLine(records).answer.bytes.fill(120, -1), 'has sent out something else'],
  ['another count', (records) => firstLine(records).count--, 'did not call readConsole|called readConsole'],
  ['another checksum', (records) => lastOf(records, 'check').checksum++, 'the checksum of the machine differs'],
  ['an answer of the wrong kind', (records) => delete firstLine(records).answer.bytes, 'a record cannot be used'],
])('a replay reports a divergence at %s', async (_, change, reason) => {
  const forged = forge((records) => {
    change(records);
    records.splice(0, records.length, ...records.filter(({ kind }) => kind !== 'progress'));
  });
  const { stop } = await replay(saved(forged));
  expect(stop).toEqual({
    reason: 'diverged',
    message: expect.stringMatching(`^The replay diverges .* \\d+: .*(${reason})`),
  });
});

test('a file that is no trace of this format is refused, and is not overwritten by one', async () => {
  const later = Buffer.from(whole).fill(2, 8, 9);
  const cwd = scratchFolder({ notes: 'precious\n', later, stub: whole.subarray(0, 1000) });
  await expect(open({ trace: join(cwd, 'notes') })).rejects.toThrow('notes: not a trace');
  await expect(open({ trace: join(cwd, 'later') })).rejects.toThrow('has version 2, and this release reads 1');
  await expect(open({ trace: join(cwd, 'stub') })).rejects.toThrow('cut short before its first instruction');
  await expect(open({ trace: cwd })).rejects.toThrow('is a directory');
  expect(mx645(['run', '--trace', 'notes', 'string'], { cwd })).toMatchObject({ status: 2, stdout: '' });
  expect(readFileSync(join(cwd, 'notes'), 'utf8')).toBe('precious\n');
  expect((await replay(saved(gzipSync(whole, { level: 1 })))).printed).toBe('one\ntwo\n');
});

/** Anything but a UserError, or a stop with a reason, fails the test. */
async function survive(path: string, bytes: Uint8Array): Promise<void> {
  writeFileSync(path, bytes);
  const session = await open({ trace: path }).catch((error: Error) => {
    expect(error.message).toMatch(/^\S+: (the trace|not a trace|the compressed)/);
  });
  if (!session) return;
  await session.goto(Math.min(session.end, 100_000));
  session.backtrace();
  session.names('locations');
  await session.move('stepi', 'backwards');
  session.close();
}

test('fuzz: a trace that is cut or has a wrong byte opens in part, or is refused in one line', async () => {
  const path = saved(whole);
  const tail = split(whole).head.length;
  const offset = fc.oneof(fc.integer({ min: 0, max: 60 }), fc.integer({ min: tail - 10, max: whole.length - 1 }));
  await fc.assert(
    fc.asyncProperty(offset, fc.option(fc.integer({ min: 1, max: 255 })), async (at, flip) => {
      await survive(
        path,
        flip === null ? whole.subarray(0, at) : Buffer.from(whole).fill(whole[at] ^ flip, at, at + 1),
      );
    }),
    fuzzRuns(8),
  );
});

test('fuzz: so does one with a forged field under a right checksum', async () => {
  const path = saved(whole);
  const field = fc.constantFrom('kind', 'count', 'call', 'digest', 'answer', 'checksum', 'blocks');
  const words = fc.constantFrom('patch', 'quit', 'start', 'readVolume', 'translate', [{ block: 1e9 }], [[1]], {
    $data: [2, 0, 1],
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(), field, fc.oneof(words, fc.jsonValue({ maxDepth: 2 })), (index, name, value) =>
      survive(
        path,
        forge((records) => Object.assign(records[index % records.length], { [name]: value })),
      ),
    ),
    fuzzRuns(12),
  );
});
