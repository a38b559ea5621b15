// Initial values: as code for automatic and based variables, and as words for static ones.

import type { Word } from '../../object/module.js';
import { fail } from '../diagnostics.js';
import { slotAddress } from '../ir/addresses.js';
import { compare } from '../ir/conditions.js';
import { add, constant, constantWords, divide, known, mod, ONE, subtract, ZERO } from '../ir/integers.js';
import { type Int, Slot } from '../ir/nodes.js';
import { type Variable, withMembers } from '../scopes/model.js';
import { fixedBits } from '../scopes/variables.js';
import type { Expression, InitialItem } from '../syntax/tree.js';
import { assign } from './assign.js';
import type { Lowering } from './context.js';
import { cell, forEachIndex, snapshot, when } from './control.js';
import { toFixed, toPointer, toStringOf } from './convert.js';
import { at, evaluate, evaluateConstant, evaluateWord } from './expressions.js';
import { countOfElements, elementOf, memberOf, wholePlace } from './layout.js';
import { integerToBits, packTextInto } from './packing.js';
import { allocationLayout, constantWordsOf } from './places.js';
import { fitText, textOf } from './strings.js';
import type { Place, Value } from './values.js';

const NULL_PACKED_POINTER = 0o007777_000001n;

export function needsInitializing(root: Variable): boolean {
  return withMembers(root).some(({ initial, type }) => initial || type.kind === 'area');
}

/** The members of a place that have initial values or are areas. */
function initializedParts(place: Place): Place[] {
  const { members } = place.variable;
  if (members.length === 0) return needsInitializing(place.variable) ? [place] : [];
  return members.filter(needsInitializing).flatMap((member) => initializedParts(memberOf(place, member)));
}

/** The element with this number, from 0, in row-major order. */
function nthElement(place: Place, number: Int): Place {
  const [first, ...rest] = place.dimensions;
  if (!first) return place;
  if (rest.length === 0) return elementOf(place, number);
  const rowLength = countOfElements(rest);
  return nthElement(elementOf(place, divide(number, rowLength)), mod(number, rowLength));
}

function tooMany({ name, at: position }: Variable): never {
  fail(`${name} has more initial values than elements`, position);
}

export function initialize(cx: Lowering, whole: Place): void {
  for (const place of initializedParts(whole)) {
    const { variable } = place;
    if (variable.type.kind === 'area') assign(cx, place, { kind: 'empty' });
    else cx.inDeclarationOf(variable, () => initializeElements(cx, place, variable.initial ?? []));
  }
}

function initializeElements(cx: Lowering, place: Place, initial: InitialItem[]): void {
  const total = snapshot(cx, countOfElements(place.dimensions));
  const assignTo = (part: Place, value: Expression): void => at(value.at, () => assign(cx, part, evaluate(cx, value)));

  /** Returns the number of the next element. */
  function placeItem(item: InitialItem, next: Int): Int {
    if (item.kind === 'value') {
      const hasRoom = compare(next, '<', total);
      if (hasRoom.op === 'known' && !hasRoom.value) tooMany(place.variable);
      if (item.value.kind !== 'star') when(cx, hasRoom, () => assignTo(nthElement(place, next), item.value));
      return add(next, ONE);
    }
    const count = snapshot(cx, item.count.kind === 'star' ? subtract(total, next) : evaluateWord(cx, item.count));
    const [only] = item.items;
    const isUniform = item.items.length === 1 && only.kind === 'value' && only.value.kind !== 'star';
    if (isUniform && known(next) === 0 && (item.count.kind === 'star' || count.key === total.key)) {
      assignTo(place, only.value);
      return total;
    }
    const running = cell(cx, next);
    forEachIndex(cx, count, () =>
      running.set(item.items.reduce((number, inner) => placeItem(inner, number), running.value)),
    );
    return isUniform && known(count) !== undefined ? add(next, count) : running.value;
  }

  const end = known(initial.reduce((next, item) => placeItem(item, next), ZERO));
  if (end !== undefined && end > (known(total) ?? end)) tooMany(place.variable);
}

/** The words of a static variable or a named constant. */
export function staticImage(cx: Lowering, root: Variable): Word[] {
  const words: Word[] = new Array(constantWordsOf(cx, root)).fill(0);
  const whole = wholePlace(root, slotAddress(new Slot('linkage', words.length)), allocationLayout(cx, root));
  for (const place of initializedParts(whole)) {
    const { variable } = place;
    const total = known(countOfElements(place.dimensions)) ?? 0;
    const values =
      variable.type.kind === 'area'
        ? new Array<Value>(total).fill({ kind: 'empty' })
        : cx.with({ code: [], block: variable.scope, prepare: undefined }, () =>
            cx.inDeclarationOf(variable, () => constantValues(cx, variable, variable.initial ?? [], total)),
          );
    const elementBits = new Map<Value, [1 | 9, string][]>();
    values.forEach((value, number) => {
      if (!value) return;
      const pieces =
        elementBits.get(value) ?? at(variable.at, () => cx.with({ code: [] }, () => encode(cx, place, value)));
      elementBits.set(value, pieces);
      let bit = nthElement(place, constant(number)).address.offset.constant;
      for (const [unit, text] of pieces) {
        packTextInto(words, bit, unit, text);
        bit += unit * text.length;
      }
    });
  }
  return words;
}

/** At most `room` values, with undefined for each element that is skipped. */
function constantValues(cx: Lowering, variable: Variable, items: InitialItem[], room: number): (Value | undefined)[] {
  const values: (Value | undefined)[] = [];
  for (const item of items) {
    const left = room - values.length;
    if (item.kind === 'value') {
      if (left < 1) tooMany(variable);
      values.push(item.value.kind === 'star' ? undefined : evaluate(cx, item.value));
      continue;
    }
    const isRest = item.count.kind === 'star';
    const count = isRest ? left : evaluateConstant(cx, item.count, 'the count of a static initial value');
    const group = count > 0 ? constantValues(cx, variable, item.items, left) : [];
    const length = isRest && group.length > 0 ? left : count * group.length;
    if (length > left) tooMany(variable);
    for (let index = 0; index < length; index++) values.push(group[index % group.length]);
  }
  return values;
}

/** The storage of one element, as strings of bits or characters. */
function encode(cx: Lowering, { variable, layout }: Place, value: Value): [1 | 9, string][] {
  const { type, packed, boundary, name } = variable;
  const notConstant = (): never => fail(`${name} is static, so its initial value must be a constant`);
  const word = (number: number | bigint): [1, string] => [1, integerToBits(BigInt(number), 36)];
  const length = known(layout.length(variable)) ?? 0;
  switch (type.kind) {
    case 'fixed': {
      const number = toFixed(cx, value).value;
      return [
        [
          1,
          integerToBits(number.op === 'constant' ? number.value : notConstant(), packed ? fixedBits(type) : boundary),
        ],
      ];
    }
    case 'string': {
      const text = (textOf(toStringOf(cx, type.unit, value)) ?? notConstant()).slice(0, length);
      return type.varying ? [word(text.length), [type.unit, text]] : [[type.unit, fitText(type.unit, text, length)]];
    }
    case 'pointer': {
      const pointer = toPointer(value);
      const pair = (pointer.op === 'loadPointer' ? constantWords(pointer.address, 2) : undefined) ?? notConstant();
      return packed ? [word(NULL_PACKED_POINTER)] : pair.map(word);
    }
    case 'area':
      return [word(length)];
    default:
      return fail(`a static ${type.kind} variable cannot have an initial value`);
  }
}
