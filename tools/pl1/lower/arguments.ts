// Decides how each argument is passed: the variable itself if it matches its parameter, and else a dummy.

import { fail } from '../diagnostics.js';
import { countOf, NO_OFFSET, target } from '../ir/addresses.js';
import { constant, known, load, ONE } from '../ir/integers.js';
import type { Int } from '../ir/nodes.js';
import { lookUp } from '../scopes/lookup.js';
import { type DataType, hasStar, isScalar, isStar, type Variable } from '../scopes/model.js';
import type { Expression, Unit } from '../syntax/tree.js';
import { sameRepresentation, sampleElement, shapeOf, temporaryArray } from './aggregates.js';
import { assign } from './assign.js';
import type { Lowering } from './context.js';
import { nullPointer, snapshot, temporaryStorage } from './control.js';
import { toStringOf } from './convert.js';
import { at, evaluate } from './expressions.js';
import { constantLayout, hasGivenStrides, isConnected, Layout, wholePlace } from './layout.js';
import { argumentLists, locate } from './places.js';
import { read } from './read.js';
import { copyOf, mostOf, spanOf } from './strings.js';
import { kindOf, mismatch, type Place, type StringValue, type Value } from './values.js';

/** `parameter` is absent if the entry takes any arguments. */
export function prepareArgument(cx: Lowering, expression: Expression, parameter: Variable | undefined): Place {
  return at(expression.at, () => {
    const place = variableArgument(cx, expression);
    const isConstant =
      place?.variable.storage === 'constant' && place.dimensions.length === 0 && isScalar(place.variable);
    if (place && (!parameter || (!isConstant && matches(cx, place, parameter)))) return place;
    const value = place ? read(cx, place) : evaluate(cx, expression);
    return dummy(cx, parameter ?? describeValue(cx, value, expression), value, !parameter);
  });
}

function variableArgument(cx: Lowering, expression: Expression): Place | undefined {
  if (expression.kind !== 'reference') return undefined;
  const meaning = lookUp(cx.scope, expression);
  const isVariable = meaning?.kind === 'variable' && argumentLists(meaning, expression).length === 0;
  return isVariable ? locate(cx, meaning, expression) : undefined;
}

function matches(cx: Lowering, argument: Place, parameter: Variable): boolean {
  const anyExtent = load(target(nullPointer(cx)));
  const layout = constantLayout(cx, parameter) ?? new Layout(cx, () => anyExtent);
  const isAggregate = !isScalar(parameter);
  // An adjustable aggregate is trusted to have the extents that the parameter declares.
  const agree = (given: Int, declared: Int): boolean =>
    declared === anyExtent || given.key === declared.key || (isAggregate && known(given) === undefined);
  return (
    sameRepresentation(argument, wholePlace(parameter, argument.address, layout), agree) &&
    (hasGivenStrides(parameter) || isConnected(argument) || hasGivenStrides(argument.variable))
  );
}

/** What an expression is passed as when there is no parameter to say. */
function describeValue(cx: Lowering, value: Value, expression: Expression): Variable {
  const { at: position } = expression;
  const star = { value: { kind: 'star', at: position } } as const;
  const rank = shapeOf(value)?.dimensions.length ?? 0;
  if (rank > 0) {
    const dimensions = new Array(rank).fill({ lower: star, upper: star });
    return { ...describeValue(cx, sampleElement(cx, value), expression), dimensions };
  }
  const common = { kind: 'variable', name: 'the argument', at: position, block: cx.block, scope: cx.block } as const;
  const scalar = (type: DataType, boundary: number): Variable => ({
    ...common,
    storage: 'parameter',
    type,
    members: [],
    dimensions: [],
    packed: boundary < 36,
    boundary,
  });
  switch (value.kind) {
    case 'fixed': {
      const precision = value.value.wide ? Math.max(value.precision, 36) : Math.min(value.precision, 35);
      return scalar({ kind: 'fixed', precision, unsigned: false }, value.value.wide ? 72 : 36);
    }
    case 'string':
      return {
        ...scalar({ kind: 'string', unit: value.unit, varying: false }, value.unit),
        length: star,
      };
    case 'entry':
      return scalar({ kind: 'entry', signature: value.signature }, 72);
    case 'pointer':
    case 'label':
      return scalar({ kind: value.kind }, 72);
    case 'fraction':
      return fail('a fraction cannot be passed as it is; use divide (a, b, 35) or trunc (a / b)');
    default:
      return mismatch(value, 'a variable or a scalar');
  }
}

/** Storage for a parameter or a result. */
export function newPlace(cx: Lowering, variable: Variable, layout: Layout): Place {
  const address = temporaryStorage(cx, countOf(layout.size(variable), 36));
  return { ...wholePlace(variable, address, layout), isDummy: isScalar(variable) };
}

/** `mayShareConstant`: the callee can be given a string constant itself, as it has no parameter to assign to. */
function dummy(cx: Lowering, parameter: Variable, value: Value, mayShareConstant: boolean): Place {
  const { type } = parameter;
  const layout = constantLayout(cx, parameter);
  if (value.kind === 'aggregate' && isScalar(parameter))
    fail(`${kindOf(value)} cannot be passed to a scalar parameter`);
  if (layout) return filled(cx, newPlace(cx, parameter, layout), value);
  if (type.kind !== 'string' || !isScalar(parameter)) return filled(cx, arrayDummy(cx, parameter, value), value);
  const given = toStringOf(cx, type.unit, value);
  const string: StringValue = { ...given, length: snapshot(cx, given.length) };
  const ownLength = new Layout(cx, () => string.length);
  if (type.varying) return filled(cx, newPlace(cx, parameter, ownLength), string);
  const { form } = string;
  const isFresh = form.kind === 'stored' && form.address.isTemporary && parameter.packed;
  const { address } =
    isFresh || (mayShareConstant && form.kind === 'literal') ? spanOf(cx, string) : copyOf(cx, string);
  return wholePlace(parameter, address, ownLength);
}

/** The * extents of the parameter are those of the value. A scalar becomes an array of one element. */
function arrayDummy(cx: Lowering, parameter: Variable, value: Value): Place {
  const { type, dimensions, members, length: extent } = parameter;
  const single = { lower: ONE, upper: ONE, stride: NO_OFFSET };
  const given = shapeOf(value)?.dimensions ?? dimensions.map(() => single);
  if (dimensions.length === 0 || given.length !== dimensions.length || members.some(hasStar)) {
    fail(`${kindOf(value)} does not match this parameter, and the parameter's * extents cannot be taken from it`);
  }
  const length = type.kind === 'string' && isStar(extent) ? snapshot(cx, elementLength(cx, type.unit, value)) : ONE;
  return temporaryArray(cx, parameter, new Layout(cx, () => length), given);
}

function elementLength(cx: Lowering, unit: Unit, array: Value): Int {
  const place = array.kind === 'aggregate' ? array.place : undefined;
  if (place?.variable.type.kind === 'string') return place.layout.length(place.variable);
  if (array.kind === 'string') return array.length;
  const most = mostOf(cx.trial(() => toStringOf(cx, unit, sampleElement(cx, array)))) ?? Number.POSITIVE_INFINITY;
  return Number.isFinite(most) ? constant(most) : fail('the strings of this array expression have no known length');
}

function filled(cx: Lowering, place: Place, value: Value): Place {
  assign(cx, place, value);
  return place;
}
