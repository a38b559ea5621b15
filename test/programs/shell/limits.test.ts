// The limits of the Shell: real use stays far inside them, and past one the session goes on.

import { afterEach, describe, expect, test } from 'vitest';
import { sharedConsole } from './support.js';

const shell = sharedConsole();
afterEach(() => shell.expectNoFault());

const nested = (open: string, levels: number, close: string): string =>
  `string ${open.repeat(levels)}x${close.repeat(levels)}`;
const DIGITS = '(0 1 2 3 4 5 6 7 8 9)';
const RUNAWAY = /^shell: Macros or other calls of the Shell are nested too deeply.*\n$/;

describe('at a limit', () => {
  test('a line has 1,000,000 characters', async () => {
    const word = 'x'.repeat(1_000_000 - 'string '.length);
    expect((await shell.enter(`string ${word}`)) === `${word}\n`).toBe(true);
  });

  test('a command has 50,000 arguments', async () => {
    expect((await shell.enter(`string${' a'.repeat(50_000)}`)).length).toBe(100_000);
  });

  test.each([
    ['[string ', ']'],
    ['|[string ', ']'],
    ['(', ')'],
  ])('%s nests 256 deep', async (open, close) => {
    expect(await shell.enter(nested(open, 256, close))).toBe('x\n');
  });

  test('macros nest 200 deep', async () => {
    for (let level = 1; level < 200; level++) shell.session.deposit(`m${level}.ec`, `m${level + 1} &1\n`);
    shell.session.deposit('m200.ec', 'string &1\n');
    expect(await shell.enter('m1 deep')).toBe('deep\n');
  });

  test('an iteration has 100,000 combinations', async () => {
    const all = Array.from({ length: 100_000 }, (_, n) => String(n).padStart(5, '0'));
    expect((await shell.enter(`string |[string ${DIGITS.repeat(5)}]`)) === `${all.join(' ')}\n`).toBe(true);
  });
});

describe('past a limit, one message is all that is printed', () => {
  const TOO_LONG = 'shell: The line or value has too many characters. The limit is 1000000.\n';
  const TOO_MANY = 'shell: Too many arguments. The limit is 50000.\n';
  const TOO_DEEP = 'shell: Functions or parentheses are nested too deeply. The limit is 256.\n';

  test('a long line, and none of its continuation is taken for a command', async () => {
    expect(await shell.enter(`string ${'x'.repeat(1_000_000)}%\nstring tail`)).toBe(TOO_LONG);
  });

  test('a long value', async () => {
    expect(await shell.enter(`string [string ${'x'.repeat(20_000)}${DIGITS.repeat(2)}]`)).toBe(TOO_LONG);
  });

  test('many arguments, typed or computed', async () => {
    expect(await shell.enter(`string ran; string${' a'.repeat(50_001)}`)).toBe(TOO_MANY);
    expect(await shell.enter(`string a [string ${DIGITS}${' a'.repeat(4_999)}]`)).toBe(TOO_MANY);
  });

  test.each([257, 100_000])('%i levels', async (levels) => {
    expect(await shell.enter(nested('[string ', levels, ']'))).toBe(TOO_DEEP);
    expect(await shell.enter(nested('(', levels, ')'))).toBe(TOO_DEEP);
  });

  test('a value that calls for itself', async () => {
    shell.session.deposit('again', '[contents again][contents again]\n');
    expect(await shell.enter('string [contents again]')).toBe(TOO_DEEP);
  });

  test.each([6, 80])('ten to the power %i combinations', async (sets) => {
    expect(await shell.enter(`string ${DIGITS.repeat(sets)}`)).toBe(
      'shell: The iteration has too many combinations. The limit is 250000.\n',
    );
  });

  test.each([
    'self\n',
    'self\nself\n',
    'string [self] [self]\n',
    'shell self; shell self\n',
    'ec self\nec self\n',
    `${nested('[string ', 200, ']').replace('x', '[self]')}\n`,
  ])('a macro that calls itself (%#)', async (text) => {
    shell.session.deposit('self.ec', text);
    expect(await shell.enter('self')).toMatch(RUNAWAY);
  });
});

describe('work grows in proportion to the line', () => {
  async function instructionsFor(line: string): Promise<number> {
    const before = shell.session.instructions;
    expect(await shell.enter(line)).not.toContain('shell:');
    return shell.session.instructions - before;
  }

  test.each([
    ['arguments', 'string', ' abc', ''],
    ['commands', '', 'string a;', ''],
    ['components', 'string ', 'a"b"|', ''],
    ['active functions', 'string', ' [string a b]', ''],
    ['rescanned commands', 'string', ' [string "a; string b"]', ''],
    ['members of a set', 'string (', 'a ', ')'],
    ['lines of a literal', 'string "', 'text\n', '"'],
    ['continued lines', 'string', ' a%\n', ''],
  ])('%s', async (_, start, unit, end) => {
    const short = await instructionsFor(start + unit.repeat(250) + end);
    const long = await instructionsFor(start + unit.repeat(2_000) + end);
    expect(long / short).toBeLessThan(9);
  });
});
