// mx645 run: the operands are the command lines, and standard input is left for the commands to read.

import { BatchTerminal } from '../host/batch-terminal.js';
import type { CommandMain } from './commands.js';
import { runSystem } from './machine.js';

export const main: CommandMain = (operands, options) => {
  const lines = operands.flatMap((operand) => operand.split(/\r?\n/));
  return runSystem(options, { terminal: new BatchTerminal({ encoding: options.encoding }, lines) });
};
