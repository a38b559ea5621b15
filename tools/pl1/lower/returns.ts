// The return statement, and the end of a procedure.

import { CompileError, fail } from '../diagnostics.js';
import { advance, countOf, headerPointer, loadPointer, offsetOf, plus, pointerTo, target } from '../ir/addresses.js';
import { compare, join, knownCondition } from '../ir/conditions.js';
import { add, constant, extract, extreme, known, load, narrow, ONE, widen } from '../ir/integers.js';
import type { Address, Int, Pointer, Statement } from '../ir/nodes.js';
import { type Block, type EntryPoint, hasStar, isScalar, type Variable } from '../scopes/model.js';
import type { Expression } from '../syntax/tree.js';
import { sameType } from './aggregates.js';
import { newPlace } from './arguments.js';
import { assign } from './assign.js';
import { quickResultKind, resultLayout } from './calls.js';
import type { Lowering } from './context.js';
import {
  claimStack,
  frameEnd,
  shortenFrame,
  snapshot,
  snapshotPointer,
  stackWord,
  store,
  storePointer,
  when,
  wordNumber,
} from './control.js';
import { toFixed, toPointer, toStringOf } from './convert.js';
import { descriptorWord } from './descriptors.js';
import { at, evaluate, settle } from './expressions.js';
import { constantLayout, wholePlace } from './layout.js';
import { argumentAddress, argumentList, argumentOffset, savedPointer } from './places.js';
import { read } from './read.js';
import { shortLength, spanOf, wordOf } from './strings.js';
import { signal } from './system.js';
import { literal, type StringValue, type Value } from './values.js';

export function returnAddress(cx: Lowering, procedure: Block): Address {
  return cx.frameSlot(procedure, procedure, 'return address', 1);
}

/** Which entry of the procedure was called, counted from 0. */
export function entryNumber(cx: Lowering, procedure: Block): Address {
  return cx.frameSlot(procedure, procedure, 'entry number', 1);
}

function callerFrame(cx: Lowering, procedure: Block): Pointer {
  return headerPointer('previous', cx.frameOf(procedure));
}

function leave(cx: Lowering, procedure: Block, value?: Int | Pointer): void {
  if (procedure.isQuick) cx.emit({ op: 'returnQuick', returnAddress: returnAddress(cx, procedure), value });
  else cx.emit({ op: 'return', callerFrame: callerFrame(cx, procedure) });
}

function isFunction({ entries }: Block): boolean {
  return entries.length > 0 && entries.every(({ signature }) => signature.returns);
}

export function lowerProcedureEnd(cx: Lowering): void {
  if (isFunction(cx.block)) signal(cx, 'error');
  leave(cx, cx.block);
}

export function lowerReturn(cx: Lowering, expression: Expression | undefined): void {
  const procedure = cx.block.routine;
  if (!expression) {
    if (isFunction(procedure)) fail(`${procedure.name} is a function, so return needs a value`);
    leave(cx, procedure);
    return;
  }
  const groups = resultGroups(cx, procedure);
  if (groups.length === 0 && procedure.entries.length < procedure.node.entries.length) return;
  if (groups.length === 0) fail(`${procedure.name} has no returns attribute, so it cannot return a value`);
  const value = evaluate(cx, expression);
  at(expression.at, () => {
    if (procedure.isQuick) returnFromQuick(cx, procedure, groups[0].result, value);
    else if (groups[0].entries.length === procedure.entries.length) returnValue(cx, procedure, groups[0], value);
    else returnByEntry(cx, procedure, groups, settle(cx, value));
  });
  cx.hasExtendedFrame = false;
}

/** The entries that return the same type. */
interface ResultGroup {
  result: Variable;
  entries: EntryPoint[];
}

function resultGroups(cx: Lowering, procedure: Block): ResultGroup[] {
  const groups: ResultGroup[] = [];
  const lengthOf = (result: Variable): number | undefined => known(constantLayout(cx, result)?.length(result));
  for (const entry of procedure.entries) {
    const result = entry.signature.returns;
    if (!result) continue;
    const isAlike = ({ result: other }: ResultGroup): boolean =>
      isScalar(result) &&
      isScalar(other) &&
      sameType(result.type, other.type) &&
      result.packed === other.packed &&
      lengthOf(result) === lengthOf(other);
    const group = groups.find(isAlike);
    if (group) group.entries.push(entry);
    else groups.push({ result, entries: [entry] });
  }
  return groups;
}

/** The value is converted for whichever entry was called. It has to suit at least one. */
function returnByEntry(cx: Lowering, procedure: Block, groups: ResultGroup[], value: Value): void {
  const errors: CompileError[] = [];
  for (const group of groups) {
    const body: Statement[] = [];
    try {
      cx.with({ code: body }, () => returnValue(cx, procedure, group, value));
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      errors.push(error);
      continue;
    }
    const wasCalled = group.entries
      .map((entry) => compare(load(entryNumber(cx, procedure)), '=', constant(procedure.entries.indexOf(entry))))
      .reduce((either, one) => join('any', either, one), knownCondition(false));
    when(cx, wasCalled, () => cx.emit({ op: 'group', body }));
  }
  if (errors.length === groups.length) throw errors[0];
  leave(cx, procedure);
}

/** The result is the last argument, and its descriptor is the last descriptor. */
function lastArgument(
  cx: Lowering,
  procedure: Block,
  { entries }: ResultGroup,
): { value: Pointer; descriptor: Pointer } {
  const list = argumentList(cx, procedure);
  const twiceCount = extract(load(list), 0, 18);
  const counts = new Set(entries.map(({ signature }) => signature.parameters?.length));
  const [position] = counts.size === 1 ? counts : [];
  const address = position === undefined ? advance(list, twiceCount, 36) : argumentAddress(cx, procedure, position);
  return { value: loadPointer(address), descriptor: loadPointer(advance(address, twiceCount, 36)) };
}

function assignResult(cx: Lowering, result: Variable, pointer: Pointer, value: Value): void {
  const address = plus(target(pointer, Math.min(result.boundary, 36)), -argumentOffset(result));
  assign(cx, wholePlace(result, address, resultLayout(cx, result)), value);
}

function returnValue(cx: Lowering, procedure: Block, group: ResultGroup, value: Value): void {
  const { result } = group;
  const argument = lastArgument(cx, procedure, group);
  if (result.type.kind !== 'string' || !hasStar(result)) {
    assignResult(cx, result, argument.value, value);
    leave(cx, procedure);
    return;
  }
  // The string goes where the caller's frame now ends, after a word that holds its length.
  const { unit } = result.type;
  const string = toStringOf(cx, unit, value);
  const length = snapshot(cx, string.length);
  const from = spanOf(cx, { ...string, length });
  const caller = callerFrame(cx, procedure);
  const start = snapshotPointer(cx, headerPointer('next', caller));
  const to = pointerTo(plus(target(start), 36));
  const end = claimStack(cx, start, add(countOf(offsetOf(length, unit), 36), ONE));
  storePointer(cx, target(argument.value), to);
  store(cx, target(argument.descriptor), descriptorWord(result, length));
  // Until the move is done, the caller's frame must cover the source too, or a fault's frame could overwrite it.
  storePointer(cx, frameEnd(caller), stackWord(extreme('max', end, wordNumber(cx, headerPointer('next')))));
  cx.emit({ op: 'returnString', callerFrame: caller, unit, from, to, end: stackWord(end) });
}

function returnFromQuick(cx: Lowering, procedure: Block, result: Variable, value: Value): void {
  const kind = quickResultKind(cx, result);
  const { type } = result;
  const finish = (inRegister?: Int | Pointer): void => {
    const keep = (one: Int | Pointer): Int | Pointer => ('wide' in one ? snapshot(cx, one) : snapshotPointer(cx, one));
    const kept = inRegister && cx.hasExtendedFrame ? keep(inRegister) : inRegister;
    const { hasExtendedFrame } = cx;
    shortenFrame(cx);
    leave(cx, procedure, kept);
    cx.hasExtendedFrame = hasExtendedFrame;
  };
  const finishWithString = (string: StringValue): void => {
    const { form } = string;
    const layout = resultLayout(cx, result);
    if (form.kind === 'test') {
      when(cx, form.condition, () => finishWithString(literal(1, '\x01')));
      finishWithString(literal(1, '\0'));
    } else if (shortLength(string) !== undefined) finish(wordOf(cx, string, known(layout.length(result))));
    else {
      const place = newPlace(cx, result, layout);
      assign(cx, place, string);
      finishWithString(toStringOf(cx, string.unit, read(cx, place)));
    }
  };

  if (kind === 'pointer') finish(toPointer(value));
  else if (kind === 'wide') finish(widen(toFixed(cx, value).value));
  else if (kind === 'word') finish(narrow(toFixed(cx, value).value, type.kind === 'fixed' && !type.unsigned));
  else if (kind === 'string' && type.kind === 'string') finishWithString(toStringOf(cx, type.unit, value));
  else {
    assignResult(cx, result, loadPointer(savedPointer(cx, result)), value);
    finish();
  }
}
