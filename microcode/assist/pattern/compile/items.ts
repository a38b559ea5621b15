/**
 * Turns a pattern into a JavaScript function that matches one record.
 *
 * The function is one `switch` in a loop, whose cases are the places that matching can go back or on to. A choice (the
 * next alternative, or one more iteration) starts as pending: the atoms after it jump straight to it when they fail.
 * Only when another choice or a join comes first is it pushed on a stack, with the local variables that it needs.
 */

import { type Form, type Item, UNBOUNDED } from '../form.js';
import { writeAtom } from './atoms.js';
import { ExpressionCode } from './expressions.js';
import { type Runtime, Source } from './source.js';
import { Values } from './values.js';
import { VariableCode } from './variables.js';

/** Whether the record from `start` to `end` matches. */
export type Matcher = (start: number, end: number) => boolean;

const STACK_SIZE = 1 << 22;

/** No match begins inside another, so one stack serves them all. Its pages cost nothing until they are used. */
let choiceStack: Int32Array | undefined;

interface Choice {
  readonly saved: readonly string[];
  /** The statements that take it, once the saved variables are back. */
  readonly take: string;
}

/** What the items around an item have to remember. */
interface Scope {
  readonly saved: readonly string[];
  /** The height of the stack when the innermost group began, if it has a fence. */
  readonly mark?: string;
}

export function compileMatcher(form: Form, runtime: Runtime): Matcher {
  const source = new Source();
  new MatcherCode(source, form).write();
  return source.build(runtime);
}

function jump(label: number): string {
  return `{ label = ${label}; continue; }`;
}

function isIterated({ minimum, maximum }: Item): boolean {
  return minimum !== 1 || maximum !== 1;
}

class MatcherCode {
  private readonly values: Values;
  private readonly expressions: ExpressionCode;
  private readonly stack: string;
  private labels = 0;
  private pending: Choice | undefined;
  /** The cases that pop a choice. */
  private readonly resumptions: string[] = [];

  constructor(
    private readonly source: Source,
    private readonly form: Form,
  ) {
    choiceStack ??= new Int32Array(STACK_SIZE);
    this.stack = source.import(choiceStack);
    this.values = new Values(source);
    this.expressions = new ExpressionCode(this.values, new VariableCode(this.values, form), form);
  }

  write(): void {
    const { source } = this;
    source.emit('let label = 0, height = 0;');
    source.emit('for (;;) { switch (label) { case 0:');
    this.writeGroup(this.form.root, [], 'return true;');
    for (const resumption of this.resumptions) source.emit(resumption);
    source.emit('}');
    // A failure with no pending choice breaks out of the switch.
    source.emit(`if (height === 0) return false; space.step(); label = ${this.stack}[--height]; }`);
  }

  private newLabel(): number {
    return ++this.labels;
  }

  private pushPending(): void {
    if (this.pending === undefined) return;
    const { saved, take } = this.pending;
    const label = this.newLabel();
    this.pending = undefined;
    this.values.require(`height < ${STACK_SIZE - saved.length}`);
    for (const value of [...saved, label]) this.source.emit(`${this.stack}[height++] = ${value};`);
    const pops = saved.map((name) => `${name} = ${this.stack}[--height];`).reverse();
    this.resumptions.push(`case ${label}: ${pops.join(' ')} ${take}`);
  }

  private writeItem(item: Item, scope: Scope): void {
    const { source } = this;
    if (item.target === 0 && item.computedTarget === undefined) {
      this.writeTerm(item, scope);
      return;
    }
    const from = source.local('from');
    source.emit(`${from} = cursor;`);
    this.writeTerm(item, { ...scope, saved: [...scope.saved, from] });

    const { variables } = this.expressions;
    source.emit('{');
    if (item.computedTarget === undefined) variables.assignMatched(item.target, from);
    else variables.assignMatchedComputed(this.expressions.write(item.computedTarget), from);
    if (item.appends) source.emit(`output.append(${from}, cursor - ${from});`);
    source.emit('}');
  }

  private writeTerm(item: Item, scope: Scope): void {
    if (isIterated(item)) this.writeIteration(item, scope.saved);
    else this.writeOnce(item, scope);
  }

  private writeOnce(item: Item, scope: Scope): void {
    if (item.alternatives.length > 0) this.writeGroup(item, scope.saved);
    else if (item.name !== 'FENCE')
      writeAtom(this.expressions, item, this.pending ? `{ ${this.pending.take} }` : 'break;');
    else if (scope.mark !== undefined) {
      // Nothing may back past a fence in its group, so the choices behind it can go at once.
      this.pending = undefined;
      this.source.emit(`height = ${scope.mark};`);
    }
  }

  /** `exit` ends each alternative of the whole pattern, after which no choice matters. */
  private writeGroup({ alternatives }: Item, outer: readonly string[], exit?: string): void {
    const { source } = this;
    const hasFence = alternatives.some((list) => list.some((item) => item.name === 'FENCE'));
    const hasChoice = alternatives.length > 1;
    if (hasFence || hasChoice) this.pushPending();
    const mark = hasFence ? source.local('mark') : undefined;
    const scope = { mark, saved: mark === undefined ? outer : [...outer, mark] };
    if (mark !== undefined) source.emit(`${mark} = height;`);
    const entry = hasChoice ? source.local('entry') : '';
    const join = this.newLabel();

    for (const [i, list] of alternatives.entries()) {
      const isLast = i === alternatives.length - 1;
      const next = this.newLabel();
      if (!isLast) {
        source.emit(`${entry} = cursor;`);
        this.pending = { saved: [...scope.saved, entry], take: `cursor = ${entry}; ${jump(next)}` };
      }
      for (const item of list) this.writeItem(item, scope);
      if (exit !== undefined) {
        this.pending = undefined;
        source.emit(exit);
      } else if (hasChoice) {
        this.pushPending();
        source.emit(isLast ? `case ${join}:` : jump(join));
      }
      if (!isLast) source.emit(`case ${next}:`);
    }
  }

  private writeIteration(item: Item, outer: readonly string[]): void {
    const { source } = this;
    const { minimum, maximum } = item;
    const [body, test] = [this.newLabel(), this.newLabel()];
    // Where the latest iteration began or ended, and how many there have been if that matters.
    const place = source.local('place');
    const count = minimum > 0 || maximum !== UNBOUNDED ? source.local('count') : undefined;
    const saved = [...outer, place, ...(count === undefined ? [] : [count])];

    this.pushPending();
    if (count !== undefined) source.emit(`${count} = 0;`);
    if (minimum === 0) source.emit(jump(test));
    source.emit(`case ${body}: space.step(); ${place} = cursor;`);
    this.writeOnce(item, { saved });
    this.pushPending();
    if (maximum === UNBOUNDED) this.values.require(`cursor !== ${place} || ${count ?? 0} < ${minimum}`);
    if (count !== undefined) source.emit(`if (++${count} < ${minimum}) ${jump(body)}`);
    if (minimum === 0) source.emit(`case ${test}:`);
    if (minimum === maximum) return;

    source.emit(`${place} = cursor;`);
    const guard = maximum === UNBOUNDED ? '' : `if (${count} === ${maximum}) break;`;
    this.pending = { saved, take: `${guard} cursor = ${place}; ${jump(body)}` };
  }
}
