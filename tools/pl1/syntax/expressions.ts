// The grammar of expressions and references.

import { fail, refuse } from '../diagnostics.js';
import type { Token } from './lexer.js';
import type { Parser } from './parser.js';
import type { Expression, InfixOperator, Reference } from './tree.js';

/** The infix operators that group from the left, weakest first. */
const LEVELS = [['|'], ['&'], ['=', '^=', '<', '<=', '>', '>=', '^<', '^>'], ['||'], ['+', '-'], ['*', '/']];
const STRENGTHS = new Map(LEVELS.flatMap((operators, level) => operators.map((text) => [text, level] as const)));
const SYNONYMS: Record<string, InfixOperator> = { '^<': '>=', '^>': '<=' };
const LONGEST_REPETITION = 1_044_480;

/** expression: operand {operator operand} */
export function expression(parser: Parser, weakest = 0): Expression {
  let left = operand(parser);
  for (;;) {
    const token = parser.peek();
    const strength = token.kind === 'symbol' ? STRENGTHS.get(token.text) : undefined;
    if (strength === undefined || strength < weakest) return left;
    parser.next();
    const operator = SYNONYMS[token.text] ?? token.text;
    left = { kind: 'infix', at: token, operator, left, right: expression(parser, strength + 1) };
  }
}

/** operand: (+ | - | ^) operand | primary [** operand] */
function operand(parser: Parser): Expression {
  return parser.nested(() => {
    const at = parser.peek();
    for (const operator of ['+', '-', '^'] as const) {
      if (parser.accept(operator)) return { kind: 'prefix', at, operator, operand: operand(parser) };
    }
    const left = primary(parser);
    return parser.accept('**') ? { kind: 'infix', at, operator: '**', left, right: operand(parser) } : left;
  });
}

/** primary: reference | number | [( number )] string | ( expression ) */
function primary(parser: Parser): Expression {
  const at = parser.peek();
  if (at.kind === 'name') return reference(parser);
  if (at.kind === 'number') return number(parser.next());
  if (isString(at)) return string(parser.next(), 1);
  if (seesRepeatedString(parser)) {
    const count = parser.parenthesized(() => integer(parser));
    return string(parser.next(), count);
  }
  if (!parser.sees('(')) parser.unexpected('an expression');
  return { kind: 'parenthesized', at, inside: parser.parenthesized(() => expression(parser)) };
}

export function seesRepeatedString(parser: Parser): boolean {
  return parser.sees('(') && parser.peek(1).kind === 'number' && parser.sees(')', 2) && isString(parser.peek(3));
}

function isString(token: Token): boolean {
  return token.kind === 'characters' || token.kind === 'bits';
}

function string(token: Token, count: number): Expression {
  if (token.text.length * count > LONGEST_REPETITION) fail('this string is too long', token);
  return { kind: 'string', at: token, unit: token.kind === 'bits' ? 1 : 9, text: token.text.repeat(count) };
}

function number(token: Token): Expression {
  const { text } = token;
  const isBinary = /^[01]+b$/.test(text);
  if (!isBinary && !/^\d+$/.test(text)) {
    if (/^[\d.]+e[+-]?\d+b?$/.test(text)) refuse(`the float constant ${text}`, token);
    if (/^[\d.]+(f[+-]?\d+)?b?$/.test(text) && /[.f]/.test(text)) refuse(`the scaled decimal constant ${text}`, token);
    if (text.endsWith('i')) refuse(`the complex constant ${text}`, token);
    if (/^\d+sub$/.test(text)) refuse(`defining by ${text}`, token);
    fail(`${text} is not a number`, token);
  }
  const digits = isBinary ? text.slice(0, -1) : text;
  const value = BigInt(isBinary ? `0b${digits}` : digits);
  if (value >= 2n ** 71n) fail(`${text} does not fit in 71 bits`, token);
  return { kind: 'number', at: token, value, digits: digits.length, isBinary };
}

export function integer(parser: Parser): number {
  const token = parser.peek();
  if (token.kind !== 'number' || !/^\d{1,9}$/.test(token.text)) parser.unexpected('an integer');
  return Number(parser.next().text);
}

export function expressionOrStar(parser: Parser): Expression {
  const at = parser.peek();
  return parser.accept('*') ? { kind: 'star', at } : expression(parser);
}

/** reference: qualified-name {-> qualified-name} */
export function reference(parser: Parser, isCalled = false): Reference {
  let result = qualifiedName(parser, isCalled);
  while (parser.accept('->')) {
    const locator = parser.inContext('pointer', result);
    result = { ...qualifiedName(parser, isCalled), locator };
  }
  return result;
}

/** qualified-name: name {list} {. name {list}} */
function qualifiedName(parser: Parser, isCalled: boolean): Reference {
  const result: Reference = { kind: 'reference', at: parser.peek(), names: [], innerSubscripts: [], lists: [] };
  do {
    result.innerSubscripts.push(...result.lists.splice(0).flat());
    result.names.push(parser.name().text);
    while (parser.sees('(')) result.lists.push(parser.parenthesizedList(() => expressionOrStar(parser)));
  } while (parser.accept('.'));

  // An expression in a declaration may be evaluated in any inner block, so a call there is not an ordinary one.
  const isApplied = (isCalled || result.lists.length > 0) && !parser.inDeclaration;
  (isApplied ? parser.block.appliedNames : parser.block.mentionedNames).add(result.names[0]);
  return result;
}
