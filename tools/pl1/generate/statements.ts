// The pass that turns the intermediate form into instructions.

import { headerPointer } from '../ir/addresses.js';
import { load } from '../ir/integers.js';
import type { Statement } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import { TAG } from './assembly.js';
import { branch } from './branches.js';
import {
  call,
  callQuick,
  enter,
  enterQuick,
  popFrame,
  pushBeginFrame,
  returnQuick,
  returnString,
  returnToCaller,
} from './calls.js';
import type { Generator } from './generator.js';
import { withOperand } from './integers.js';
import { pointedAt, wordOperand } from './operands.js';
import { Q } from './registers.js';
import { deposit, store, storePointer } from './stores.js';
import { prepareMove } from './strings.js';

/** What can be reached other than by falling into it, or can hold something that can. */
const ALWAYS_GENERATED = new Set(['label', 'jumpTable', 'enter', 'enterQuick', 'group']);

export function generateBlock(g: Generator, block: Block, code: Statement[]): void {
  const outer = g.block;
  const hasInlineFrame = block.node.kind === 'begin' && !block.isQuick;
  g.block = block;
  g.items.push({ kind: 'start', block });
  if (hasInlineFrame) pushBeginFrame(g);
  generateStatements(g, code);
  if (hasInlineFrame && g.isReachable) g.registers.reserving(() => popFrame(g, headerPointer('previous')));
  g.items.push({ kind: 'end', block });
  g.block = outer;
}

export function generateStatements(g: Generator, statements: Statement[]): void {
  for (const statement of statements) {
    if (statement.op === 'line') g.items.push({ kind: 'line', at: statement.at });
    else if (statement.op === 'begin') generateBlock(g, statement.block, statement.body);
    else if (g.isReachable || ALWAYS_GENERATED.has(statement.op)) {
      g.releaseScratch();
      g.registers.reserving(() => generateStatement(g, statement));
    }
  }
}

function generateStatement(g: Generator, statement: Exclude<Statement, { op: 'line' | 'begin' }>): void {
  switch (statement.op) {
    case 'label':
      g.place(statement.label);
      break;
    case 'jump':
      g.transfer('tra', statement.target);
      break;
    case 'branch':
      branch(g, statement.condition, statement.target);
      break;
    case 'jumpTo':
      g.emit('tra', pointedAt(g, statement.pointer));
      g.isReachable = false;
      break;
    case 'jumpTable':
      g.place(statement.label);
      for (const target of statement.targets) {
        if (target) g.emit('tra', { offset: 0, target, tag: TAG.none });
        else g.emitWord(0);
      }
      g.isReachable = false;
      break;
    case 'store':
      store(g, statement.address, statement.value);
      break;
    case 'deposit':
      deposit(g, statement.address, statement.bits, statement.value);
      break;
    case 'storePointer':
      storePointer(g, statement.address, statement.value, statement.packed);
      break;
    case 'move':
      prepareMove(g, statement)();
      break;
    case 'touch':
      g.emit('szn', wordOperand(g, statement.address));
      break;
    case 'readClock': {
      const time = load(statement.address, true);
      g.emit('rccl', { offset: 0, tag: TAG.none });
      g.registers.set(Q, time);
      store(g, statement.address, time);
      break;
    }
    case 'storeIfEqual': {
      const word = wordOperand(g, statement.address);
      withOperand(g, statement.expected, statement.value, (operand) => g.emit('lda', operand));
      g.emit('stacq', word);
      g.forgetAll();
      g.transfer('tze', statement.stored);
      break;
    }
    case 'call':
      call(g, statement);
      break;
    case 'callQuick':
      callQuick(g, statement);
      break;
    case 'enter':
      enter(g, statement);
      break;
    case 'enterQuick':
      enterQuick(g, statement);
      break;
    case 'return':
      returnToCaller(g, statement);
      break;
    case 'returnQuick':
      returnQuick(g, statement);
      break;
    case 'returnString':
      returnString(g, statement);
      break;
    case 'group':
      generateStatements(g, statement.body);
      break;
  }
}
