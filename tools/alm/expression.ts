// Expressions. An arithmetic one has decimal numbers. In a Boolean one, numbers are octal and the operators
// + - * / mean or, exclusive or, and, and-not; a leading / is not.

import { lowBits } from '../object/words.js';
import type { Assembly, Value } from './assembly.js';
import { SYMBOL } from './scanner.js';

export type Mode = 'arithmetic' | 'boolean';
type Operator = '+' | '-' | '*' | '/';

const MAX_NESTING = 100;

const OPERATIONS: Record<Mode, Record<Operator, (left: bigint, right: bigint) => bigint>> = {
  arithmetic: { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b, '/': (a, b) => a / b },
  boolean: { '+': (a, b) => a | b, '-': (a, b) => a ^ b, '*': (a, b) => a & b, '/': (a, b) => a & ~b },
};

/** expression = term { ("+" | "-") term } */
export function readExpression(assembly: Assembly, mode: Mode = 'arithmetic', depth = 0): Value {
  return readChain(assembly, mode, /[-+]/y, () =>
    readChain(assembly, mode, /[*/]/y, () => readFactor(assembly, mode, depth)),
  );
}

/** An expression whose value must lie in a range. A value outside is reported, and taken as `least`. */
export function readInRange(assembly: Assembly, what: string, least: number, most: number, mode?: Mode): number {
  const start = assembly.scanner.position;
  const unknowns = assembly.unknowns;
  const { number } = readExpression(assembly, mode);
  if (number >= least && number <= most) return number;
  const radix = mode === 'boolean' ? 8 : 10;
  const [value, from, to] = [number, least, most].map((bound) => bound.toString(radix));
  if (assembly.unknowns === unknowns) assembly.report(`${what} must be from ${from} to ${to}, not ${value}.`, start);
  return least;
}

/** A signed or unsigned expression, as a field of so many bits. */
export function readField(assembly: Assembly, what: string, bits: number, mode?: Mode): number {
  return lowBits(readInRange(assembly, what, -(2 ** (bits - 1)), 2 ** bits - 1, mode), bits);
}

function readChain(assembly: Assembly, mode: Mode, operators: RegExp, readOperand: () => Value): Value {
  const { scanner } = assembly;
  let left = readOperand();
  for (let found = scanner.match(operators); found; found = scanner.match(operators)) {
    const operator = found[0] as Operator;
    const right = readOperand();
    const dividesByZero = mode === 'arithmetic' && operator === '/' && right.number === 0;
    const number = dividesByZero
      ? Number.NaN
      : Number(OPERATIONS[mode][operator](BigInt(left.number), BigInt(right.number)));
    const isExact = Number.isSafeInteger(number);
    if (!isExact) assembly.report(dividesByZero ? 'Division by zero.' : 'The value is too large.', found.index);
    left = { number: isExact ? number : 0, base: mode === 'arithmetic' ? baseOf(operator, left, right) : undefined };
  }
  return left;
}

/** An address plus or minus a number is an address; the distance between two addresses is a number. */
function baseOf(operator: Operator, left: Value, right: Value): Value['base'] {
  if (operator === '+') return left.base ?? right.base;
  return operator === '-' && right.base === undefined ? left.base : undefined;
}

/** factor = ("+" | "-" | "/") factor | "(" expression ")" | "*" | number | symbol */
export function readFactor(assembly: Assembly, mode: Mode, depth = 0): Value {
  const { scanner } = assembly;
  if (depth > MAX_NESTING) throw scanner.error(`An expression can be nested ${MAX_NESTING} deep.`);
  if (scanner.accept('+')) return readFactor(assembly, mode, depth + 1);
  if (scanner.accept('-')) return { number: 0 - readFactor(assembly, mode, depth + 1).number };
  if (mode === 'boolean' && scanner.accept('/')) return { number: -1 - readFactor(assembly, mode, depth + 1).number };
  if (scanner.accept('*')) return assembly.location();
  if (scanner.accept('(')) {
    const value = readExpression(assembly, mode, depth + 1);
    scanner.expect(')');
    return value;
  }

  const start = scanner.position;
  const digits = scanner.match(/\d+/y)?.[0];
  if (digits !== undefined) {
    if (scanner.sees(/\.|[ed]\d/y)) throw scanner.error('Floating-point numbers are not supported.', start);
    if (mode === 'boolean' && /[89]/.test(digits)) throw scanner.error(`${digits} is not an octal number.`, start);
    const number = Number.parseInt(digits, mode === 'boolean' ? 8 : 10);
    if (!Number.isSafeInteger(number)) throw scanner.error('The number is too large.', start);
    return { number };
  }
  const name = scanner.match(SYMBOL)?.[0];
  if (name === undefined) throw scanner.expected('a number or a name');
  const entry = assembly.lookUp(name);
  if (entry && entry.kind !== 'segref') return { number: entry.number, base: entry.base };
  assembly.unknowns++;
  assembly.report(entry ? `${name} is external, so it can only begin an address.` : `${name} is not defined.`, start);
  return { number: 0 };
}
