// Turns declarations into variables: checks the attributes, applies the defaults and expands `like`.

import { ConsequentError, fail, refuse } from '../diagnostics.js';
import type { Attributes, Declaration, Extent, Reference } from '../syntax/tree.js';
import {
  type Block,
  type DataType,
  hasStar,
  isScalar,
  isStar,
  ownExtents,
  type StorageClass,
  type Variable,
} from './model.js';

/** A declaration with its members. */
export interface DeclarationTree extends Declaration {
  members: DeclarationTree[];
  scope: Block;
}

const TYPE_KEYWORDS = ['fixed', 'character', 'bit', 'pointer', 'label', 'entry', 'area', 'builtin', 'condition'];
const EXCLUSIVE_KEYWORDS = [
  TYPE_KEYWORDS,
  ['automatic', 'static', 'based', 'defined', 'parameter'],
  ['external', 'internal'],
  ['external', 'automatic', 'based', 'defined', 'parameter'],
  ['defined', 'initial'],
  ['aligned', 'unaligned'],
  ['varying', 'nonvarying'],
  ['signed', 'unsigned'],
];
const LEVEL_ONE_KEYWORDS = ['automatic', 'static', 'based', 'defined', 'parameter', 'external'];
const DEFAULT_PRECISION = 17;
const DEFAULT_AREA_WORDS = 1024;
const MOST_DIMENSIONS = 15;
const MOST_MEMBERS = 10_000;

/** Nests declarations by their level numbers. */
export function declarationTrees(declarations: Declaration[], scope: Block): DeclarationTree[] {
  const roots: DeclarationTree[] = [];
  const open: DeclarationTree[] = [];
  for (const declaration of declarations) {
    const tree = { ...declaration, members: [], scope };
    while (open.length > 0 && open[open.length - 1].level >= tree.level) open.pop();
    (open.at(-1)?.members ?? roots).push(tree);
    open.push(tree);
  }
  return roots;
}

export function storageClassOf({ at, attributes, name }: Declaration, isParameter: boolean): StorageClass {
  const { keywords } = attributes;
  const stated = LEVEL_ONE_KEYWORDS.find((keyword) => keywords.has(keyword));
  if (isParameter && stated && stated !== 'parameter') fail(`the parameter ${name} cannot be ${stated}`, at);
  if (isParameter) return 'parameter';
  if (stated === 'parameter') fail(`${name} is not in a parameter list`, at);
  if (attributes.options?.includes('constant')) {
    if (stated !== 'static' || keywords.has('external')) fail('options (constant) needs internal static', at);
    return 'constant';
  }
  if (keywords.has('position') && stated !== 'defined') fail('only a defined variable has a position', at);
  if (keywords.has('external')) return 'external';
  return stated === 'static' || stated === 'based' || stated === 'defined' ? stated : 'automatic';
}

export class VariableBuilder {
  private memberCount = 0;
  /** The structures whose members are being copied, to catch one that is like itself. */
  private readonly templates = new Set<DeclarationTree>();

  constructor(
    private readonly block: Block,
    private readonly findTemplate: (scope: Block, like: Reference) => DeclarationTree,
  ) {}

  build(tree: DeclarationTree, storage: StorageClass): Variable {
    if (tree.level !== 1) fail(`a declaration of level ${tree.level} needs one of level 1 before it`, tree.at);
    return this.member(tree, storage);
  }

  /** The parameters and result of an entry attribute, or the result of a procedure. */
  signature(
    { parameters, returns, options }: Attributes,
    scope: Block,
  ): { parameters?: Variable[]; returns?: Variable } {
    const describe = (list: Declaration[]): Variable[] =>
      declarationTrees(list, scope).map((tree) => this.build(tree, 'parameter'));
    const [result, extra] = describe(returns ?? []);
    if (extra) fail('a function returns one value', extra.at);
    if (result?.type.kind === 'area') refuse('a function that returns an area', result.at);
    if (result && !isScalar(result) && hasStar(result))
      refuse('an array or structure result with * extents', result.at);
    return {
      parameters: parameters && !options?.includes('variable') ? describe(parameters) : undefined,
      returns: result,
    };
  }

  /** `inherited` is the alignment stated by the nearest containing structure that states one. */
  private member(tree: DeclarationTree, storage: StorageClass, parent?: Variable, inherited?: boolean): Variable {
    const { at, name, attributes, scope } = tree;
    const { keywords, like } = attributes;
    if (tree.isInvalid) throw new ConsequentError();
    if (++this.memberCount > MOST_MEMBERS) fail(`a structure has at most ${MOST_MEMBERS} members`, at);
    checkKeywords(tree, parent !== undefined);

    const type = like || tree.members.length > 0 ? structureType(tree) : this.elementaryType(tree);
    const variable: Variable = {
      kind: 'variable',
      name,
      at,
      block: this.block,
      scope,
      storage,
      type,
      parent,
      members: [],
      dimensions: attributes.dimensions ?? [],
      length: attributes.length ?? defaultLength(type, tree),
      packed: false,
      boundary: 36,
      initial: attributes.initial,
      locator: attributes.locator,
      base: attributes.base,
      position: attributes.position,
    };
    checkExtents(variable);

    const aligned = keywords.has('aligned') || (keywords.has('unaligned') ? false : inherited);
    const template = like ? this.findTemplate(scope, like) : tree;
    if (like && this.templates.has(template)) fail(`${name} is like a structure that contains it`, at);
    this.templates.add(template);
    variable.members = this.membersOf(template).map((member) => this.member(member, storage, variable, aligned));
    this.templates.delete(template);
    align(variable, aligned);
    return variable;
  }

  private membersOf(tree: DeclarationTree, seen: DeclarationTree[] = []): DeclarationTree[] {
    const { like } = tree.attributes;
    if (!like) return tree.members;
    if (seen.includes(tree)) fail(`${tree.name} is like itself`, tree.at);
    return this.membersOf(this.findTemplate(tree.scope, like), [...seen, tree]);
  }

  private elementaryType({ at, attributes, scope }: DeclarationTree): DataType {
    const { keywords } = attributes;
    const kind = typeKeyword(attributes) ?? 'fixed';
    const isString = kind === 'character' || kind === 'bit';
    if (keywords.has('varying') && !isString) fail('only a string can be varying', at);
    if (keywords.has('unsigned') && kind !== 'fixed') fail('only fixed binary can be unsigned', at);
    if (isString) return { kind: 'string', unit: kind === 'bit' ? 1 : 9, varying: keywords.has('varying') };
    if (kind === 'entry') return { kind, signature: this.signature(attributes, scope) };
    if (kind === 'pointer' || kind === 'label' || kind === 'area') return { kind };
    if (kind !== 'fixed') fail(`a member or a parameter cannot be a ${kind}`, at);

    const unsigned = keywords.has('unsigned');
    const precision = attributes.precision ?? DEFAULT_PRECISION;
    const most = unsigned ? 72 : 71;
    if (precision < 1 || precision > most) fail(`the precision must be from 1 to ${most}`, at);
    return { kind, precision, unsigned };
  }
}

function typeKeywords({ keywords, options }: Attributes): string[] {
  const isFixed = keywords.has('binary') || keywords.has('real') || keywords.has('precision');
  const isEntry = keywords.has('returns') || !!options?.includes('variable');
  const isImplied = (type: string): boolean => (type === 'fixed' && isFixed) || (type === 'entry' && isEntry);
  return TYPE_KEYWORDS.filter((type) => keywords.has(type) || isImplied(type));
}

export function typeKeyword(attributes: Attributes): string | undefined {
  return typeKeywords(attributes)[0];
}

export function checkKeywords({ at, attributes }: Declaration, isMember: boolean): void {
  for (const group of EXCLUSIVE_KEYWORDS) {
    const stated = group === TYPE_KEYWORDS ? typeKeywords(attributes) : group.filter((k) => attributes.keywords.has(k));
    if (stated.length > 1) fail(`the attributes ${stated[0]} and ${stated[1]} conflict`, at);
  }
  const misplaced = isMember && LEVEL_ONE_KEYWORDS.find((keyword) => attributes.keywords.has(keyword));
  if (misplaced) fail(`${misplaced} belongs on level 1 of the structure`, at);
}

function structureType({ at, name, attributes, members }: DeclarationTree): DataType {
  const stated = typeKeyword(attributes) ?? (attributes.initial && 'initial');
  if (stated) fail(`the structure ${name} cannot have the attribute ${stated}`, at);
  if (attributes.like && members.length > 0) fail(`${name} cannot have both like and members of its own`, at);
  return { kind: 'structure' };
}

function defaultLength(type: DataType, { at }: Declaration): Extent | undefined {
  if (type.kind !== 'string' && type.kind !== 'area') return undefined;
  const value = BigInt(type.kind === 'area' ? DEFAULT_AREA_WORDS : 1);
  return { value: { kind: 'number', at, value, digits: 4, isBinary: false } };
}

function checkExtents(variable: Variable): void {
  const { at, storage } = variable;
  if (variable.dimensions.length > MOST_DIMENSIONS) fail(`an array has at most ${MOST_DIMENSIONS} dimensions`, at);
  // A member may have come by its initial value through `like`. It is ignored.
  if (variable.initial && storage === 'parameter' && !variable.parent)
    fail('a parameter cannot have an initial value', at);
  for (const extent of ownExtents(variable)) {
    if (isStar(extent) && storage !== 'parameter') fail('only a parameter can have * as an extent', at);
    if (extent.refer && storage !== 'based') fail('only a based structure can use refer', at);
  }
}

/** Strings and structures are unaligned unless declared otherwise; everything else is aligned. */
function align(variable: Variable, aligned: boolean | undefined): void {
  const { type, members } = variable;
  switch (type.kind) {
    case 'structure':
      variable.packed = !aligned && members.every(({ packed }) => packed);
      variable.boundary = Math.max(variable.packed ? 1 : 36, ...members.map(({ boundary }) => boundary));
      break;
    case 'string':
      variable.packed = !aligned && !type.varying;
      variable.boundary = variable.packed ? type.unit : 36;
      break;
    case 'fixed':
      variable.packed = aligned === false;
      variable.boundary = variable.packed ? 1 : fixedBits(type) > 36 ? 72 : 36;
      break;
    default:
      variable.packed = type.kind === 'pointer' && aligned === false;
      variable.boundary = variable.packed ? 1 : 72;
  }
}

/** The bits that a packed value of this type takes. */
export function fixedBits({ precision, unsigned }: { precision: number; unsigned: boolean }): number {
  return unsigned ? precision : precision + 1;
}
