/** Writes the code that reads and sets variables, and decides where the named ones live while a record is matched. */

import type { Form } from '../form.js';
import { SLOT_SIZE } from '../run/variables.js';
import type { Source } from './source.js';
import type { Text, Value, Values } from './values.js';

export class VariableCode {
  /** A variable that only matching can set starts each record null, so it can be a pair of local variables. */
  private readonly locals = new Map<number, Text>();
  private readonly source: Source;
  /** The names that the present expression has computed, and the addresses that were found for them. */
  private readonly found = new Map<string, { name: Text; address: string }>();
  /** What it has read from slots since it last assigned. */
  private readonly fetched = new Map<number, Value>();

  /** Writes the start of a record: what matching set in the last one is null again. */
  constructor(
    private readonly values: Values,
    { items, operations, variableCount }: Form,
  ) {
    const { source } = values;
    this.source = source;
    const matchesComputed = items.some((item) => item.computedTarget !== undefined);
    const computesNames =
      matchesComputed || operations.some(({ code, name }) => code === 'assignComputed' || name === 'VALUE');
    const assigned = new Set(operations.filter(({ code }) => code === 'assign').map(({ operand }) => operand));
    const matched = new Set(items.map((item) => item.target));

    for (let named = 1; named <= variableCount; named++) {
      if (!matched.has(named) && !matchesComputed) continue;
      const [, length, isMatched] = slotOf(named);
      if (computesNames || assigned.has(named)) source.emit(`if (${isMatched} === 1) ${length} = ${isMatched} = 0;`);
      else this.locals.set(named, { kind: 'text', at: source.local('at'), length: source.local('length') });
    }
  }

  beginExpression(): void {
    this.found.clear();
    this.fetched.clear();
  }

  fetch(named: number): Value {
    const [at, length] = slotOf(named);
    const value = this.locals.get(named) ??
      this.fetched.get(named) ?? { kind: 'either', at: this.source.constant(at), length: this.source.constant(length) };
    this.fetched.set(named, value);
    return value;
  }

  /** Returns the value, joined if it was in pieces. */
  assign(named: number, value: Value): Value {
    const stored = this.values.asEither(value);
    this.source.emit(`variables.assignNamed(${named}, ${stored.at}, ${stored.length});`);
    this.fetched.delete(named);
    return value.kind === 'number' ? value : stored;
  }

  assignMatched(named: number, from: string): void {
    const local = this.locals.get(named);
    const [at, length, isMatched] = local === undefined ? slotOf(named) : [local.at, local.length];
    this.source.emit(`${at} = ${from}; ${length} = cursor - ${from};`);
    if (isMatched !== undefined) this.source.emit(`${isMatched} = 1;`);
  }

  /** The code that is true the first time only, for ONCE. */
  firstTime(named: number): string {
    const [at, length] = slotOf(named);
    return `${length} === 0 && (${at} = 0, ${length} = -1)`;
  }

  fetchComputed(name: Value): Value {
    const text = this.values.asText(name);
    const address = this.source.constant(`variables.find(${text.at}, ${text.length})`);
    this.found.set(keyOf(name), { name: text, address });
    return this.values.result('either', `variables.fetch(${address})`);
  }

  assignComputed(name: Value, value: Value): Value {
    const stored = this.values.asEither(value);
    const address = this.obtain(name);
    this.source.emit(`variables.assign(${address}, ${stored.at}, ${stored.length});`);
    this.fetched.clear();
    return value.kind === 'number' ? value : stored;
  }

  assignMatchedComputed(name: Value, from: string): void {
    const address = this.obtain(name);
    this.source.emit(`variables.assignMatched(${address}, ${from}, cursor - ${from});`);
  }

  /** A table is updated by `(name):=value(name)+1`, which need look the name up only once. */
  private obtain(name: Value): string {
    const known = this.found.get(keyOf(name));
    const { at, length } = known?.name ?? this.values.asText(name);
    return `${known?.address ?? 0} || variables.obtain(${at}, ${length})`;
  }
}

function slotOf(named: number): string[] {
  return Array.from({ length: SLOT_SIZE }, (_, i) => `slots[${named * SLOT_SIZE + i}]`);
}

/** Equal for values that are sure to be equal. */
function keyOf(value: Value): string {
  if (value.kind === 'pieces') return value.pieces.map(keyOf).join(';');
  if (value.kind === 'text' && value.literal !== undefined) return `"${value.literal.join()}"`;
  return JSON.stringify(value);
}
