// mx645 boot: a session at the terminal, or one that reads its lines from a pipe or file.

import { BatchTerminal } from '../host/batch-terminal.js';
import { isTerminal, STANDARD_INPUT } from '../host/stdio.js';
import type { CommandMain } from './commands.js';
import { runSystem } from './machine.js';

export const main: CommandMain = async (_operands, options) => {
  if (isTerminal(STANDARD_INPUT)) return (await import('./interactive.js')).runInteractively(options);
  return runSystem(options, { terminal: new BatchTerminal({ encoding: options.encoding }) });
};
