// The variables of a random program: the same members in every kind of storage, aligned and packed.

export type Kind = 'fixed' | 'char' | 'bit';

export interface Member {
  name: string;
  kind: Kind;
  /** The precision or the length. */
  size: number;
  isUnsigned?: boolean;
  isVarying?: boolean;
  isArray?: boolean;
}

export const BOUNDS = [-1, 0, 1, 2];

const MEMBERS: Member[] = [
  { name: 'flag', kind: 'bit', size: 1 },
  { name: 'tiny', kind: 'fixed', size: 5 },
  { name: 'letter', kind: 'char', size: 1 },
  { name: 'nibbles', kind: 'bit', size: 4, isArray: true },
  { name: 'half', kind: 'fixed', size: 17, isArray: true },
  { name: 'count', kind: 'fixed', size: 18, isUnsigned: true },
  { name: 'triples', kind: 'char', size: 3, isArray: true },
  { name: 'whole', kind: 'fixed', size: 35 },
  { name: 'mask', kind: 'bit', size: 36 },
  { name: 'natural', kind: 'fixed', size: 36, isUnsigned: true },
  { name: 'quad', kind: 'char', size: 4 },
  { name: 'wide', kind: 'fixed', size: 50 },
  { name: 'double', kind: 'fixed', size: 71, isArray: true },
  { name: 'line', kind: 'char', size: 11 },
  { name: 'long', kind: 'bit', size: 45 },
];
const VARYING_MEMBERS: Member[] = [
  { name: 'text', kind: 'char', size: 14, isVarying: true },
  { name: 'words', kind: 'char', size: 5, isVarying: true, isArray: true },
  { name: 'bits', kind: 'bit', size: 40, isVarying: true },
];
const ALL_MEMBERS = [...MEMBERS, ...VARYING_MEMBERS];

/** `loose` and `tight` are the parameters of the procedure that holds the statements; `plain` has no structure. */
const GROUPS: Record<string, Member[]> = {
  plain_: ALL_MEMBERS,
  'kept.': ALL_MEMBERS,
  'packed.': MEMBERS,
  'remote.': ALL_MEMBERS,
  'loose.': ALL_MEMBERS,
  'tight.': MEMBERS,
};

export const VARIABLES: Member[] = Object.entries(GROUPS).flatMap(([prefix, members]) =>
  members.map((member) => ({ ...member, name: prefix + member.name })),
);

/** Pairs of structures that can be assigned to each other. */
export const LIKE_STRUCTURES = [
  ['kept', 'remote', 'loose'],
  ['packed', 'tight'],
];

export function elementsOf({ name, isArray }: Member): string[] {
  return isArray ? BOUNDS.map((index) => `${name} (${index})`) : [name];
}

function declaration({ name, kind, size, isUnsigned, isVarying, isArray }: Member): string {
  const type = `${kind === 'fixed' ? 'fixed bin' : kind} (${size})${isUnsigned ? ' unsigned' : ''}`;
  return `${name} ${isArray ? '(-1:2) ' : ''}${type}${isVarying ? ' varying' : ''}`;
}

function structure(heading: string, members: Member[]): string {
  return `dcl 1 ${heading},\n${members.map((member) => `  2 ${declaration(member)}`).join(',\n')};`;
}

export const DECLARATIONS = [
  ...ALL_MEMBERS.map((member) => `dcl plain_${declaration(member)};`),
  structure('kept aligned static', ALL_MEMBERS),
  structure('packed unaligned', MEMBERS),
  'dcl 1 (remote based (where), near, far, given) aligned like kept;',
  'dcl 1 shifted aligned, 2 pad char (1) unaligned, 2 inner unaligned like packed;',
  'dcl (where, elsewhere) pointer;',
].join('\n');
