// Compiles and runs each program of ./programs. Its comments of the form /*= text */ give the lines it must print.

import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type BootOptions, boot, type Session } from '../../support/session.js';
import { compileAndRun } from './support.js';

const FOLDER = new URL('programs/', import.meta.url);
const CLOCK = new Date('1973-04-05T06:07:08.009Z');
const ENGINES: BootOptions[] = [{ engine: 'interpreter' }, { engine: 'jit', jitThreshold: 0 }];

describe.each(ENGINES)('on the $engine', (options) => {
  let session: Session;
  beforeAll(async () => {
    session = await boot({ ...options, clock: CLOCK });
  });
  afterAll(() => session.close());

  test.each(readdirSync(FOLDER))('%s compiles in silence and prints what its comments say', async (file) => {
    const source = readFileSync(new URL(file, FOLDER), 'utf8');
    const output = Array.from(source.matchAll(/\/\*= (.*?) \*\//g), ([, line]) => line);

    expect(await compileAndRun(session, file.replace('.pl1', ''), source)).toEqual({ messages: [], output });
  });
});
