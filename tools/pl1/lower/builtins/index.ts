// Finds a built-in function by name, and gives it its arguments.

import { fail, refuse } from '../../diagnostics.js';
import { lookUp } from '../../scopes/lookup.js';
import { isScalar, rankOf } from '../../scopes/model.js';
import type { Expression } from '../../syntax/tree.js';
import type { Lowering } from '../context.js';
import { evaluate, operate } from '../expressions.js';
import type { Value } from '../values.js';
import { Arguments, type Builtin } from './arguments.js';
import { ARITHMETIC_BUILTINS } from './arithmetic.js';
import { ARRAY_BUILTINS } from './arrays.js';
import { CLOCK_BUILTINS } from './clock.js';
import { POINTER_BUILTINS } from './pointers.js';
import { SEARCH_BUILTINS } from './searches.js';
import { STORAGE_BUILTINS } from './storage.js';
import { STRING_BUILTINS } from './strings.js';

const REFUSED = new Set(
  `acos allocation allocn asin atan atand atanh complex conjg cos cosd cosh cplx dec decimal erf erfc exp float imag
   lineno log log10 log2 nullo offset onchar oncode onfield onfile onkey onloc onsource pageno real sin sind sinh sqrt
   tan tand tanh valid vclock`.split(/\s+/),
);

function findBuiltin(name: string): Builtin | undefined {
  const tables = [
    ARITHMETIC_BUILTINS,
    ARRAY_BUILTINS,
    CLOCK_BUILTINS,
    POINTER_BUILTINS,
    SEARCH_BUILTINS,
    STORAGE_BUILTINS,
    STRING_BUILTINS,
  ];
  return tables.find((table) => Object.hasOwn(table, name))?.[name];
}

/** Given arrays or structures, it is applied to each of their scalars. */
function isElementwise(name: string): boolean {
  if (name === 'string' || name === 'unspec') return false;
  return (
    name === 'length' ||
    [ARITHMETIC_BUILTINS, SEARCH_BUILTINS, STRING_BUILTINS].some((table) => Object.hasOwn(table, name))
  );
}

/** Tells without evaluating it, since a built-in function decides for itself how to take a scalar argument. */
function givesAggregate(cx: Lowering, expression: Expression): boolean {
  if (expression.kind === 'parenthesized') return givesAggregate(cx, expression.inside);
  if (expression.kind === 'prefix') return givesAggregate(cx, expression.operand);
  if (expression.kind === 'infix') return givesAggregate(cx, expression.left) || givesAggregate(cx, expression.right);
  if (expression.kind !== 'reference') return false;
  const { names, innerSubscripts, lists } = expression;
  const meaning = lookUp(cx.scope, expression);
  if (meaning?.kind === 'entry') return !!meaning.signature.returns && !isScalar(meaning.signature.returns);
  if (meaning?.kind !== 'variable')
    return isElementwise(names[0]) && !!lists[0]?.some((one) => givesAggregate(cx, one));
  const subscripts = [...innerSubscripts, ...(lists[0] ?? [])].filter(({ kind }) => kind !== 'star');
  return meaning.members.length > 0 || subscripts.length < rankOf(meaning);
}

export function callBuiltin(cx: Lowering, name: string, list: Expression[], isDeclared: boolean): Value {
  const builtin = findBuiltin(name);
  if (!builtin) {
    if (REFUSED.has(name) && (isDeclared || list.length > 0)) refuse(`the built-in function ${name}`);
    fail(isDeclared ? `there is no built-in function ${name}` : `${name} is not declared`);
  }
  const [least, most, lower] = builtin;
  if (!isDeclared && least > 0 && list.length === 0) fail(`${name} is not declared`);
  const apply = (values?: Value[]): Value => lower(cx, new Arguments(cx, name, list, least, most, values));
  if (!isElementwise(name) || !list.some((one) => givesAggregate(cx, one))) return apply();
  return operate(
    cx,
    list.map((one) => evaluate(cx, one)),
    apply,
  );
}
