// Evaluates expressions. Calls and other work become statements; what is returned has no side effect.

import { CompileError, fail, type Position, refuse } from '../diagnostics.js';
import { known, narrow } from '../ir/integers.js';
import type { Int, Pointer, Statement } from '../ir/nodes.js';
import { lookUp } from '../scopes/lookup.js';
import type { Expression, InfixOperator, Reference } from '../syntax/tree.js';
import { elementwise, isAggregate } from './aggregates.js';
import { addOrSubtract, multiply, negate, numberConstant, power } from './arithmetic.js';
import { combineBits, invert, RULES } from './bits.js';
import { callBuiltin } from './builtins/index.js';
import { callFunction, entryValue } from './calls.js';
import { compareValues } from './compare.js';
import type { Lowering } from './context.js';
import { snapshot, snapshotPointer } from './control.js';
import { commonUnit, toFixed, toPointer, toStringOf } from './convert.js';
import { fractionOperation, isFraction, negateFraction } from './fractions.js';
import { labelValue } from './labels.js';
import { argumentLists, locate } from './places.js';
import { read, stringAt } from './read.js';
import { anyBitOn, concatenate, copyOf, mostOf, shortLength, wordOf } from './strings.js';
import { literal, pointerValue, truth, type Value, wordString } from './values.js';

/** Gives a place to any error from `action` that has none. */
export function at<Result>(position: Position, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof CompileError) error.at ??= position;
    throw error;
  }
}

export function evaluate(cx: Lowering, expression: Expression): Value {
  return at(expression.at, () => {
    switch (expression.kind) {
      case 'number':
        return numberConstant(expression.value, expression.digits, expression.isBinary);
      case 'string':
        return literal(expression.unit, expression.text);
      case 'parenthesized':
        return evaluate(cx, expression.inside);
      case 'reference':
        return evaluateReference(cx, expression);
      case 'prefix':
        return elementwise([evaluate(cx, expression.operand)], ([one]) => applyPrefix(cx, expression.operator, one));
      case 'infix':
        return evaluateInfix(cx, expression.operator, evaluate(cx, expression.left), expression.right);
      case 'star':
        return fail('* cannot stand here');
    }
  });
}

/** For a subscript, a length or an extent. */
export function evaluateWord(cx: Lowering, expression: Expression): Int {
  return at(expression.at, () => narrow(toFixed(cx, evaluate(cx, expression)).value));
}

export function evaluateConstant(cx: Lowering, expression: Expression, role: string): number {
  return known(evaluateWord(cx, expression)) ?? fail(`${role} must be a constant`, expression.at);
}

export function evaluatePointer(cx: Lowering, expression: Expression): Pointer {
  return at(expression.at, () => toPointer(evaluate(cx, expression)));
}

function evaluateReference(cx: Lowering, reference: Reference): Value {
  const [value, lists] = evaluateCallee(cx, reference);
  return lists.reduce((callee, list) => callFunction(cx, callee, list, reference.names.join('.')), value);
}

/** The value of a reference without its argument lists, and those lists. */
export function evaluateCallee(cx: Lowering, reference: Reference): [Value, Expression[][]] {
  const { names, lists, locator, innerSubscripts } = reference;
  const meaning = lookUp(cx.scope, reference);
  if (meaning?.kind === 'variable')
    return [read(cx, locate(cx, meaning, reference)), argumentLists(meaning, reference)];
  if (!meaning && (names.length > 1 || locator)) fail(`${names.join('.')} is not declared`);
  if (locator || innerSubscripts.length > 0) fail(`${names[0]} is not a based variable`);
  if (meaning?.kind === 'entry') return [entryValue(cx, meaning), lists];
  if (meaning?.kind === 'label') return [labelValue(cx, meaning, lists), []];
  if (meaning?.kind === 'condition') fail(`${names[0]} is a condition, and has no value`);
  return [callBuiltin(cx, names[0], lists[0] ?? [], meaning !== undefined), lists.slice(1)];
}

function applyPrefix(cx: Lowering, operator: '+' | '-' | '^', operand: Value): Value {
  if (operator === '^') return invert(cx, toStringOf(cx, 1, operand));
  if (isFraction(operand)) return operator === '-' ? negateFraction(operand) : operand;
  return operator === '-' ? negate(toFixed(cx, operand)) : toFixed(cx, operand);
}

/** Applies an operation to its operands or, if some are arrays or structures, to each of their scalars. */
export function operate(cx: Lowering, operands: Value[], combine: (scalars: Value[]) => Value): Value {
  return elementwise(operands.some(isAggregate) ? operands.map((one) => settle(cx, one)) : operands, combine);
}

function evaluateInfix(cx: Lowering, operator: InfixOperator, first: Value, second: Expression): Value {
  const { callCount } = cx;
  const statements: Statement[] = [];
  const right = cx.with({ code: statements }, () => evaluate(cx, second));
  const hasCalls = cx.callCount > callCount;
  const isBit = (value: Value): boolean => value.kind === 'string' && value.unit === 1 && known(value.length) === 1;

  // The second test is skipped if the first decides, unless it calls a function: that is always called.
  if ((operator === '&' || operator === '|') && !hasCalls && isBit(first) && right.kind === 'string' && isBit(right)) {
    const condition = cx.with({ code: statements }, () => anyBitOn(cx, right));
    const guarded = truth(statements.length > 0 ? { op: 'after', statements, condition } : condition);
    return combineBits(cx, operator === '&' ? RULES.and : RULES.or, toStringOf(cx, 1, first), guarded);
  }
  return operate(cx, [keptAcross(cx, first, statements, hasCalls), right], ([a, b]) => applyInfix(cx, operator, a, b));
}

/** Evaluates something after `first`, which keeps the value that it had before any function that this calls. */
export function inOrder<Second>(cx: Lowering, first: Value, evaluateSecond: () => Second): [Value, Second] {
  const { callCount } = cx;
  const statements: Statement[] = [];
  const second = cx.with({ code: statements }, evaluateSecond);
  return [keptAcross(cx, first, statements, cx.callCount > callCount), second];
}

/** A long string is not worth copying: the language leaves the order of evaluation open. */
function keptAcross(cx: Lowering, value: Value, statements: Statement[], hasCalls: boolean): Value {
  const isLongString = value.kind === 'string' && shortLength(value) === undefined;
  const kept = hasCalls && !isLongString ? settle(cx, value) : value;
  for (const statement of statements) cx.emit(statement);
  return kept;
}

function applyInfix(cx: Lowering, operator: InfixOperator, left: Value, right: Value): Value {
  const hasFraction = isFraction(left) || isFraction(right);
  switch (operator) {
    case '+':
    case '-':
      if (hasFraction) return fractionOperation(cx, operator, left, right);
      return addOrSubtract(cx, operator, toFixed(cx, left), toFixed(cx, right));
    case '*':
      if (hasFraction) return fractionOperation(cx, operator, left, right);
      return multiply(cx, toFixed(cx, left), toFixed(cx, right));
    case '/':
      return fractionOperation(cx, operator, left, right);
    case '**':
      if (hasFraction) refuse('** with a fraction');
      return power(cx, toFixed(cx, left), toFixed(cx, right));
    case '||': {
      const unit = commonUnit([left, right]);
      return concatenate(cx, toStringOf(cx, unit, left), toStringOf(cx, unit, right));
    }
    case '&':
    case '|':
      return combineBits(
        cx,
        operator === '&' ? RULES.and : RULES.or,
        toStringOf(cx, 1, left),
        toStringOf(cx, 1, right),
      );
    default:
      return truth(compareValues(cx, left, operator, right));
  }
}

/** A scalar as it is now, in a form that can be used several times whatever is assigned meanwhile. */
export function settle(cx: Lowering, value: Value): Value {
  switch (value.kind) {
    case 'fixed':
      return { ...value, value: snapshot(cx, value.value) };
    case 'fraction': {
      const [dividend, divisor] = [value.dividend, value.divisor].map((part) => toFixed(cx, settle(cx, part)));
      return { ...value, dividend, divisor };
    }
    case 'pointer':
      return pointerValue(snapshotPointer(cx, value.value));
    case 'string': {
      if (value.form.kind === 'literal') return value;
      const short = shortLength(value);
      if (short !== undefined) return wordString(value.unit, short, snapshot(cx, wordOf(cx, value)));
      const { address, length } = copyOf(cx, { ...value, length: snapshot(cx, value.length) });
      return stringAt(value.unit, address, length, mostOf(value));
    }
    default:
      return value;
  }
}
