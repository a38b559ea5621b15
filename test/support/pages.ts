// The pages of the manual, and the transcripts in them.

import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'vitest';
import { MX645, ROOT } from './cli.js';
import { scratchFolder } from './files.js';

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

export function textOf(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** The lines of the page's blocks in this language. Every other line is undefined, so that numbers stay. */
export function blockLines(page: string, language: string): (string | undefined)[] {
  let inBlock = false;
  return textOf(page)
    .split('\n')
    .map((line) => {
      if (!line.startsWith('```')) return inBlock ? line : undefined;
      inBlock = line === `\`\`\`${language}`;
      return undefined;
    });
}

interface Exchange {
  command: string;
  printed: string[];
}

/** `$ ` begins a command and `> ` continues it. The lines after it are what it prints, and `...` is any lines. */
function exchangesOf(lines: string[]): Exchange[] {
  const exchanges: Exchange[] = [];
  for (const line of lines) {
    const last = exchanges.at(-1);
    if (line.startsWith('$ ')) exchanges.push({ command: line.slice(2), printed: [] });
    else if (!last) throw new Error(`A console block begins with a command, not with: ${line}`);
    else if (last.printed.length === 0 && /^>( |$)/.test(line)) last.command += `\n${line.slice(2)}`;
    else last.printed.push(line);
  }
  return exchanges;
}

/** Runs each command of a terminal transcript with bash, all in one new folder. */
export function expectTranscriptToHold(lines: string[]): void {
  const cwd = scratchFolder();
  const bin = scratchFolder({ mx645: `#!/bin/sh\nexec "${process.execPath}" "${MX645}" "$@"\n` });
  chmodSync(join(bin, 'mx645'), 0o755);
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };

  for (const { command, printed } of exchangesOf(lines)) {
    const { stdout } = spawnSync('bash', ['-c', `exec 2>&1\n${command}`], { cwd, env, encoding: 'utf8', input: '' });
    const expected = printed.map((line) => `${line}\n`);
    if (!printed.includes('...')) expect(stdout, command).toBe(expected.join(''));
    else expect(stdout, command).toMatch(new RegExp(`^${expected.map(asExpression).join('')}$`));
  }
}

function asExpression(line: string): string {
  return line === '...\n' ? '(?:.*\\n)*?' : line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
