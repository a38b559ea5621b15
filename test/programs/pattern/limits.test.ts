// Large patterns, long records and many variables: what is within a limit works, and what is past it gets a message.

import { beforeAll, describe, expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { boot, type Session } from '../../support/session.js';
import { runPattern } from './support.js';

describe('the parser', () => {
  let session: Session;
  beforeAll(async () => {
    session = await boot();
    return () => session.close();
  });

  test('groups and expressions nest to the limit', async () => {
    const nested = (depth: number, inner: string) => `${'('.repeat(depth)}${inner}${')'.repeat(depth)}`;
    expect(await runPattern(session, `${nested(500, 'arb')}:out`)).toBe('x\n');
    expect(await runPattern(session, `output${nested(500, '7')}`)).toBe('7\n');
    expect(await runPattern(session, `output(${'abs('.repeat(499)}7${')'.repeat(500)}`)).toBe('7\n');
    for (const pattern of [nested(501, 'arb'), `output${nested(501, '7')}`, `output(${'-'.repeat(5000)}7)`]) {
      expect(await runPattern(session, pattern)).toMatch(/^pattern: 122E .*more than 500 levels of nesting/);
    }
  });

  test('includes past the limit get message 277', async () => {
    for (let i = 0; i <= 100; i++) session.deposit(`level${i}.pattern`, `%include(level${i + 1})\n`);
    session.deposit('level101.pattern', 'rem:out\n');
    expect(await runPattern(session, '%include(level3)')).toBe('x\n');
    expect(await runPattern(session, '%include(level2)')).toMatch(/^pattern: 277E .*more than 100 inside one another/);
  });
});

describe.each([false, true])('with assists %s', (assists) => {
  let session: Session;
  beforeAll(async () => {
    session = await boot({ assists });
    return () => session.close();
  });

  test('a string past the limit ends the stage, and earlier records stand', async () => {
    const printed = await runPattern(session, 'rem:n output(length(copies("ab",n)))', ['522240', '522241', '1']);
    expect(printed).toMatch(
      /^1044480\npattern: 122E .*more than 1044480 characters in a string\n.*\npipe: Return code 122/,
    );
    expect(await runPattern(session, 'output(copies("ab",2147483647))')).toMatch(/^pattern: 122E/);
    expect(await runPattern(session, 'output(left("",600000))=2')).toMatch(/^pattern: 122E .* in the output buffer/);
  });

  test('variables can hold several of the longest strings', async () => {
    const pattern = 'null(a:=left("a",1044480); b:=right("b",1044480); c:=a) output(strip(c) strip(b) length(a))';
    expect(await runPattern(session, pattern)).toBe('ab1044480\n');
  });

  test('a long record can leave a choice open at each character', async () => {
    const pattern = '("a" or "b")*:v rpos(0) output(length(v))';
    expect(await runPattern(session, pattern, ['a'.repeat(70_000)])).toBe('70000\n');
  });
});

test('a line of 500,000 bytes is matched, kept and written', () => {
  const line = 'ab '.repeat(166_667);
  const pattern = 'eof(output(length(kept))) null(kept:=input()) (to("b"):out arb out("XY") or rem:out)* rpos(0)';
  expect(mx645(['pattern', pattern], { input: `${line}\n` }).stdout).toBe(`${line.replaceAll('b', 'XY')}\n500001\n`);
});

test('Figure 31 joins records until the string is too long', () => {
  const join = (count: number) =>
    mx645(['pattern', 'eof(output(buffer)) rem:r null(buffer:=(buffer r))'], {
      input: `${'x'.repeat(999)}y\n`.repeat(count),
    });
  expect(join(1044).stdout === `${`${'x'.repeat(999)}y`.repeat(1044)}\n`).toBe(true);
  expect(join(1045)).toMatchObject({ status: 1, stderr: expect.stringMatching(/122E .*\n.* in record 1045\n$/) });
});

test('a table grows through several segments', () => {
  const input = Array.from({ length: 150_000 }, (_, i) => `${i % 100_000}\n`).join('');
  const count = 'rem:k null(total:=total+(("n" k):=value("n" k)+1))';
  const { stdout } = mx645(['pattern', `eof(output(total " " value("n7") value("n99999"))) ${count}`], { input });
  expect(stdout).toBe('200000 21\n');
});

test('variables that end with their record leave nothing behind', () => {
  // Kept, these would need more than the whole heap.
  const pattern = 'eof(output(n)) rem:(left(n:=n+1,200)) null((left(n,201)):="x"; (left(n,201)):="")';
  expect(mx645(['pattern', pattern], { input: 'x\n'.repeat(100_000) })).toMatchObject({
    stdout: '100000\n',
    status: 0,
  });
});
