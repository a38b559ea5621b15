import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkTape } from '../../../tools/tape/check.js';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';
import { fuzzRuns } from '../../support/fuzz.js';

const GOOD = '! string hi\n| hi\n';
const BAD = '# A comment.\n! string "<hi> "\n| <hi>\n';
const LOOP = '+ loop.pl1\n: loop: procedure; do while ("1"b); end; end;\n! pl1 loop\n! loop\n';

test('tapes are reported in order, and a failure shows its place and a diff with visible blanks', () => {
  const cwd = scratchFolder({ 'b/bad.tape': BAD, 'a.tape': GOOD, 'c.tape': '\ufeff! string hi\r\n| hi', other: '' });
  expect(mx645(['tape', '-j', '2', '.'], { cwd })).toEqual({
    status: 1,
    stdout: [
      'ok a.tape',
      'FAILED b/bad.tape',
      '  b/bad.tape:2: ! string "<hi> "',
      '    - | <hi>',
      '    + | <hi>·',
      'ok c.tape',
      '2 passed, 1 failed\n',
    ].join('\n'),
    stderr: '',
  });
});

test('each tape has a fresh machine, and one that cannot be played fails alone', () => {
  const fresh = '! exists x\n| false\n+ x\n';
  const cwd = scratchFolder({
    '1.tape': fresh,
    '2.tape': LOOP,
    '3.tape': '! string\nstring\n',
    '4.tape': '! pipe console|hole\n',
    '5.tape': '! logout\n! string\n',
    '6.tape': fresh,
  });
  const { stdout } = mx645(['tape', '-j', '1', '--budget', '2e7', '.'], { cwd });

  expect(stdout).toContain('2.tape:4: the line exceeded its budget of 20000000 instructions: ! loop');
  expect(stdout).toContain('3.tape:2: a line must be');
  expect(stdout).toContain('4.tape:1: the tape ends while a question is open');
  expect(stdout).toContain('5.tape:2: the session has already ended');
  expect(stdout).toMatch(/ok 6.tape\n2 passed, 4 failed\n$/);
});

test('no tapes, or a missing one, is status 2', () => {
  const cwd = scratchFolder();
  expect(mx645(['tape', '.'], { cwd })).toEqual({
    status: 2,
    stdout: '',
    stderr: 'mx645: no tapes (*.tape) found in .\n',
  });
  expect(mx645(['tape', 'absent'], { cwd })).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('absent: no such file'),
  });
});

test('--update rewrites what differs and keeps the line ends', () => {
  const cwd = scratchFolder({ 'a.tape': `${BAD}! string (a b)\n~ A\n`.replaceAll('\n', '\r\n') });
  expect(mx645(['tape', '--update', '--all-engines', '.'], { cwd }).stdout).toBe(
    'updated a.tape\n1 passed, 0 failed\n',
  );
  expect(readFileSync(join(cwd, 'a.tape'), 'utf8')).toBe(
    '# A comment.\r\n! string "<hi> "\r\n| <hi> \r\n! string (a b)\r\n~ A\r\n| b\r\n',
  );
});

test('the reporters write TAP and JUnit', () => {
  const cwd = scratchFolder({ 'a.tape': GOOD, 'b.tape': BAD });
  const report = (reporter: string): string => mx645(['tape', '-j', '1', '--reporter', reporter, '.'], { cwd }).stdout;

  expect(report('tap')).toMatch(
    /^TAP version 13\n1\.\.2\nok 1 - a.tape\nnot ok 2 - b.tape\n {2}---\n.*\n# 1 passed, 1 failed\n$/s,
  );
  expect(report('junit')).toMatch(/^<\?xml.*tests="2" failures="1".*<failure .*&#60;hi&#62;.*<\/testsuites>\n$/s);
});

test('shards share the tapes out', () => {
  const cwd = scratchFolder({ 'a.tape': GOOD, 'b.tape': GOOD, 'c.tape': GOOD });
  const shard = (share: string): string => mx645(['tape', '-j', '1', '--shard', share, '.'], { cwd }).stdout;

  expect([shard('1/2'), shard('2/2')]).toEqual([
    'ok a.tape\nok c.tape\n2 passed, 0 failed\n',
    'ok b.tape\n1 passed, 0 failed\n',
  ]);
  expect(mx645(['tape', '--shard', '3/2', '.'], { cwd }).status).toBe(2);
});

test('--save-traces leaves a trace of each failure, which the debugger opens', () => {
  const cwd = scratchFolder({ 'a.tape': GOOD, 'b.tape': BAD });
  expect(mx645(['tape', '-j', '1', '--save-traces', 'traces', '.'], { cwd }).stdout).toContain('traces/b.trace');

  expect(readdirSync(join(cwd, 'traces'))).toEqual(['b.trace']);
  expect(mx645(['debug', 'traces/b.trace'], { cwd, input: 'goto end\nregisters\n' }).stdout).toMatch(
    /^instructions [1-9]/m,
  );
});

test('a tape that loops inside one assist fails on its budget too', () => {
  const endless = `! pipe \`literal ${'a'.repeat(200)}|pattern ${'arb* '.repeat(12)}null(n:=(n+1)) fail'\n`;
  const cwd = scratchFolder({ 'a.tape': endless, 'b.tape': GOOD });
  expect(mx645(['tape', '-j', '1', '--budget', '1e7', '.'], { cwd }).stdout).toMatch(
    /^FAILED a.tape\n {2}a.tape:1: the line exceeded its budget .*\nok b.tape\n1 passed, 1 failed\n$/,
  );
});

test('machines that print the same but count differently fail a tape', async () => {
  const path = join(scratchFolder({ 'a.tape': GOOD }), 'a.tape');
  // The engines do agree, so a longer name for the user stands in for a fault in one of them.
  const machines = [{ engine: 'jit' }, { engine: 'interpreter', user: 'Somebody.Elsewhere' }] as const;
  const { problems } = await checkTape({ path, machines: [...machines], budget: 1e6 });
  expect(problems).toMatchObject([{ message: expect.stringMatching(/^the engines count \d+ and \d+ instructions/) }]);
});

test('fuzz: a damaged tape passes, or fails at a line, and stays as it was', () => {
  const model = Buffer.from('# c\n+ a>b\n: one\n:\n! print a>b\n~ ^o(n)e\n...\n! pipe console|console\n! x\n| x\n!\n');
  const edit = fc.tuple(fc.nat(model.length), fc.nat(3), fc.oneof(fc.constantFrom(...model), fc.nat(255)));
  const damaged = fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce(
        (bytes, [at, cut, byte]) => Buffer.concat([bytes.subarray(0, at), Buffer.of(byte), bytes.subarray(at + cut)]),
        model,
      ),
    );
  const tapes = Object.fromEntries(fc.sample(damaged, fuzzRuns(40)).map((bytes, index) => [`${index}.tape`, bytes]));
  const cwd = scratchFolder(tapes);
  const { status, stdout, stderr } = mx645(['tape', '-j', '1', '--budget', '1e7', '.'], { cwd, timeout: 0 });

  expect(stdout + stderr).not.toMatch(/internal error|machine crashed/);
  expect(stdout.match(/^(ok \d+.tape$|FAILED (\d+.tape)\n {2}\2:\d+: )/gm)).toHaveLength(Object.keys(tapes).length);
  expect(status).toBe(1);
  for (const [name, bytes] of Object.entries(tapes)) expect(readFileSync(join(cwd, name))).toEqual(bytes);
});
