// The entry point of the thread that runs the machine in an interactive session.

import { workerData } from 'node:worker_threads';
import manifest from '../../package.json' with { type: 'json' };
import { LinkedTerminal, type MachineEnds } from '../host/console/link.js';
import { runSystem } from './machine.js';
import type { Options } from './options.js';
import { reportError } from './report.js';

function banner({ volume, record }: Options): string {
  const files =
    volume === undefined
      ? 'Files last only for this session. To keep them, start with --volume FILE.'
      : `Files are kept in ${volume}.`;
  return [
    `mx645 ${manifest.version}. Type help for help, and logout or Ctrl-D to leave. Ctrl-C is QUIT.`,
    record === undefined ? files : `Recording a tape in ${record}. Files last only for this session.`,
    '',
  ].join('\n');
}

async function main({ options, ends }: { options: Options; ends: MachineEnds }): Promise<number> {
  // A tape has no ready messages, so a recorded session prompts as a tape reads.
  const interactive = options.record === undefined;
  const terminal = new LinkedTerminal(ends, banner(options), interactive ? '' : '! ');
  await runSystem(options, { terminal, interactive }, terminal.quitKey);
  // The user has seen each error already; leaving is not a failure.
  return 0;
}

main(workerData)
  .catch(reportError)
  .then((status) => process.exit(status));
