// Evaluates integer expressions into Q, or into AQ if they are wide.

import { slotAddress } from '../ir/addresses.js';
import { asWord, constant, fieldMask, load } from '../ir/integers.js';
import type { BinaryOperator, Int } from '../ir/nodes.js';
import { direct, HALF, type Operand, TAG } from './assembly.js';
import type { Generator } from './generator.js';
import { wordOperand } from './operands.js';
import { Q } from './registers.js';
import { loadFetched, loadScanned } from './strings.js';

type Binary = Extract<Int, { op: 'binary' }>;

/** The stem of the instruction, which takes the suffix q or aq. */
const STEMS: Partial<Record<BinaryOperator, string>> = {
  add: 'adl',
  subtract: 'sbl',
  addChecked: 'ad',
  subtractChecked: 'sb',
  and: 'an',
  or: 'or',
  xor: 'er',
};
const COMMUTATIVE = new Set(['add', 'addChecked', 'multiply', 'product', 'min', 'max', 'and', 'or', 'xor']);

export function suffixFor({ wide }: Int): string {
  return wide ? 'aq' : 'q';
}

/** An instruction can take it straight from memory, or from its own address field. */
export function isOperand(value: Int): boolean {
  return value.op === 'constant' || value.op === 'load';
}

/** Would it save instructions to evaluate `right` and take `left` as the operand? */
export function prefersExchange(g: Generator, left: Int, right: Int): boolean {
  return isOperand(left) && !g.registers.inQ(left) && (!isOperand(right) || g.registers.inQ(right));
}

/** Where an instruction finds the value. Forming the operand may change A and Q. */
export function operandFor(g: Generator, value: Int): Operand {
  if (value.op === 'load') return wordOperand(g, value.address);
  if (value.op !== 'constant') return operandFor(g, spill(g, value));
  const [high, low] = [value.value >> 36n, value.value].map((word) => Number(BigInt.asUintN(36, word)));
  if (!value.wide && low < HALF) return direct(low, TAG.dl);
  if (!value.wide && low % HALF === 0) return direct(low / HALF, TAG.du);
  return wordOperand(g, slotAddress(g.literal(value.wide ? [high, low] : [low])));
}

/** Computes a value now and keeps it in the frame. */
export function spill(g: Generator, value: Int): Int {
  if (value.op === 'constant') return value;
  const address = g.scratch();
  loadQ(g, value);
  g.registers.reserving(() => g.emit(`st${suffixFor(value)}`, wordOperand(g, address)));
  const spilled = load(address, value.wide);
  g.registers.alsoHolds(Q, spilled);
  return spilled;
}

/** Gets `left` into Q, and lets `use` emit instructions with `right` as their operand. */
export function withOperand(g: Generator, left: Int, right: Int, use: (operand: Operand) => void): void {
  g.registers.reserving(() => {
    const operand = operandFor(g, g.registers.areScarce ? spill(g, right) : right);
    loadQ(g, left);
    use(operand);
  });
}

export function loadQ(g: Generator, value: Int): void {
  if (g.registers.inQ(value)) return;
  g.indicatorsShowQ = g.registers.reserving(() => compute(g, value));
  g.registers.set(Q, value);
}

/** Like the functions that it calls, it returns whether the indicators describe the result. */
function compute(g: Generator, value: Int): boolean {
  switch (value.op) {
    case 'constant':
    case 'load':
      if (isSmallNegative(value)) g.emit('lcq', direct(Number(-value.value), TAG.dl));
      else g.emit(`ld${suffixFor(value)}`, operandFor(g, value));
      return true;
    case 'fetch':
      return loadFetched(g, value);
    case 'scan':
      return loadScanned(g, value);
    case 'extract':
      return computeField(g, value);
    case 'shift':
      loadQ(g, value.operand);
      g.emit(`${value.wide ? 'l' : 'q'}${value.count > 0 ? 'ls' : 'rs'}`, direct(Math.abs(value.count)));
      return true;
    case 'unary':
      return computeUnary(g, value);
    case 'binary':
      return computeBinary(g, value);
  }
}

function isSmallNegative(value: Int): value is Int & { op: 'constant' } {
  return value.op === 'constant' && !value.wide && value.value < 0n && value.value > -HALF;
}

function computeField(g: Generator, { operand, position, bits, signed }: Int & { op: 'extract' }): boolean {
  loadQ(g, operand);
  const below = 36 - position - bits;
  if (signed) {
    if (position > 0) g.emit('qls', direct(position));
    g.emit('qrs', direct(36 - bits));
  } else {
    if (below > 0) g.emit('qrl', direct(below));
    if (position > 0) g.emit('anq', operandFor(g, fieldMask(36 - bits, bits)));
  }
  return true;
}

function computeUnary(g: Generator, { operator, operand }: Int & { op: 'unary' }): boolean {
  const isInMemory = operand.op === 'load' && !g.registers.inQ(operand);
  if (operator === 'negate' && isInMemory) {
    g.emit(`lc${suffixFor(operand)}`, operandFor(g, operand));
    return true;
  }
  if (operator === 'widen' && isInMemory) {
    g.emit('lda', operandFor(g, operand));
    g.emit('lrs', direct(36));
    return true;
  }
  loadQ(g, operand);
  switch (operator) {
    case 'narrow':
      return false;
    case 'widenUnsigned':
      g.emit('lda', direct(0, TAG.dl));
      return false;
    case 'widen':
      g.emit('llr', direct(36));
      g.emit('lrs', direct(36));
      return true;
    default:
      if (operator === 'abs') {
        if (!g.indicatorsShowQ) g.emit(`cmp${suffixFor(operand)}`, operandFor(g, constant(0, operand.wide)));
        g.emit('tpl', direct(operand.wide ? 2 : 3, TAG.ic));
      }
      if (operand.wide) g.emit('negl', direct(0));
      else {
        g.emit('erq', operandFor(g, constant(-1)));
        g.emit('adq', direct(1, TAG.dl));
      }
      return true;
  }
}

function computeBinary(g: Generator, value: Binary): boolean {
  const { operator } = value;
  const exchange = COMMUTATIVE.has(operator) && prefersExchange(g, value.left, value.right);
  const [left, right] = exchange ? [value.right, value.left] : [value.left, value.right];
  const suffix = suffixFor(value);
  const stem = STEMS[operator];
  const shortAddend = operator === 'addChecked' && value.wide ? asWord(right) : undefined;

  if (shortAddend) withOperand(g, left, shortAddend, (operand) => g.emit('adl', operand));
  else if (operator.startsWith('add') && isSmallNegative(right)) {
    loadQ(g, left);
    g.emit(operator === 'add' ? 'sblq' : 'sbq', direct(Number(-right.value), TAG.dl));
  } else if (stem) withOperand(g, left, right, (operand) => g.emit(stem + suffix, operand));
  else if (operator === 'multiply' || operator === 'product') {
    withOperand(g, left, right, (operand) => g.emit('mpy', operand));
    return value.wide;
  } else if (operator === 'min' || operator === 'max') {
    withOperand(g, left, right, (operand) => {
      g.emit(`cmp${suffix}`, operand);
      g.emit(operator === 'min' ? 'tmi' : 'tpl', direct(2, TAG.ic));
      g.emit(`ld${suffix}`, operand);
    });
    return false;
  } else {
    withOperand(g, left, right, (operand) => emitDivision(g, value, operand));
    return operator === 'divide' && !left.wide;
  }
  return true;
}

/** div leaves the quotient in Q and the remainder in A. dvf, for two words, leaves them the other way round. */
function emitDivision(g: Generator, { operator, left, right }: Binary, divisor: Operand): void {
  type Step = [string, Operand];
  const steps: Step[] = left.wide
    ? [
        ['lls', direct(1)],
        ['dvf', divisor],
        ['llr', direct(36)],
      ]
    : [['div', divisor]];
  if (operator === 'mod') {
    // A remainder whose sign is not the divisor's is one divisor short. lrs fills A with that sign.
    steps.push(['lrs', direct(36)]);
    if (right.op !== 'constant' || right.value <= 0n) {
      steps.push(['tze', direct(4, TAG.ic)], ['era', divisor]);
    }
    steps.push(['tpl', direct(2, TAG.ic)], ['adq', divisor]);
    if (right.op !== 'constant' || right.value === 0n) {
      steps.unshift(['szn', divisor], ['tze', direct(steps.length + 1, TAG.ic)]);
    }
  }
  for (const [mnemonic, operand] of steps) g.emit(mnemonic, operand);
}
