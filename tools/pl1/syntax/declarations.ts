// The grammar of declarations and attributes.

import { fail, refuse } from '../diagnostics.js';
import { expression, expressionOrStar, integer, reference, seesRepeatedString } from './expressions.js';
import type { Parser } from './parser.js';
import type { Attributes, Bounds, Declaration, Extent, InitialItem } from './tree.js';

const ABBREVIATIONS = new Map(
  Object.entries({
    auto: 'automatic',
    bin: 'binary',
    char: 'character',
    cond: 'condition',
    ctl: 'controlled',
    dec: 'decimal',
    def: 'defined',
    dim: 'dimension',
    ext: 'external',
    init: 'initial',
    int: 'internal',
    nonvar: 'nonvarying',
    param: 'parameter',
    parm: 'parameter',
    pic: 'picture',
    pos: 'position',
    prec: 'precision',
    ptr: 'pointer',
    unal: 'unaligned',
    uns: 'unsigned',
    var: 'varying',
  }),
);

const PLAIN_KEYWORDS = new Set(
  `aligned automatic builtin condition constant external internal irreducible label local member nonvarying parameter
   pointer recursive reducible signed static structure unaligned unsigned variable varying`.split(/\s+/),
);

const REFUSED_KEYWORDS = new Set(
  `complex cplx controlled decimal direct env environment file float format generic input keyed offset output
   picture print record sequential stream update`.split(/\s+/),
);

/** declare: item {, item} */
export function declareStatement(parser: Parser): void {
  parser.inDeclaration = true;
  do {
    const start = parser.index;
    const named: Declaration[] = [];
    const isValid = parser.diagnostics.attempt(parser.peek(), () => {
      item(parser, 1, named);
      return parser.sees(',') || parser.sees(';') || parser.unexpected('an attribute, "," or ";"');
    });
    if (!isValid) {
      parser.index = start;
      skipItem(parser);
    }
    for (const declaration of named) parser.block.declarations.push({ ...declaration, isInvalid: !isValid });
  } while (parser.accept(','));
  parser.inDeclaration = false;
  parser.skipStatement();
}

function skipItem(parser: Parser): void {
  while (!parser.atEnd && !parser.sees(',') && !parser.sees(';')) {
    parser.index += Math.max(1, parser.pastParentheses(0));
  }
}

/** item: [level] (name | ( item {, item} )) attributes */
function item(parser: Parser, outerLevel: number, named: Declaration[]): void {
  const level = parser.peek().kind === 'number' ? integer(parser) : outerLevel;
  const first = named.length;
  if (parser.sees('(')) {
    parser.parenthesized(() => parser.list(() => parser.nested(() => item(parser, level, named))));
  } else {
    const at = parser.name('the name being declared');
    named.push({ at, name: at.text, level, attributes: { keywords: new Set() } });
  }
  const factored = attributes(parser);
  for (const declaration of named.slice(first)) {
    const keywords = new Set([...declaration.attributes.keywords, ...factored.keywords]);
    declaration.attributes = { ...factored, ...declaration.attributes, keywords };
  }
}

/** attributes: [dimensions] {attribute} */
export function attributes(parser: Parser): Attributes {
  const result: Attributes = { keywords: new Set() };
  if (parser.sees('(')) result.dimensions = dimensions(parser);
  while (parser.peek().kind === 'name') parser.nested(() => attribute(parser, result));
  return result;
}

function attribute(parser: Parser, result: Attributes): void {
  const token = parser.next();
  const keyword = ABBREVIATIONS.get(token.text) ?? token.text;
  const hasList = parser.sees('(');
  result.keywords.add(keyword);
  switch (keyword) {
    case 'fixed':
    case 'binary':
    case 'real':
    case 'precision':
      if (hasList) result.precision = precision(parser);
      break;
    case 'character':
    case 'bit':
    case 'area':
      if (hasList) result.length = parser.parenthesized(() => extent(parser));
      break;
    case 'dimension':
      result.dimensions = dimensions(parser);
      break;
    case 'based':
      if (hasList)
        result.locator = parser.inContext(
          'pointer',
          parser.parenthesized(() => reference(parser)),
        );
      break;
    case 'defined':
      result.base = hasList ? parser.parenthesized(() => reference(parser)) : reference(parser);
      break;
    case 'position':
      if (hasList) result.position = parser.parenthesized(() => expression(parser));
      break;
    case 'like':
      result.like = reference(parser);
      break;
    case 'initial':
      result.initial = parser.parenthesized(() => parser.list(() => initialItem(parser)));
      break;
    case 'entry':
      if (hasList) result.parameters = parser.parenthesizedList(() => description(parser));
      break;
    case 'returns':
      result.returns = parser.parenthesized(() => parser.list(() => description(parser)));
      break;
    case 'options':
      result.options = [...(result.options ?? []), ...parser.parenthesizedList(() => option(parser))];
      break;
    default:
      if (REFUSED_KEYWORDS.has(keyword)) refuse(`the attribute ${keyword}`, token);
      if (!PLAIN_KEYWORDS.has(keyword)) fail(`${keyword} is not an attribute`, token);
  }
}

function option(parser: Parser): string {
  const token = parser.name('an option');
  return parser.sees('(') ? refuse(`the option ${token.text}`, token) : token.text;
}

/** precision: ( integer [, 0] ) */
function precision(parser: Parser): number {
  return parser.parenthesized(() => {
    const digits = integer(parser);
    const at = parser.peek(1);
    if (parser.accept(',') && (parser.sees('-') || integer(parser) !== 0)) refuse('a scale factor', at);
    return digits;
  });
}

/** description: [level] attributes */
function description(parser: Parser): Declaration {
  const at = parser.peek();
  const level = at.kind === 'number' ? integer(parser) : 1;
  return { at, name: '', level, attributes: attributes(parser) };
}

/** dimensions: ( [extent :] extent {, [extent :] extent} ) */
function dimensions(parser: Parser): Bounds[] {
  const bounds = (): Bounds => {
    const first = extent(parser);
    if (parser.accept(':')) return { lower: first, upper: extent(parser) };
    return first.value.kind === 'star' ? { lower: first, upper: first } : { upper: first };
  };
  return parser.parenthesized(() => parser.list(bounds));
}

/** extent: * | expression [refer ( reference )] */
function extent(parser: Parser): Extent {
  const value = expressionOrStar(parser);
  return parser.accept('refer') ? { value, refer: parser.parenthesized(() => reference(parser)) } : { value };
}

/** initial-item: * | expression | ( count ) initial-item | ( count ) ( initial-item {, initial-item} ) */
function initialItem(parser: Parser): InitialItem {
  if (!seesCount(parser))
    return { kind: 'value', value: parser.sees('*') ? expressionOrStar(parser) : expression(parser) };
  const count = parser.parenthesized(() => expressionOrStar(parser));
  const one = (): InitialItem => parser.nested(() => initialItem(parser));
  const isList = parser.sees('(') && !seesCount(parser) && !seesRepeatedString(parser);
  return { kind: 'repeat', count, items: isList ? parser.parenthesized(() => parser.list(one)) : [one()] };
}

/** Parentheses hold a count if a value follows them. (3) "ab" is one repeated string, though. */
function seesCount(parser: Parser): boolean {
  if (!parser.sees('(') || seesRepeatedString(parser)) return false;
  const after = parser.pastParentheses(0, 1);
  if (parser.sees('*', after)) return parser.sees(',', after + 1) || parser.sees(')', after + 1);
  return parser.peek(after).kind !== 'symbol' || ['(', '+', '-', '^'].some((text) => parser.sees(text, after));
}
