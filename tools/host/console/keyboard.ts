// The user's keyboard: line editing, history, type-ahead and Ctrl-C.
//
// The terminal stays raw for the whole session. Keys wait here until the machine wants a line, so pasted text is
// never cut by the terminal's own line buffer, and each line is echoed after the output of the one before.

import { createInterface, type Interface } from 'node:readline';
import { PassThrough } from 'node:stream';
import type { ConsoleInput } from '../../../emulator/devices/host.js';

const CONTROL_C = '\x03';
const CONTROL_Z = '\x1a';
const CONTROL_BACKSLASH = '\x1c';
const ESCAPE = '\x1b';
const HISTORY_LINES = 1000;
/** Too long to be the tail of a key's escape sequence. */
const PASTED_TEXT = /^[\P{Cc}\t]{16,}/u;
/** A character, or an escape sequence. */
const KEY = new RegExp(`^(?:${ESCAPE}(?:\\[[\\d;]*|O)?)?.`, 'su');
const ENDING_SIGNALS = ['SIGHUP', 'SIGQUIT', 'SIGTERM'] as const;

/** The line being typed. */
interface Edit {
  editor: Interface;
  keys: PassThrough;
  finish(input: ConsoleInput): void;
}

export class Keyboard {
  private readonly screen = process.stdout.isTTY ? process.stdout : process.stderr;
  private typeAhead = '';
  private lastKeyWasReturn = false;
  private ended = false;
  private history: string[] = [];
  private edit: Edit | undefined;

  /** `onQuit` is called for a Ctrl-C while no line is wanted. */
  constructor(private readonly onQuit: () => void) {
    process.stdin.setRawMode(true).setEncoding('utf8');
    process.stdin.on('data', (keys: string) => this.receive(keys));
    process.stdin.on('end', () => this.hangUp()).on('error', () => this.hangUp());
    this.screen.on('error', () => this.hangUp());
    process.on('SIGINT', () => this.quit());
    // Node restores the terminal when it exits, but not when a signal kills it.
    for (const signal of ENDING_SIGNALS) process.on(signal, () => this.end(signal));
  }

  readLine(prompt: string): Promise<ConsoleInput> {
    return new Promise((resolve) => {
      const keys = new PassThrough();
      const { screen: output, history } = this;
      const editor = createInterface({
        input: keys,
        output,
        terminal: true,
        prompt,
        history,
        historySize: HISTORY_LINES,
      });
      const finish = (input: ConsoleInput): void => {
        this.edit = undefined;
        editor.off('close', end).close();
        resolve(input);
      };
      const end = (): void => finish({ kind: 'end' });
      editor.on('history', (lines: string[]) => {
        this.history = lines;
      });
      editor.on('line', (line) => finish({ kind: 'line', bytes: new TextEncoder().encode(line) }));
      editor.on('close', end);
      this.edit = { editor, keys, finish };
      if (prompt !== '') editor.prompt();
      // The editor hears its keys only from the next turn of the event loop.
      setImmediate(() => this.feedEditor());
    });
  }

  close(): void {
    process.stdin.setRawMode(false).destroy();
  }

  private receive(keys: string): void {
    // A pasted CRLF is one line end, even if it arrives in two pieces.
    const fresh = (this.lastKeyWasReturn ? keys.replace(/^\n/, '') : keys).replaceAll('\r\n', '\r');
    this.lastKeyWasReturn = keys.endsWith('\r');
    if (fresh.includes(CONTROL_BACKSLASH)) this.end('SIGQUIT');
    const afterQuit = fresh.lastIndexOf(CONTROL_C) + 1;
    if (afterQuit > 0) this.quit();
    if (fresh.includes(CONTROL_Z)) this.suspend();
    this.typeAhead += fresh.slice(afterQuit).replaceAll(CONTROL_Z, '');
    this.feedEditor();
  }

  /** Gives the editor the waiting keys as far as the end of its line. */
  private feedEditor(): void {
    while (this.edit?.keys.readableLength === 0 && this.typeAhead !== '') {
      // Key by key, the editor would measure the whole line again for each character of a paste. But given several
      // keys at once, it puts them at the end of the line, wherever the cursor is.
      const pasted = PASTED_TEXT.exec(this.typeAhead)?.[0];
      const [key] = KEY.exec(this.typeAhead) as RegExpExecArray;
      this.typeAhead = this.typeAhead.slice((pasted ?? key).length);
      if (pasted) this.edit.editor.write(pasted);
      else this.edit.keys.write(key);
    }
    if (this.ended) this.edit?.finish({ kind: 'end' });
  }

  private quit(): void {
    this.typeAhead = '';
    this.screen.write('^C\n');
    if (this.edit) this.edit.finish({ kind: 'quit' });
    else this.onQuit();
  }

  private hangUp(): void {
    this.ended = true;
    this.feedEditor();
  }

  private suspend(): void {
    if (process.platform === 'win32') return;
    this.withCookedTerminal('SIGTSTP');
    process.stdin.setRawMode(true);
    this.edit?.editor.prompt(true);
  }

  private end(signal: NodeJS.Signals): void {
    process.removeAllListeners(signal);
    this.withCookedTerminal(signal);
  }

  /** Lets a signal do what it normally does, which is to stop or end the process. */
  private withCookedTerminal(signal: NodeJS.Signals): void {
    process.stdin.setRawMode(false);
    // A stop is for the whole job, as it is from a cooked terminal: npx may stand between this and the shell.
    process.kill(signal === 'SIGTSTP' ? 0 : process.pid, signal);
  }
}
