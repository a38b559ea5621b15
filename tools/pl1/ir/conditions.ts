// Builds conditions, deciding those that are constant.

import { and, asWord, fieldMask, known, widen, ZERO } from './integers.js';
import type { Condition, Int, Relation } from './nodes.js';

const OPPOSITE: Record<Relation, Relation> = {
  '=': '^=',
  '^=': '=',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};
/** The relation with its operands exchanged. */
export const MIRRORED: Record<Relation, Relation> = {
  '=': '=',
  '^=': '^=',
  '<': '>',
  '>': '<',
  '<=': '>=',
  '>=': '<=',
};

export function knownCondition(value: boolean): Condition {
  return { op: 'known', value };
}

export function holds<Operand extends bigint | string>(relation: Relation, left: Operand, right: Operand): boolean {
  if (left === right) return relation === '=' || relation === '<=' || relation === '>=';
  return relation === '^=' || relation.startsWith(left < right ? '<' : '>');
}

export function compare(left: Int, relation: Relation, right: Int, unsigned = false): Condition {
  if (left.wide || right.wide) {
    const [a, b] = [asWord(left), asWord(right)];
    if (a && b) return compare(a, relation, b);
    if (!left.wide || !right.wide) return compare(widen(left), relation, widen(right));
  }
  if (left.op === 'constant') {
    if (right.op !== 'constant') return compare(right, MIRRORED[relation], left, unsigned);
    const asCompared = (value: bigint): bigint => (unsigned ? BigInt.asUintN(36, value) : value);
    return knownCondition(holds(relation, asCompared(left.value), asCompared(right.value)));
  }
  const test = relation === '=' || relation === '^=' ? fieldTest(left, relation, right) : undefined;
  if (test) return test;
  if (left.op === 'scan' && left.gives === 'position' && known(right) === 0 && relation === '>') {
    return compare(left, '^=', ZERO);
  }
  return { op: 'compare', relation, left, right, unsigned };
}

/** A field is tested for zero where it lies, without shifting it. */
function fieldTest(field: Int, relation: Relation, right: Int): Condition | undefined {
  if (field.op !== 'extract') return undefined;
  const { operand, position, bits, signed } = field;
  if (bits === 1 && !signed && known(right) === 1) return fieldTest(field, OPPOSITE[relation], ZERO);
  if (known(right) !== 0) return undefined;
  if (position === 0 && bits === 1) return compare(operand, relation === '=' ? '>=' : '<', ZERO);
  return compare(and(operand, fieldMask(position, bits)), relation, ZERO);
}

export function not(condition: Condition): Condition {
  switch (condition.op) {
    case 'known':
      return knownCondition(!condition.value);
    case 'compare':
    case 'compareStrings':
      return { ...condition, relation: OPPOSITE[condition.relation] };
    case 'after':
      return { ...condition, condition: not(condition.condition) };
    default:
      return { op: condition.op === 'all' ? 'any' : 'all', left: not(condition.left), right: not(condition.right) };
  }
}

export function join(op: 'all' | 'any', left: Condition, right: Condition): Condition {
  const neutral = op === 'all';
  if (left.op === 'known') return left.value === neutral ? right : left;
  if (right.op === 'known') return right.value === neutral ? left : right;
  return { op, left, right };
}
