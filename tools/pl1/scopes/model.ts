// What names mean: blocks, variables, entries and labels.

import type { Position } from '../diagnostics.js';
import type {
  BlockNode,
  Bounds,
  EntryNode,
  Expression,
  Extent,
  InitialItem,
  LabelNode,
  Reference,
  Unit,
} from '../syntax/tree.js';

export type DataType =
  | { kind: 'fixed'; precision: number; unsigned: boolean }
  | { kind: 'string'; unit: Unit; varying: boolean }
  | { kind: 'entry'; signature: Signature }
  | { kind: 'pointer' | 'label' | 'area' | 'structure' };

export type StorageClass = 'automatic' | 'static' | 'constant' | 'external' | 'based' | 'defined' | 'parameter';

/** A declared variable, a member of a structure, or the description of a parameter or result. */
export interface Variable {
  kind: 'variable';
  name: string;
  at: Position;
  /** The block that declares it. */
  block: Block;
  /** Where the names in its extents and initial values are looked up: another block for a member copied by `like`. */
  scope: Block;
  storage: StorageClass;
  type: DataType;
  parent?: Variable;
  members: Variable[];
  dimensions: Bounds[];
  /** Of a string or an area. */
  length?: Extent;
  /** It takes only the bits that it needs, and not whole words. */
  packed: boolean;
  /** It starts on a multiple of this many bits: 1, 9, 36 or 72. */
  boundary: number;
  /** The program takes its address, and so may view it as another type. */
  isOverlaid?: boolean;
  initial?: InitialItem[];
  locator?: Reference;
  /** Of a defined variable. */
  base?: Reference;
  position?: Expression;
}

export interface Signature {
  /** Absent if any arguments may be passed. */
  parameters?: Variable[];
  returns?: Variable;
}

/** A procedure or entry statement. */
export interface EntryPoint {
  node: EntryNode;
  block: Block;
  parameters: Variable[];
  signature: Signature;
}

export interface EntryConstant {
  kind: 'entry';
  name: string;
  signature: Signature;
  /** Absent for an entry of another program. */
  point?: EntryPoint;
}

/** A label, or an array of them. */
export interface LabelConstant {
  kind: 'label';
  name: string;
  block: Block;
  nodes: LabelNode[];
}

export type Meaning =
  | Variable
  | EntryConstant
  | LabelConstant
  /** An invalid name has a declaration that was refused. */
  | { kind: 'builtin' | 'condition' | 'invalid'; name: string };

export class Block {
  /** Several members of structures, and one other thing, can share a name. */
  readonly names = new Map<string, Meaning[]>();
  /** Those of level 1, in order. */
  readonly variables: Variable[] = [];
  readonly entries: EntryPoint[] = [];
  readonly children: Block[] = [];
  /** The block whose stack frame holds this one's storage. A quick block has no frame of its own. */
  owner: Block = this;
  /** The blocks that call it or, for a begin block, contain it. */
  readonly callers = new Set<Block>();
  /** It is external, an on unit, or used as an entry value. */
  hasUnknownCallers = false;
  /** Another block may go to one of its labels. */
  hasForeignLabels = false;

  constructor(
    readonly node: BlockNode,
    readonly parent?: Block,
  ) {}

  get isQuick(): boolean {
    return this.owner !== this;
  }

  /** Its parent is the imaginary block that declares the program's entries. */
  get isExternal(): boolean {
    return this.parent !== undefined && this.parent.parent === undefined;
  }

  get name(): string {
    return this.node.entries[0]?.names[0]?.name ?? this.node.kind;
  }

  /** The procedure or on unit whose code holds this block's. */
  get routine(): Block {
    return this.node.kind === 'begin' && this.parent ? this.parent.routine : this;
  }

  /** This block and those inside it, outer ones first. */
  withDescendants(): Block[] {
    return [this, ...this.children.flatMap((child) => child.withDescendants())];
  }
}

export function rootOf(variable: Variable): Variable {
  return variable.parent ? rootOf(variable.parent) : variable;
}

/** From level 1 down to the variable. */
export function pathTo(variable: Variable): Variable[] {
  return variable.parent ? [...pathTo(variable.parent), variable] : [variable];
}

/** The number of its dimensions, inherited ones included. */
export function rankOf(variable: Variable): number {
  return pathTo(variable).reduce((rank, { dimensions }) => rank + dimensions.length, 0);
}

/** The variable and all its members, in the order of their declaration. */
export function withMembers(variable: Variable): Variable[] {
  return [variable, ...variable.members.flatMap(withMembers)];
}

export function ownExtents({ dimensions, length }: Variable): Extent[] {
  return [...dimensions.flatMap(({ lower, upper }) => (lower ? [lower, upper] : [upper])), ...(length ? [length] : [])];
}

export function isStar(extent: Extent | undefined): boolean {
  return extent?.value.kind === 'star';
}

export function hasStar(variable: Variable | undefined): boolean {
  return variable !== undefined && (ownExtents(variable).some(isStar) || variable.members.some(hasStar));
}

export function isScalar({ type, dimensions }: Variable): boolean {
  return dimensions.length === 0 && type.kind !== 'structure' && type.kind !== 'area';
}
