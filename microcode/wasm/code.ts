/**
 * Writes WebAssembly as nested expressions: `i32.add(x, 1)` is the code that leaves x + 1 on the stack.
 *
 * A number stands for a constant of the type that its place requires, and 32-bit operations on constants are folded.
 * Branches name a Label; `encode.ts` works out their depths.
 */

/** Stands for a block or a loop. */
export class Label {
  /** How many blocks enclose it, while it is being encoded. */
  depth = -1;
}

/** Where a label's scope begins, or a branch names it. */
export interface LabelUse {
  readonly label: Label;
  readonly opens: boolean;
}

/** Closes the innermost block, loop or `if`. */
export const END = null;

/** A tree of bytes. */
export type Code = (number | Code | LabelUse | typeof END)[];
export type Value = Code | number | bigint;

export const I32 = 0x7f;
export const I64 = 0x7e;
export const V128 = 0x7b;
export type Type = typeof I32 | typeof I64 | typeof V128;
const VOID = 0x40;
const SIMD = 0xfd;

export function unsignedLeb(value: number): number[] {
  if (value < 0x80) return [value];
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

function constant(opcode: number, value: number): Code {
  if (value >= 0 && value < 0x40) return [opcode, value];
  const bytes = [opcode];
  let rest = value;
  for (; rest < -0x40 || rest >= 0x40; rest = Math.floor(rest / 0x80)) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
  return bytes;
}

function wideConstant(value: bigint): Code {
  const bytes = [0x42];
  let rest = BigInt.asIntN(64, value);
  for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  bytes.push(Number(rest & 0x7fn));
  return bytes;
}

/** The code that leaves a value of this type on the stack. */
export function push(type: Type, value: Value): Code {
  if (typeof value === 'object') return value;
  if (typeof value === 'bigint') return wideConstant(value);
  return type === I32 ? constant(0x41, value | 0) : constant(0x42, value);
}

type Unary = (operand: Value) => Code;
type Binary = (left: Value, right: Value) => Value;
type Load = (address: Value, offset?: number) => Code;
type Store = (address: Value, value: Value, offset?: number) => Code;

const bytesOf = (opcode: number[]): number | number[] => (opcode.length === 1 ? opcode[0] : opcode);

function unary(type: Type, ...opcode: number[]): Unary {
  const bytes = bytesOf(opcode);
  return (operand) => [push(type, operand), bytes];
}

function binary(type: Type, ...opcode: number[]): Binary {
  const bytes = bytesOf(opcode);
  return (left, right) => [push(type, left), push(type, right), bytes];
}

/** A 32-bit operation that `fold` can do on constants, and that `identity` on the right leaves undone. */
function folding(opcode: number, fold: (left: number, right: number) => number | boolean, identity?: number): Binary {
  return (left, right) => {
    if (typeof left === 'number' && typeof right === 'number') return Number(fold(left, right)) | 0;
    return right === identity ? left : [push(I32, left), push(I32, right), opcode];
  };
}

function load(...opcode: number[]): Load {
  return (address, offset = 0) => [push(I32, address), opcode, 0, unsignedLeb(offset)];
}

function store(type: Type, ...opcode: number[]): Store {
  return (address, value, offset = 0) => [push(I32, address), push(type, value), opcode, 0, unsignedLeb(offset)];
}

function select(type: Type): (condition: Value, whenTrue: Value, whenFalse: Value) => Code {
  return (condition, whenTrue, whenFalse) => [push(type, whenTrue), push(type, whenFalse), push(I32, condition), 0x1b];
}

export const i32 = {
  add: folding(0x6a, (a, b) => a + b, 0),
  sub: folding(0x6b, (a, b) => a - b, 0),
  mul: folding(0x6c, Math.imul, 1),
  divU: folding(0x6e, (a, b) => (a >>> 0) / (b >>> 0), 1),
  divS: binary(I32, 0x6d),
  remS: binary(I32, 0x6f),
  and: folding(0x71, (a, b) => a & b),
  or: folding(0x72, (a, b) => a | b, 0),
  xor: folding(0x73, (a, b) => a ^ b, 0),
  shl: folding(0x74, (a, b) => a << b, 0),
  shrS: folding(0x75, (a, b) => a >> b, 0),
  shrU: folding(0x76, (a, b) => a >>> b, 0),
  rotl: folding(0x77, (a, b) => (a << b) | (a >>> (32 - b))),
  eq: folding(0x46, (a, b) => a === b),
  ne: folding(0x47, (a, b) => a !== b),
  ltS: folding(0x48, (a, b) => a < b),
  ltU: folding(0x49, (a, b) => a >>> 0 < b >>> 0),
  gtU: folding(0x4b, (a, b) => a >>> 0 > b >>> 0),
  leS: folding(0x4c, (a, b) => a <= b),
  geS: folding(0x4e, (a, b) => a >= b),
  geU: folding(0x4f, (a, b) => a >>> 0 >= b >>> 0),
  eqz: unary(I32, 0x45),
  clz: unary(I32, 0x67),
  ctz: unary(I32, 0x68),
  popcnt: unary(I32, 0x69),
  wrap: (value: Value): Value => (typeof value === 'number' ? value | 0 : [push(I64, value), 0xa7]),
  select: select(I32),
  load: load(0x28),
  load8: load(0x2d),
  load16: load(0x2f),
  store: store(I32, 0x36),
  store16: store(I32, 0x3b),
};

export const i64 = {
  add: binary(I64, 0x7c),
  sub: binary(I64, 0x7d),
  mul: binary(I64, 0x7e),
  divS: binary(I64, 0x7f),
  and: binary(I64, 0x83),
  or: binary(I64, 0x84),
  xor: binary(I64, 0x85),
  shl: binary(I64, 0x86),
  shrS: binary(I64, 0x87),
  shrU: binary(I64, 0x88),
  eq: binary(I64, 0x51),
  ne: binary(I64, 0x52),
  ltS: binary(I64, 0x53),
  ltU: binary(I64, 0x54),
  gtU: binary(I64, 0x56),
  leS: binary(I64, 0x57),
  geU: binary(I64, 0x5a),
  eqz: unary(I64, 0x50),
  clz: unary(I64, 0x79),
  ctz: unary(I64, 0x7a),
  popcnt: unary(I64, 0x7b),
  extendS: (value: Value): Value => (typeof value === 'number' ? value : [push(I32, value), 0xac]),
  extendU: (value: Value): Value => (typeof value === 'number' ? value >>> 0 : [push(I32, value), 0xad]),
  select: select(I64),
  load: load(0x29),
  load32: load(0x35),
  store: store(I64, 0x37),
};

/** Vectors of eight 16-bit lanes: eight characters. */
export const v128 = {
  splat: unary(I32, SIMD, 0x10),
  eq: binary(V128, SIMD, 0x2d),
  ne: binary(V128, SIMD, 0x2e),
  and: binary(V128, SIMD, 0x4e),
  or: binary(V128, SIMD, 0x50),
  /** Two bits for each lane, the first lane's lowest. */
  byteMask: unary(V128, SIMD, 0x64),
  load: load(SIMD, 0x00),
  store: store(V128, SIMD, 0x0b),
};

/** Vectors of sixteen bytes. `v128` has the loads, the stores and the bitwise operations. */
export const i8x16 = {
  constant: (bytes: ArrayLike<number>): Code => [SIMD, 0x0c, Array.from(bytes, (byte) => byte & 0xff)],
  /** The characters of two vectors as bytes. One above 255 becomes 255. */
  narrow: binary(V128, SIMD, 0x66),
  /** The bytes of a table at these indexes. */
  swizzle: binary(V128, SIMD, 0x0e),
  add: binary(V128, SIMD, 0x6e),
  eq: binary(V128, SIMD, 0x23),
  gtS: binary(V128, SIMD, 0x27),
  not: unary(V128, SIMD, 0x4d),
  /** Shifts pairs of bytes, so the first of each gains the low bits of the second. */
  shiftPairsRight: (vector: Code, count: number): Code => [vector, push(I32, count), SIMD, 0x8d, 0x01],
};

/** Arithmetic on the lanes of `v128`. */
export const i16x8 = {
  add: binary(V128, SIMD, 0x8e, 0x01),
  ltS: binary(V128, SIMD, 0x2f),
  /** The lanes of two vectors as bytes, keeping their signs. */
  narrow: binary(V128, SIMD, 0x65),
  /** The products of the lanes, added in pairs: four 32-bit lanes. */
  dot: binary(V128, SIMD, 0xba, 0x01),
  addPairs: binary(V128, SIMD, 0xae, 0x01),
  /** Each bit from the first vector where the mask has 1, and otherwise from the second. */
  blend: (mask: Value, ones: Value, zeros: Value): Code => [
    [ones, zeros, mask].map((it) => push(V128, it)),
    SIMD,
    0x52,
  ],
  pairAt: (vector: Code, pair: number): Code => [vector, SIMD, 0x1b, pair],
};

export function minimum(left: Value, right: Value): Value {
  if (typeof left === 'number' && typeof right === 'number') return Math.min(left, right);
  return i32.select(i32.ltU(left, right), left, right);
}

export function maximum(left: Value, right: Value): Value {
  if (typeof left === 'number' && typeof right === 'number') return Math.max(left, right);
  return right === 0 ? left : i32.select(i32.gtU(left, right), left, right);
}

export function copyBytes(to: Value, from: Value, count: Value): Code {
  return [push(I32, to), push(I32, from), push(I32, count), 0xfc, 0x0a, 0, 0];
}

export class Local {
  readonly get: Code;

  constructor(
    readonly type: Type,
    private readonly index: number,
  ) {
    this.get = [0x20, unsignedLeb(index)];
  }

  set(value: Value): Code {
    return [push(this.type, value), 0x21, unsignedLeb(this.index)];
  }
}

/** The parameters and locals of one function. Every parameter, and the result, is 32 bits wide. */
export class Locals {
  readonly parameters: Local[];
  readonly declared: Type[] = [];

  constructor(parameterCount: number) {
    this.parameters = Array.from({ length: parameterCount }, (_, index) => new Local(I32, index));
  }

  add(type: Type): Local {
    return new Local(type, this.parameters.length + this.declared.push(type) - 1);
  }
}

const named = (label: Label): LabelUse => ({ label, opens: false });

/** Opens a block, to be closed by END. A branch to it goes to that END, and takes a value if it has a type. */
export function open(label: Label, type: Type | typeof VOID = VOID): Code {
  return [0x02, type, { label, opens: true }];
}

/** A branch to a loop goes to its start. Its end is not a branch. */
export function loop(label: Label, ...body: Code[]): Code {
  return [0x03, VOID, { label, opens: true }, body, END];
}

export function when(condition: Value, ...body: Code[]): Code {
  return [push(I32, condition), 0x04, VOID, { label: new Label(), opens: true }, body, END];
}

/** Runs the body again and again for as long as the condition holds. */
export function repeatWhile(condition: Value, ...body: Code[]): Code {
  const again = new Label();
  return when(condition, loop(again, body, branchIf(condition, again)));
}

export function branch(label: Label): Code {
  return [0x0c, named(label)];
}

export function branchIf(condition: Value, label: Label): Code {
  return [push(I32, condition), 0x0d, named(label)];
}

/** Branches to a block that takes a 32-bit value. */
export function branchWithIf(condition: Value, label: Label, value: Value): Code {
  return [push(I32, value), branchIf(condition, label), 0x1a];
}

export function branchTable(index: Value, labels: Label[], otherwise: Label): Code {
  return [push(I32, index), 0x0e, unsignedLeb(labels.length), labels.map(named), named(otherwise)];
}

export function call(functionIndex: number, ...operands: Value[]): Code {
  return [operands.map((operand) => push(I32, operand)), 0x10, unsignedLeb(functionIndex)];
}

/** Calls a function of the table. A function's type is numbered by how many parameters it has. */
export function callIndirect(tableIndex: Value, ...operands: Value[]): Code {
  return [operands.map((operand) => push(I32, operand)), push(I32, tableIndex), 0x11, operands.length, 0];
}

export function result(value: Value): Code {
  return [push(I32, value), 0x0f];
}

export const UNREACHABLE: Code = [0x00];
