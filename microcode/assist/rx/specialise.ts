/**
 * The fast engine for the place and the labels of a match: a JavaScript function written for one program.
 *
 * It takes small programs in string mode without weak alternatives, recursion or iterations that may be null, such
 * as `\{\l\*\}A=\{\d\<1:\>\|none\}B`. It remembers nothing, so it gives up on a string that costs too much.
 * Only numbers go into its source text.
 */

import { type CharacterSet, type Node, UNBOUNDED } from './expression.js';
import { compile, firstCharacters, OP, type Program, type Step } from './program.js';
import { OUTCOME, type Search } from './search.js';

export const GAVE_UP = -1;

export type Finder = (search: Search) => number;

const MAX_WEIGHT = 300;
const MAX_LITERAL = 64;
const STACK_SIZE = 1 << 14;
const SUPPORTED: number[] = [OP.literal, OP.run, OP.atStart, OP.atEnd, OP.choice, OP.jump, OP.mark, OP.match];

export function specialise(root: Node, wantsLabels: boolean): Finder | undefined {
  if (root.weight > MAX_WEIGHT) return undefined;
  const program = compile(root, { lineMode: false, loopsRuns: false });
  if (!program.every((step) => SUPPORTED.includes(step.op) && step.characters.length <= MAX_LITERAL)) return undefined;
  return new Writer(program, wantsLabels).finder(root.minLength);
}

/** A checkpoint is four integers: the case to resume at, the position, the trail, and the shortest end of a run. */
class Writer {
  private readonly sets: CharacterSet[] = [];
  /** The first step that is not a mark. */
  private readonly leader: number;

  constructor(
    private readonly program: Program,
    private readonly wantsLabels: boolean,
  ) {
    this.leader = program.findIndex((step) => step.op !== OP.mark);
  }

  finder(minLength: number): Finder {
    const { program } = this;
    const targets = new Set(program.map((step) => step.target));
    const steps = program.map((step, at) => `${targets.has(at) ? `case ${at}:` : ''} ${this.step(step, at)}`);
    const isAnchored = program[this.leader].op === OP.atStart;
    const source = `
      return function find(search) {
        const { text, trail, begin, end, noNullAt } = search;
        const lastStart = ${isAnchored ? 'begin' : `end - ${minLength}`};
        let effort = search.effort;
        for (let start = search.cursor; start <= lastStart; start++) {
          if (start < end && !(${this.member(firstCharacters(program, 0), 'start')})) continue;
          let at = 0, position = start, top = 0, marks = 0, shortest = 0, futile = start;
          attempt: for (;;) {
            switch (at) {
              ${steps.join('\n')}
            }
            if (--effort < 0) return ${GAVE_UP};
            if (top === 0) break;
            top -= 4;
            at = stack[top]; position = stack[top + 1]; marks = stack[top + 2]; shortest = stack[top + 3];
          }
          start = futile;
        }
        return ${OUTCOME.done};
      };`;
    const names = this.sets.map((_, number) => `set${number}`);
    return new Function('stack', ...names, source)(new Int32Array(STACK_SIZE), ...this.sets);
  }

  /** Each falls through on success, and breaks on failure. */
  private step(step: Step, at: number): string {
    switch (step.op) {
      case OP.literal: {
        const differs = Array.from(step.characters, (character, i) => `text[position + ${i}] !== ${character}`);
        return `if (position + ${differs.length} > end || ${differs.join(' || ')}) break; position += ${differs.length};`;
      }
      case OP.run:
        return this.run(step, at);
      case OP.atStart:
        return 'if (position !== begin) break;';
      case OP.atEnd:
        return 'if (position !== end) break;';
      case OP.choice: {
        const mayBegin = this.member(firstCharacters(this.program, at + 1), 'position');
        return `effort--;
          if (position < end && !(${mayBegin})) { at = ${step.target}; continue attempt; }
          ${push(step.target, 'position')}`;
      }
      case OP.jump:
        return `at = ${step.target}; continue attempt;`;
      case OP.mark:
        if (!this.wantsLabels) return '';
        return `if (marks === trail.length) return ${GAVE_UP};
          trail[marks] = ${step.mark}; trail[marks + 1] = position; marks += 2;`;
      default:
        return `if (position === noNullAt) break;
          search.matchStart = start; search.matchEnd = position; search.trailLength = marks; search.effort = effort;
          return ${OUTCOME.more};`;
    }
  }

  private run({ set, min, max }: Step, at: number): string {
    const isMember = this.member(set, 'position');
    if (max === 1 && min === 1) return `if (position === end || !(${isMember})) break; position++;`;

    const limit = max === UNBOUNDED ? 'end' : `Math.min(end, position + ${max})`;
    const scan = isMember === 'true' ? 'position = limit;' : `while (position < limit && ${isMember}) position++;`;
    // If an attempt that begins with an unbounded run fails, so will all that begin inside the run.
    const leads = at === this.leader && max === UNBOUNDED;
    const measure = `{
        const from = position, limit = ${limit};
        ${scan}
        effort -= position - from; shortest = from + ${min}; ${leads ? 'futile = position;' : ''}
      }
      if (position < shortest) break;`;

    const followers = firstCharacters(this.program, at + 1);
    if (min === max || !set.some((member, character) => member & followers[character])) return measure;
    const shorter = this.program.length + at;
    return `${measure}
      case ${shorter}:
      if (position < end) while (position >= shortest && !(${this.member(followers, 'position')})) position--;
      if (position < shortest) break;
      if (position > shortest) { ${push(shorter, 'position - 1')} }`;
  }

  /** The test that the character at an index is in a set. */
  private member(set: CharacterSet, index: string): string {
    const size = set.reduce((sum, member) => sum + member, 0);
    if (size === set.length) return 'true';
    if (size === 1) return `text[${index}] === ${set.indexOf(1)}`;
    if (size === set.length - 1) return `text[${index}] !== ${set.indexOf(0)}`;
    if (!this.sets.includes(set)) this.sets.push(set);
    return `set${this.sets.indexOf(set)}[text[${index}]] !== 0`;
  }
}

function push(resume: number, position: string): string {
  return `if (top === ${STACK_SIZE}) return ${GAVE_UP};
    stack[top] = ${resume}; stack[top + 1] = ${position}; stack[top + 2] = marks; stack[top + 3] = shortest; top += 4;`;
}
