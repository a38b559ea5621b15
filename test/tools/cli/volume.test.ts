import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MX645, mx645, outcomeOf, startMx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

const BULK = 'sixteen bytes..\n'.repeat(6000);
const newVolume = (): string => join(scratchFolder(), 'home.volume');

test('a kill at any moment loses no finished command, and keeps no half of one', async () => {
  const volume = newVolume();
  // Each copy of the bulk makes dead space, so some kills fall while the volume is being rewritten.
  const folder = scratchFolder({ bulk: BULK });
  mx645(['run', '--volume', volume, 'create bulk']);

  for (let round = 0; round < 10; round++) {
    const child = startMx645(['--volume', volume, '--mount', folder]);
    const line = (index: number): string =>
      `create a${round}.${index}; delete bulk; copy >host>bulk bulk; create b${round}.${index}\nstring ${index}\n`;
    child.stdin.on('error', () => {}).write(Array.from({ length: 300 }, (_, index) => line(index)).join(''));
    const ending = outcomeOf(child);
    await once(child.stdout, 'data');
    await setTimeout(round * 7);
    child.kill('SIGKILL');
    const { stdout, stderr } = await ending;
    const finished = stdout.split('\n').length - 1;

    const reopened = mx645(['run', '--volume', volume, `segs a${round}.*`, `segs b${round}.*`, 'print bulk']);
    const [firsts, seconds, ...bulk] = reopened.stdout.split('\n');
    expect(stderr + reopened.stderr).toBe('');
    expect(seconds).toBe(firsts.replaceAll('a', 'b'));
    expect([finished, finished + 1]).toContain(firsts.split(' ').length);
    expect(bulk.join('\n') === BULK).toBe(true);
  }
});

test('a second process on the volume is refused, and the first goes on', async () => {
  const volume = newVolume();
  const first = startMx645(['--volume', volume]);
  first.stdin.write('string open\n');
  await once(first.stdout, 'data');

  expect(mx645(['run', '--volume', volume, 'create second'])).toEqual({
    status: 2,
    stdout: '',
    stderr: `mx645: ${volume}: the volume is in use by process ${first.pid}\n`,
  });
  first.stdin.end('create first\n');
  expect((await outcomeOf(first)).status).toBe(0);
  expect(mx645(['run', '--volume', volume, 'segs **']).stdout).toBe('first\n');
});

test('a full disk is an error, and the last commit stands', () => {
  const volume = newVolume();
  const folder = scratchFolder({ bulk: 'sixteen bytes..\n'.repeat(50_000) });
  const call = [
    process.execPath,
    MX645,
    'run',
    '--volume',
    volume,
    '--mount',
    folder,
    'create kept',
    'copy >host>bulk lost',
  ];
  const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 400; exec "$@"', 'sh', ...call], { encoding: 'utf8' });

  expect(stderr).toContain('home.volume: file too large');
  expect(status).not.toBe(0);
  expect(mx645(['run', '--volume', volume, 'segs **'])).toEqual({ status: 0, stdout: 'kept\n', stderr: '' });
});

test('a foreign file is refused with status 2 and left untouched', () => {
  const cwd = scratchFolder({ letter: 'Dear all,\n' });
  expect(mx645(['run', '--volume', 'letter', 'create x'], { cwd })).toEqual({
    status: 2,
    stdout: '',
    stderr: 'mx645: letter is not an mx645 volume\n',
  });
  expect(readFileSync(join(cwd, 'letter'), 'utf8')).toBe('Dear all,\n');
});
