#!/usr/bin/env node
// The `mx645` command: finds the call, runs it, and turns what it throws into one line and an exit status.

import { ClosedPipe, UserError } from '../host/errors.js';
import { writeError } from '../host/stdio.js';
import { type Call, DEFAULT_COMMAND, findCommand, takesOperands } from './commands.js';

/** A correct call without options needs no parser, and so does not wait for yargs to load. */
function plainCall([name = DEFAULT_COMMAND, ...operands]: string[]): Call | undefined {
  const command = findCommand(name);
  if (!command || !takesOperands(command, operands) || operands.some((word) => word.startsWith('-'))) return undefined;
  return { command, operands, options: {} };
}

async function main(words: string[]): Promise<number> {
  const call = plainCall(words) ?? (await (await import('./parse.js')).parseCall(words));
  if (!call) return 0;
  return (await call.command.load()).main(call.operands, call.options);
}

function report(error: unknown): number {
  if (error instanceof ClosedPipe) return 0;
  if (error instanceof UserError) {
    writeError(`mx645: ${error.message}\n`);
    return error.status;
  }
  const detail = error instanceof Error && process.env.MX645_DEBUG ? error.stack : String(error);
  writeError(`mx645: internal error (MX645_DEBUG=1 shows where): ${detail}\n`);
  return 1;
}

main(process.argv.slice(2))
  .catch(report)
  .then((status) => {
    process.exitCode = status;
  });
