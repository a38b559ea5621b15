// Boolean operations on bit strings. A rule is a truth table of four bits, as the built-in function bool takes it.

import { join, not } from '../ir/conditions.js';
import { and, constant, extreme, known, ones, or, xor, ZERO } from '../ir/integers.js';
import type { Int } from '../ir/nodes.js';
import type { Lowering } from './context.js';
import { reusable } from './control.js';
import { emitMove, moveString } from './moves.js';
import { stringAt } from './read.js';
import { anyBitOn, fitText, mostOf, shortLength, spanOf, stringTemporary, textOf, wordOf } from './strings.js';
import { literal, type StringValue, truth, wordString } from './values.js';

export const RULES = { and: 0b0001, or: 0b0111, xor: 0b0110, not: 0b1100 };

function ruleResult(rule: number, left: number, right: number): number {
  return (rule >> (3 - 2 * left - right)) & 1;
}

export function invert(cx: Lowering, bits: StringValue): StringValue {
  if (known(bits.length) === 1) return truth(not(anyBitOn(cx, bits)));
  return combineBits(cx, RULES.not, bits, literal(1, ''));
}

/** The shorter operand is padded with zeros. */
export function combineBits(cx: Lowering, rule: number, left: StringValue, right: StringValue): StringValue {
  const [leftText, rightText] = [textOf(left), textOf(right)];
  if (leftText !== undefined && rightText !== undefined) {
    const length = Math.max(leftText.length, rightText.length);
    const other = fitText(1, rightText, length);
    const result = (bit: string, index: number): string =>
      String.fromCharCode(ruleResult(rule, bit.charCodeAt(0), other.charCodeAt(index)));
    return literal(1, Array.from(fitText(1, leftText, length), result).join(''));
  }
  const [leftLength, rightLength] = [shortLength(left), shortLength(right)];
  if (leftLength === 1 && rightLength === 1 && (rule === RULES.and || rule === RULES.or)) {
    return truth(join(rule === RULES.and ? 'all' : 'any', anyBitOn(cx, left), anyBitOn(cx, right)));
  }
  if (leftLength !== undefined && rightLength !== undefined) {
    const length = Math.max(leftLength, rightLength);
    return wordString(1, length, combineWords(rule, wordOf(cx, left, length), wordOf(cx, right, length), length));
  }
  const length = reusable(cx, rightLength === 0 ? left.length : extreme('max', left.length, right.length));
  const most = Math.max(...[left, right].map((bits) => mostOf(bits) ?? Number.POSITIVE_INFINITY));
  const to = { address: stringTemporary(cx, 1, length, most), length };
  if (rule !== RULES.not) moveString(cx, to, right);
  emitMove(cx, { unit: 1, from: spanOf(cx, left), to, fill: 0, rule });
  return stringAt(1, to.address, length, most);
}

function combineWords(rule: number, left: Int, right: Int, length: number): Int {
  const all = constant(ones(length));
  if (rule === RULES.and) return and(left, right);
  if (rule === RULES.or) return or(left, right);
  if (rule === RULES.xor) return xor(left, right);
  if (rule === RULES.not) return xor(left, all);
  let result = ZERO;
  for (const a of [0, 1]) {
    for (const b of [0, 1]) {
      if (ruleResult(rule, a, b)) result = or(result, and(a ? left : xor(left, all), b ? right : xor(right, all)));
    }
  }
  return result;
}
