import { expect } from 'vitest';
import { mx645 } from './cli.js';
import { scratchFolder } from './files.js';

/** Runs the text of a tape, with these options of `mx645 tape`. A failure shows the runner's report. */
export function expectTapeToPass(text: string, options: string[] = []): void {
  const cwd = scratchFolder({ 'test.tape': text });
  const { stdout, stderr } = mx645(['tape', ...options, 'test.tape'], { cwd });
  expect(stdout + stderr).toBe('ok test.tape\n1 passed, 0 failed\n');
}
