/** Reads and checks the parsed form that guest code built. programs/pattern/pattern_form.incl.pl1 describes it. */

import { loadWord, type Region, type Request, WORD_LENGTH } from './request.js';

const ITEM_LENGTH = 14 * WORD_LENGTH;
const OPERATION_LENGTH = 4 * WORD_LENGTH;
const NAME_LENGTH = 8;

/** The guest's own limits. */
const MOST = { items: 16_001, operations: 40_000, variables: 3000 };
/** A choice saves something for each group around it. Past this depth the guest matches instead. */
const DEEPEST_GROUP = 100;

export const UNBOUNDED = -1;

const OPERATIONS = [
  'end',
  'literal',
  'number',
  'omitted',
  'variable',
  'assign',
  'assignComputed',
  'catenate',
  'call',
  'discard',
  'compare',
  'compareStrictly',
  'plus',
  'negate',
  'not',
  'add',
  'subtract',
  'multiply',
  'divide',
  'remainder',
  'power',
  'and',
  'or',
  'xor',
] as const;

export interface Operation {
  readonly code: (typeof OPERATIONS)[number];
  readonly operand: number;
  readonly count: number;
  /** Of the function that it calls. */
  readonly name: string;
}

/** In postfix order. It leaves exactly one value. */
export type Expression = readonly Operation[];

export interface Item {
  /** Of an atom. */
  readonly name: string;
  readonly argument: Expression | undefined;
  /** Of a group; an atom has none. */
  readonly alternatives: readonly (readonly Item[])[];
  readonly minimum: number;
  readonly maximum: number;
  /** Variables are numbered from 1, and 0 means none. */
  readonly target: number;
  readonly computedTarget: Expression | undefined;
  readonly appends: boolean;
  readonly memory: number;
}

export interface Form {
  readonly root: Item;
  /** Every item under the root, and the root. */
  readonly items: readonly Item[];
  /** Those of TOF and EOF too. */
  readonly operations: readonly Operation[];
  readonly text: Uint16Array;
  readonly variableCount: number;
}

class TooDeep {}

/** Undefined if the form is too deep. `reject` is called if it is malformed. */
export function readForm(memory: Uint16Array, request: Request, reject: () => never): Form | undefined {
  try {
    return new FormReader(memory, request, reject).read();
  } catch (thrown) {
    if (thrown instanceof TooDeep) return undefined;
    throw thrown;
  }
}

function countOf({ start, end }: Region, length: number): number {
  return Math.floor((end - start) / length);
}

function operandsOf({ code, count }: Operation): number {
  if (code === 'catenate' || code === 'call') return count;
  if (['literal', 'number', 'omitted', 'variable'].includes(code)) return 0;
  return ['assign', 'plus', 'negate', 'not'].includes(code) ? 1 : 2;
}

class FormReader {
  private readonly items: Item[] = [];
  private readonly operations: Operation[] = [];
  private readonly text: Uint16Array;
  /** Items are numbered in the order in which they are read, which rules out cycles. */
  private lastItem = -1;
  private operationsUsed = 0;

  constructor(
    private readonly memory: Uint16Array,
    private readonly request: Request,
    private readonly reject: () => never,
  ) {
    this.text = memory.slice(request.text.start, request.text.end);
  }

  read(): Form {
    const { variableCount, operations } = this.request;
    this.check(variableCount >= 0 && variableCount <= MOST.variables);
    this.check(countOf(this.request.items, ITEM_LENGTH) <= MOST.items);
    this.check(countOf(operations, OPERATION_LENGTH) <= MOST.operations);
    for (let at = operations.start; at + OPERATION_LENGTH <= operations.end; at += OPERATION_LENGTH) {
      this.operations.push(this.readOperation(at));
    }
    const root = this.readItem(0, 0);
    return { root, items: this.items, operations: this.operations, text: this.text, variableCount };
  }

  private check(condition: boolean): void {
    if (!condition) this.reject();
  }

  private readOperation(at: number): Operation {
    const [code, operand, count] = [0, 1, 2].map((word) => loadWord(this.memory, at + word * WORD_LENGTH));
    this.check(code >= 0 && code < OPERATIONS.length && count >= 0);
    const operation = { code: OPERATIONS[code], operand, count, name: '' };
    if (operation.code === 'variable' || operation.code === 'assign') this.check(this.variable(operand) > 0);
    if (operation.code === 'literal') this.check(operand >= 0 && operand + count <= this.text.length);
    if (operation.code === 'call') {
      this.check(operand >= 0 && operand + NAME_LENGTH <= this.text.length);
      operation.name = nameAt(this.text, operand);
    }
    return operation;
  }

  private variable(number: number): number {
    this.check(number >= 0 && number <= this.request.variableCount);
    return number;
  }

  private itemField(number: number, word: number): number {
    return loadWord(this.memory, this.request.items.start + number * ITEM_LENGTH + word * WORD_LENGTH);
  }

  private readItem(number: number, depth: number): Item {
    this.check(number > this.lastItem && number < countOf(this.request.items, ITEM_LENGTH));
    if (depth > DEEPEST_GROUP) throw new TooDeep();
    this.lastItem = number;
    const [atom, argument, firstChild, , , minimum, maximum, target, computedTarget, appends, memory] = Array.from(
      { length: 11 },
      (_, word) => this.itemField(number, word + 2),
    );
    this.check(minimum >= 0 && (maximum === UNBOUNDED || maximum >= minimum));
    const item = {
      name: nameAt(this.memory, this.request.items.start + number * ITEM_LENGTH),
      argument: this.readExpression(argument),
      alternatives: atom === 0 ? this.readAlternatives(firstChild, depth + 1) : [],
      minimum,
      maximum,
      target: this.variable(target),
      computedTarget: this.readExpression(computedTarget),
      appends: appends !== 0,
      memory: this.variable(memory),
    };
    this.items.push(item);
    return item;
  }

  private readAlternatives(first: number, depth: number): Item[][] {
    const BROTHER = 5;
    const NEXT_ALTERNATIVE = 6;
    const alternatives: Item[][] = [];
    let head = first;
    do {
      const list: Item[] = [];
      for (let next = head; next !== 0; next = this.itemField(next, BROTHER)) list.push(this.readItem(next, depth));
      alternatives.push(list);
      if (head !== 0) head = this.itemField(head, NEXT_ALTERNATIVE);
    } while (head !== 0);
    return alternatives;
  }

  private readExpression(first: number): Expression | undefined {
    if (first === 0) return undefined;
    let depth = 0;
    for (let end = first - 1; ; end++) {
      this.check(end >= 0 && end < this.operations.length);
      const operation = this.operations[end];
      if (operation.code === 'end') {
        this.check(depth === 1);
        return this.operations.slice(first - 1, end);
      }
      this.check(operandsOf(operation) <= depth && ++this.operationsUsed <= this.operations.length);
      depth += 1 - operandsOf(operation);
    }
  }
}

function nameAt(characters: Uint16Array, at: number): string {
  return String.fromCharCode(...characters.subarray(at, at + NAME_LENGTH)).trimEnd();
}
