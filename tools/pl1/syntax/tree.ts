// The syntax tree.

import type { Position } from '../diagnostics.js';

/** The bits in one element of a string: a bit or a character. */
export type Unit = 1 | 9;

export type Comparison = '=' | '^=' | '<' | '<=' | '>' | '>=';
export type InfixOperator = Comparison | '+' | '-' | '*' | '/' | '**' | '||' | '&' | '|';

export type Expression =
  | Reference
  /** `digits` counts decimal digits, or binary ones if `isBinary`. */
  | { kind: 'number'; at: Position; value: bigint; digits: number; isBinary: boolean }
  | { kind: 'string'; at: Position; unit: Unit; text: string }
  | { kind: 'prefix'; at: Position; operator: '+' | '-' | '^'; operand: Expression }
  | { kind: 'infix'; at: Position; operator: InfixOperator; left: Expression; right: Expression }
  | { kind: 'parenthesized'; at: Position; inside: Expression }
  | { kind: 'star'; at: Position };

/** locator -> a (i).b (j) (arguments) */
export interface Reference {
  kind: 'reference';
  at: Position;
  locator?: Reference;
  names: string[];
  /** The subscripts written before the last name. */
  innerSubscripts: Expression[];
  /** The lists after the last name: subscripts, arguments or both. */
  lists: Expression[][];
}

/** A length, a bound or the size of an area. */
export interface Extent {
  value: Expression;
  refer?: Reference;
}

export interface Bounds {
  /** Absent for the default, 1. */
  lower?: Extent;
  upper: Extent;
}

export type InitialItem =
  /** A star as the value skips an element. */
  | { kind: 'value'; value: Expression }
  /** A star as the count fills the rest of the array. */
  | { kind: 'repeat'; count: Expression; items: InitialItem[] };

export interface Attributes {
  /** Each in its long spelling. */
  keywords: Set<string>;
  dimensions?: Bounds[];
  precision?: number;
  length?: Extent;
  initial?: InitialItem[];
  like?: Reference;
  locator?: Reference;
  /** What a defined variable overlays, and from which bit or character on. */
  base?: Reference;
  position?: Expression;
  parameters?: Declaration[];
  returns?: Declaration[];
  options?: string[];
}

export interface Declaration {
  at: Position;
  /** Empty in the description of a parameter or result. */
  name: string;
  level: number;
  attributes: Attributes;
  /** Its attributes were refused, and the error reported. */
  isInvalid?: boolean;
}

export interface LabelNode {
  at: Position;
  name: string;
  subscript?: Expression;
}

/** A procedure or entry statement. */
export interface EntryNode {
  at: Position;
  names: LabelNode[];
  parameters: { at: Position; name: string }[];
  attributes: Attributes;
}

export interface BlockNode {
  kind: 'procedure' | 'begin' | 'on unit';
  at: Position;
  end: Position;
  prefixes: string[];
  entries: EntryNode[];
  declarations: Declaration[];
  labels: LabelNode[];
  children: BlockNode[];
  body: Statement[];
  /** The names that its statements call or subscript, and those that it uses in any other way. */
  appliedNames: Set<string>;
  mentionedNames: Set<string>;
  /** The conditions that it has on statements for. */
  conditions: Set<string>;
  /** The uses that would say what a name is, should it have no declaration. */
  contexts: { reference: Reference; implies: Context }[];
}

export type Context = 'pointer' | 'area' | 'entry' | 'fixed';

/** start [to limit] [by step] [repeat next] [while (condition)] */
export interface Iteration {
  start: Expression;
  limit?: Expression;
  step?: Expression;
  next?: Expression;
  condition?: Expression;
}

export type Action =
  | { kind: 'null' }
  | { kind: 'assign'; targets: Reference[]; value: Expression; byName: boolean }
  | { kind: 'call'; target: Reference }
  | { kind: 'return'; value?: Expression }
  | { kind: 'goto'; target: Reference }
  | { kind: 'if'; condition: Expression; whenTrue: Statement; whenFalse?: Statement }
  | { kind: 'group'; body: Statement[] }
  | { kind: 'while'; condition: Expression; body: Statement[] }
  | { kind: 'iterate'; control: Reference; iterations: Iteration[]; body: Statement[] }
  | { kind: 'begin'; block: BlockNode }
  | { kind: 'entry'; entry: EntryNode }
  /** No handler stands for `system`. */
  | { kind: 'on'; conditions: string[]; handler?: BlockNode }
  | { kind: 'revert'; conditions: string[] }
  | { kind: 'signal'; condition: string }
  | { kind: 'allocate'; items: { variable: Reference; area?: Reference; set?: Reference }[] }
  | { kind: 'free'; items: { variable: Reference; area?: Reference }[] };

export type Statement = Action & { at: Position; labels: LabelNode[]; prefixes: string[] };
