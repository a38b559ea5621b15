/** Writes the WebAssembly function of a finder: a piece of code for each step of its program. */

import {
  branch,
  branchIf,
  branchTable,
  type Code,
  END,
  I32,
  i32,
  Label,
  type Local,
  Locals,
  loop,
  minimum,
  open,
  repeatWhile,
  result,
  V128,
  type Value,
  v128,
  when,
} from '../../wasm/code.js';
import type { FunctionDefinition } from '../../wasm/encode.js';
import { CHARACTER_COUNT, type CharacterSet, onlyMember, UNBOUNDED } from './expression.js';
import { firstCharacters, OP, OPENING_MARK, type Program, type Step } from './program.js';
import { type Regions, STACK_BYTES } from './scratch.js';
import { OUTCOME } from './search.js';
import { equalLanes, LANES, loadCharacters, testLanes } from './vectors.js';

export const GAVE_UP = -1;
/** `partsPassed` has a bit for each. */
export const MAX_PARTS = 32;
/** The finder's integers. The match and each part have a start and an end. */
export const CELL = { effort: 0, partsPassed: 1, match: 2, parts: 4 } as const;

/** A checkpoint holds the number of the place to resume at, and three registers. */
const CHECKPOINT_BYTES = 16;
/** The first two places: the start of an attempt, and that of a weak choice which is no longer open. */
const BEGIN = 0;
const SPOILED = 1;
/** A run costs one unit of effort for this many of its bytes, as a power of two. */
const RUN_EFFORT_SHIFT = 3;

const increase = (local: Local, amount: Value): Code => local.set(i32.add(local.get, amount));

export class FinderWriter {
  /** The sets that the function looks up, one after another from `tablesAddress`. */
  readonly sets: CharacterSet[] = [];
  readonly marks: { mark: number; part: number }[] = [];

  private readonly locals = new Locals(4);
  private readonly begin = this.locals.parameters[0];
  private readonly start = this.locals.parameters[1];
  private readonly end = this.locals.parameters[2];
  private readonly noNullAt = this.locals.parameters[3];
  private readonly position = this.locals.add(I32);
  /** The shortest end of the run that is giving characters back. */
  private readonly shortest = this.locals.add(I32);
  private readonly partsPassed = this.locals.add(I32);
  private readonly top = this.locals.add(I32);
  private readonly place = this.locals.add(I32);
  private readonly effort = this.locals.add(I32);
  /** No attempt that begins at or before this place can succeed. */
  private readonly futile = this.locals.add(I32);
  private readonly limit = this.locals.add(I32);
  private readonly passed = this.locals.add(I32);
  private readonly bytes = this.locals.add(V128);

  private readonly fail = new Label();
  private readonly giveUp = new Label();
  private readonly dispatch = new Label();
  /** The places that a checkpoint can name, by number. */
  private readonly places = [new Label(), this.fail];
  private readonly stepLabels: Label[];
  /** In the order of their code. */
  private readonly placed: Label[] = [];
  private readonly openParts: number[] = [];
  private readonly openWeakChoices: Local[] = [];
  /** The first step that is not a mark. */
  private readonly leader: Step;

  constructor(
    private readonly program: Program,
    private readonly minLength: number,
    private readonly regions: Regions,
    private readonly tablesAddress: number,
  ) {
    this.stepLabels = program.map(() => new Label());
    this.leader = program.find((step) => step.op !== OP.mark) as Step;
  }

  write(): FunctionDefinition {
    const { start, position, top, place, effort, futile, fail, giveUp, dispatch } = this;
    const steps = [
      this.put(this.places[BEGIN]),
      this.program.map((step, at) => [this.put(this.stepLabels[at]), this.step(step, at)]),
      this.put(fail),
    ];
    const nextAttempt = new Label();
    const body = [
      effort.set(i32.load(this.cell(CELL.effort))),
      open(giveUp),
      loop(
        nextAttempt,
        this.findBeginning(),
        [position.set(start.get), futile.set(start.get), this.partsPassed.set(0), place.set(BEGIN)],
        loop(
          dispatch,
          this.placed.toReversed().map((label) => open(label)),
          branchIf(i32.eqz(place.get), this.places[BEGIN]),
          branchTable(place.get, this.places, fail),
          steps,
          increase(effort, -1),
          branchIf(i32.ltS(effort.get, 0), giveUp),
          when(top.get, this.pop(), branch(dispatch)),
        ),
        start.set(i32.add(futile.get, 2)),
        branch(nextAttempt),
      ),
      END,
      result(GAVE_UP),
    ];
    return { name: 'find', locals: this.locals, body };
  }

  /** Moves the start to the next place where a match may begin, or returns. */
  private findBeginning(): Code {
    const { start, limit, leader } = this;
    const stopPast = (last: Value): Code => when(i32.ltS(last, start.get), result(OUTCOME.done));
    const lastStart = i32.sub(this.end.get, 2 * this.minLength);
    if (leader.op === OP.atStart) return stopPast(this.begin.get);
    const first = firstCharacters(this.program, 0);
    if (!first.includes(0)) return stopPast(lastStart);
    const holds = (i: number): Value => equalLanes(loadCharacters(start.get, 2 * i), leader.characters[i]);
    const beginners =
      leader.op === OP.literal
        ? v128.and(holds(0), holds(leader.characters.length - 1))
        : testLanes(this.bytes.get, first);
    return [stopPast(lastStart), limit.set(this.end.get), this.scan(start, beginners), stopPast(lastStart)];
  }

  /** Each falls through on success. */
  private step(step: Step, at: number): Code {
    const { position, end, fail } = this;
    switch (step.op) {
      case OP.literal:
        return [
          branchIf(i32.gtU(i32.add(position.get, 2 * step.characters.length), end.get), fail),
          Array.from(step.characters, (code, i) => branchIf(i32.ne(i32.load16(position.get, 2 * i), code), fail)),
          increase(position, 2 * step.characters.length),
        ];
      case OP.run:
        if (step.min !== 1 || step.max !== 1) return [this.measureRun(step), this.giveBack(step, at)];
        return [branchIf(i32.or(i32.eq(position.get, end.get), this.isOutside(step.set)), fail), increase(position, 2)];
      case OP.atStart:
        return branchIf(i32.ne(position.get, this.begin.get), fail);
      case OP.atEnd:
        return branchIf(i32.ne(position.get, end.get), fail);
      case OP.choice:
      case OP.weakChoice:
        return this.choice(step, at);
      case OP.weakEnd:
        return i32.store((this.openWeakChoices.pop() as Local).get, SPOILED, this.regions.stack);
      case OP.jump:
        if (step.target > at) return branch(this.stepLabels[step.target]);
        return [this.place.set(this.numberOf(this.stepLabels[step.target])), branch(this.dispatch)];
      case OP.mark:
        return step.mark > OPENING_MARK ? this.openPart(step.mark) : this.closePart(step.mark);
      default:
        return [
          branchIf(i32.eq(position.get, this.noNullAt.get), fail),
          i32.store(this.cell(CELL.match), this.start.get),
          i32.store(this.cell(CELL.match + 1), position.get),
          i32.store(this.cell(CELL.partsPassed), this.partsPassed.get),
          i32.store(this.cell(CELL.effort), this.effort.get),
          result(OUTCOME.more),
        ];
    }
  }

  /** A way that cannot begin with the next character is passed over without a checkpoint. */
  private choice({ op, target }: Step, at: number): Code {
    const { position } = this;
    const cannotBegin = this.isOutside(firstCharacters(this.program, at + 1));
    const code = [branchIf(i32.and(i32.ltU(position.get, this.end.get), cannotBegin), this.stepLabels[target])];
    if (op === OP.weakChoice) {
      const checkpoint = this.locals.add(I32);
      this.openWeakChoices.push(checkpoint);
      code.push(checkpoint.set(this.top.get));
    }
    return [code, this.push(this.stepLabels[target], position.get)];
  }

  private measureRun(step: Step): Code {
    const { position, shortest, limit, end, effort } = this;
    const { set, min, max } = step;
    return [
      shortest.set(i32.add(position.get, 2 * min)),
      limit.set(max === UNBOUNDED ? end.get : minimum(end.get, i32.add(position.get, 2 * max))),
      set.includes(0) ? this.scan(position, testLanes(this.bytes.get, set, 0)) : position.set(limit.get),
      // If an attempt that begins with an unbounded run fails, so will all that begin inside the run.
      step === this.leader && max === UNBOUNDED ? this.futile.set(position.get) : [],
      effort.set(
        i32.sub(effort.get, i32.shrU(i32.sub(position.get, i32.sub(shortest.get, 2 * min)), RUN_EFFORT_SHIFT)),
      ),
      branchIf(i32.ltU(position.get, shortest.get), this.fail),
    ];
  }

  /** One checkpoint stands for all the shorter runs. There is none if what follows cannot begin inside the run. */
  private giveBack({ set, min, max }: Step, at: number): Code {
    const { position, shortest } = this;
    const followers = firstCharacters(this.program, at + 1);
    if (min === max || !set.some((member, character) => member & followers[character])) return [];
    const shorter = new Label();
    return [
      this.put(shorter),
      repeatWhile(
        i32.and(i32.ltU(position.get, this.end.get), this.isOutside(followers)),
        branchIf(i32.eq(position.get, shortest.get), this.fail),
        increase(position, -2),
      ),
      when(i32.gtU(position.get, shortest.get), this.push(shorter, i32.sub(position.get, 2))),
    ];
  }

  /** A label that is opened a second time may end in an error, which is the backtracker's to find. */
  private openPart(mark: number): Code {
    const { marks, partsPassed } = this;
    const part = marks.filter((earlier) => earlier.mark > OPENING_MARK).length;
    const namesakes = marks.reduce((bits, earlier) => (earlier.mark === mark ? bits | (1 << earlier.part) : bits), 0);
    marks.push({ mark, part });
    this.openParts.push(part);
    return [
      branchIf(i32.and(partsPassed.get, namesakes), this.giveUp),
      partsPassed.set(i32.or(partsPassed.get, 1 << part)),
      i32.store(this.cell(CELL.parts + 2 * part), this.position.get),
    ];
  }

  private closePart(mark: number): Code {
    const part = this.openParts.pop() as number;
    this.marks.push({ mark, part });
    return i32.store(this.cell(CELL.parts + 2 * part + 1), this.position.get);
  }

  /** Moves a cursor to the first character whose lane `stops` sets, or to the limit. `stops` may read `bytes`. */
  private scan(cursor: Local, stops: Value): Code {
    const { passed, limit } = this;
    const again = new Label();
    return [
      loop(
        again,
        this.bytes.set(loadCharacters(cursor.get)),
        passed.set(i32.ctz(i32.or(v128.byteMask(stops), 1 << LANES))),
        increase(cursor, i32.shl(passed.get, 1)),
        when(i32.eq(passed.get, LANES), branchIf(i32.ltU(cursor.get, limit.get), again)),
      ),
      cursor.set(minimum(cursor.get, limit.get)),
    ];
  }

  /** 1 if the character at the position is not in the set. */
  private isOutside(set: CharacterSet): Value {
    const character = i32.load16(this.position.get);
    if (!set.includes(0)) return 0;
    if (onlyMember(set) >= 0) return i32.ne(character, onlyMember(set));
    if (!this.sets.includes(set)) this.sets.push(set);
    return i32.eqz(i32.load8(character, this.tablesAddress + CHARACTER_COUNT * this.sets.indexOf(set)));
  }

  private push(resumeAt: Label, position: Value): Code {
    const { top } = this;
    const saved = [this.numberOf(resumeAt), position, this.shortest.get, this.partsPassed.get];
    return [
      branchIf(i32.eq(top.get, STACK_BYTES), this.giveUp),
      saved.map((value, i) => i32.store(top.get, value, this.regions.stack + 4 * i)),
      increase(top, CHECKPOINT_BYTES),
      increase(this.effort, -1),
    ];
  }

  private pop(): Code {
    const { top } = this;
    const restored = [this.place, this.position, this.shortest, this.partsPassed];
    return [
      increase(top, -CHECKPOINT_BYTES),
      restored.map((local, i) => local.set(i32.load(top.get, this.regions.stack + 4 * i))),
    ];
  }

  private numberOf(label: Label): number {
    if (!this.places.includes(label)) this.places.push(label);
    return this.places.indexOf(label);
  }

  /** Every label is a block that opens before the dispatch and ends where the label is put. */
  private put(label: Label): Code {
    this.placed.push(label);
    return [END];
  }

  private cell(index: number): number {
    return this.regions.finderCells + 4 * index;
  }
}
