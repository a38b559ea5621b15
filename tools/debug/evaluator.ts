// Gives an expression its value in one frame.

import type { Cpu } from '../../microcode/cpu.js';
import { UserError } from '../host/errors.js';
import { pointer } from '../image/layout.js';
import { bitAddress, type FormulaContext, splitBitAddress, type Variable } from '../object/symbols.js';
import { signExtend } from '../object/words.js';
import type { Place } from './api.js';
import { FRAME } from './code-reader.js';
import type { Expression, Reference } from './expression.js';
import { addWords, NULL_SEGMENT } from './guest-memory.js';
import { parseOctal } from './locations.js';
import type { Programs } from './programs.js';
import type { Activation, Scope, Stack } from './stack.js';
import {
  addressOfPlace,
  calculate,
  element,
  findPaths,
  load,
  member,
  type Scalar,
  type Stored,
  storedAt,
  type Value,
  WORD_SHAPE,
} from './storage.js';

/** Stands for the frame of a program that is not running. */
const IMAGINARY_FRAME: Place = { segment: NULL_SEGMENT - 1, offset: 0 };
const BLANK = 0o40;

const integer = (value: number | bigint): Scalar => ({ kind: 'integer', value: BigInt(value) });
const truth = (isTrue: boolean): Scalar => ({ kind: 'bit', units: [Number(isTrue)], length: 1 });
const scalar = (value: Value): Scalar => (value.kind === 'stored' ? load(value) : value);

export class Evaluator {
  constructor(
    private readonly cpu: Cpu,
    private readonly stack: Stack,
    private readonly programs: Programs,
    private readonly activation: Activation,
  ) {}

  evaluate(expression: Expression): Value {
    switch (expression.kind) {
      case 'integer':
        return integer(expression.value);
      case 'string':
        return stringConstant(expression.text, expression.suffix);
      case 'place':
        return { kind: 'pointer', address: this.place(expression.base, expression.offset) };
      case 'register':
        return this.register(expression.name);
      case 'prefix':
        return prefix(expression.operator, this.evaluate(expression.operand));
      case 'infix': {
        const { operator, left, right } = expression;
        if (operator === '&') return truth(this.isTrue(left) && this.isTrue(right));
        if (operator === '|') return truth(this.isTrue(left) || this.isTrue(right));
        return infix(operator, scalar(this.evaluate(left)), scalar(this.evaluate(right)));
      }
      case 'reference':
        return this.reference(expression);
    }
  }

  isTrue(expression: Expression): boolean {
    const value = scalar(this.evaluate(expression));
    return value.kind === 'bit' ? value.units.includes(1) : toInteger(value) !== 0n;
  }

  /** The variable of level 1, in full. */
  variable(variable: Variable, scope: Scope, at?: number): Value {
    const { name, value, address: formula, storage, type } = variable;
    if (value !== undefined) return type === 'fixed' ? integer(BigInt(value)) : constantString(value, type);
    if (at === undefined && formula === undefined) throw new UserError(`${name} needs a pointer: P -> ${name}.`);
    const address = at ?? calculate(formula ?? 0, scope.context);
    const stored = storedAt(variable, address, { ...scope.context, variable: address });
    return storage === 'automatic' ? { ...stored, owner: scope } : stored;
  }

  private place(base: string, digits: string): number {
    const offset = parseOctal(digits, 18);
    if (!base.startsWith('pr')) return bitAddress(parseOctal(base, 15), offset);
    const { segment, word } = this.cpu.pr[Number(base[2])];
    return bitAddress(segment, word + offset);
  }

  private register(name: string): Scalar {
    const { a, q, x, pr, ring, control } = this.cpu;
    const { place, frame } = this.activation;
    const number = Number(name.at(-1));
    if (name === 'a' || name === 'q')
      return { kind: 'integer', value: BigInt(signExtend(name === 'a' ? a : q, 36)), bits: 36 };
    if (/^x[0-7]$/.test(name)) return integer(x[number]);
    if (/^pr[0-7]$/.test(name))
      return { kind: 'pointer', address: bitAddress(pr[number].segment, pr[number].word, pr[number].bit) };
    if (name === 'ic' || name === 'pc') return { kind: 'pointer', address: addressOfPlace(place), isCode: true };
    if (name === 'sp') return { kind: 'pointer', address: addressOfPlace(frame) };
    if (name === 'ring') return integer(ring);
    if (name === 'instructions') return integer(control.instructions);
    throw new UserError(
      `No register $${name}: there are $a, $q, $x0-$x7, $pr0-$pr7, $ic, $sp, $ring and $instructions.`,
    );
  }

  private reference(reference: Reference): Value {
    const { locator, names, subscripts } = reference;
    for (const [scope, wanted] of this.candidates(names)) {
      const paths = findPaths(scope.block.variables, wanted);
      if (paths.length === 0) continue;
      if (paths.length > 1) {
        const choices = paths.map((path) => path.map(({ name }) => name).join('.'));
        throw new UserError(`"${names.join('.')}" is ambiguous: ${choices.join(', ')}.`);
      }
      const [[variable, ...members]] = paths;
      if (locator && variable.storage !== 'based') throw new UserError(`${variable.name} is not based.`);
      const whole = this.variable(variable, scope, locator && toAddress(this.evaluate(locator)));
      if (whole.kind !== 'stored') return whole;
      const indices = subscripts.map((subscript) => Number(toInteger(scalar(this.evaluate(subscript)))));
      return indices.reduce(element, members.reduce(member, whole));
    }
    const [name] = names;
    const other =
      names.length > 1 || locator
        ? undefined
        : (this.label(name) ??
          builtin(
            name,
            subscripts.map((each) => this.evaluate(each)),
          ));
    if (other) return other;
    throw new UserError(`No symbol "${names.join('.')}" in the current context.`);
  }

  /** The scopes in which to look, in order. `program$name` also means a static variable of any program. */
  private *candidates(names: string[]): Generator<[Scope, string[]]> {
    for (const scope of this.stack.scopes(this.activation)) yield [scope, names];
    const [, programName, name] = /^(\w+)\$(\w+)$/.exec(names[0]) ?? [];
    for (const [segment, program] of name === undefined ? [] : this.programs.loaded()) {
      const [outermost] = program.name === programName ? program.debug.blocks : [];
      if (!outermost) continue;
      const variables = outermost.variables.filter(({ storage }) => storage !== 'automatic' && storage !== 'parameter');
      yield [{ block: { ...outermost, variables }, context: this.staticContext(segment) }, [name, ...names.slice(1)]];
    }
  }

  /** Static storage is reached through a frame's linkage pointer, so this makes up a frame that has only that. */
  private staticContext(segment: number): FormulaContext {
    const context = this.stack.contextOf(segment, IMAGINARY_FRAME);
    const linkage = this.programs.linkageOf(segment);
    const pair = linkage ? pointer(linkage.segment, linkage.offset, 0) : [];
    const readWord = (inSegment: number, offset: number): number =>
      inSegment === IMAGINARY_FRAME.segment ? (pair[offset - FRAME.linkage] ?? 0) : context.readWord(inSegment, offset);
    return { ...context, readWord };
  }

  /** The word that an ALM program has given a name. */
  private label(name: string): Stored | undefined {
    const { program, place, frame } = this.activation;
    const label = program?.debug.labels?.find((each) => each.name === name);
    const bases = { text: { ...place, offset: 0 }, stack: frame, linkage: this.programs.linkageOf(place.segment) };
    const base = label && bases[label.section];
    return (
      base &&
      storedAt(WORD_SHAPE, addressOfPlace(addWords(base, label.offset)), this.stack.contextOf(place.segment, frame))
    );
  }
}

function constantString(text: string, type: Variable['type']): Scalar {
  const units = [...text].map((character) => (type === 'bit' ? Number(character) : character.charCodeAt(0)));
  return { kind: type === 'bit' ? 'bit' : 'char', units, length: units.length };
}

function stringConstant(text: string, suffix: string): Scalar {
  if (suffix === '') return constantString(Buffer.from(text).toString('latin1'), 'char');
  const width = Number(suffix[1] ?? 1);
  const digits = [...text].map((digit) => Number.parseInt(digit, 2 ** width));
  if (digits.some(Number.isNaN)) throw new UserError(`"${text}"${suffix} has a wrong digit.`);
  return constantString(digits.map((digit) => digit.toString(2).padStart(width, '0')).join(''), 'bit');
}

function toInteger(value: Scalar): bigint {
  if (value.kind === 'integer') return value.value;
  if (value.kind === 'bit') return BigInt(`0b0${value.units.join('')}`);
  throw new UserError(`A number is needed, not a ${value.kind === 'char' ? 'string' : 'pointer'}.`);
}

export function toAddress(given: Value): number {
  const value = scalar(given);
  if (value.kind !== 'pointer') throw new UserError('A pointer is needed.');
  if (value.address === undefined) throw new UserError('The pointer is not set.');
  if (splitBitAddress(value.address).segment === NULL_SEGMENT) throw new UserError('The pointer is null.');
  return value.address;
}

function prefix(operator: string, operand: Value): Scalar {
  if (operator === '&') {
    if (operand.kind !== 'stored') throw new UserError('Only a variable has an address.');
    return { kind: 'pointer', address: operand.address };
  }
  const value = scalar(operand);
  if (operator === '-') return integer(-toInteger(value));
  return value.kind === 'bit' ? { ...value, units: value.units.map((bit) => 1 - bit) } : truth(toInteger(value) === 0n);
}

function infix(operator: string, left: Scalar, right: Scalar): Scalar {
  if (!'+-*/'.includes(operator)) {
    const order = compare(left, right);
    return truth(operator === '^=' ? order !== 0 : operator.includes(order === 0 ? '=' : order < 0 ? '<' : '>'));
  }
  if (left.kind === 'pointer' && '+-'.includes(operator)) {
    return { kind: 'pointer', address: toAddress(left) + 36 * Number(toInteger(infix(operator, integer(0), right))) };
  }
  const [one, other] = [toInteger(left), toInteger(right)];
  if (operator === '/' && other === 0n) throw new UserError('Division by zero.');
  if (operator === '+' || operator === '-') return integer(operator === '+' ? one + other : one - other);
  return integer(operator === '*' ? one * other : one / other);
}

function compare(left: Scalar, right: Scalar): number {
  if (left.kind === 'pointer' && right.kind === 'pointer') {
    const [one, other] = [left, right].map(({ address = -1 }) => Math.min(address, bitAddress(NULL_SEGMENT, 0)));
    return one - other;
  }
  if ('units' in left && 'units' in right && left.kind === right.kind) {
    const pad = left.kind === 'char' ? BLANK : 0;
    for (let index = 0; index < Math.max(left.units.length, right.units.length); index++) {
      const difference = (left.units[index] ?? pad) - (right.units[index] ?? pad);
      if (difference !== 0) return difference;
    }
    return 0;
  }
  return Number(toInteger(left) - toInteger(right));
}

function builtin(name: string, operands: Value[]): Value | undefined {
  const [first] = operands;
  const number = (index: number): number => Number(toInteger(scalar(operands[index])));
  if (name === 'null' && !first) return { kind: 'pointer', address: bitAddress(NULL_SEGMENT, 1) };
  if (!first) return undefined;
  if (name === 'addr') return prefix('&', first);
  if (name === 'mod' && operands.length === 2 && number(1) !== 0)
    return integer(((number(0) % number(1)) + number(1)) % number(1));
  if (name === 'lbound' || name === 'hbound') {
    const bounds = first.kind === 'stored' ? first.dimensions[operands.length > 1 ? number(1) - 1 : 0] : undefined;
    if (!bounds) throw new UserError(`${name} needs an array, and one of its dimensions.`);
    return integer(name === 'lbound' ? bounds.lower : bounds.upper);
  }
  if (name !== 'length' && name !== 'substr') return undefined;
  const string = scalar(first);
  if (!('units' in string)) throw new UserError(`${name} needs a string.`);
  if (name === 'length') return integer(string.length);
  const start = operands.length > 1 ? Math.max(0, number(1) - 1) : 0;
  const units = string.units.slice(start, operands.length > 2 ? start + Math.max(0, number(2)) : undefined);
  return { ...string, units, length: units.length };
}
