// The built-in functions that tell the extents and sizes of variables.

import { fail } from '../../diagnostics.js';
import { countOf } from '../../ir/addresses.js';
import { constant } from '../../ir/integers.js';
import type { Int } from '../../ir/nodes.js';
import { lookUp } from '../../scopes/lookup.js';
import { isScalar } from '../../scopes/model.js';
import { newPlace } from '../arguments.js';
import { assign } from '../assign.js';
import type { Lowering } from '../context.js';
import { labelBounds } from '../labels.js';
import { countOfElements, Layout, sizeOf } from '../layout.js';
import { allocationLayout, variableOf } from '../places.js';
import { read } from '../read.js';
import { type Dimension, fixed, LENGTH_PRECISION, type Value } from '../values.js';
import type { Arguments, Builtin } from './arguments.js';

function measure(most: number, find: (cx: Lowering, list: Arguments) => Int): Builtin {
  return [1, most, (cx, list) => fixed(find(cx, list), LENGTH_PRECISION)];
}

const dimension = measure(2, (cx, list) => countOfElements([dimensionOf(cx, list)]));

export const STORAGE_BUILTINS: Record<string, Builtin> = {
  convert: [2, 2, convert],
  currentsize: measure(1, (_, list) => countOf(sizeOf(list.place(0, 'shape')), 36)),
  dim: dimension,
  dimension,
  empty: [0, 0, () => ({ kind: 'empty' })],
  hbound: measure(2, (cx, list) => dimensionOf(cx, list).upper),
  lbound: measure(2, (cx, list) => dimensionOf(cx, list).lower),
  length: measure(1, (cx, list) => declaredLength(cx, list, false) ?? list.string(0).length),
  maxlength: measure(1, (cx, list) => declaredLength(cx, list, true) ?? list.string(0).length),
  size: measure(1, size),
};

function dimensionOf(cx: Lowering, list: Arguments): Dimension {
  const [array] = list.expressions;
  const number = list.has(1) ? list.constant(1, 'the number of a dimension') : 1;
  const meaning = array.kind === 'reference' ? lookUp(cx.scope, array) : undefined;
  if (meaning?.kind === 'label' && meaning.nodes[0].subscript && number === 1) {
    const [lower, upper] = labelBounds(cx, meaning);
    return { lower: constant(lower), upper: constant(upper), stride: { constant: 0 } };
  }
  const { variable, dimensions } = list.place(0, 'shape');
  return dimensions[number - 1] ?? fail(`${variable.name} has no dimension ${number}`, array.at);
}

/** The length in the declaration of a string variable, if the argument is one and that is its answer. */
function declaredLength(cx: Lowering, list: Arguments, evenIfVarying: boolean): Int | undefined {
  const [string] = list.expressions;
  const meaning = string.kind === 'reference' ? lookUp(cx.scope, string) : undefined;
  if (meaning?.kind !== 'variable' || meaning.type.kind !== 'string') return undefined;
  return meaning.type.varying && !evenIfVarying ? undefined : list.place(0, 'shape').layout.length(meaning);
}

/** Of a based variable, the words that allocate would take now. */
function size(cx: Lowering, list: Arguments): Int {
  const [variable] = variableOf(cx, list.expressions[0], 'the argument of size');
  const isAllocatable = variable.storage === 'based' && !variable.parent;
  return countOf(isAllocatable ? allocationLayout(cx, variable).size(variable) : sizeOf(list.place(0, 'shape')), 36);
}

function convert(cx: Lowering, list: Arguments): Value {
  const { variable: declared, layout, dimensions } = list.place(0, 'shape');
  const variable = { ...declared, dimensions: [] };
  if (dimensions.length > 0 || !isScalar(variable))
    fail('the first argument of convert must be a scalar', list.expressions[0].at);
  const place = newPlace(cx, variable, new Layout(cx, () => layout.length(declared)));
  assign(cx, place, list.value(1));
  return read(cx, place);
}
