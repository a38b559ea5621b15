/** The program that all the engines share: an expression as a list of steps, with its repetitions written out. */

import { ANY_CHARACTER, CHARACTER_COUNT, type CharacterSet, type Node, singleton, UNBOUNDED } from './expression.js';

export const OP = {
  literal: 0,
  /** From `min` to `max` members of `set`, as many as it can. */
  run: 1,
  atStart: 2,
  atEnd: 3,
  /** Goes on, and on failure tries `target`. */
  choice: 4,
  /** The same, unless its `weakEnd` has been reached. */
  weakChoice: 5,
  weakEnd: 6,
  jump: 7,
  /** These two surround an iteration that may be null. If it was, `endIteration` leaves the loop for `target`. */
  beginIteration: 8,
  endIteration: 9,
  /** Notes `mark` and the cursor on the trail. */
  mark: 10,
  /** A choice with no other way, so that the failure of what follows can be remembered. */
  junction: 11,
  recurse: 12,
  match: 13,
} as const;

/** Marks are those of programs/rx/rx_search.incl.pl1. */
export const NEWLINE_MARK = 0;
export const OPENING_MARK = 128;

const NO_CHARACTERS: Uint16Array = new Uint16Array(0);

export class Step {
  target = 0;
  min = 0;
  max = 0;
  mark = 0;
  set = ANY_CHARACTER;
  characters = NO_CHARACTERS;

  /** `depth` counts the weak alternatives around the step, the last of each list excepted. */
  constructor(
    readonly op: number,
    readonly depth: number,
  ) {}
}

export type Program = Step[];

interface ProgramOptions {
  lineMode: boolean;
  /** Makes an unbounded run a loop of single characters, so that each place in it can be remembered. */
  loopsRuns: boolean;
  marksLabels: boolean;
}

export function compile(root: Node, { lineMode, loopsRuns, marksLabels }: ProgramOptions): Program {
  const program: Program = [];
  let depth = 0;

  function add(op: number): Step {
    const step = new Step(op, depth);
    program.push(step);
    return step;
  }

  function aimHere(steps: Step[]): void {
    for (const step of steps) step.target = program.length;
  }

  function addLoop(addBody: () => void): void {
    const head = program.length;
    const choice = add(OP.choice);
    addBody();
    add(OP.jump).target = head;
    aimHere([choice]);
  }

  function addRun(set: CharacterSet, min: number, max: number): void {
    if (loopsRuns && max === UNBOUNDED && min < max) {
      addRun(set, min, min);
      addLoop(() => addRun(set, 1, 1));
    } else if (max > 0) {
      Object.assign(add(OP.run), { set, min, max });
      if (loopsRuns && min < max) add(OP.junction);
    }
  }

  function addAlternatives(items: Node[], isWeak: boolean): void {
    const exits = items.slice(0, -1).map((item) => {
      const choice = add(isWeak ? OP.weakChoice : OP.choice);
      if (isWeak) depth++;
      addNode(item);
      if (isWeak) {
        depth--;
        add(OP.weakEnd);
      }
      const exit = add(OP.jump);
      aimHere([choice]);
      return exit;
    });
    addNode(items[items.length - 1]);
    aimHere(exits);
  }

  function addRepetition(body: Node, min: number, max: number): void {
    const exits: Step[] = [];
    const addIteration = (): void => {
      const mayBeNull = body.minLength === 0 && max > 1;
      if (mayBeNull) add(OP.beginIteration);
      addNode(body);
      if (mayBeNull) exits.push(add(OP.endIteration));
    };
    for (let count = 0; count < min; count++) addIteration();
    if (max === UNBOUNDED) addLoop(addIteration);
    else {
      for (let count = min; count < max; count++) {
        exits.push(add(OP.choice));
        addIteration();
      }
    }
    aimHere(exits);
  }

  function addNode(node: Node): void {
    switch (node.kind) {
      case 'literal':
        add(OP.literal).characters = node.characters;
        break;
      case 'run':
        addRun(lineMode ? node.lineSet : node.set, node.min, node.max);
        break;
      case 'start':
        add(OP.atStart);
        break;
      case 'end':
        add(OP.atEnd);
        break;
      case 'recursion':
        add(OP.recurse);
        break;
      case 'sequence':
        for (const item of node.items) addNode(item);
        break;
      case 'strong':
      case 'weak':
        addAlternatives(node.items, node.kind === 'weak');
        break;
      case 'repetition':
        addRepetition(node.body, node.min, node.max);
        break;
      case 'labelled':
        if (marksLabels) add(OP.mark).mark = OPENING_MARK + node.label;
        addNode(node.body);
        if (marksLabels) add(OP.mark).mark = node.label;
        break;
    }
  }

  addNode(root);
  add(OP.match);
  return program;
}

/**
 * The characters in front of which the program may succeed from step `from`. At the end of the text it always may.
 * `beforeEndAnchor` is what a `$` can stand in front of: the newline in line mode, otherwise nothing.
 */
export function firstCharacters(program: Program, from: number, beforeEndAnchor?: CharacterSet): CharacterSet {
  const sets = new Set<CharacterSet>();
  const reached = new Set([from]);
  for (const at of reached) {
    const step = program[at];
    switch (step.op) {
      case OP.match:
      case OP.recurse:
      // To reach the end of a weak alternative has an effect even if what follows fails.
      case OP.weakEnd:
        return ANY_CHARACTER;
      case OP.literal:
        sets.add(singleton(step.characters[0]));
        break;
      case OP.run:
        sets.add(step.set);
        if (step.min === 0) reached.add(at + 1);
        break;
      case OP.atEnd:
        if (beforeEndAnchor) sets.add(beforeEndAnchor);
        break;
      case OP.jump:
        reached.add(step.target);
        break;
      case OP.choice:
      case OP.weakChoice:
      case OP.endIteration:
        reached.add(at + 1).add(step.target);
        break;
      default:
        reached.add(at + 1);
    }
  }
  const union = new Uint8Array(CHARACTER_COUNT);
  for (const set of sets) for (let i = 0; i < CHARACTER_COUNT; i++) union[i] |= set[i];
  return union;
}
