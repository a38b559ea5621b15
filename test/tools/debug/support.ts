// The built debugger, and traces for it to open.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished } from 'vitest';
import type * as Library from '../../../tools/debug/api.js';
import { mx645 } from '../../support/cli.js';

const library: typeof Library = createRequire(import.meta.url)('../../../dist/debug.js');

export const PROGRAMS = fileURLToPath(new URL('programs', import.meta.url));
const SAMPLE = readFileSync(join(PROGRAMS, 'sample.pl1'), 'utf8').split('\n');

/** The number of the line of sample.pl1 that has this comment. */
export const lineOf = (mark: string): number => SAMPLE.findIndex((line) => line.includes(`/* ${mark} */`)) + 1;
export const at = (mark: string): string => `sample.pl1:${lineOf(mark)}`;

/** It is closed when the running test ends. */
export async function open(options: Library.DebugOptions): Promise<Library.Debugger> {
  const session = await library.openDebugger(options);
  onTestFinished(() => session.close());
  return session;
}

/** Records `mx645 WORDS` for all the tests of a file, and answers the path of the trace. */
export function record(words: string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'mx645-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  mx645([...words, '--trace', 'run.trace'], { cwd: folder });
  return join(folder, 'run.trace');
}

export const recordSample = (...more: string[]): string =>
  record(['run', '--mount', PROGRAMS, 'pl1 >host>sample', 'sample', ...more]);

/** The comment on the present line of sample.pl1, or else the name of the procedure. */
export function markOf(session: Library.Debugger, frame = 0): string {
  const { source, name } = session.backtrace(frame + 1)[frame];
  return (source?.file === 'sample.pl1' && /\/\* (\w+) \*\//.exec(source.text)?.[1]) || name;
}

export async function runTo(session: Library.Debugger, location: string): Promise<void> {
  session.setBreakpoint(location).isTemporary = true;
  const { reason } = await session.move('continue');
  if (reason !== 'breakpoint') throw new Error(`${location} was not reached: ${reason}`);
}
