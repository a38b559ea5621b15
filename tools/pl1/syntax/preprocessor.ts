// Carries out %include and %replace, and drops the listing controls %page, %skip and %;.

import type { SourceFile, TranslationRequest } from '../../object/module.js';
import { type Diagnostics, fail, refuse } from '../diagnostics.js';
import { Cursor } from './cursor.js';
import { type Token, tokenize } from './lexer.js';

const MOST_INCLUDES = 1000;

export interface Preprocessed {
  tokens: Token[];
  /** The main file, then each included one. */
  sources: SourceFile[];
}

export function preprocess(request: TranslationRequest, diagnostics: Diagnostics): Preprocessed {
  const tokens: Token[] = [];
  const sources = [request.source];
  const included = new Map<string, SourceFile>();
  const replacements = new Map<string, Token[]>();
  let includeCount = 0;

  /** Copies a file's tokens and returns its end. `open` names the include files that are being read. */
  function copy(source: SourceFile, open: string[]): Token {
    const cursor = new Cursor(tokenize(source, diagnostics));
    while (!cursor.atEnd) {
      const at = cursor.peek();
      if (cursor.accept('%')) {
        diagnostics.attempt(at, () => directive(cursor, open));
        cursor.skipStatement();
      } else tokens.push(cursor.next());
    }
    return cursor.peek();
  }

  function replaced(token: Token): Token | Token[] {
    const replacement = token.kind === 'name' ? replacements.get(token.text) : undefined;
    return replacement?.map(({ kind, text }) => ({ ...token, kind, text })) ?? token;
  }

  function directive(cursor: Cursor, open: string[]): void {
    if (cursor.sees(';') || cursor.sees('page') || cursor.sees('skip')) return;
    const keyword = cursor.name('include, replace, page or skip');
    if (keyword.text === 'include') include(cursor, open);
    else if (keyword.text === 'replace') replace(cursor);
    else refuse(`%${keyword.text}`, keyword);
    if (!cursor.sees(';')) cursor.unexpected('";"');
  }

  function include(cursor: Cursor, open: string[]): void {
    const token = cursor.peek().kind === 'characters' ? cursor.next() : cursor.name('the name of an include file');
    let stem = token.text;
    while (cursor.accept('.')) stem += `.${cursor.name().text}`;
    const name = `${stem}.incl.pl1`;
    if (open.includes(name)) fail(`${name} includes itself`, token);
    if (++includeCount > MOST_INCLUDES) fail(`a program has at most ${MOST_INCLUDES} %include statements`, token);
    const source = included.get(name) ?? request.readInclude(name) ?? fail(`include file ${name} not found`, token);
    if (!included.has(name)) sources.push(source);
    included.set(name, source);
    copy(source, [...open, name]);
  }

  /** %replace name by [-] constant */
  function replace(cursor: Cursor): void {
    const name = cursor.name();
    cursor.expect('by');
    const sign = cursor.sees('-') || cursor.sees('+') ? [cursor.next()] : [];
    const constant = [replaced(cursor.peek())].flat();
    if (!['number', 'characters', 'bits'].includes(constant[constant.length - 1].kind)) cursor.unexpected('a constant');
    cursor.next();
    const value = [...sign, ...constant];
    const spelling = (list: Token[]): string => list.map(({ kind, text }) => kind + text).join();
    if (spelling(replacements.get(name.text) ?? value) !== spelling(value)) {
      fail(`${name.text} is already replaced by another constant`, name);
    }
    replacements.set(name.text, value);
  }

  const end = copy(request.source, []);
  // A replacement holds for the whole program, since include files often come after the declarations that use them.
  return { tokens: [...(replacements.size > 0 ? tokens.flatMap(replaced) : tokens), end], sources };
}
