// Writes a live session down as a tape. Lines reach the file at each return to command level, so what is
// there is a tape that passes, however the session ends.

import { closeSync, openSync } from 'node:fs';
import type { ConsoleInput, ConsoleReader } from '../../emulator/devices/host.js';
import { onFile } from '../host/errors.js';
import { writeAll, writeError } from '../host/stdio.js';
import type { Terminal } from '../host/terminal.js';
import { bytesToText, splitLines, textToBytes } from '../host/text/decode.js';
import { expectingLine, typedLine } from './tape.js';

export class TapeRecorder implements Terminal {
  private descriptor: number | undefined;
  /** The tape's lines for the command in progress. */
  private lines: string[] = [];
  private output: Buffer[] = [];

  constructor(
    private readonly terminal: Terminal,
    private readonly path: string,
  ) {
    this.descriptor = onFile(path, () => openSync(path, 'w'));
    this.lines.push('# Recorded by mx645 --record.');
  }

  read(reader: ConsoleReader): ConsoleInput | undefined {
    this.noteOutput();
    if (reader === 'command') this.save();
    const input = this.terminal.read(reader);
    if (input?.kind === 'line') this.noteTyping(bytesToText(input.bytes));
    else if (input?.kind === 'quit') this.abandon('a QUIT');
    else if (input?.kind === 'end' && reader === 'command') this.close();
    else if (input?.kind === 'end') this.abandon('the end of input inside a command');
    return input;
  }

  write(stream: 'output' | 'error', bytes: Uint8Array): void {
    if (this.descriptor !== undefined) this.output.push(Buffer.from(bytes));
    this.terminal.write(stream, bytes);
  }

  /** The session has logged out. */
  finish(): void {
    this.noteOutput();
    this.save();
    this.close();
  }

  /** Ends the recording before the command in progress, at something that a tape cannot hold. */
  abandon(event: string): void {
    if (this.descriptor === undefined) return;
    this.close();
    writeError(
      `mx645: a tape cannot hold ${event}, so the recording in ${this.path} ends at the last finished command\n`,
    );
  }

  private noteTyping(text: string): void {
    if (text.endsWith('\r')) this.abandon('a line that ends in a carriage return');
    if (this.descriptor !== undefined) this.lines.push(typedLine(text));
  }

  private noteOutput(): void {
    for (const text of splitLines(bytesToText(Buffer.concat(this.output)))) this.lines.push(expectingLine(text));
    this.output = [];
  }

  private save(): void {
    const { descriptor } = this;
    const text = this.lines.map((line) => `${line}\n`).join('');
    this.lines = [];
    if (descriptor !== undefined) onFile(this.path, () => writeAll(descriptor, textToBytes(text)));
  }

  private close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
