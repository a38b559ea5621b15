// A session for the tests of the Shell and the Search Module, in which a hang or a fault is a failure.

import { afterAll, beforeAll, expect } from 'vitest';
import { boot, type Session } from '../../support/session.js';

const INSTRUCTION_BUDGET = 2_000_000_000;

export interface Console {
  session: Session;
  /** Types a line and answers what is printed until the machine next waits for one. */
  enter(line: string): Promise<string>;
  /** Shows that the listener is still at its first level: a fault would have started another. */
  expectNoFault(): Promise<void>;
}

/** One session for the tests of the enclosing suite. */
export function sharedConsole(): Console {
  let session: Session;
  beforeAll(async () => {
    session = await boot();
  });
  afterAll(() => session.close());

  async function enter(line: string): Promise<string> {
    session.type(line);
    expect(await session.step(INSTRUCTION_BUDGET)).toBe('waiting');
    return session.read();
  }
  return {
    get session() {
      return session;
    },
    enter,
    async expectNoFault() {
      expect(await enter('>system_library>start')).toBe('start: There is no interrupted work to resume.\n');
    },
  };
}
