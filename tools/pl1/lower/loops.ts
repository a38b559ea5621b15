// The do statement.

import type { Position } from '../diagnostics.js';
import { compare, not } from '../ir/conditions.js';
import { constant, known, ONE, ZERO } from '../ir/integers.js';
import { type Condition, Label } from '../ir/nodes.js';
import type { Expression, Iteration, Reference } from '../syntax/tree.js';
import { addOrSubtract } from './arithmetic.js';
import { targetOf } from './assign.js';
import { compareValues } from './compare.js';
import type { Lowering } from './context.js';
import { cell, dispatch, jump, jumpIf, mark, shortenFrame, snapshot, when } from './control.js';
import { toCondition, toFixed } from './convert.js';
import { at, evaluate, inOrder } from './expressions.js';
import { type FixedValue, fixed } from './values.js';

/** The condition of an if or a while. Any extension of the frame that it needed is given back before it is tested. */
export function evaluateCondition(cx: Lowering, expression: Expression): Condition {
  const condition = at(expression.at, () => toCondition(cx, evaluate(cx, expression)));
  if (!cx.hasExtendedFrame) return condition;
  const result = cell(cx, ZERO);
  when(cx, condition, () => result.set(ONE));
  shortenFrame(cx);
  return compare(result.value, '^=', ZERO);
}

export function lowerWhile(cx: Lowering, position: Position, condition: Expression, body: () => void): void {
  const [top, exit] = [new Label(true), new Label()];
  // The test stands both before the first round and after each, which saves a transfer a round.
  cx.diagnostics.attempt(position, () => jumpIf(cx, not(evaluateCondition(cx, condition)), exit));
  mark(cx, top);
  body();
  cx.diagnostics.attempt(position, () => jumpIf(cx, evaluateCondition(cx, condition), top));
  mark(cx, exit);
}

export function lowerIterations(
  cx: Lowering,
  position: Position,
  control: Reference,
  iterations: Iteration[],
  body: () => void,
): void {
  if (iterations.length === 1) {
    iterate(cx, position, control, iterations[0], body);
    return;
  }
  // The body comes once, and returns to whichever specification is in progress.
  const current = cell(cx);
  const [start, exit] = [new Label(), new Label()];
  const resumptions = iterations.map((iteration, index) => {
    const resumption = new Label();
    iterate(cx, position, control, iteration, () => {
      current.set(constant(index));
      jump(cx, start);
      mark(cx, resumption);
    });
    return resumption;
  });
  jump(cx, exit);
  mark(cx, start);
  body();
  dispatch(cx, current.value, resumptions);
  mark(cx, exit);
}

function iterate(cx: Lowering, position: Position, control: Reference, iteration: Iteration, body: () => void): void {
  const [top, exit] = [new Label(true), new Label()];
  const advance = cx.diagnostics.attempt(position, () => {
    const next = begin(cx, control, iteration, top, exit);
    if (iteration.condition) jumpIf(cx, not(evaluateCondition(cx, iteration.condition)), exit);
    return next;
  });
  body();
  cx.emit({ op: 'line', at: position });
  if (advance) cx.diagnostics.attempt(position, advance);
  mark(cx, exit);
}

/** Lowers what comes before the first round, and returns the function that lowers what comes after each. */
function begin(cx: Lowering, control: Reference, iteration: Iteration, top: Label, exit: Label): () => void {
  const once = (expression: Expression): FixedValue => {
    const number = at(expression.at, () => toFixed(cx, evaluate(cx, expression)));
    return { ...number, value: snapshot(cx, number.value) };
  };
  const [start, [limit, givenStep]] = inOrder(cx, evaluate(cx, iteration.start), () =>
    [iteration.limit, iteration.step].map((part) => part && once(part)),
  );
  const step = givenStep ?? (limit && fixed(ONE, 1));
  const setControl = targetOf(cx, control);
  at(iteration.start.at, () => setControl(start));
  shortenFrame(cx);

  /** Goes to the label if the control variable's being past the limit is as `isPast` says. */
  const test = (value: FixedValue, isPast: boolean, label: Label): void => {
    if (!limit || !step) return;
    const jumpIfSo = (relation: '<' | '>') => (): void => {
      const condition = compareValues(cx, value, relation, limit);
      jumpIf(cx, isPast ? condition : not(condition), label);
    };
    when(cx, compare(step.value, '>=', ZERO), jumpIfSo('>'), jumpIfSo('<'));
  };
  const current = (): FixedValue => at(control.at, () => toFixed(cx, evaluate(cx, control)));
  if (limit) test(start.kind === 'fixed' && known(start.value) !== undefined ? start : current(), true, exit);
  mark(cx, top);

  return () => {
    const { next } = iteration;
    if (!next && !step) return;
    const value = next ? evaluate(cx, next) : step && addOrSubtract(cx, '+', current(), step);
    if (value) at((next ?? control).at, () => targetOf(cx, control)(value));
    shortenFrame(cx);
    if (limit) test(current(), false, top);
    else jump(cx, top);
  };
}
