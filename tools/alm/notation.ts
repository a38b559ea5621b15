// The names and field positions that the assembler and the disassembler share.

/** By the low four bits of a tag or of a modification field. */
export const REGISTER_NAMES = 'n au qu du ic al ql dl x0 x1 x2 x3 x4 x5 x6 x7'.split(' ');

/** The indirect-then-tally tags, from 40 (octal). 42 has no name. */
export const TALLY_TAG_NAMES = 'f1 itp 42 its sd scr f2 f3 ci i sc ad di dic id idc'.split(' ');

export const POINTER_NAMES = 'ap ab bp bb lp lb sp sb'.split(' ');

export const TAG = {
  du: 0o03,
  ic: 0o04,
  dl: 0o07,
  x0: 0o10,
  registerIndirect: 0o20,
  tally: 0o40,
  itp: 0o41,
  its: 0o43,
  indirectRegister: 0o60,
  classMask: 0o60,
  registerMask: 0o17,
} as const;

/** Bits 29 and 28 of an instruction. */
export const POINTER_FLAG = 0o100;
export const INHIBIT_FLAG = 0o200;

/** The flags of an EIS modification field. */
export const MF = { pr: 0o100, rl: 0o040, id: 0o020 } as const;

/** Character sizes by the type field of an alphanumeric descriptor, and signs by that of a numeric one. */
export const CHARACTER_SIZES = [9, 6, 4];
export const NUMERIC_SIGNS = ['fl', 'ls', 'ts', 'ns'];

/** What follows a multiword instruction: alphanumeric, bit and numeric descriptors, and word addresses. */
export type DescriptorKind = 'alphanumeric' | 'bit' | 'numeric' | 'argument';

const DESCRIPTOR_KINDS: readonly (readonly [string, DescriptorKind[]])[] = [
  ['mlr mrl cmpc', ['alphanumeric', 'alphanumeric']],
  ['scm scmr scd scdr mvt', ['alphanumeric', 'alphanumeric', 'argument']],
  ['tct tctr', ['alphanumeric', 'argument', 'argument']],
  ['csl csr sztl sztr cmpb', ['bit', 'bit']],
  ['btd', ['alphanumeric', 'numeric']],
  ['dtb', ['numeric', 'alphanumeric']],
  ['mve', ['alphanumeric', 'alphanumeric', 'alphanumeric']],
  ['mvne', ['numeric', 'alphanumeric', 'alphanumeric']],
  ['ad2d sb2d mp2d dv2d mvn cmpn', ['numeric', 'numeric']],
  ['ad3d sb3d mp3d dv3d', ['numeric', 'numeric', 'numeric']],
];

export const DESCRIPTORS_OF = new Map(
  DESCRIPTOR_KINDS.flatMap(([mnemonics, kinds]) => mnemonics.split(' ').map((name) => [name, kinds] as const)),
);

/** The last bit of the first, second and third modification field. */
export const MF_LAST_BITS = [35, 17, 8];

/** The termination conditions of a repeat, in bits 11-17. */
export const REPEAT_CONDITIONS = ['tze', 'tnz', 'tmi', 'tpl', 'trc', 'tnc', 'tov'];

/** Bits 8-10 of each repeat instruction as it is normally written. */
export const REPEAT_FLAGS = new Map([
  ['rpt', 0b001],
  ['rpl', 0b001],
  ['rpd', 0b111],
]);

/** A map from each name to its position in the list, plus `first`. */
export const numbered = (names: readonly string[], first = 0): Map<string, number> =>
  new Map(names.map((name, index) => [name, first + index]));

/** A value moved so that it ends at bit `last` of a word. */
export const endingAt = (value: number, last: number): number => value * 2 ** (35 - last);
