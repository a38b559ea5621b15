// Parses the expressions of `print`, `watch` and conditions: PL/I's, with registers and places as well.

import { UserError } from '../host/errors.js';

export type Expression =
  | { kind: 'integer'; value: bigint }
  | { kind: 'string'; text: string; suffix: string }
  | { kind: 'place'; base: string; offset: string }
  | { kind: 'register'; name: string }
  | { kind: 'prefix'; operator: string; operand: Expression }
  | { kind: 'infix'; operator: string; left: Expression; right: Expression }
  | Reference;

/** The subscripts of all the levels are kept together, since PL/I lets them stand at any. */
export interface Reference {
  kind: 'reference';
  locator?: Expression;
  names: string[];
  subscripts: Expression[];
}

const TOKEN = /\s*("(?:[^"]|"")*"(?:b[134]?)?|(?:\d+|\$?pr[0-7])\|\d+|[\w$]+|->|[\^<>=!]=|&&|\|\||\S)/y;
/** From the loosest to the tightest. C's spellings are taken too. */
const LEVELS = [['|'], ['&'], ['=', '^=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/']];
const SPELLINGS: Record<string, string> = { '==': '=', '!=': '^=', '&&': '&', '||': '|', '!': '^', '[': '(', ']': ')' };
const MOST_TOKENS = 500;

export function parseExpression(text: string): Expression {
  const tokens: string[] = [];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    tokens.push(Object.hasOwn(SPELLINGS, match[1]) ? SPELLINGS[match[1]] : match[1]);
  }
  if (tokens.length === 0) throw new UserError('An expression is needed.');
  if (tokens.length > MOST_TOKENS) throw new UserError('The expression is too long.');
  const parser = new Parser(tokens);
  const expression = parser.expression();
  if (tokens.length > 0) parser.fail();
  return expression;
}

class Parser {
  constructor(private readonly tokens: string[]) {}

  expression(level = 0): Expression {
    if (level === LEVELS.length) return this.prefixed();
    let left = this.expression(level + 1);
    while (LEVELS[level].includes(this.tokens[0])) {
      left = { kind: 'infix', operator: this.take(), left, right: this.expression(level + 1) };
    }
    return left;
  }

  fail(): never {
    const rest = this.tokens.join(' ');
    throw new UserError(
      rest === '' ? 'The expression ends too soon.' : `A syntax error in the expression, at: ${rest}`,
    );
  }

  /** prefixed: ("-" | "^" | "&") prefixed | primary { "->" reference } */
  private prefixed(): Expression {
    if (['-', '^', '&'].includes(this.tokens[0]))
      return { kind: 'prefix', operator: this.take(), operand: this.prefixed() };
    let expression = this.primary();
    while (this.accept('->')) expression = { ...this.reference(), locator: expression };
    return expression;
  }

  private primary(): Expression {
    if (this.accept('(')) {
      const inner = this.expression();
      return this.accept(')') ? inner : this.fail();
    }
    const [token = ''] = this.tokens;
    if (token === '*') throw new UserError('A pointer has no type: try "print P -> NAME" or "examine P".');
    const expression = constantOf(token);
    if (!expression) return this.reference();
    this.take();
    return expression;
  }

  /** reference: name [ "(" expression { "," expression } ")" ] [ "." reference ] */
  private reference(): Reference {
    const reference: Reference = { kind: 'reference', names: [], subscripts: [] };
    do {
      if (!/^[a-z][\w$]*$/i.test(this.tokens[0] ?? '')) this.fail();
      reference.names.push(this.take());
      if (!this.accept('(') || this.accept(')')) continue;
      do reference.subscripts.push(this.expression());
      while (this.accept(','));
      if (!this.accept(')')) this.fail();
    } while (this.accept('.'));
    return reference;
  }

  private accept(token: string): boolean {
    return this.tokens[0] === token && this.take() === token;
  }

  private take(): string {
    return this.tokens.shift() ?? this.fail();
  }
}

function constantOf(token: string): Expression | undefined {
  if (/^(\d+|0o[0-7]+|0x[\da-f]+)$/i.test(token)) return { kind: 'integer', value: BigInt(token) };
  const [, text, suffix] = /^"(.*)"(\w*)$/s.exec(token) ?? [];
  if (text !== undefined) return { kind: 'string', text: text.replaceAll('""', '"'), suffix };
  const [, base, offset] = /^\$?(\w+)\|(\d+)$/.exec(token) ?? [];
  if (base !== undefined) return { kind: 'place', base, offset };
  return token.startsWith('$') ? { kind: 'register', name: token.slice(1) } : undefined;
}
