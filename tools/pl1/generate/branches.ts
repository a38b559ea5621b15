// Turns conditions into comparisons and transfers.

import { MIRRORED, not } from '../ir/conditions.js';
import { known } from '../ir/integers.js';
import { type Condition, Label, type Relation } from '../ir/nodes.js';
import type { Generator } from './generator.js';
import { loadQ, operandFor, prefersExchange, suffixFor, withOperand } from './integers.js';
import { generateStatements } from './statements.js';
import { compareStrings, emitScan } from './strings.js';

const SIGNED_TRANSFERS: Record<Relation, string> = {
  '=': 'tze',
  '^=': 'tnz',
  '<': 'tmi',
  '<=': 'tmoz',
  '>': 'tpnz',
  '>=': 'tpl',
};

/** Goes to `target` if the condition holds, and else falls through. */
export function branch(g: Generator, condition: Condition, target: Label): void {
  if (!g.isReachable) return;
  g.releaseScratch();
  switch (condition.op) {
    case 'known':
      if (condition.value) g.transfer('tra', target);
      break;
    case 'any':
      branch(g, condition.left, target);
      branch(g, condition.right, target);
      break;
    case 'all': {
      const failed = new Label();
      branch(g, not(condition.left), failed);
      branch(g, condition.right, target);
      g.place(failed);
      break;
    }
    case 'after':
      generateStatements(g, condition.statements);
      branch(g, condition.condition, target);
      break;
    case 'compareStrings':
      g.registers.reserving(() => compareStrings(g, condition));
      transferUnsigned(g, condition.relation, target);
      break;
    case 'compare':
      g.registers.reserving(() => compareIntegers(g, condition, target));
      break;
  }
}

function compareIntegers(g: Generator, condition: Condition & { op: 'compare' }, target: Label): void {
  const exchange = prefersExchange(g, condition.left, condition.right);
  const [left, right] = exchange ? [condition.right, condition.left] : [condition.left, condition.right];
  const relation = exchange ? MIRRORED[condition.relation] : condition.relation;
  const isEquality = relation === '=' || relation === '^=';
  const isWithZero = known(right) === 0 && (isEquality || !condition.unsigned);
  const testsForZero = isWithZero && isEquality && !g.registers.inQ(left);

  if (testsForZero && left.op === 'scan' && left.gives === 'position') {
    emitScan(g, left);
    g.transfer(relation === '=' ? 'ttn' : 'ttf', target);
    return;
  }
  if (testsForZero && left.op === 'binary' && left.operator === 'and') {
    withOperand(g, left.left, left.right, (operand) => g.emit(`can${suffixFor(left)}`, operand));
  } else if (isWithZero) {
    loadQ(g, left);
    if (!g.indicatorsShowQ) g.emit(`cmp${suffixFor(left)}`, operandFor(g, right));
  } else withOperand(g, left, right, (operand) => g.emit(`cmp${suffixFor(left)}`, operand));

  if (condition.unsigned) transferUnsigned(g, relation, target);
  else g.transfer(SIGNED_TRANSFERS[relation], target);
}

/** Carry means "not below". */
function transferUnsigned(g: Generator, relation: Relation, target: Label): void {
  if (relation === '=' || relation === '^=') g.transfer(SIGNED_TRANSFERS[relation], target);
  else if (relation === '>') {
    const equal = new Label();
    g.transfer('tze', equal);
    g.transfer('trc', target);
    g.place(equal);
  } else {
    g.transfer(relation === '>=' ? 'trc' : 'tnc', target);
    if (relation === '<=') g.transfer('tze', target);
  }
}
