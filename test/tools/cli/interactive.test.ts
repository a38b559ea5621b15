import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';
import { openTerminal, type PseudoTerminal } from '../../support/terminal.js';

const READY = /^r \d.*\n/m;
const ENDED = /status \d+, terminal \w+/;
const [CONTROL_C, CONTROL_D, UP, LEFT] = ['\x03', '\x04', '\x1b[A', '\x1b[D'];

const SPIN = `spin: procedure;
     declare ioa_ entry options (variable);
     declare (a, b) char (300000);
     call ioa_ ("spinning");
     do while ("1"b);
          a = translate (b, "x", "y");
     end;
end spin;
`;

async function session(words: string[] = []): Promise<PseudoTerminal> {
  const terminal = await openTerminal(words);
  await terminal.until(READY);
  return terminal;
}

test('a session greets, edits, recalls, and logs out at Ctrl-D with the terminal restored', async () => {
  const terminal = await openTerminal([]);
  expect(await terminal.until(READY)).toMatch(/help.*logout.*\n.*--volume/);

  terminal.send(`string ac${LEFT}b\r`);
  expect(await terminal.until(READY)).toMatch(/^abc$/m);
  terminal.send(`${UP}d\r`);
  expect(await terminal.until(READY)).toMatch(/^abcd$/m);
  terminal.send(`string ad${LEFT}${'pasted'.repeat(4)}${LEFT}${'-'.repeat(20)}\r`);
  expect(await terminal.until(READY)).toMatch(/^a(pasted){3}paste-{20}dd$/m);
  terminal.send(CONTROL_D);
  expect(await terminal.until(ENDED)).toContain('status 0, terminal restored');
});

test.each(['jit', 'interpreter'])('Ctrl-C is QUIT in a loop of long instructions (%s)', async (engine) => {
  const terminal = await session(['--engine', engine, '--mount', scratchFolder({ 'spin.pl1': SPIN })]);
  terminal.send('pl1 >host>spin; spin\r');
  await terminal.until(/spinning\n/);
  terminal.send(CONTROL_C);

  expect(await terminal.until(READY)).toMatch(/quit.*level 2/is);
  terminal.send('release\rstring alive\r');
  await terminal.until(/^alive\n/m);
});

test('Ctrl-C drops the line being typed, and Ctrl-D ends only the input of a command', async () => {
  const terminal = await session();
  terminal.send('string lost');
  await terminal.until(/lost/);
  terminal.send(CONTROL_C);
  await terminal.until(READY);
  terminal.send(`pipe console|count lines|console\rone\rtwo\r${CONTROL_D}string kept\r`);

  expect(await terminal.until(/^kept\n/m)).toMatch(/^2$/m);
});

test('pasted text loses nothing, however long its lines and whatever their ends', async () => {
  const terminal = await session();
  const lines = Array.from({ length: 200 }, (_, index) => `line ${index} é\t${'x'.repeat(index === 7 ? 9000 : 30)}`);
  const paste = lines.map((line, index) => line + ['\r', '\n', '\r\n'][index % 3]).join('');
  terminal.send(`pipe console|> pasted\r${paste}\rstring start; print pasted; string stop\r`);

  await terminal.until(/^start\n/m);
  expect(await terminal.until(/^stop\n/m)).toBe(`${lines.join('\n')}\nstop\n`);
  expect(terminal.raw()).not.toMatch(/warning/i);
});

test.each(['SIGTERM', 'SIGHUP', 'SIGQUIT'] as const)('the terminal is restored after %s', async (signal) => {
  const terminal = await session();
  process.kill(terminal.pid, signal);
  expect(await terminal.until(ENDED)).toContain('terminal restored');
});

test('Ctrl-\\ ends the process, and the terminal is restored', async () => {
  const terminal = await session();
  terminal.send('\x1c');
  expect(await terminal.until(ENDED)).toContain('status 131, terminal restored');
});

test('an unusable volume is reported without a banner', async () => {
  const terminal = await openTerminal(['--volume', join(scratchFolder({ notes: 'text' }), 'notes')]);
  expect(await terminal.until(ENDED)).toMatch(/^mx645: .*notes is not an mx645 volume\nstatus 2, terminal restored/);
});

test('a QUIT ends a recording, says so, and leaves a tape that passes', async () => {
  const tape = join(scratchFolder(), 'live.tape');
  const terminal = await openTerminal(['--record', tape]);
  terminal.send('string one\r');
  await terminal.until(/^one\n! /m);
  terminal.send(CONTROL_C);
  await terminal.until(/a tape cannot hold a QUIT/);
  terminal.send('string two\rlogout\r');
  await terminal.until(ENDED);

  expect(readFileSync(tape, 'utf8')).toMatch(/^#.*\n! string one\n\| one\n$/);
  expect(mx645(['tape', tape]).status).toBe(0);
});

test('a terminal shows the progress of tapes and colours the report, unless NO_COLOR is set', async () => {
  const tapes = scratchFolder({ 'a.tape': '! string a\n| a\n' });
  const [coloured, plain] = [
    await openTerminal(['tape', tapes]),
    await openTerminal(['tape', tapes], { NO_COLOR: '1' }),
  ];
  expect(await coloured.until(ENDED)).toContain('0/1 tapes');
  expect(await plain.until(ENDED)).not.toContain('0/1 tapes');

  expect(coloured.raw()).toContain('\x1b[');
  expect(plain.raw()).not.toContain('\x1b');
});
