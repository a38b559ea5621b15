import { ClosedPipe, UserError } from '../host/errors.js';
import { writeError } from '../host/stdio.js';

/** Tells the user, in one line, of the error that ended a command, and answers the exit status for it. */
export function reportError(error: unknown): number {
  if (error instanceof ClosedPipe) return 0;
  if (error instanceof UserError) {
    writeError(`mx645: ${error.message}\n`);
    return error.status;
  }
  const detail = error instanceof Error && process.env.MX645_DEBUG ? error.stack : String(error);
  writeError(`mx645: internal error (MX645_DEBUG=1 shows where): ${detail}\n`);
  return 1;
}
