// Where requests come from: a terminal, with editing, history and completion, or the lines of a script.

import { createInterface } from 'node:readline';
import { isatty } from 'node:tty';
import { STANDARD_INPUT, STANDARD_OUTPUT } from '../../host/stdio.js';
import type { Conversation } from './conversation.js';

const PROMPT = '(mx645) ';
const HISTORY_LINES = 1000;

export function readRequests(conversation: Conversation): Promise<void> {
  return isatty(STANDARD_INPUT) ? converse(conversation) : readScript(conversation);
}

async function readScript(conversation: Conversation): Promise<void> {
  process.on('SIGINT', () => conversation.interrupt());
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
    await conversation.perform(line);
    if (conversation.isOver) break;
  }
  process.stdin.destroy();
}

async function converse(conversation: Conversation): Promise<void> {
  const { core, screen, isFreshBoot } = conversation;
  screen.say(
    isFreshBoot
      ? 'A fresh machine, before its first instruction. "run LINE" types a command at it; "help" lists the requests.'
      : `A trace of ${core.end} instructions, before the first. "help" lists the requests.`,
  );
  const editor = createInterface({
    input: process.stdin,
    output: isatty(STANDARD_OUTPUT) ? process.stdout : process.stderr,
    terminal: true,
    prompt: PROMPT,
    historySize: HISTORY_LINES,
    completer: (line: string) => conversation.complete(line),
  });
  let isBusy = false;
  let isClosed = false;
  const interrupt = (): void => {
    if (isBusy) conversation.interrupt();
    else for (const name of ['e', 'u']) editor.write(null, { ctrl: true, name });
  };
  editor.on('SIGINT', interrupt).on('SIGCONT', () => editor.prompt(true));
  editor.on('close', () => {
    isClosed = true;
  });
  process.on('SIGINT', interrupt);
  try {
    editor.prompt();
    for await (const line of editor) {
      isBusy = true;
      await conversation.perform(line.trim() === '' ? conversation.again : line);
      isBusy = false;
      if (conversation.isOver) return;
      if (!isClosed) editor.prompt(true);
    }
    screen.say('quit');
  } finally {
    editor.close();
  }
}
