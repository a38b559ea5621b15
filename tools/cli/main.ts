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
  .then((status) => {
    process.exitCode = status;
  });
