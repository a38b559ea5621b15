// Calls of procedures and functions.

import { fail, plural } from '../diagnostics.js';
import { expose, loadPointer, plus, pointerTo, slotAddress, target } from '../ir/addresses.js';
import { known, load } from '../ir/integers.js';
import type { Address, Int, Pointer } from '../ir/nodes.js';
import {
  type EntryConstant,
  type EntryPoint,
  hasStar,
  isScalar,
  type Signature,
  type Variable,
} from '../scopes/model.js';
import type { Expression, Reference } from '../syntax/tree.js';
import { newPlace, prepareArgument } from './arguments.js';
import type { Lowering } from './context.js';
import { noteFrameExtended, store, storePointer } from './control.js';
import { describeArgument, describeParameter, extentsFromArgument, sizeInDescriptor } from './descriptors.js';
import { at, evaluateCallee } from './expressions.js';
import { constantLayout, type Layout } from './layout.js';
import { argumentOffset, savedExtent, savedPointer, searchLink } from './places.js';
import { read, stringAt } from './read.js';
import { shortLength } from './strings.js';
import { buildArgumentList, inTemporary } from './system.js';
import { type EntryValue, kindOf, type Place, type Value, wordString } from './values.js';

export function entryValue(cx: Lowering, { name, signature, point }: EntryConstant): EntryValue {
  if (!point) return { kind: 'entry', signature, code: cx.link(searchLink(name)) };
  const { parent, isExternal } = point.block;
  const environment = parent && !isExternal ? cx.frameOf(parent) : undefined;
  return { kind: 'entry', signature, point, environment, code: pointerTo(slotAddress(cx.entryLabel(point))) };
}

export function lowerCall(cx: Lowering, reference: Reference): void {
  at(reference.at, () => {
    const name = reference.names.join('.');
    const [value, lists] = evaluateCallee(cx, reference);
    const callee = asEntry(
      lists.slice(0, -1).reduce((entry, list) => callFunction(cx, entry, list, name), value),
      name,
    );
    if (callee.signature.returns) fail(`${name} is a function, so it cannot be called by a call statement`);
    invoke(cx, callee, lists.at(-1) ?? [], name);
  });
}

export function callFunction(cx: Lowering, callee: Value, list: Expression[], name: string): Value {
  const entry = asEntry(callee, name);
  if (!entry.signature.returns) fail(`${name} returns no value, so it needs a call statement`);
  return invoke(cx, entry, list, name) ?? fail(`${name} returns no value`);
}

function asEntry(value: Value, name: string): EntryValue {
  return value.kind === 'entry' ? value : fail(`${name} is ${kindOf(value)}, and cannot be called`);
}

function invoke(cx: Lowering, callee: EntryValue, list: Expression[], name: string): Value | undefined {
  const { parameters } = callee.signature;
  if (parameters && parameters.length !== list.length) {
    fail(`${name} takes ${plural(parameters.length, 'argument')}, but is given ${list.length}`);
  }
  const places = list.map((expression, index) => prepareArgument(cx, expression, parameters?.[index]));
  cx.callCount++;
  return callee.point?.block.isQuick ? callQuick(cx, callee.point, places) : callStandard(cx, callee, places);
}

function passedAddress({ address, variable }: Place): Address {
  return plus(address, argumentOffset(variable));
}

function needsDescriptors({ parameters, returns }: Signature): boolean {
  return !parameters || parameters.some(hasStar) || hasStar(returns);
}

export function resultLayout(cx: Lowering, result: Variable): Layout {
  return constantLayout(cx, result) ?? fail('the length of a result must be a constant or *', result.at);
}

function callStandard(
  cx: Lowering,
  { signature, code, environment, point }: EntryValue,
  given: Place[],
): Value | undefined {
  const { returns } = signature;
  const result = returns && !hasStar(returns) ? newPlace(cx, returns, resultLayout(cx, returns)) : undefined;
  const places = result ? [...given, result] : given;
  const addresses = places.map(passedAddress);
  const descriptors = needsDescriptors(signature) ? places.map((place) => describeArgument(cx, place)) : [];
  let value: Value | undefined;
  if (returns?.type.kind === 'string' && !result) {
    const [pointer, descriptor] = [cx.temporary(2), inTemporary(cx, load(describeParameter(cx, returns)))];
    addresses.push(pointer);
    descriptors.push(descriptor);
    noteFrameExtended(cx);
    value = stringAt(
      returns.type.unit,
      { ...target(loadPointer(pointer), 9), isTemporary: true },
      sizeInDescriptor(descriptor),
    );
  }
  const list = buildArgumentList(cx, addresses, descriptors);
  cx.emit({ op: 'call', target: code, list, environment, isInternal: point !== undefined && !point.block.isExternal });
  return result ? read(cx, result) : value;
}

/** How a quick function gives its result: in Q, in AQ, in a pointer register, or through a pointer like any other. */
export function quickResultKind(cx: Lowering, result: Variable): 'word' | 'wide' | 'string' | 'pointer' | 'stored' {
  const { type, packed, boundary } = result;
  if (!isScalar(result)) return 'stored';
  if (type.kind === 'string') {
    const length = resultLayout(cx, result).length(result);
    return !type.varying && shortLength({ unit: type.unit, length }) !== undefined ? 'string' : 'stored';
  }
  if (packed) return 'stored';
  if (type.kind === 'fixed') return boundary === 72 ? 'wide' : 'word';
  return type.kind === 'pointer' ? 'pointer' : 'stored';
}

/** The callee's storage is in this same frame, so the caller puts the pointers and extents straight there. */
function callQuick(cx: Lowering, point: EntryPoint, places: Place[]): Value | undefined {
  const pass = (parameter: Variable, place: Place): void => {
    storePointer(cx, savedPointer(cx, parameter), expose(passedAddress(place)));
    for (const [variable, role, value] of extentsFromArgument(parameter, place)) {
      store(cx, savedExtent(cx, variable, role), value);
    }
  };
  point.parameters.forEach((parameter, index) => {
    pass(parameter, places[index]);
  });
  const call = (result?: Int | Pointer): void =>
    cx.emit({ op: 'callQuick', callee: point.block, target: cx.entryLabel(point), result });
  const { returns } = point.signature;
  if (!returns) {
    call();
    return undefined;
  }

  const place = newPlace(cx, returns, resultLayout(cx, returns));
  const kind = quickResultKind(cx, returns);
  if (kind === 'stored') pass(returns, place);
  const inRegister = kind === 'pointer' ? loadPointer(place.address) : load(place.address, kind === 'wide');
  call(kind === 'stored' ? undefined : inRegister);
  if (kind !== 'string' || returns.type.kind !== 'string') return read(cx, place);
  return wordString(returns.type.unit, known(place.layout.length(returns)) ?? 0, load(place.address));
}
