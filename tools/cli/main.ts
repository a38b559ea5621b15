// The `mx645` command: finds the call, runs it, and turns what it throws into one line and an exit status.

import { parseCall } from './parse.js';
import { reportError } from './report.js';
import { typedWords } from './words.js';

async function main(words: string[]): Promise<number> {
  const call = await parseCall(words);
  return call ? (await call.command.load()).main(call.operands, call.options) : 0;
}

main(typedWords())
  .catch(reportError)
  // All output has been written. Left to end by itself, Node would first finish optimising code that will never run.
  .then((status) => process.exit(status));
