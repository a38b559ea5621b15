// Describes the compiled program for the debugger. A formula comes from lowering a reference as the program would.

import type { DebugInfo, SourceFile } from '../object/module.js';
import type * as symbols from '../object/symbols.js';
import { CompileError } from './diagnostics.js';
import type { Text } from './generate/assembly.js';
import type { QuickReturn } from './generate/generator.js';
import { loadPointer, pointerTo, slotAddress } from './ir/addresses.js';
import { type Address, type Int, type Offset, type Pointer, Slot } from './ir/nodes.js';
import { quickResultKind, resultLayout } from './lower/calls.js';
import type { Lowering } from './lower/context.js';
import { evaluatePointer } from './lower/expressions.js';
import type { Layout } from './lower/layout.js';
import { argumentOffset, rootPlace, savedPointer } from './lower/places.js';
import { read } from './lower/read.js';
import { textOf } from './lower/strings.js';
import { type Block, hasStar, isScalar, type Variable } from './scopes/model.js';
import { fixedBits } from './scopes/variables.js';

type Formula = symbols.Formula;

/** Stands for the address of the variable being described. */
const DESCRIBED = new Slot('text', 0);
const OPERATORS = {
  add: '+',
  addChecked: '+',
  subtract: '-',
  subtractChecked: '-',
  multiply: '*',
  divide: '/',
  and: '&',
  min: 'min',
  max: 'max',
} as const;

export function describeProgram(
  cx: Lowering,
  { lines, ranges }: Text,
  returns: Map<Block, QuickReturn>,
  sources: SourceFile[],
): DebugInfo {
  const indices = new Map([...ranges.keys()].map((block, index) => [block, index]));
  const blocks = [...ranges].map(([block, range]): symbols.Block => {
    const parent = block.isExternal ? undefined : block.parent;
    return cx.with({ block, scope: block, code: [] }, () => ({
      name: block.name,
      kind: block.node.kind,
      ...range,
      entries: block.entries.flatMap((entry) =>
        entry.node.names.map(({ name }) => ({
          name,
          offset: cx.entryLabel(entry).offset ?? 0,
          parameters: entry.parameters.map((parameter) => parameter.name),
          result: ifExpressible(() => describeResult(cx, block, entry.signature.returns)),
        })),
      ),
      parent: parent && indices.get(parent),
      parentFrame: parent && pointerFormula(cx, cx.frameOf(parent)),
      isQuick: block.isQuick,
      returnOffset: returns.get(block)?.isSaved ? cx.slots.find(block, 'return address')?.offset : undefined,
      returnsTo: returns.get(block)?.label?.offset,
      variables: variablesOf(cx, block),
    }));
  });
  return {
    language: 'pl1',
    sources,
    lines: lines.map(({ offset, at }) => ({ offset, source: sources.indexOf(at.source), line: at.line })),
    blocks,
  };
}

/** Gives undefined for what no formula can express. */
function ifExpressible<Result>(describe: () => Result): Result | undefined {
  try {
    return describe();
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

function inexpressible(): never {
  throw new CompileError('no formula');
}

function variablesOf(cx: Lowering, block: Block): symbols.Variable[] {
  const referenced = block.variables.filter((variable) => cx.referenced.has(variable));
  return referenced.flatMap((variable) => ifExpressible(() => describeVariable(cx, variable)) ?? []);
}

function describeVariable(cx: Lowering, variable: Variable): symbols.Variable {
  const { storage, locator } = variable;
  const place = rootPlace(cx, variable, storage === 'based' ? pointerTo(slotAddress(DESCRIBED)) : undefined);
  const address = ifExpressible(() =>
    storage === 'based'
      ? locator && pointerFormula(cx, evaluatePointer(cx, locator))
      : addressFormula(cx, place.address),
  );
  const described = { ...describeShape(cx, variable, place.layout, place.dimensions), storage, address };
  const value = storage === 'constant' && isScalar(variable) ? read(cx, place) : undefined;
  if (value?.kind === 'fixed' && value.value.op === 'constant') return { ...described, value: `${value.value.value}` };
  if (value?.kind !== 'string') return described;
  return {
    ...described,
    value: value.unit === 1 ? textOf(value)?.replace(/./gs, (bit) => `${bit.charCodeAt(0)}`) : textOf(value),
  };
}

function describeResult(cx: Lowering, block: Block, result: Variable | undefined): symbols.Result | undefined {
  if (!result) return undefined;
  if (result.type.kind === 'string' && hasStar(result))
    return { name: 'result', type: result.type.unit === 9 ? 'char' : 'bit', passing: 'argument' };
  const shape = describeShape(cx, result, resultLayout(cx, result));
  if (!block.isQuick) return { ...shape, passing: 'argument' };
  if (quickResultKind(cx, result) !== 'stored') return { ...shape, passing: 'registers' };
  return { ...shape, passing: sum(pointerFormula(cx, loadPointer(savedPointer(cx, result))), -argumentOffset(result)) };
}

function describeShape(
  cx: Lowering,
  variable: Variable,
  layout: Layout,
  dimensions = layout.dimensions(variable),
): symbols.Shape {
  const { name, type, packed, members, parent } = variable;
  const shape: symbols.Shape = { name, type: type.kind === 'string' ? (type.unit === 9 ? 'char' : 'bit') : type.kind };
  if (type.kind === 'fixed') shape.bits = packed ? fixedBits(type) : variable.boundary;
  if (type.kind === 'pointer') shape.bits = packed ? 36 : 72;
  if (type.kind === 'fixed' && type.unsigned) shape.unsigned = true;
  if (type.kind === 'string' && type.varying) shape.varying = true;
  if (variable.length) shape.length = intFormula(cx, layout.length(variable));
  if (parent) shape.offset = offsetFormula(cx, layout.offsetOf(variable));
  if (members.length > 0) shape.members = members.map((member) => describeShape(cx, member, layout));
  if (variable.dimensions.length > 0) {
    shape.dimensions = dimensions.map(({ lower, upper, stride }) => ({
      lower: intFormula(cx, lower),
      upper: intFormula(cx, upper),
      stride: offsetFormula(cx, stride),
    }));
  }
  return shape;
}

function sum(first: Formula, second: Formula): Formula {
  if (typeof first === 'number' && typeof second === 'number') return first + second;
  return first === 0 ? second : second === 0 ? first : ['+', first, second];
}

function offsetFormula(cx: Lowering, { constant, words, chars, bits }: Offset): Formula {
  const scaled = (count: Int | undefined, unit: number): Formula => (count ? ['*', intFormula(cx, count), unit] : 0);
  return [scaled(words, 36), scaled(chars, 9), scaled(bits, 1), constant].reduce(sum);
}

function addressFormula(cx: Lowering, { pointer, slot, offset }: Address): Formula {
  if (slot === DESCRIBED) return sum('variable', offsetFormula(cx, offset));
  const start = slot ? 36 * (slot.offset ?? inexpressible()) : 0;
  return sum(pointer ? pointerFormula(cx, pointer) : 'text', sum(start, offsetFormula(cx, offset)));
}

/** What the lowering just done has stored in a temporary, if it stores there only once. */
function storedIn(cx: Lowering, { slot }: Address): Int {
  const [statement, another] = cx.code.filter((one) => one.op === 'store' && one.address.slot === slot);
  return statement?.op === 'store' && !another ? statement.value : inexpressible();
}

function pointerFormula(cx: Lowering, pointer: Pointer): Formula {
  switch (pointer.op) {
    case 'frame':
      return 'frame';
    case 'address':
      return addressFormula(cx, pointer.address);
    case 'loadPointer':
    case 'loadPacked':
      return [pointer.op === 'loadPacked' ? 'packed' : 'pointer', addressFormula(cx, pointer.address)];
    case 'wordStart':
      return pointerFormula(cx, pointer.operand);
    case 'segmentBase':
      return ['&', pointerFormula(cx, pointer.operand), -(2 ** 24)];
  }
}

function intFormula(cx: Lowering, value: Int): Formula {
  switch (value.op) {
    case 'constant':
      return Number(value.value);
    case 'load':
      if (value.address.isTemporary) return intFormula(cx, storedIn(cx, value.address));
      return value.wide ? inexpressible() : ['word', addressFormula(cx, value.address)];
    case 'fetch':
      return ['bits', addressFormula(cx, value.address), value.bits];
    case 'extract':
      return ['&', ['>>', intFormula(cx, value.operand), 36 - value.position - value.bits], 2 ** value.bits - 1];
    case 'shift':
      return ['>>', intFormula(cx, value.operand), -value.count];
    case 'binary': {
      const operator =
        value.operator in OPERATORS ? OPERATORS[value.operator as keyof typeof OPERATORS] : inexpressible();
      return [operator, intFormula(cx, value.left), intFormula(cx, value.right)];
    }
    default:
      return inexpressible();
  }
}
