import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/files.js';
import { boot } from '../../support/session.js';

test('stepping takes exactly the instructions that running does', async () => {
  const [stepped, run] = [
    await boot({ clock: new Date(0) }),
    await boot({ clock: new Date(0), engine: 'interpreter' }),
  ];
  const start = stepped.instructions;
  stepped.type('string hi');

  expect([await stepped.step(), stepped.instructions]).toEqual(['limit', start + 1]);
  while ((await stepped.step(97)) === 'limit');
  expect([stepped.read(), stepped.instructions]).toEqual([await run.enter('string hi'), run.instructions]);
});

test('a session tells who is reading, and how it ended', async () => {
  const session = await boot();
  await session.enter('pipe console|%');
  expect(session.reader).toBe('continuation');
  await session.enter('hole');
  expect(session.reader).toBe('data');
  await session.enter('\nnonesuch');
  expect(session.reader).toBe('command');

  session.endInput();
  expect([await session.run(), session.reader, session.exitStatus]).toEqual(['halted', undefined, 1]);
});

test('QUIT stops a command, and start resumes it', async () => {
  const session = await boot();
  session.type('string (0 1 2 3 4 5 6 7 8 9)(0 1 2 3 4 5 6 7 8 9)');
  while (session.unreadBytes === 0) await session.step(100);
  session.quit();
  await session.run();

  expect(session.read()).toMatch(/^00\n.*quit/is);
  expect(await session.enter('start')).toMatch(/98\n99\n$/);
});

test('a volume is free for the next session once this one is closed', async () => {
  const volume = join(scratchFolder(), 'home.volume');
  const first = await boot({ volume });
  first.deposit('notes>today', 'rain\n');
  await first.run();
  await expect(boot({ volume })).rejects.toThrow('in use');
  first.close();

  const second = await boot({ volume });
  expect(await second.enter('print notes>today')).toBe('rain\n');
  second.close();
});
