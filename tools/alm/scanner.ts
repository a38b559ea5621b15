// Reads the characters of one source line. What a character means depends on the statement (a quote may open a
// string or a comment), so there are no tokens: each statement takes what it needs.

import type { SourceFile } from '../object/module.js';

export interface SourceLine {
  text: string;
  source: SourceFile;
  number: number;
  /** Set on a line that a macro made. `source` and `number` are then those of the outermost call. */
  macro?: { name: string; callColumn: number };
}

/** A fault that ends the statement. `position` counts from 0 in the line's text. */
export class AlmError extends Error {
  constructor(
    message: string,
    readonly position: number,
  ) {
    super(message);
  }
}

export const SYMBOL = /[A-Za-z_.][\w.]*/y;
const BLANKS = /[ \t\f\v\r]*/y;
const OPERAND_END = /[\s;"]|$/y;

export class Scanner {
  position = 0;

  constructor(readonly line: SourceLine) {}

  /** The next character, or '' at the end of the line. */
  peek(): string {
    return this.line.text.charAt(this.position);
  }

  /** Takes what a sticky expression matches here. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.line.text) ?? undefined;
    if (found) this.position += found[0].length;
    return found;
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.line.text);
  }

  accept(text: string): boolean {
    if (!this.line.text.startsWith(text, this.position)) return false;
    this.position += text.length;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  /** Blanks end an operand, except after a comma. */
  acceptComma(): boolean {
    if (!this.accept(',')) return false;
    this.skipBlanks();
    return true;
  }

  expectComma(): void {
    if (!this.acceptComma()) throw this.expected('a comma');
  }

  /** Takes the next symbol if the table has it. */
  acceptKeyword<T>(table: ReadonlyMap<string, T>): T | undefined {
    const start = this.position;
    const value = table.get(this.match(SYMBOL)?.[0] ?? '');
    if (value === undefined) this.position = start;
    return value;
  }

  symbol(): string {
    const name = this.match(SYMBOL)?.[0];
    if (name === undefined) throw this.expected('a name');
    return name;
  }

  /** Items separated by commas. */
  list<T>(readItem: () => T): T[] {
    const items = [readItem()];
    while (this.acceptComma()) items.push(readItem());
    return items;
  }

  skipBlanks(): void {
    this.match(BLANKS);
  }

  atOperandEnd(): boolean {
    return this.sees(OPERAND_END);
  }

  error(message: string, position = this.position): AlmError {
    return new AlmError(message, position);
  }

  expected(what: string): AlmError {
    return this.error(
      this.atOperandEnd() ? `Expected ${what} here.` : `Expected ${what}, not ${JSON.stringify(this.peek())}.`,
    );
  }
}
