// mx645 debug: the debugger, at a terminal or reading its requests from a pipe or file.

import { openDebugger } from '../debug/debugger.js';
import { Conversation } from '../debug/terminal/conversation.js';
import { readRequests } from '../debug/terminal/input.js';
import { Screen } from '../debug/terminal/screen.js';
import { UserError } from '../host/errors.js';
import type { CommandMain } from './commands.js';
import { engineOptions } from './machine.js';

export const main: CommandMain = async ([trace], options) => {
  const { user, volume, mount, encoding } = options;
  const needless = (['volume', 'mount', 'user'] as const).find((name) => options[name] !== undefined);
  if (trace !== undefined && needless)
    throw new UserError(`--${needless} is for a fresh boot: a trace holds all its inputs`);

  const screen = new Screen();
  const onOutput = (bytes: Uint8Array): void => screen.relay(bytes);
  const core = await openDebugger({ ...engineOptions(options), trace, user, volume, mount, encoding, onOutput });
  try {
    if (core.flaw) screen.complain(`${trace}: the trace is ${core.flaw}; it is whole up to instruction ${core.end}.`);
    await readRequests(new Conversation(core, screen, trace === undefined));
    return 0;
  } finally {
    core.close();
  }
};
