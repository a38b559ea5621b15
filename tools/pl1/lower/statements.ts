// Lowers statements. An error ends only the statement that has it.

import { not } from '../ir/conditions.js';
import { Label } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import type { BlockNode, Statement } from '../syntax/tree.js';
import { lowerAllocate, lowerFree } from './allocate.js';
import { lowerAssignment, lowerAssignmentByName } from './assign.js';
import { lowerBody } from './blocks.js';
import { lowerCall } from './calls.js';
import { lowerOn, lowerRevert } from './conditions.js';
import type { Lowering } from './context.js';
import { jump, jumpIf, mark, shortenFrame } from './control.js';
import { lowerGoto, placeLabel } from './labels.js';
import { evaluateCondition, lowerIterations, lowerWhile } from './loops.js';
import { lowerReturn } from './returns.js';
import { signal } from './system.js';

/** The conditions that are enabled once the prefixes have been applied. */
export function withPrefixes(checks: ReadonlySet<string>, prefixes: string[]): ReadonlySet<string> {
  if (prefixes.length === 0) return checks;
  const result = new Set(checks);
  for (const prefix of prefixes) {
    if (prefix.startsWith('no')) result.delete(prefix.slice(2));
    else result.add(prefix);
  }
  return result;
}

/** `checks` are those of the block: the prefixes of an if or a do do not reach the statements inside it. */
export function lowerStatements(cx: Lowering, statements: Statement[], checks: ReadonlySet<string>): void {
  const storage = cx.storageOf(cx.block);
  for (const statement of statements) {
    const { temporaryTop } = storage;
    for (const label of statement.labels) placeLabel(cx, label);
    if (statement.kind !== 'null' && statement.kind !== 'group') cx.emit({ op: 'line', at: statement.at });
    cx.with({ checks: withPrefixes(checks, statement.prefixes) }, () => {
      cx.diagnostics.attempt(statement.at, () => lowerStatement(cx, statement, checks));
    });
    shortenFrame(cx);
    storage.temporaryTop = temporaryTop;
  }
}

function childFor(cx: Lowering, node: BlockNode | undefined): Block | undefined {
  return cx.block.children.find((child) => child.node === node);
}

function lowerStatement(cx: Lowering, statement: Statement, checks: ReadonlySet<string>): void {
  const loopBody = (body: Statement[]) => (): void => {
    lowerStatements(cx, body, checks);
    cx.emit({ op: 'line', at: statement.at });
  };
  switch (statement.kind) {
    case 'null':
      break;
    case 'assign':
      (statement.byName ? lowerAssignmentByName : lowerAssignment)(cx, statement.targets, statement.value);
      break;
    case 'call':
      lowerCall(cx, statement.target);
      break;
    case 'return':
      lowerReturn(cx, statement.value);
      break;
    case 'goto':
      lowerGoto(cx, statement.target);
      break;
    case 'if':
      lowerIf(cx, statement, checks);
      break;
    case 'group':
      lowerStatements(cx, statement.body, checks);
      break;
    case 'while':
      lowerWhile(cx, statement.at, statement.condition, loopBody(statement.body));
      break;
    case 'iterate':
      lowerIterations(cx, statement.at, statement.control, statement.iterations, loopBody(statement.body));
      break;
    case 'begin': {
      const block = childFor(cx, statement.block);
      if (block) cx.emit({ op: 'begin', block, body: lowerBody(cx, block) });
      break;
    }
    case 'entry':
      mark(cx, cx.bodyLabel(statement.entry));
      break;
    case 'on':
      for (const condition of statement.conditions) lowerOn(cx, condition, childFor(cx, statement.handler));
      break;
    case 'revert':
      for (const condition of statement.conditions) lowerRevert(cx, condition);
      break;
    case 'signal':
      signal(cx, statement.condition);
      break;
    case 'allocate':
      for (const item of statement.items) lowerAllocate(cx, item);
      break;
    case 'free':
      for (const item of statement.items) lowerFree(cx, item);
      break;
  }
}

function lowerIf(cx: Lowering, statement: Statement & { kind: 'if' }, checks: ReadonlySet<string>): void {
  const { whenTrue, whenFalse } = statement;
  const [otherwise, done] = [new Label(), new Label()];
  const storage = cx.storageOf(cx.block);
  const { temporaryTop } = storage;
  cx.diagnostics.attempt(statement.at, () => jumpIf(cx, not(evaluateCondition(cx, statement.condition)), otherwise));
  storage.temporaryTop = temporaryTop;
  lowerStatements(cx, [whenTrue], checks);
  if (whenFalse) jump(cx, done);
  mark(cx, otherwise);
  if (whenFalse) lowerStatements(cx, [whenFalse], checks);
  mark(cx, done);
}
