#!/usr/bin/env node

// The `mx645` command: finds the call, runs it, and turns what it throws into one line and an exit status.

import { type Call, DEFAULT_COMMAND, findCommand, takesOperands } from './commands.js';
import { reportError } from './report.js';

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

main(process.argv.slice(2))
  .catch(reportError)
  .then((status) => {
    process.exitCode = status;
  });
