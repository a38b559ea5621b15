import { expect, test } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { COMMANDS } from '../../../tools/cli/commands.js';
import { parseCall } from '../../../tools/cli/parse.js';
import { mx645 } from '../../support/cli.js';

test.each([
  '007',
  '1e3',
  '0x10',
  'true',
  'help',
  '',
  '-',
  '-5',
  '->',
  '-\\&-',
  '"q"',
  "'q'",
  'a=b',
  ' a ',
  '--->',
  '-f x',
])('the operand <%s> arrives as typed', async (word) => {
  const call = await parseCall(['rx', 'change', '--string', word, word, '--escape', '0', word]);
  expect(call?.operands).toEqual(['change', word, word, word]);
  expect(call?.options).toEqual({ string: true, escape: '0' });
});

test.each(['-', '"', '007', '='])('the value <%s> of an option arrives as typed', async (word) => {
  expect((await parseCall(['rx', 'test', 'a', '--escape', word]))?.options).toEqual({ escape: word });
  expect((await parseCall(['rx', 'test', 'a', `--escape=${word}`]))?.options).toEqual({ escape: word });
});

test('-- ends the options', async () => {
  const call = await parseCall(['rx', 'include', '--', '--help', '-x', '--', '1e3']);
  expect(call?.operands).toEqual(['include', '--help', '-x', '--', '1e3']);
});

test('options may precede the command, and boot is the default', async () => {
  expect(await parseCall(['--volume', 'run', '--no-assist'])).toEqual({
    command: COMMANDS.boot,
    operands: [],
    options: { volume: 'run', 'no-assist': true },
  });
  expect((await parseCall(['--engine', 'jit', 'run', 'x']))?.command).toBe(COMMANDS.run);
});

test('a repeated option is a list, or else the last one counts', async () => {
  const call = await parseCall(['pattern', '-I', 'a', '-Ib', '--lrecl', '1', '--lrecl=80', 'rem', 'file']);
  expect(call).toMatchObject({ operands: ['rem', 'file'], options: { include: ['a', 'b'], lrecl: 80 } });
});

test.each([
  ['tapes x', 'unknown command tapes. Did you mean tape?'],
  ['constructor', 'unknown command constructor. mx645 --help lists the commands.'],
  ['run --volme v x', 'unknown option --volme for run. Did you mean --volume?'],
  ['--engin jit run x', 'Did you mean --engine?'],
  ['run --update x', 'unknown option --update for run.'],
  ['rx include -v x', 'An operand that looks like an option goes after --.'],
  ['rx change a -foo', 'unknown option -foo for rx.'],
  ['-v', 'unknown option -v for boot. mx645 --help lists the options.'],
  ['run --engine fast x', 'unknown value fast for --engine. The choices are jit, interpreter.'],
  ['run x --jit-threshold soon', '--jit-threshold needs a whole number'],
  ['tape x --budget -1', '--budget needs a whole number'],
  ['run x --volume', 'Not enough arguments following: volume'],
  ['run --volume --stats x', 'Not enough arguments following: volume'],
  ['run', 'usage: mx645 run [options] LINE...'],
])('mx645 %s is refused', async (words, message) => {
  await expect(parseCall(words.split(' '))).rejects.toThrow(message);
});

test('a wrong call gets one line and status 2', () => {
  expect(mx645(['rum', 'x'])).toEqual({
    status: 2,
    stdout: '',
    stderr: 'mx645: unknown command rum. Did you mean run?\n',
  });
});

test.each(Object.keys(COMMANDS))('%s --help has an example', (name) => {
  expect(mx645([name, '--help']).stdout).toMatch(new RegExp(`^mx645 ${name} .*Examples:\n +mx645 `, 's'));
});

test('--help lists the commands, and --version prints the version', () => {
  const { stdout } = mx645(['--help']);
  for (const name of Object.keys(COMMANDS)) expect(stdout).toContain(`mx645 ${name} `);
  expect(mx645(['--version'])).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
});

test('completion offers commands, options and choices', () => {
  const offered = (...words: string[]): string => mx645(['--get-yargs-completions', 'mx645', ...words]).stdout;
  expect(mx645(['completion']).stdout).toContain('mx645 --get-yargs-completions');
  expect(offered('ta')).toMatch(/^tape\b/m);
  expect(offered('tape', '--al')).toMatch(/^--all-engines\b/m);
  expect(offered('run', '--engine', '')).toMatch(/^interpreter\b/m);
  expect(offered('--vol')).toMatch(/^--volume\b/m);
  expect(offered('rx', 'include', 'a', '') + offered('--volume', '')).toBe('');
});
