import { formatDiagnostic } from '../../../tools/object/diagnostic.js';
import type { Translation } from '../../../tools/object/module.js';
import { compilePl1 } from '../../../tools/pl1/compile.js';
import type { Session } from '../../support/session.js';

const MOST_INSTRUCTIONS = 50_000_000;

export function translation(text: string, includes: Record<string, string> = {}): Translation {
  const readInclude = (name: string) => (Object.hasOwn(includes, name) ? { name, text: includes[name] } : undefined);
  return compilePl1({ source: { name: 'sample.pl1', text }, readInclude, list: true });
}

/** Each as the user sees it: place and message, source line, caret. */
export function reports(text: string, includes?: Record<string, string>): string[] {
  return translation(text, includes).diagnostics.map(formatDiagnostic);
}

async function linesPrinted(session: Session, command: string): Promise<string[]> {
  session.type(command);
  await session.step(MOST_INSTRUCTIONS);
  return session.read().split('\n').slice(0, -1);
}

/** Compiles a program in the session and runs it. Gives the lines that the compiler prints, and those of the run. */
export async function compileAndRun(
  session: Session,
  name: string,
  source: string,
): Promise<{ messages: string[]; output: string[] }> {
  session.deposit(`${name}.pl1`, source);
  return { messages: await linesPrinted(session, `pl1 ${name}`), output: await linesPrinted(session, name) };
}
