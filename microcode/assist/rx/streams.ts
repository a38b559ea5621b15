/**
 * Runs a small expression at 64 places at once, with no branch that depends on the text.
 *
 * A stream has a bit for each place in the text, and a block of it is one 64-bit integer. The cursors are a stream,
 * at first all ones. To match a character is to keep the cursors in front of one and shift them; a whole run is one
 * addition, whose carry ripples to the run's end; alternatives are an OR. The cursors that are left end matches.
 * This is the method of Parabix.
 */

import { branchIf, type Code, I64, i64, Label, type Local, type Locals, loop, type Value } from '../../wasm/code.js';
import { type CharacterSet, NEWLINE, type Node, onlyMember, UNBOUNDED } from './expression.js';
import { BLOCK, MAX_STRING, type Masks } from './masks.js';

const EVERYWHERE = -1;
/** From this count on, doubling takes fewer steps than one character after another. */
const LONG_COUNT = 6;

/** In the unit of the masks' cost. */
const COST = { step: 6, run: 10 };
/** How often the body of a loop is taken to run for each block. */
const LOOP_ROUNDS = 4;

export class Streams {
  readonly newlines: Value;
  private readonly withinLine: Value;
  private body: Code[] = [];
  private readonly carrying: Code[] = [];
  private stepsCost = 0;
  private isInLoop = false;

  constructor(
    private readonly locals: Locals,
    private readonly masks: Masks,
    private readonly budget: number,
  ) {
    this.newlines = this.named(masks.ofString([NEWLINE]));
    this.withinLine = i64.xor(this.newlines, EVERYWHERE);
  }

  /** Grows as code is written. Once it is past the budget, the code is not complete. */
  get cost(): number {
    return this.stepsCost + this.masks.cost;
  }

  /** What must run once for each block, before any of the streams is read. */
  get code(): Code {
    return [this.body, this.carrying];
  }

  /** The places where a match ends. `root` comes from `regularCover`. */
  matchEnds(root: Node): Value {
    return this.match(root, EVERYWHERE);
  }

  /** The newlines of the lines that hold one of these places. */
  linesWith(places: Value): Value {
    return i64.and(this.run(this.named(places), this.withinLine), this.newlines);
  }

  private match(node: Node, cursors: Value): Value {
    if (this.cost > this.budget) return cursors;
    switch (node.kind) {
      case 'run':
        return this.advance(i64.and(cursors, this.setMask(node.set)), 1);
      case 'start':
        // The carry into the first block is zero, which makes the first place the start of a line.
        return this.named(i64.and(cursors, i64.xor(this.advance(this.withinLine, 1), EVERYWHERE)));
      case 'end':
        return this.named(i64.and(cursors, this.newlines));
      case 'sequence':
        return this.matchSequence(node.items, cursors);
      case 'strong':
        return node.items.map((item) => this.match(item, cursors)).reduce((a, b) => this.named(i64.or(a, b)));
      case 'repetition':
        return this.matchRepetition(node.body, node.min, node.max, cursors);
      default:
        throw new Error(`A regular cover has no ${node.kind}.`);
    }
  }

  /** Single characters that stand together are tested together, and share one mask. */
  private matchSequence(items: Node[], start: Value): Value {
    let cursors = start;
    for (let at = 0; at < items.length && this.cost <= this.budget; ) {
      const codes = stringAt(items, at);
      const { length } = codes;
      if (length < 2) cursors = this.match(items[at], cursors);
      else cursors = this.advance(i64.and(cursors, this.masks.ofString(codes)), length);
      at += Math.max(length, 1);
    }
    return cursors;
  }

  private matchRepetition(body: Node, min: number, max: number, start: Value): Value {
    let cursors = start;
    if (body.kind === 'run' && min >= LONG_COUNT) cursors = this.matchCount(this.setMask(body.set), min, cursors);
    else for (let count = 0; count < min; count++) cursors = this.match(body, cursors);
    if (cursors === EVERYWHERE) return cursors;
    if (max === UNBOUNDED)
      return body.kind === 'run' ? this.run(cursors, this.setMask(body.set)) : this.loop(body, cursors);
    for (let count = min; count < max; count++) cursors = this.named(i64.or(cursors, this.match(body, cursors)));
    return cursors;
  }

  private matchCount(members: Value, count: number, cursors: Value): Value {
    const distance = Math.min(count, BLOCK - 1);
    const moved = this.named(i64.and(this.advance(cursors, distance), this.afterMembers(members, distance)));
    return count > distance ? this.matchCount(members, count - distance, moved) : moved;
  }

  /** The places that follow so many members. Each step doubles the count. */
  private afterMembers(members: Value, count: number): Value {
    if (count === 1) return this.advance(members, 1);
    const afterHalf = this.afterMembers(members, Math.ceil(count / 2));
    return this.named(i64.and(afterHalf, this.advance(afterHalf, Math.floor(count / 2))));
  }

  /** Matches the body until that reaches no new place. A loop in a loop could take 64 times 64 rounds, and so on. */
  private loop(body: Node, cursors: Value): Value {
    if (this.isInLoop) this.stepsCost = Number.POSITIVE_INFINITY;
    const [reached, before, again] = [this.locals.add(I64), this.locals.add(I64), new Label()];
    const [outside, costBefore] = [this.body, this.stepsCost];
    this.isInLoop = true;
    this.body = [before.set(reached.get)];
    const further = this.match(body, before.get);
    this.body.push(reached.set(i64.or(before.get, further)), branchIf(i64.ne(reached.get, before.get), again));
    this.body = [...outside, reached.set(cursors), loop(again, this.body)];
    this.isInLoop = false;
    if (this.cost <= this.budget) this.stepsCost = costBefore + LOOP_ROUNDS * (this.stepsCost - costBefore + COST.step);
    return reached.get;
  }

  /** The cursors, and every place that they can reach over members. */
  private run(cursors: Value, members: Value): Value {
    this.stepsCost += COST.run;
    const [carryIn, carryOut] = this.carry();
    const entering = this.named(i64.and(cursors, members));
    const sum = this.named(i64.add(i64.add(entering, members), carryIn.get));
    this.body.push(carryOut.set(i64.shrU(i64.or(entering, i64.and(members, i64.xor(sum, EVERYWHERE))), BLOCK - 1)));
    return this.named(i64.or(i64.xor(sum, members), cursors));
  }

  private advance(cursors: Value, distance: number): Value {
    this.stepsCost += COST.step;
    const [carryIn, carryOut] = this.carry();
    const moving = this.named(cursors);
    this.body.push(carryOut.set(i64.shrU(moving, BLOCK - distance)));
    return this.named(i64.or(i64.shl(moving, distance), carryIn.get));
  }

  /** What the last block left for this one, and what this one leaves for the next. */
  private carry(): [Local, Local] {
    const [carryIn, carryOut] = [this.locals.add(I64), this.locals.add(I64)];
    this.carrying.push(carryIn.set(carryOut.get));
    return [carryIn, carryOut];
  }

  /** No cursor crosses a newline. */
  private setMask(members: CharacterSet): Value {
    const set = members.with(NEWLINE, 0);
    const isEverything = set.indexOf(0) === set.lastIndexOf(0);
    return isEverything ? this.withinLine : this.masks.ofSet(set);
  }

  private named(value: Value): Value {
    const local = this.locals.add(I64);
    this.body.push(local.set(value));
    return local.get;
  }
}

/** The single characters that stand together from one item on. */
function stringAt(items: Node[], first: number): number[] {
  const codes = [];
  for (const item of items.slice(first, first + MAX_STRING)) {
    const code = item.kind === 'run' ? onlyMember(item.set) : -1;
    if (code < 0 || code === NEWLINE) break;
    codes.push(code);
  }
  return codes;
}
