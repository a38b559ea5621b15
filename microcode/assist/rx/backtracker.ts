/**
 * The general engine: it runs any program, in either mode, and the others fall back on it.
 *
 * Once a string has cost more than a few choices for each character, it remembers each choice that has failed at a
 * position and never tries that one again. Without recursion its time is then linear in the text.
 *
 * Two registers make a choice's fate depend on nothing else:
 * - `fresh` counts the iterations, innermost first, that have matched nothing so far;
 * - `reached` is the least depth of weak alternatives that any path has come out to since the newest open choice
 *   was made. A weak choice tries its other way only if no path came out of it.
 */

import { ANY_CHARACTER, type CharacterSet, NEWLINE, type Node, singleton } from './expression.js';
import { UNKNOWN } from './memo.js';
import { compile, firstCharacters, NEWLINE_MARK, OP, type Program } from './program.js';
import { OUTCOME, type Search } from './search.js';
import { CHECKPOINT_SIZE, runEnd, type Workspace } from './workspace.js';

/** A checkpoint is five integers. `extra` is a stage, the shortest end of a run, or the caller's checkpoint. */
const AT = 0;
const POSITION = 1;
const TRAIL = 2;
const REGISTERS = 3;
const EXTRA = 4;
const MAX_STACK = CHECKPOINT_SIZE << 22;
const MAX_TRAIL = 1 << 24;

const FIRST_WAY = 0;
const SECOND_WAY = 1;
const NO_CALLER = -1;
const POLL_MASK = 0xffff;
/** A run with a count this high is remembered too, or else each attempt could cost as much as the count. */
const LONG_RUN = 32;

export class Backtracker {
  private readonly program: Program;
  private readonly beginners: CharacterSet;
  private readonly minLength: number;

  constructor(
    private readonly root: Node,
    private readonly lineMode: boolean,
    private readonly workspace: Workspace,
  ) {
    this.program = compile(root, { lineMode, loopsRuns: true, marksLabels: true });
    const beforeEndAnchor = lineMode ? singleton(NEWLINE) : undefined;
    this.beginners = root.startsRecursion ? ANY_CHARACTER : firstCharacters(this.program, 0, beforeEndAnchor);
    this.minLength = root.startsRecursion ? 0 : root.minLength;
  }

  find(search: Search): number {
    const { workspace, beginners } = this;
    const { text, end } = search;
    if (search.isNew) workspace.open(end - search.cursor);
    search.isNew = false;
    for (let start = search.cursor; start <= end - this.minLength; start++) {
      if (start < end && beginners[text[start]] === 0) continue;
      const outcome = this.attempt(search, start);
      if (outcome !== OUTCOME.done) return outcome;
    }
    return OUTCOME.done;
  }

  /** One loop, with its registers in locals: going forward is the first switch, and failing is the loop after it. */
  private attempt(search: Search, start: number): number {
    const { program, workspace, lineMode } = this;
    const { memo, returns } = workspace;
    const { text, begin, end } = search;
    let { stack } = workspace;
    let at = 0;
    let position = start;
    let top = 0;
    let trail = 0;
    let fresh = 0;
    let reached = 0;
    let caller = NO_CALLER;

    for (;;) {
      if ((++workspace.work & POLL_MASK) === 0) search.pollQuit();
      if (top === stack.length) {
        if (top === MAX_STACK) return OUTCOME.outOfCheckpoints;
        stack = workspace.stack = doubled(stack);
      }
      const step = program[at];

      switch (step.op) {
        case OP.literal:
          if (!holds(text, position, end, step.characters)) break;
          position += step.characters.length;
          fresh = 0;
          at++;
          continue;

        case OP.run: {
          const limit = Math.min(end, position + step.max);
          const stop =
            step.max < LONG_RUN
              ? runEnd(text, position, limit, step.set)
              : workspace.longRunEnd(at, text, position, limit, step.set);
          const shortest = position + step.min;
          if (stop < shortest) break;
          if (stop > shortest) top = save(stack, top, at, stop, trail, step.min === 0 ? fresh : 0, 0, shortest);
          if (stop > position) fresh = 0;
          position = stop;
          at++;
          continue;
        }

        case OP.atStart:
          if (position !== begin && !(lineMode && position < end && text[position - 1] === NEWLINE)) break;
          at++;
          continue;

        case OP.atEnd:
          if (position < end) {
            if (!lineMode || text[position] !== NEWLINE) break;
            trail = leaveMark(search, trail, NEWLINE_MARK, position);
            if (trail === MAX_TRAIL) return OUTCOME.outOfCheckpoints;
          }
          at++;
          continue;

        case OP.choice:
        case OP.weakChoice:
        case OP.junction:
          if (workspace.freeChoices > 0) workspace.freeChoices--;
          else if (this.mayRemember(stack, caller, start, position)) {
            const known = memo.get(at + fresh * program.length, position - begin);
            if (known !== UNKNOWN) {
              reached = Math.min(reached, known);
              break;
            }
          }
          top = save(stack, top, at, position, trail, fresh, reached, FIRST_WAY);
          reached = step.op === OP.weakChoice ? step.depth + 1 : step.depth;
          at++;
          continue;

        case OP.weakEnd:
          reached = Math.min(reached, step.depth);
          at++;
          continue;

        case OP.jump:
          at = step.target;
          continue;

        case OP.beginIteration:
          fresh++;
          at++;
          continue;

        case OP.endIteration:
          at = fresh > 0 ? step.target : at + 1;
          if (fresh > 0) fresh--;
          continue;

        case OP.mark:
          if (search.wantsLabels) trail = leaveMark(search, trail, step.mark, position);
          if (trail === MAX_TRAIL) return OUTCOME.outOfCheckpoints;
          at++;
          continue;

        case OP.recurse: {
          if (position === invocationStart(stack, caller, start)) return OUTCOME.endlessRecursion;
          const known = returns.get(position);
          if (known !== undefined) {
            if (known > position) fresh = 0;
            position = known;
            at++;
            continue;
          }
          top = save(stack, top, at, position, trail, fresh, reached, caller);
          caller = top - CHECKPOINT_SIZE;
          at = fresh = 0;
          continue;
        }

        case OP.match:
          if (caller === NO_CALLER) {
            if (position === search.noNullAt) break;
            search.matchStart = start;
            search.matchEnd = position;
            search.trailLength = trail;
            return OUTCOME.more;
          }
          // An invocation returns, and its open choices go with it.
          top = caller;
          if (workspace.freeChoices === 0 && trail === stack[top + TRAIL]) returns.set(stack[top + POSITION], position);
          at = stack[top + AT] + 1;
          fresh = position === stack[top + POSITION] ? freshOf(stack[top + REGISTERS]) : 0;
          reached = reachedOf(stack[top + REGISTERS]);
          caller = stack[top + EXTRA];
          continue;
      }

      for (;;) {
        if (top === 0) return OUTCOME.done;
        const checkpoint = top - CHECKPOINT_SIZE;
        at = stack[checkpoint + AT];
        position = stack[checkpoint + POSITION];
        trail = stack[checkpoint + TRAIL];
        fresh = freshOf(stack[checkpoint + REGISTERS]);
        const earlierReached = reachedOf(stack[checkpoint + REGISTERS]);
        const extra = stack[checkpoint + EXTRA];
        const { op, depth, target, max } = program[at];

        if (op === OP.run) {
          // Inside a weak alternative, even an end that fails has an effect.
          if (max < LONG_RUN || depth > 0 || workspace.freeChoices > 0) position--;
          else position = begin + memo.nextBelow(at, position - begin, extra - begin);
          stack[checkpoint + POSITION] = position;
          if (position === extra) top = checkpoint;
          else fresh = 0;
          at++;
          break;
        }
        if (op === OP.recurse) {
          reached = earlierReached;
          caller = extra;
        } else if (extra === FIRST_WAY && (op === OP.choice || (op === OP.weakChoice && reached > depth))) {
          stack[checkpoint + EXTRA] = SECOND_WAY;
          at = target;
          break;
        } else {
          reached = Math.min(reached, depth);
          if (workspace.freeChoices === 0 && this.mayRemember(stack, caller, start, position)) {
            memo.set(at + fresh * program.length, position - begin, reached);
          }
          reached = Math.min(reached, earlierReached);
        }
        top = checkpoint;
      }
    }
  }

  /** Where an invocation began, a choice may end in an error that it would not meet as part of another. */
  private mayRemember(stack: Int32Array, caller: number, start: number, position: number): boolean {
    return !this.root.startsRecursion || position !== invocationStart(stack, caller, start);
  }
}

function invocationStart(stack: Int32Array, caller: number, start: number): number {
  return caller === NO_CALLER ? start : stack[caller + POSITION];
}

function save(
  stack: Int32Array,
  top: number,
  at: number,
  position: number,
  trail: number,
  fresh: number,
  reached: number,
  extra: number,
): number {
  stack[top + AT] = at;
  stack[top + POSITION] = position;
  stack[top + TRAIL] = trail;
  stack[top + REGISTERS] = (reached << 16) | fresh;
  stack[top + EXTRA] = extra;
  return top + CHECKPOINT_SIZE;
}

function freshOf(registers: number): number {
  return registers & 0xffff;
}

function reachedOf(registers: number): number {
  return registers >> 16;
}

function leaveMark(search: Search, trail: number, mark: number, position: number): number {
  if (trail === search.trail.length) search.trail = doubled(search.trail);
  search.trail[trail] = mark;
  search.trail[trail + 1] = position;
  return trail + 2;
}

function doubled(integers: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * integers.length);
  larger.set(integers);
  return larger;
}

function holds(text: Uint16Array, position: number, end: number, literal: Uint16Array): boolean {
  if (position + literal.length > end) return false;
  for (let i = 0; i < literal.length; i++) if (text[position + i] !== literal[i]) return false;
  return true;
}
