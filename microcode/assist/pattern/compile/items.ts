/**
 * Writes the code that matches one record: the items of a pattern, and the backtracking between them.
 *
 * A choice (the next alternative, or one more iteration) starts as pending: the atoms after it jump straight to it
 * when they fail. Only when another choice or a join comes first is it pushed on a stack, with the local variables
 * that it needs.
 */

import { branchTable, i32, Label } from '../../../wasm/code.js';
import { type Form, type Item, UNBOUNDED } from '../form.js';
import { SHORT_LITERAL, step, textAt } from '../kernel/scans.js';
import { append } from '../kernel/texts.js';
import type { Routine, Variable, Writer } from '../kernel/writer.js';
import { CELL, STACK, STACK_BYTES } from '../scratch.js';
import { skipToChance, writeAtom, writeAtomApart } from './atoms.js';
import { ExpressionCode } from './expressions.js';
import { Flow } from './flow.js';
import type { RecordCode } from './records.js';
import { clearMatched } from './variables.js';

/** The host's optimiser takes more than linear time over one function, so a larger form has one for each atom. */
const LARGE_FORM = 300;

interface Choice {
  readonly saved: readonly Variable[];
  /** Writes the code that takes it, once the saved variables are back. */
  readonly take: () => void;
}

/** What the items around an item have to remember. */
interface Scope {
  readonly saved: readonly Variable[];
  /** The height of the stack when the innermost group began, if it has a fence. */
  readonly mark?: Variable;
}

function isIterated({ minimum, maximum }: Item): boolean {
  return minimum !== 1 || maximum !== 1;
}

/** Whether an item is `arb*` or `arb+`, and leaves no sign of the lengths that it tries in vain. */
function isGap({ name, maximum, appends, computedTarget }: Item): boolean {
  return name === 'ARB' && maximum === UNBOUNDED && !appends && computedTarget === undefined;
}

function isShortString({ name, argument }: Item): boolean {
  return (
    name === 'STRING' && argument?.length === 1 && argument[0].code === 'literal' && argument[0].count <= SHORT_LITERAL
  );
}

const appendToOutput: Routine = (w, at, length) => {
  append(w, CELL.outputEnd, textAt(at, length));
  return 0;
};

export class ItemCode {
  private readonly flow: Flow;
  private readonly cursor: Variable;
  private pending: Choice | undefined;
  /** The choices that may be on the stack, where each is known by its index here. */
  private readonly pushed: Choice[] = [];
  private readonly backUp = new Label();

  /** Of the stack, in bytes. */
  private readonly height: Variable;
  private readonly expressions: ExpressionCode;
  private readonly isLarge: boolean;

  /** Writes the start of a record. */
  constructor(
    private readonly w: Writer,
    private readonly record: RecordCode,
    private readonly form: Form,
  ) {
    this.isLarge = form.items.length + form.operations.length > LARGE_FORM;
    this.expressions = new ExpressionCode(w, record, form, clearMatched(w, form, !this.isLarge));
    this.cursor = record.cursor;
    this.height = w.let(0);
    this.flow = new Flow(w);
  }

  write(): void {
    this.flow.enclose(() => {
      this.writeGroup(this.form.root, [], () => this.record.succeed());
      this.writeBackingUp();
    });
  }

  private writeBackingUp(): void {
    const { w, flow, height, pushed, record } = this;
    flow.place(this.backUp);
    w.when(pushed.length === 0 ? 1 : i32.eqz(height), () => record.fail());
    if (pushed.length === 0) return;
    step(w);
    const resumptions = pushed.map(() => new Label());
    w.emit(branchTable(w.stored(STACK - 4, height), resumptions, resumptions[0]));
    for (const [number, { saved, take }] of pushed.entries()) {
      flow.place(resumptions[number]);
      w.increase(height, -4 * (saved.length + 1));
      for (const [i, variable] of saved.entries()) variable.set(w.stored(STACK + 4 * i, height));
      take();
    }
  }

  private pushPending(): void {
    const { w, height, pending } = this;
    if (pending === undefined) return;
    this.pending = undefined;
    const values = [...pending.saved, this.pushed.push(pending) - 1];
    w.require(i32.ltS(height, STACK_BYTES - 4 * values.length));
    for (const [i, value] of values.entries()) w.stored(STACK + 4 * i, height).set(value);
    w.increase(height, 4 * values.length);
  }

  private writeItem(item: Item, scope: Scope, next: Item | undefined): void {
    const { w, cursor, expressions } = this;
    const { computedTarget } = item;
    if (item.target === 0 && computedTarget === undefined) {
      this.writeTerm(item, scope, next);
      return;
    }
    w.scoped(() => {
      // A choice inside the item may come back to it at any time.
      const from = isIterated(item) || item.alternatives.length > 0 ? w.lasting() : w.let(0);
      from.set(cursor);
      this.writeTerm(item, { ...scope, saved: [...scope.saved, from] }, next);
      const matched = textAt(from, w.let(i32.sub(cursor, from)));
      if (computedTarget === undefined) expressions.variables.assignMatched(item.target, matched);
      else expressions.variables.assignMatchedComputed(expressions.write(computedTarget), matched);
      if (item.appends && this.isLarge) w.call(appendToOutput, matched.at, matched.length);
      else if (item.appends) append(w, CELL.outputEnd, matched);
    });
  }

  private writeTerm(item: Item, scope: Scope, next: Item | undefined): void {
    if (isIterated(item)) this.writeIteration(item, scope.saved, next);
    else this.writeOnce(item, scope);
  }

  private writeOnce(item: Item, scope: Scope): void {
    if (item.alternatives.length > 0) this.writeGroup(item, scope.saved);
    else if (item.name === 'ABORT') this.record.fail();
    else if (item.name !== 'FENCE') {
      const write = this.isLarge && !isShortString(item) ? writeAtomApart : writeAtom;
      write(this.expressions, item, this.pending?.take ?? (() => this.flow.jump(this.backUp)));
    } else if (scope.mark !== undefined) {
      // Nothing may back past a fence in its group, so the choices behind it can go at once.
      this.pending = undefined;
      this.height.set(scope.mark);
    }
  }

  private resumeAt(position: Variable, label: Label): void {
    this.cursor.set(position);
    this.flow.jump(label);
  }

  /** `exit` ends each alternative of the whole pattern, after which no choice matters. */
  private writeGroup({ alternatives }: Item, outer: readonly Variable[], exit?: () => void): void {
    const { w, flow } = this;
    const hasFence = alternatives.some((list) => list.some((item) => item.name === 'FENCE'));
    const hasChoice = alternatives.length > 1;
    if (hasFence || hasChoice) this.pushPending();
    const mark = hasFence ? w.lasting() : undefined;
    const scope = { mark, saved: mark === undefined ? outer : [...outer, mark] };
    mark?.set(this.height);
    const entry = hasChoice ? w.lasting() : undefined;
    const join = new Label();

    for (const [i, list] of alternatives.entries()) {
      const isLast = i === alternatives.length - 1;
      const next = new Label();
      if (entry !== undefined && !isLast) {
        entry.set(this.cursor);
        this.pending = { saved: [...scope.saved, entry], take: () => this.resumeAt(entry, next) };
      }
      for (const [k, item] of list.entries()) this.writeItem(item, scope, list[k + 1]);
      if (exit !== undefined) {
        this.pending = undefined;
        exit();
      } else if (hasChoice) {
        this.pushPending();
        if (isLast) flow.place(join);
        else flow.jump(join);
      }
      if (!isLast) flow.place(next);
    }
  }

  private writeIteration(item: Item, outer: readonly Variable[], next: Item | undefined): void {
    const { w, flow, cursor } = this;
    const { minimum, maximum } = item;
    const [body, test] = [new Label(), new Label()];
    // Where the latest iteration began or ended, and how many there have been if that matters.
    const place = w.lasting();
    const count = minimum > 0 || maximum !== UNBOUNDED ? w.lasting() : undefined;
    const saved = [...outer, place, ...(count === undefined ? [] : [count])];

    this.pushPending();
    count?.set(0);
    if (minimum === 0) flow.jump(test);
    flow.place(body);
    step(w);
    place.set(cursor);
    this.writeOnce(item, { saved });
    this.pushPending();
    if (maximum === UNBOUNDED) w.require(i32.or(i32.ne(cursor, place), i32.ltS(count ?? 0, minimum)));
    if (count !== undefined) {
      w.increase(count, 1);
      w.when(i32.ltS(count, minimum), () => flow.jump(body));
    }
    if (minimum === 0) flow.place(test);
    if (minimum === maximum) return;

    if (isGap(item) && next !== undefined) skipToChance(this.expressions, next);
    place.set(cursor);
    const take = (): void => {
      if (count !== undefined && maximum !== UNBOUNDED) w.when(i32.eq(count, maximum), () => flow.jump(this.backUp));
      this.resumeAt(place, body);
    };
    this.pending = { saved, take };
  }
}
