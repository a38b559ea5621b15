// A position in a list of tokens, with the steps that parsing takes.

import { fail } from '../diagnostics.js';
import type { Token } from './lexer.js';

export class Cursor {
  index = 0;

  /** The last token must be of kind `end`. */
  constructor(private readonly tokens: Token[]) {}

  get atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.index++;
    return token;
  }

  /** Is the token this word or symbol? */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === 'symbol' || token.kind === 'name');
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`"${text}"`);
  }

  name(wanted = 'a name'): Token {
    return this.peek().kind === 'name' ? this.next() : this.unexpected(wanted);
  }

  unexpected(wanted: string): never {
    const token = this.peek();
    const isString = token.kind === 'characters' || token.kind === 'bits';
    const found = token.kind === 'end' ? 'the end of the file' : isString ? 'a string' : `"${token.text}"`;
    fail(`expected ${wanted}, but found ${found}`, token);
  }

  /** item {, item} */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  /** ( inside ) */
  parenthesized<Inside>(inside: () => Inside): Inside {
    this.expect('(');
    const result = inside();
    this.expect(')');
    return result;
  }

  /** ( [item {, item}] ) */
  parenthesizedList<Item>(item: () => Item): Item[] {
    return this.parenthesized(() => (this.sees(')') ? [] : this.list(item)));
  }

  /** Looks past the parenthesized lists, if any, that start `ahead` tokens on. It stops at a semicolon. */
  pastParentheses(ahead: number, lists = Number.POSITIVE_INFINITY): number {
    let next = ahead;
    for (let depth = 0, closed = 0; depth > 0 || (closed < lists && this.sees('(', next)); next++) {
      if (this.sees(';', next) || this.peek(next).kind === 'end') break;
      if (this.sees('(', next)) depth++;
      else if (this.sees(')', next) && --depth === 0) closed++;
    }
    return next;
  }

  skipStatement(): void {
    while (!this.atEnd && !this.accept(';')) this.index++;
  }
}
