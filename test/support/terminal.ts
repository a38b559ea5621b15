// Drives the built command through a real pseudo-terminal, which python3 makes.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished } from 'vitest';
import { MX645 } from './cli.js';

const RELAY = 'import pty, sys; pty.spawn(sys.argv[1:])';
/** Runs its arguments, between lines that tell their process number, their status and whether the modes changed. */
const WRAPPER = `
  ulimit -c 0; stty cols 80 rows 24; before=$(stty -g)
  sh -c 'echo "pid $$"; exec "$@"' sh "$@"; status=$?
  [ "$before" = "$(stty -g)" ] && modes=restored || modes=changed
  echo "status $status, terminal $modes"`;

export interface PseudoTerminal {
  /** The command's process. */
  pid: number;
  send(keys: string): void;
  /** Waits for a match in what has not been taken yet, and takes everything up to its end, without colours or CRs. */
  until(pattern: RegExp): Promise<string>;
  /** All that has been shown, as it came. */
  raw(): string;
}

export async function openTerminal(words: string[], environment: NodeJS.ProcessEnv = {}): Promise<PseudoTerminal> {
  const env = { ...process.env, TERM: 'xterm', NO_COLOR: '', ...environment };
  const relay = spawn('python3', ['-c', RELAY, 'sh', '-c', WRAPPER, 'sh', process.execPath, MX645, ...words], { env });
  onTestFinished(() => void relay.kill());
  let shown = '';
  let taken = 0;
  relay.stdout.setEncoding('utf8').on('data', (text: string) => {
    shown += text;
  });

  const until = async (pattern: RegExp): Promise<string> => {
    for (;;) {
      const fresh = stripVTControlCharacters(shown).replaceAll('\r', '').slice(taken);
      const match = pattern.exec(fresh);
      if (match) {
        taken += match.index + match[0].length;
        return fresh.slice(0, match.index + match[0].length);
      }
      await once(relay.stdout, 'data', { signal: AbortSignal.timeout(60_000) }).catch(() => {
        throw new Error(`The terminal never showed ${pattern}, only: ${fresh.slice(-2000)}`);
      });
    }
  };
  const pid = Number(/\d+/.exec(await until(/pid \d+\n/)));
  return { pid, send: (keys) => void relay.stdin.write(keys), until, raw: () => shown };
}
