/** Writes the code of a string expression, by running its operations on a stack of values that are known by name. */

import type { Expression, Form, Operation } from '../form.js';
import { normalOrder, power, strictOrder } from '../run/numbers.js';
import { writeCall } from './functions.js';
import { piecesOf, type Value, type Values } from './values.js';
import type { VariableCode } from './variables.js';

/** By the sum of the orders that give 1: less is 1, equal 2 and greater 4. */
const RELATIONS: Record<number, string> = { 1: '<', 2: '===', 3: '<=', 4: '>', 5: '!==', 6: '>=' };

export class ExpressionCode {
  constructor(
    readonly values: Values,
    readonly variables: VariableCode,
    private readonly form: Form,
  ) {}

  write(expression: Expression): Value {
    const stack: Value[] = [];
    this.variables.beginExpression();
    const isPlain = expression.length === 1 && expression[0].code === 'literal';
    if (!isPlain) this.values.source.emit('space.top = space.floor;');
    for (const operation of expression)
      stack.push(this.apply(operation, (count) => stack.splice(stack.length - count)));
    return stack[0];
  }

  private apply(operation: Operation, pop: (count: number) => Value[]): Value {
    const { values, variables } = this;
    const { code, operand, count } = operation;
    switch (code) {
      case 'literal': {
        const literal = this.form.text.subarray(operand, operand + count);
        return { kind: 'text', at: `(literals + ${operand})`, length: `${count}`, literal };
      }
      case 'number':
        return { kind: 'number', code: `(${operand})` };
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
        return writeCall(values, variables, operation.name, pop(count));
      case 'discard':
        return pop(2)[0];
      case 'compare':
      case 'compareStrictly':
        return values.number(`${this.comparison(operation, pop(2))} ? 1 : 0`);
      case 'plus':
        return values.number(values.asNumber(pop(1)[0]));
      case 'negate':
        return values.number(`(0 - ${values.asNumber(pop(1)[0])}) | 0`);
      case 'not':
        return values.number(`${values.asNumber(pop(1)[0])} === 0 ? 1 : 0`);
      default: {
        const [left, right] = pop(2).map((value) => values.asNumber(value));
        return values.number(this.arithmetic(code, left, right));
      }
    }
  }

  private comparison({ code, operand }: Operation, [left, right]: Value[]): string {
    const { values } = this;
    const relation = RELATIONS[operand] ?? '===';
    const isStrict = code === 'compareStrictly';
    if (!isStrict && left.kind === 'number' && right.kind === 'number') return `${left.code} ${relation} ${right.code}`;
    const [one, other] = [left, right].map((value) => (isStrict ? values.asText(value) : values.asEither(value)));
    const order = values.source.import(isStrict ? strictOrder : normalOrder);
    return `${order}(space, ${one.at}, ${one.length}, ${other.at}, ${other.length}) ${relation} 0`;
  }

  private arithmetic(code: Operation['code'], left: string, right: string): string {
    if (code === 'divide' || code === 'remainder') this.values.require(`${right} !== 0`);
    switch (code) {
      case 'add':
        return `(${left} + ${right}) | 0`;
      case 'subtract':
        return `(${left} - ${right}) | 0`;
      case 'multiply':
        return `Math.imul(${left}, ${right})`;
      case 'divide':
        return `(${left} / ${right}) | 0`;
      case 'remainder':
        return `(${left} % ${right}) | 0`;
      case 'power':
        return `${this.values.source.import(power)}(${left}, ${right})`;
      case 'and':
        return `${left} !== 0 && ${right} !== 0 ? 1 : 0`;
      case 'or':
        return `${left} !== 0 || ${right} !== 0 ? 1 : 0`;
      default:
        return `(${left} !== 0) !== (${right} !== 0) ? 1 : 0`;
    }
  }
}
