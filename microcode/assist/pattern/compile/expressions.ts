/** Writes the code of a string expression, by running its operations on a stack of values that are known by name. */

import { i32 } from '../../../wasm/code.js';
import type { Expression, Form, Operation } from '../form.js';
import { looseOrder, strictOrder } from '../kernel/numbers.js';
import { standsAt } from '../kernel/scans.js';
import { all, type Integer, not, type Writer } from '../kernel/writer.js';
import { power } from '../run/numbers.js';
import { CELL } from '../scratch.js';
import { writeCall } from './functions.js';
import type { Position } from './records.js';
import { asEither, asNumber, asText, numberOf, piecesOf, type Value } from './values.js';
import { type LocalVariables, VariableCode } from './variables.js';

type Binary = (left: Integer, right: Integer) => Integer;

const EQUAL = 2;
const UNEQUAL = 5;

/** By the sum of the orders that give 1: less is 1, equal 2 and greater 4. */
const RELATIONS: Record<number, Binary> = {
  1: i32.ltS,
  [EQUAL]: i32.eq,
  3: i32.leS,
  4: (left, right) => i32.ltS(right, left),
  [UNEQUAL]: i32.ne,
  6: i32.geS,
};

export class ExpressionCode {
  readonly variables: VariableCode;

  constructor(
    readonly w: Writer,
    readonly record: Position,
    readonly form: Form,
    locals: LocalVariables = new Map(),
  ) {
    this.variables = new VariableCode(w, record, locals);
  }

  write(expression: Expression): Value {
    const { w } = this;
    const stack: Value[] = [];
    const pop = (count: number): Value[] => stack.splice(stack.length - count);
    this.variables.beginExpression();
    if (expression.length > 1) w.cell(CELL.top).set(w.cell(CELL.floor));
    for (const operation of expression) stack.push(this.apply(operation, pop));
    return stack[0];
  }

  private apply(operation: Operation, pop: (count: number) => Value[]): Value {
    const { w, variables } = this;
    const { code, operand, count } = operation;
    switch (code) {
      case 'literal': {
        const literal = this.form.text.subarray(operand, operand + count);
        return { kind: 'text', at: i32.add(w.cell(CELL.literals), operand), length: count, literal };
      }
      case 'number':
        return numberOf(w, operand);
      case 'omitted':
        return { kind: 'omitted' };
      case 'variable':
        return variables.fetch(operand);
      case 'assign':
        return variables.assign(operand, pop(1)[0]);
      case 'assignComputed': {
        const [name, value] = pop(2);
        return variables.assignComputed(name, value);
      }
      case 'catenate':
        return { kind: 'pieces', pieces: pop(count).flatMap(piecesOf) };
      case 'call':
        return writeCall(this, operation.name, pop(count));
      case 'discard':
        return pop(2)[0];
      case 'compare':
        return numberOf(w, this.looseComparison(RELATIONS[operand] ?? i32.eq, pop(2)));
      case 'compareStrictly':
        return numberOf(w, this.strictComparison(operand, pop(2)));
      case 'plus':
        return numberOf(w, asNumber(w, pop(1)[0]));
      case 'negate':
        return numberOf(w, i32.sub(0, asNumber(w, pop(1)[0])));
      case 'not':
        return numberOf(w, not(asNumber(w, pop(1)[0])));
      default: {
        const [left, right] = pop(2).map((value) => asNumber(w, value));
        return numberOf(w, this.arithmetic(code, left, right));
      }
    }
  }

  private looseComparison(relation: Binary, [left, right]: Value[]): Integer {
    const { w } = this;
    if (left.kind === 'number' && right.kind === 'number') return relation(left.code, right.code);
    const [one, other] = [asEither(w, left), asEither(w, right)];
    return relation(w.call(looseOrder, one.at, one.length, other.at, other.length), 0);
  }

  private strictComparison(orders: number, values: Value[]): Integer {
    const { w } = this;
    const [one, other] = values.map((value) => asText(w, value));
    if (orders === EQUAL || orders === UNEQUAL) {
      const isEqual = all(i32.eq(one.length, other.length), standsAt(w, one.at, one.length, other));
      return orders === EQUAL ? isEqual : not(isEqual);
    }
    return (RELATIONS[orders] ?? i32.eq)(w.call(strictOrder, one.at, one.length, other.at, other.length), 0);
  }

  private arithmetic(code: Operation['code'], left: Integer, right: Integer): Integer {
    const { w } = this;
    if (code === 'divide' || code === 'remainder') w.require(right);
    switch (code) {
      case 'add':
        return i32.add(left, right);
      case 'subtract':
        return i32.sub(left, right);
      case 'multiply':
        return i32.mul(left, right);
      case 'divide': {
        // The instruction traps where the quotient wraps.
        const quotient = w.let(i32.sub(0, left));
        w.when(i32.ne(right, -1), () => quotient.set(i32.divS(left, right)));
        return quotient;
      }
      case 'remainder':
        return i32.remS(left, right);
      case 'power':
        return w.callHost(power, left, right);
      case 'and':
        return all(i32.ne(left, 0), i32.ne(right, 0));
      case 'or':
        return i32.ne(i32.or(left, right), 0);
      default:
        return i32.ne(not(left), not(right));
    }
  }
}
