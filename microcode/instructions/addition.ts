/** Addition, subtraction and negation. To subtract is to add the complement and 1, so carry means no borrow. */

import type { Cpu, Handlers } from '../cpu.js';
import { READ } from '../hardware.js';
import { HALF_MASK, HALF_SIGN_BIT, not, SIGN_BIT, unsigned, WORD_MASK, WORD_MODULUS, type Word } from '../word.js';

/** Sets zero, negative and carry. A logical addition cannot overflow. */
function addLogical(cpu: Cpu, left: Word, right: Word, carry: number): Word {
  const sum = left + right + carry;
  cpu.carry = sum >= WORD_MODULUS;
  return cpu.test(sum >= WORD_MODULUS ? sum - WORD_MODULUS : sum);
}

function checkOverflow(cpu: Cpu, left: Word, right: Word, carry: number): void {
  const sum = left + right + carry;
  const positives = left < SIGN_BIT;
  if (positives === right < SIGN_BIT && (positives ? sum >= SIGN_BIT : sum < 3 * SIGN_BIT)) cpu.signalOverflow();
}

function add(cpu: Cpu, left: Word, right: Word, carry: number): Word {
  checkOverflow(cpu, left, right, carry);
  return addLogical(cpu, left, right, carry);
}

function addHalvesLogical(cpu: Cpu, left: number, right: number, carry: number): number {
  const sum = left + right + carry;
  cpu.carry = sum > HALF_MASK;
  return cpu.testHalf(sum & HALF_MASK);
}

function addHalves(cpu: Cpu, left: number, right: number, carry: number): number {
  const sum = left + right + carry;
  if ((left ^ sum) & (right ^ sum) & HALF_SIGN_BIT) cpu.signalOverflow();
  return addHalvesLogical(cpu, left, right, carry);
}

function addToAq(cpu: Cpu, high: Word, low: Word, carry: number, logical: boolean): void {
  const lowSum = cpu.q + low + carry;
  const lowCarry = lowSum >= WORD_MODULUS ? 1 : 0;
  if (!logical) checkOverflow(cpu, cpu.a, high, lowCarry);
  cpu.loadAq(addLogical(cpu, cpu.a, high, lowCarry), lowSum - lowCarry * WORD_MODULUS);
}

function addPair(cpu: Cpu, logical: boolean): void {
  const at = cpu.locateBlock(READ, 2);
  addToAq(cpu, cpu.store.readWord(at), cpu.store.readWord(at + 1), 0, logical);
}

function subtractPair(cpu: Cpu, logical: boolean): void {
  const at = cpu.locateBlock(READ, 2);
  addToAq(cpu, not(cpu.store.readWord(at)), not(cpu.store.readWord(at + 1)), 1, logical);
}

function addToStorage(cpu: Cpu, register: Word): void {
  const at = cpu.locateUpdate();
  cpu.store.writeWord(at, add(cpu, register, cpu.store.readWord(at), 0));
}

function subtractToStorage(cpu: Cpu, register: Word): void {
  const at = cpu.locateUpdate();
  cpu.store.writeWord(at, add(cpu, register, not(cpu.store.readWord(at)), 1));
}

function negate(cpu: Cpu, word: Word): Word {
  if (word === SIGN_BIT) cpu.signalOverflow();
  return cpu.test(unsigned(-word));
}

function loadNegatedPair(cpu: Cpu, high: Word, low: Word): void {
  if (low === 0) cpu.loadAq(negate(cpu, high), 0);
  else cpu.loadAq(not(high), unsigned(-low));
}

export const ADDITION: Handlers = {
  ada(cpu) {
    cpu.a = add(cpu, cpu.a, cpu.read(), 0);
  },
  adq(cpu) {
    cpu.q = add(cpu, cpu.q, cpu.read(), 0);
  },
  adla(cpu) {
    cpu.a = addLogical(cpu, cpu.a, cpu.read(), 0);
  },
  adlq(cpu) {
    cpu.q = addLogical(cpu, cpu.q, cpu.read(), 0);
  },
  awca(cpu) {
    cpu.a = add(cpu, cpu.a, cpu.read(), cpu.carry ? 1 : 0);
  },
  awcq(cpu) {
    cpu.q = add(cpu, cpu.q, cpu.read(), cpu.carry ? 1 : 0);
  },
  'adx#'(cpu, n) {
    cpu.x[n] = addHalves(cpu, cpu.x[n], cpu.readUpper(), 0);
  },
  'adlx#'(cpu, n) {
    cpu.x[n] = addHalvesLogical(cpu, cpu.x[n], cpu.readUpper(), 0);
  },
  adaq: (cpu) => addPair(cpu, false),
  adlaq: (cpu) => addPair(cpu, true),
  adl(cpu) {
    const word = cpu.read();
    addToAq(cpu, word >= SIGN_BIT ? WORD_MASK : 0, word, 0, false);
  },
  aos: (cpu) => addToStorage(cpu, 1),
  asa: (cpu) => addToStorage(cpu, cpu.a),
  asq: (cpu) => addToStorage(cpu, cpu.q),
  'asx#'(cpu, n) {
    cpu.writeUpper(addHalves(cpu, cpu.x[n], cpu.store.readUpper(cpu.locateUpdate()), 0));
  },

  sba(cpu) {
    cpu.a = add(cpu, cpu.a, not(cpu.read()), 1);
  },
  sbq(cpu) {
    cpu.q = add(cpu, cpu.q, not(cpu.read()), 1);
  },
  sbla(cpu) {
    cpu.a = addLogical(cpu, cpu.a, not(cpu.read()), 1);
  },
  sblq(cpu) {
    cpu.q = addLogical(cpu, cpu.q, not(cpu.read()), 1);
  },
  swca(cpu) {
    cpu.a = add(cpu, cpu.a, not(cpu.read()), cpu.carry ? 1 : 0);
  },
  swcq(cpu) {
    cpu.q = add(cpu, cpu.q, not(cpu.read()), cpu.carry ? 1 : 0);
  },
  'sbx#'(cpu, n) {
    cpu.x[n] = addHalves(cpu, cpu.x[n], cpu.readUpper() ^ HALF_MASK, 1);
  },
  'sblx#'(cpu, n) {
    cpu.x[n] = addHalvesLogical(cpu, cpu.x[n], cpu.readUpper() ^ HALF_MASK, 1);
  },
  sbaq: (cpu) => subtractPair(cpu, false),
  sblaq: (cpu) => subtractPair(cpu, true),
  ssa: (cpu) => subtractToStorage(cpu, cpu.a),
  ssq: (cpu) => subtractToStorage(cpu, cpu.q),
  'ssx#'(cpu, n) {
    cpu.writeUpper(addHalves(cpu, cpu.x[n], cpu.store.readUpper(cpu.locateUpdate()) ^ HALF_MASK, 1));
  },

  lca(cpu) {
    cpu.a = negate(cpu, cpu.read());
  },
  lcq(cpu) {
    cpu.q = negate(cpu, cpu.read());
  },
  lcaq(cpu) {
    const at = cpu.locateBlock(READ, 2);
    loadNegatedPair(cpu, cpu.store.readWord(at), cpu.store.readWord(at + 1));
  },
  'lcx#'(cpu, n) {
    const half = cpu.readUpper();
    if (half === HALF_SIGN_BIT) cpu.signalOverflow();
    cpu.x[n] = cpu.testHalf(-half & HALF_MASK);
  },
  neg(cpu) {
    cpu.a = negate(cpu, cpu.a);
  },
  negl: (cpu) => loadNegatedPair(cpu, cpu.a, cpu.q),
};
