import { boot, type Session } from '../../support/session.js';

const CLOCK = new Date('1992-06-09T13:05:09Z');

/** A machine without the assist, and one with it. */
export async function bootBoth(): Promise<{ guest: Session; assisted: Session }> {
  return { guest: await boot({ assists: false, clock: CLOCK }), assisted: await boot({ assists: true, clock: CLOCK }) };
}

/** What a pipeline prints for a pattern. Stream 1, also called `side`, is printed too, with a mark. */
export function runPattern(session: Session, pattern: string, records: readonly string[] = ['x']): Promise<string> {
  session.deposit('test.pattern', `${pattern}\n`);
  session.deposit('records', records.map((record) => `${record}\n`).join(''));
  return session.enter(
    'pipe "(end ?) < records|p:pattern %include(test)|console ? p.side:|pattern output(1) rem:out|console"',
  );
}
