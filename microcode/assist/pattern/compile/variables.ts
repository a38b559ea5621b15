/** Writes the code that reads and sets variables, and decides where the named ones live while a record is matched. */

import { i32 } from '../../../wasm/code.js';
import type { Form } from '../form.js';
import {
  assignMatchedVariable,
  assignSlot,
  assignVariable,
  fetchVariable,
  findVariable,
  obtainVariable,
  setSlot,
  slotOf,
} from '../kernel/heap.js';
import type { Text } from '../kernel/scans.js';
import type { Integer, Variable, Writer } from '../kernel/writer.js';
import { NUMBER } from '../run/workspace.js';
import type { Position } from './records.js';
import { asEither, asText, NULL_TEXT, piecesOf, resultOf, type Value } from './values.js';

function computesNames({ items, operations }: Form): boolean {
  return (
    items.some((item) => item.computedTarget !== undefined) ||
    operations.some(({ code, name }) => code === 'assignComputed' || name === 'VALUE')
  );
}

/** A variable that only matching can set starts each record null, so it can be a pair of local variables. */
export type LocalVariables = ReadonlyMap<number, Text & { at: Variable; length: Variable }>;

/** Writes the start of a record: what matching set in the last one is null again. */
export function clearMatched(w: Writer, form: Form, mayBeLocal: boolean): LocalVariables {
  const { items, operations, variableCount } = form;
  const matchesComputed = items.some((item) => item.computedTarget !== undefined);
  const needsSlots = !mayBeLocal || computesNames(form);
  const assigned = new Set(operations.filter(({ code }) => code === 'assign').map(({ operand }) => operand));
  const matched = new Set(items.map((item) => item.target));
  const locals = new Map<number, Text & { at: Variable; length: Variable }>();

  for (let named = 1; named <= variableCount; named++) {
    if (!matched.has(named) && !matchesComputed) continue;
    if (needsSlots || assigned.has(named)) {
      const slot = slotOf(w, named);
      w.when(slot.isMatched, () => setSlot(slot, 0, 0, 0));
    } else {
      const [at, length] = [w.lasting(), w.lasting()];
      at.set(0);
      length.set(0);
      locals.set(named, { kind: 'text', at, length });
    }
  }
  return locals;
}

export class VariableCode {
  /** The names that the present expression has computed, and the addresses that were found for them. */
  private found: { name: Value; parts: Integer[]; address: Integer }[] = [];
  /** What it has read from slots since it last assigned. */
  private readonly fetched = new Map<number, Value>();

  constructor(
    private readonly w: Writer,
    private readonly record: Position,
    private readonly locals: LocalVariables,
  ) {}

  beginExpression(): void {
    this.found = [];
    this.fetched.clear();
  }

  fetch(named: number): Value {
    const { w } = this;
    const { at, length } = slotOf(w, named);
    const value = this.locals.get(named) ??
      this.fetched.get(named) ?? { kind: 'either', at: w.fix(at), length: w.fix(length) };
    this.fetched.set(named, value);
    return value;
  }

  /** Returns the value, joined if it was in pieces. */
  assign(named: number, value: Value): Value {
    const stored = asEither(this.w, value);
    assignSlot(this.w, slotOf(this.w, named), stored.at, stored.length);
    this.fetched.delete(named);
    return value.kind === 'number' ? value : stored;
  }

  assignMatched(named: number, { at, length }: Text): void {
    const local = this.locals.get(named);
    if (local === undefined) setSlot(slotOf(this.w, named), at, length, 1);
    local?.at.set(at);
    local?.length.set(length);
  }

  /** Writes code that runs the first time only, for ONCE. */
  firstTime(named: number, write: () => void): void {
    const slot = slotOf(this.w, named);
    this.w.when(i32.eqz(slot.length), () => {
      setSlot(slot, 0, NUMBER, 0);
      write();
    });
  }

  fetchComputed(name: Value): Value {
    const { w, record } = this;
    const parts = partsOf(w, name);
    const address = w.call(findVariable, ...parts);
    this.found.push({ name, parts, address });
    return resultOf(w, 'either', w.call(fetchVariable, address, record.start, record.end));
  }

  assignComputed(name: Value, value: Value): Value {
    const stored = asEither(this.w, value);
    this.w.call(assignVariable, this.obtain(name), stored.at, stored.length);
    this.fetched.clear();
    return value.kind === 'number' ? value : stored;
  }

  assignMatchedComputed(name: Value, { at, length }: Text): void {
    this.w.call(assignMatchedVariable, this.obtain(name), at, length);
  }

  /** A table is updated by `(name):=value(name)+1`, which need look the name up only once. */
  private obtain(name: Value): Integer {
    const { w } = this;
    const known = this.found.find((entry) => areEqual(entry.name, name));
    const parts = known?.parts ?? partsOf(w, name);
    const address = w.let(known?.address ?? 0);
    w.unless(address, () => address.set(w.call(obtainVariable, ...parts)));
    return address;
  }
}

/** A name is sought as two texts, so that a stem and a key need not be joined first. */
function partsOf(w: Writer, name: Value): Integer[] {
  const [first = NULL_TEXT, ...rest] = piecesOf(name);
  const head = asText(w, first);
  const tail = asText(w, rest.length > 1 ? { kind: 'pieces', pieces: rest } : (rest[0] ?? NULL_TEXT));
  return [head.at, head.length, tail.at, tail.length];
}

/** Whether two values are sure to be equal. */
function areEqual(one: Value, other: Value): boolean {
  if (one.kind === 'pieces' && other.kind === 'pieces') {
    return (
      one.pieces.length === other.pieces.length && one.pieces.every((piece, i) => areEqual(piece, other.pieces[i]))
    );
  }
  if (one.kind === 'text' && other.kind === 'text' && one.literal && other.literal) {
    return one.literal.join() === other.literal.join();
  }
  return one === other;
}
