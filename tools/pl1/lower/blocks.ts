// Lowers whole blocks: first all their bodies, and then the entry sequences and prologues that those turn out to need.

import { advance, countOf, headerPointer, loadPointer, target } from '../ir/addresses.js';
import { compare } from '../ir/conditions.js';
import { constant, extract, load } from '../ir/integers.js';
import { Label, type Statement } from '../ir/nodes.js';
import { type Block, type EntryPoint, hasStar, type Variable, withMembers } from '../scopes/model.js';
import { linkOnUnits } from './conditions.js';
import type { Lowering } from './context.js';
import { dispatch, extendFrame, frameEnd, frameEndMark, jump, jumpIf, mark, store, storePointer } from './control.js';
import { describeParameter, extentsFromDescriptor } from './descriptors.js';
import { initialize, needsInitializing } from './initial.js';
import { emitLabelTables } from './labels.js';
import { constantExtent, extentsByRole, isAdjustable } from './layout.js';
import {
  allocationLayout,
  argumentAddress,
  argumentList,
  fixedPosition,
  hasSavedExtents,
  rootPlace,
  savedExtent,
  savedPointer,
} from './places.js';
import { entryNumber, lowerProcedureEnd, returnAddress } from './returns.js';
import { lowerStatements, withPrefixes } from './statements.js';

const SIGNATURE_FLAGS = { isVariable: 0o200000, isFunction: 0o100000 };
/** Each entry gets its own copy of a prologue of up to this many stores. */
const LONGEST_REPEATED_PROLOGUE = 8;
const ENABLED_BY_DEFAULT: ReadonlySet<string> = new Set(['fixedoverflow']);

/** The code of each procedure and on unit. A begin block's lies within that of its parent. */
export function lowerProgram(cx: Lowering): Map<Block, Statement[]> {
  const blocks = cx.program.withDescendants().slice(1);
  const routines = blocks.filter(({ node }) => node.kind !== 'begin');
  const code = new Map(routines.map((block) => [block, lowerBody(cx, block)]));
  const framesThatGrow = new Set(blocks.filter((block) => cx.storageOf(block).extendsFrame).map(({ owner }) => owner));
  for (const [label, block] of cx.foreignLabels) {
    if (!framesThatGrow.has(block.owner)) continue;
    // A goto from another block may abandon a statement that had extended the frame.
    cx.storageOf(block).extendsFrame = true;
    within(cx, block, cx.landings.get(label) ?? [], () =>
      storePointer(cx, frameEnd(), loadPointer(frameEndMark(cx, block))),
    );
  }
  for (const block of blocks.toReversed())
    within(cx, block, cx.storageOf(block).opening, () => lowerOpening(cx, block));
  return code;
}

function checksOf(block: Block | undefined): ReadonlySet<string> {
  return block ? withPrefixes(checksOf(block.parent), block.node.prefixes) : ENABLED_BY_DEFAULT;
}

function within(cx: Lowering, block: Block, code: Statement[], action: () => void): void {
  cx.with({ block, scope: block, code, checks: checksOf(block) }, action);
}

export function lowerBody(cx: Lowering, block: Block): Statement[] {
  const { node } = block;
  const code: Statement[] = [
    { op: 'line', at: node.at },
    { op: 'group', body: cx.storageOf(block).opening },
  ];
  within(cx, block, code, () => {
    const end = new Label();
    lowerStatements(cx, node.body, cx.checks);
    cx.emit({ op: 'line', at: node.end });
    if (node.kind === 'begin') jump(cx, end);
    else lowerProcedureEnd(cx);
    emitLabelTables(cx, block);
    mark(cx, end);
  });
  return code;
}

function lowerOpening(cx: Lowering, block: Block): void {
  const prologue: Statement[] = [];
  cx.with({ code: prologue }, () => lowerPrologue(cx, block));
  cx.hasExtendedFrame = false;
  const { entries, node } = block;
  if (node.kind === 'on unit')
    cx.emit({ op: 'enter', label: cx.openLabel(block), signature: { flags: SIGNATURE_FLAGS.isVariable } });
  if (entries.length <= 1) {
    for (const entry of entries) lowerEntry(cx, entry);
    cx.emit({ op: 'group', body: prologue });
    return;
  }

  const shared = new Label();
  const starts = entries.map((entry) => cx.bodyLabel(entry.node));
  const isShared =
    prologue.length > LONGEST_REPEATED_PROLOGUE || prologue.some(({ op }) => op !== 'store' && op !== 'storePointer');
  entries.forEach((entry, number) => {
    cx.emit({ op: 'line', at: entry.node.at });
    lowerEntry(cx, entry);
    if (isShared || cx.slots.find(block, 'entry number')) store(cx, entryNumber(cx, block), constant(number));
    if (!isShared) cx.emit({ op: 'group', body: prologue });
    jump(cx, isShared ? shared : starts[number]);
  });
  if (isShared) {
    cx.emit({ op: 'line', at: node.at });
    mark(cx, shared);
    cx.emit({ op: 'group', body: prologue });
    dispatch(cx, load(entryNumber(cx, block)), starts);
  }
  mark(cx, starts[0]);
}

function lowerEntry(cx: Lowering, entry: EntryPoint): void {
  const { block, signature, node } = entry;
  const label = cx.entryLabel(entry);
  if (block.isQuick) {
    cx.emit({ op: 'enterQuick', label, returnAddress: returnAddress(cx, block) });
    return;
  }
  cx.diagnostics.attempt(node.at, () => {
    const { parameters, returns } = signature;
    const flags = (parameters ? 0 : SIGNATURE_FLAGS.isVariable) + (returns ? SIGNATURE_FLAGS.isFunction : 0);
    const described =
      parameters && block.hasUnknownCallers ? [...parameters, ...(returns ? [returns] : [])] : undefined;
    const descriptors = described?.flatMap((parameter) => describeParameter(cx, parameter).slot ?? []);
    cx.emit({ op: 'enter', label, signature: { flags, descriptors } });
    receiveArguments(cx, entry);
  });
}

/** Saves the * extents, and the pointers that the entries take at different positions. */
function receiveArguments(cx: Lowering, { block, parameters }: EntryPoint): void {
  const header = load(argumentList(cx, block));
  const done = new Label();
  parameters.forEach((parameter, position) => {
    const isMoved = fixedPosition(parameter) === undefined;
    if (!cx.referenced.has(parameter) || !(isMoved || hasStar(parameter))) return;
    // A caller may leave out the last arguments, if the procedure counts them before it uses them.
    if (block.hasUnknownCallers) jumpIf(cx, compare(header, '<', constant(2 * (position + 1) * 2 ** 18)), done);
    const argument = argumentAddress(cx, block, position);
    if (isMoved) storePointer(cx, savedPointer(cx, parameter), loadPointer(argument));
    const descriptor = target(loadPointer(advance(argument, extract(header, 0, 18), 36)));
    for (const [variable, role, value] of extentsFromDescriptor(parameter, descriptor)) {
      if (cx.slots.find(variable, role)) store(cx, savedExtent(cx, variable, role), value);
    }
  });
  mark(cx, done);
}

/** Variables are prepared in the order of their declarations, except that each comes after those that it uses. */
function lowerPrologue(cx: Lowering, block: Block): void {
  const { code } = cx;
  const prepared = new Set<Variable>();
  const prepare = (variable: Variable): void => {
    if (variable.block !== block || !hasSavedExtents(variable) || prepared.has(variable)) return;
    prepared.add(variable);
    cx.diagnostics.attempt(variable.at, () => cx.with({ code, scope: block }, () => prepareVariable(cx, variable)));
  };
  cx.with({ prepare }, () => {
    for (const variable of block.variables) if (cx.referenced.has(variable)) prepare(variable);
  });
  linkOnUnits(cx);
  if (cx.storageOf(block).extendsFrame) storePointer(cx, frameEndMark(cx, block), headerPointer('next'));
}

function prepareVariable(cx: Lowering, root: Variable): void {
  if (isAdjustable(cx, root)) {
    const layout = allocationLayout(cx, root);
    for (const member of withMembers(root)) {
      for (const [role, extent] of extentsByRole(member)) {
        const isConstant = constantExtent(cx, member, extent) !== undefined;
        if (!isConstant) store(cx, savedExtent(cx, member, role), layout.extent(member, role, extent));
      }
    }
    if (root.storage === 'defined') return;
    storePointer(cx, savedPointer(cx, root), extendFrame(cx, countOf(layout.size(root), 36)));
  }
  if (root.storage === 'automatic' && needsInitializing(root)) initialize(cx, rootPlace(cx, root));
}
