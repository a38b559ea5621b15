// The grammar of statements and blocks. PL/I reserves no word, so a statement is known by its shape.

import { type Diagnostics, fail, type Position, refuse } from '../diagnostics.js';
import { attributes, declareStatement } from './declarations.js';
import { expression, reference } from './expressions.js';
import type { Token } from './lexer.js';
import { newBlock, Parser } from './parser.js';
import type { Action, BlockNode, EntryNode, Expression, Iteration, LabelNode, Reference, Statement } from './tree.js';

const CONDITION_ABBREVIATIONS = new Map(
  Object.entries({
    conv: 'conversion',
    fofl: 'fixedoverflow',
    ofl: 'overflow',
    strg: 'stringrange',
    strz: 'stringsize',
    subrg: 'subscriptrange',
    ufl: 'underflow',
    zdiv: 'zerodivide',
  }),
);
const PREFIX_CONDITIONS = new Set([...CONDITION_ABBREVIATIONS.values(), 'size']);
const REFUSED_STATEMENTS = new Set(
  'close default delete dft format get locate open put read rewrite stop write'.split(' '),
);

/** What comes before the body of a statement. */
interface Heading {
  at: Position;
  labels: LabelNode[];
  prefixes: string[];
}

/** program: procedure. The result is an imaginary block that holds it. */
export function parseProgram(tokens: Token[], diagnostics: Diagnostics): BlockNode {
  const parser = new Parser(tokens, diagnostics);
  diagnostics.attempt(parser.peek(), () => {
    const start = heading(parser);
    if (!parser.accept('procedure') && !parser.accept('proc')) parser.unexpected('"name: procedure;"');
    procedure(parser, start);
    if (!parser.atEnd) fail('this comes after the end of the program; is there an end too many?', parser.peek());
  });
  return parser.block;
}

/** heading: {( condition {, condition} ) : | name [( subscript )] :} */
function heading(parser: Parser): Heading {
  const labels: LabelNode[] = [];
  const prefixes: string[] = [];
  for (;;) {
    const at = parser.peek();
    if (parser.sees('(') && parser.sees(':', parser.pastParentheses(0))) {
      prefixes.push(...parser.parenthesizedList(() => conditionPrefix(parser)));
    } else if (at.kind === 'name' && parser.sees(':', parser.pastParentheses(1))) {
      parser.next();
      const subscript = parser.sees('(') ? parser.parenthesized(() => expression(parser)) : undefined;
      labels.push({ at, name: at.text, subscript });
    } else return { at, labels, prefixes };
    parser.expect(':');
  }
}

function conditionPrefix(parser: Parser): string {
  const token = parser.name('a condition');
  const negation = token.text.startsWith('no') ? 'no' : '';
  const stem = token.text.slice(negation.length);
  const condition = CONDITION_ABBREVIATIONS.get(stem) ?? stem;
  if (!PREFIX_CONDITIONS.has(condition)) fail(`${token.text} is not a condition prefix`, token);
  return negation + condition;
}

/** Reads one statement. One with an error is reported, and stands as a null statement. */
function statement(parser: Parser, start = recovering(parser, () => heading(parser))): Statement {
  const head = start ?? { at: parser.peek(), labels: [], prefixes: [] };
  const keyword = isAssignment(parser) ? '' : parser.peek().text;
  const namesEntry = ['procedure', 'proc', 'entry'].includes(keyword);
  if (!namesEntry) parser.block.labels.push(...head.labels);
  const parsed = start && recovering(parser, () => parser.nested(() => action(parser, head)));
  return { ...(parsed ?? { kind: 'null' }), ...head, labels: namesEntry ? [] : head.labels };
}

/** After an error, goes on from the next semicolon, or from a `do` or `begin` before it so that ends still match. */
function recovering<Result>(parser: Parser, rule: () => Result): Result | undefined {
  const start = parser.index;
  const result = parser.diagnostics.attempt(parser.peek(), rule);
  if (result !== undefined) return result;
  const seesGroup = (): boolean => {
    const ahead = parser.sees(':', 1) ? 2 : 0;
    return parser.sees('then', -1) && (parser.sees('do', ahead) || parser.sees('begin', ahead));
  };
  while (!parser.atEnd && !parser.accept(';')) {
    if (parser.index > start && seesGroup()) {
      statement(parser);
      break;
    }
    parser.next();
  }
  return undefined;
}

function isAssignment(parser: Parser): boolean {
  let ahead = 0;
  do {
    if (parser.peek(ahead).kind !== 'name') return false;
    ahead = parser.pastParentheses(ahead + 1) + 1;
  } while (['.', '->', ','].some((text) => parser.sees(text, ahead - 1)));
  if (!parser.sees('=', ahead - 1)) return false;
  if (!parser.sees('if') || !parser.sees('(', 1)) return true;
  while (!parser.sees(';', ahead) && parser.peek(ahead).kind !== 'end') {
    if (parser.sees('then', ahead++)) return false;
  }
  return true;
}

function action(parser: Parser, head: Heading): Action {
  if (parser.accept(';')) return { kind: 'null' };
  if (isAssignment(parser)) return ended(parser, assignment(parser));
  const keyword = parser.name('a statement');
  switch (keyword.text) {
    case 'declare':
    case 'dcl':
      declareStatement(parser);
      return { kind: 'null' };
    case 'procedure':
    case 'proc':
      procedure(parser, head);
      return { kind: 'null' };
    case 'entry':
      if (parser.block.kind !== 'procedure') fail(`an entry statement cannot stand in a ${parser.block.kind} block`);
      return { kind: 'entry', entry: entry(parser, head) };
    case 'begin':
      return { kind: 'begin', block: beginBlock(parser, 'begin', head) };
    case 'do':
      return doGroup(parser, head);
    case 'if':
      return ifStatement(parser);
    case 'on':
      return onStatement(parser);
    default:
      return ended(parser, simpleAction(parser, keyword));
  }
}

function ended<Result>(parser: Parser, result: Result): Result {
  parser.expect(';');
  return result;
}

function simpleAction(parser: Parser, keyword: Token): Action {
  switch (keyword.text) {
    case 'call':
      return { kind: 'call', target: parser.inContext('entry', reference(parser, true)) };
    case 'return':
      return { kind: 'return', value: parser.sees('(') ? parenthesizedExpression(parser) : undefined };
    case 'go':
    case 'goto':
      if (keyword.text === 'go') parser.expect('to');
      return { kind: 'goto', target: reference(parser) };
    case 'signal':
      return { kind: 'signal', condition: conditionName(parser) };
    case 'revert':
      return { kind: 'revert', conditions: parser.list(() => conditionName(parser)) };
    case 'allocate':
    case 'alloc':
      return { kind: 'allocate', items: parser.list(() => allocation(parser)) };
    case 'free':
      return { kind: 'free', items: parser.list(() => ({ variable: reference(parser), area: option(parser, 'in') })) };
    case 'else':
      return fail('this else belongs to no if', keyword);
    case 'end':
      return fail('a statement is needed before this end', keyword);
    default:
      if (REFUSED_STATEMENTS.has(keyword.text)) refuse(`the ${keyword.text} statement`, keyword);
      return fail(`${keyword.text} does not begin a statement${statementHint(parser, keyword)}`, keyword);
  }
}

function statementHint(parser: Parser, { text }: Token): string {
  if (/^[A-Z]+$/.test(text) && parser.peek().kind === 'name') return '; keywords are in lower case';
  const isCall = parser.sees('(') && parser.sees(';', parser.pastParentheses(0));
  return isCall && text !== 'select' && text !== 'while' ? '; is "call" missing?' : ', and no "=" follows it';
}

/** reference {, reference} = expression [, by name] */
function assignment(parser: Parser): Action {
  const targets = parser.list(() => parser.inContext('fixed', reference(parser)));
  parser.expect('=');
  const value = expression(parser);
  const byName = parser.sees('by', 1) && parser.accept(',') && parser.accept('by');
  if (byName) parser.expect('name');
  return { kind: 'assign', targets, value, byName };
}

function parenthesizedExpression(parser: Parser): Expression {
  return parser.parenthesized(() => expression(parser));
}

/** [keyword ( reference )] */
function option(parser: Parser, keyword: 'in' | 'set'): Reference | undefined {
  if (!parser.accept(keyword)) return undefined;
  return parser.inContext(
    keyword === 'in' ? 'area' : 'pointer',
    parser.parenthesized(() => reference(parser)),
  );
}

/** reference [in ( area )] [set ( pointer )], the options in either order */
function allocation(parser: Parser): { variable: Reference; area?: Reference; set?: Reference } {
  const variable = reference(parser);
  const set = option(parser, 'set');
  const area = option(parser, 'in');
  return { variable, area, set: set ?? option(parser, 'set') };
}

/** if expression then statement [else statement] */
function ifStatement(parser: Parser): Action {
  const condition = recovering(parser, () => {
    const parsed = expression(parser);
    parser.expect('then');
    return parsed;
  });
  const whenTrue = condition && statement(parser);
  const whenFalse = !isAssignment(parser) && parser.accept('else') ? statement(parser) : undefined;
  return condition && whenTrue ? { kind: 'if', condition, whenTrue, whenFalse } : { kind: 'null' };
}

/** do [while ( expression ) | reference = iteration {, iteration}] ; statements end */
function doGroup(parser: Parser, head: Heading): Action {
  const body: Statement[] = [];
  const opening = (): Action => {
    if (parser.sees(';')) return { kind: 'group', body };
    if (!isAssignment(parser)) {
      parser.expect('while');
      return { kind: 'while', condition: parenthesizedExpression(parser), body };
    }
    const control = parser.inContext('fixed', reference(parser));
    parser.expect('=');
    return { kind: 'iterate', control, iterations: parser.list(() => iteration(parser)), body };
  };
  const group = recovering(parser, () => ended(parser, opening()));
  statementsToEnd(parser, head, 'do', body);
  return group ?? { kind: 'group', body };
}

function iteration(parser: Parser): Iteration {
  const result: Iteration = { start: expression(parser) };
  if (parser.accept('repeat')) result.next = expression(parser);
  else {
    if (parser.accept('by')) result.step = expression(parser);
    if (parser.accept('to')) result.limit = expression(parser);
    if (!result.step && parser.accept('by')) result.step = expression(parser);
  }
  if (parser.accept('while')) result.condition = parenthesizedExpression(parser);
  return result;
}

/** Reads statements into `body`, through the end statement. That becomes a null statement, to carry its labels. */
function statementsToEnd(parser: Parser, opening: Heading, what: string, body: Statement[]): void {
  const names = opening.labels.map(({ name }) => name);
  parser.openGroups.push(names);
  while (!parser.atEnd) {
    const head = recovering(parser, () => heading(parser));
    if (!head) continue;
    if (!parser.sees('end') || isAssignment(parser)) {
      body.push(statement(parser, head));
      continue;
    }
    parser.block.labels.push(...head.labels);
    body.push({ kind: 'null', ...head });
    parser.openGroups.pop();
    endStatement(parser, names, `the ${what} on line ${opening.at.line}`);
    return;
  }
  parser.diagnostics.error(`this ${what} has no end`, opening.at);
}

/** end [name] ; One that names an outer group closes the inner ones too, so it is left for that group to read. */
function endStatement(parser: Parser, names: string[], closed: string): void {
  const label = parser.peek(1);
  if (label.kind === 'name' && !names.includes(label.text)) {
    if (parser.openGroups.some((outer) => outer.includes(label.text))) {
      parser.diagnostics.warn(`"end ${label.text}" also closes ${closed}`, label);
      return;
    }
    parser.diagnostics.error(`this end closes ${closed}, which is not labelled ${label.text}`, label);
  }
  parser.index += label.kind === 'name' ? 2 : 1;
  recovering(parser, () => ended(parser, true));
}

function blockBody(parser: Parser, head: Heading, what: string): void {
  const { block } = parser;
  statementsToEnd(parser, head, what, block.body);
  block.end = block.body.at(-1)?.at ?? block.at;
}

function procedure(parser: Parser, head: Heading): void {
  parser.within(newBlock('procedure', head.at, head.prefixes), () => {
    recovering(parser, () => entry(parser, head));
    blockBody(parser, head, 'procedure');
  });
}

/** [( name {, name} )] attributes ; */
function entry(parser: Parser, { at, labels }: Heading): EntryNode {
  const node: EntryNode = { at, names: labels, parameters: [], attributes: { keywords: new Set() } };
  parser.block.entries.push(node);
  if (labels.length === 0) fail('a procedure or entry needs a name', at);
  if (labels.some(({ subscript }) => subscript)) fail('the name of a procedure or entry cannot have a subscript', at);
  const names = parser.sees('(') ? parser.parenthesizedList(() => parser.name('the name of a parameter')) : [];
  node.parameters = names.map((name) => ({ at: name, name: name.text }));
  node.attributes = attributes(parser);
  return ended(parser, node);
}

/** begin [options ( ... )] ; statements end */
function beginBlock(parser: Parser, kind: 'begin' | 'on unit', head: Heading): BlockNode {
  return parser.within(newBlock(kind, head.at, head.prefixes), () => {
    if (parser.accept('options')) parser.index += parser.pastParentheses(0);
    recovering(parser, () => ended(parser, true));
    blockBody(parser, head, 'begin');
  });
}

/** on condition {, condition} [snap] (system ; | statement) */
function onStatement(parser: Parser): Action {
  const conditions = parser.list(() => conditionName(parser));
  for (const condition of conditions) parser.block.conditions.add(condition);
  if (!isAssignment(parser)) parser.accept('snap');
  if (!isAssignment(parser) && parser.accept('system')) return ended(parser, { kind: 'on', conditions });

  const head = heading(parser);
  if (!isAssignment(parser) && parser.accept('begin')) {
    return { kind: 'on', conditions, handler: beginBlock(parser, 'on unit', head) };
  }
  const handler = parser.within(newBlock('on unit', head.at, []), () => {
    parser.block.body.push(statement(parser, head));
  });
  return { kind: 'on', conditions, handler };
}

/** name | condition ( name ) */
function conditionName(parser: Parser): string {
  const token = parser.name('the name of a condition');
  const isWrapped = token.text === 'condition' || token.text === 'cond';
  if (isWrapped && parser.sees('(')) return parser.parenthesized(() => parser.name('the name of a condition')).text;
  if (parser.sees('(') && !parser.sees(':', parser.pastParentheses(0)))
    refuse(`the file condition ${token.text}`, token);
  return CONDITION_ABBREVIATIONS.get(token.text) ?? token.text;
}
