// Finds a built-in function by name, and gives it its arguments.

import { fail, refuse } from '../../diagnostics.js';
import type { Expression } from '../../syntax/tree.js';
import type { Lowering } from '../context.js';
import type { Value } from '../values.js';
import { Arguments, type Builtin } from './arguments.js';
import { ARITHMETIC_BUILTINS } from './arithmetic.js';
import { POINTER_BUILTINS } from './pointers.js';
import { SEARCH_BUILTINS } from './searches.js';
import { STORAGE_BUILTINS } from './storage.js';
import { STRING_BUILTINS } from './strings.js';

const REFUSED = new Set(
  `acos allocation allocn asin atan atand atanh complex conjg cos cosd cosh cplx date dec decat decimal dot erf erfc exp
   float imag lineno log log10 log2 nullo offset onchar oncode onfield onfile onkey onloc onsource pageno prod real round
   sin sind sinh sqrt tan tand tanh time valid vclock`.split(/\s+/),
);

function findBuiltin(name: string): Builtin | undefined {
  const tables = [ARITHMETIC_BUILTINS, POINTER_BUILTINS, SEARCH_BUILTINS, STORAGE_BUILTINS, STRING_BUILTINS];
  return tables.find((table) => Object.hasOwn(table, name))?.[name];
}

export function callBuiltin(cx: Lowering, name: string, list: Expression[], isDeclared: boolean): Value {
  const builtin = findBuiltin(name);
  if (!builtin) {
    if (REFUSED.has(name) && (isDeclared || list.length > 0)) refuse(`the built-in function ${name}`);
    fail(isDeclared ? `there is no built-in function ${name}` : `${name} is not declared`);
  }
  const [least, most, lower] = builtin;
  if (!isDeclared && least > 0 && list.length === 0) fail(`${name} is not declared`);
  return lower(cx, new Arguments(cx, name, list, least, most));
}
