// Comparisons of values of every type.

import { fail } from '../diagnostics.js';
import { compare, join, knownCondition, not } from '../ir/conditions.js';
import { and, constant, load, ONE, xor, ZERO } from '../ir/integers.js';
import type { Condition, Pointer, Relation } from '../ir/nodes.js';
import { forEachScalar, isAggregate } from './aggregates.js';
import { sameWidth } from './arithmetic.js';
import type { Lowering } from './context.js';
import { cell, nullPointer, pointerWords, when } from './control.js';
import { commonUnit, toFixed, toStringOf } from './convert.js';
import { isFraction, scaled } from './fractions.js';
import { read } from './read.js';
import { compareStrings } from './strings.js';
import { kindOf, type Value } from './values.js';

/** The segment, word and bit of an ITS pair. The ring takes no part in a comparison. */
const POINTER_FIELDS = constant(0o077777_000000_777777_077000n, true);

export function compareValues(cx: Lowering, left: Value, relation: Relation, right: Value): Condition {
  const isComputational = (value: Value): boolean => value.kind === 'fixed' || value.kind === 'string';
  if (left.kind === 'string' && right.kind === 'string') {
    const unit = commonUnit([left, right]);
    return compareStrings(cx, toStringOf(cx, unit, left), relation, toStringOf(cx, unit, right));
  }
  if (isFraction(left) || isFraction(right)) return compareValues(cx, scaled(cx, left), relation, scaled(cx, right));
  if (isComputational(left) && isComputational(right)) {
    const [a, b] = sameWidth(toFixed(cx, left), toFixed(cx, right));
    return compare(a, relation, b);
  }
  const equal = equality(cx, left, right) ?? fail(`${kindOf(left)} cannot be compared with ${kindOf(right)}`);
  if (relation !== '=' && relation !== '^=') fail(`${kindOf(left)} can be compared only by = and ^=`);
  return relation === '=' ? equal : not(equal);
}

function equality(cx: Lowering, left: Value, right: Value): Condition | undefined {
  if (left.kind === 'pointer' && right.kind === 'pointer') return samePointer(cx, left.value, right.value);
  if (left.kind === 'label' && right.kind === 'label') {
    return join('all', samePointer(cx, left.code, right.code), samePointer(cx, left.frame, right.frame));
  }
  if (left.kind === 'entry' && right.kind === 'entry') {
    const [a, b] = [left, right].map(({ environment }) => environment ?? nullPointer(cx));
    return join('all', samePointer(cx, left.code, right.code), samePointer(cx, a, b));
  }
  if (left.kind !== 'aggregate' || !isAggregate(left) || !isAggregate(right)) return undefined;
  const isEqual = cell(cx, ONE);
  forEachScalar(cx, left.place, right, (place, other) => {
    when(cx, compareValues(cx, read(cx, place), '^=', other), () => isEqual.set(ZERO));
  });
  return compare(isEqual.value, '^=', ZERO);
}

export function samePointer(cx: Lowering, left: Pointer, right: Pointer): Condition {
  if (left.key === right.key) return knownCondition(true);
  const [a, b] = [left, right].map((pointer) => load(pointerWords(cx, pointer), true));
  return compare(and(xor(a, b), POINTER_FIELDS), '=', ZERO);
}
