// Defined variables, which are another view of the storage of their base.

import { fail } from '../diagnostics.js';
import { advance, plus, scaleOffset } from '../ir/addresses.js';
import { ONE, subtract } from '../ir/integers.js';
import { sameRepresentation } from './aggregates.js';
import { unitOfStrings } from './builtins/pseudovariables.js';
import type { Lowering } from './context.js';
import { evaluateWord } from './expressions.js';
import { isConnected, liesTogether } from './layout.js';
import type { Place } from './values.js';

/** `view` is the defined variable as if it began where its base does. */
export function definedPlace(cx: Lowering, view: Place, base: Place): Place {
  const { name, position, at } = view.variable;
  base.variable.isOverlaid = true;
  if (!position && view.dimensions.length > 0 && hasSameElements(view, base)) return subarray(view, base);
  if (!liesTogether(base)) {
    fail(`${name} cannot be defined on ${base.variable.name}, whose elements do not lie together`, at);
  }
  if (!position) return view;
  return { ...view, address: advance(view.address, subtract(evaluateWord(cx, position), ONE), unitOfStrings(view)) };
}

function hasSameElements(first: Place, second: Place): boolean {
  const [a, b] = [first, second].map((place) => ({ ...place, dimensions: [] }));
  return first.dimensions.length === second.dimensions.length && sameRepresentation(a, b, (x, y) => x.key === y.key);
}

/** Each element is the one of the base that has the same subscripts. */
function subarray(view: Place, base: Place): Place {
  const isWhole = isConnected(base) && sameRepresentation(view, base, (a, b) => a.key === b.key);
  if (isWhole) return view;
  let { address } = base;
  const dimensions = view.dimensions.map((own, index) => {
    const { lower, stride } = base.dimensions[index];
    address = plus(address, scaleOffset(stride, subtract(own.lower, lower)));
    return index === 0 && view.dimensions.length === 1 && isConnected(base) ? own : { ...own, stride };
  });
  return { ...view, address, dimensions };
}
