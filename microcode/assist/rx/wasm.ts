/** As much of the WebAssembly binary format as the sieve needs, written as nested expressions. */

export type Code = number[];

const I32 = 0x7f;
const V128 = 0x7b;
const VOID = 0x40;
const END = 0x0b;
const SIMD = 0xfd;

/** LEB128, signed. A number that is not negative reads the same unsigned. */
function leb(value: number): Code {
  const low = value & 0x7f;
  return value >= -64 && value < 64 ? [low] : [low | 0x80, ...leb(value >> 7)];
}

function operator(...opcode: Code): (...operands: Code[]) => Code {
  return (...operands) => [...operands.flat(), ...opcode];
}

export const i32 = {
  const: (value: number): Code => [0x41, ...leb(value)],
  store: (address: Code, offset: number, value: Code): Code => [...address, ...value, 0x36, 0, ...leb(offset)],
  eqz: operator(0x45),
  geS: operator(0x4e),
  clz: operator(0x67),
  ctz: operator(0x68),
  popcnt: operator(0x69),
  add: operator(0x6a),
  sub: operator(0x6b),
  shl: operator(0x74),
};

export const v128 = {
  load: (address: Code, offset: number): Code => [...address, SIMD, 0x00, 0, ...leb(offset)],
  store: (address: Code, offset: number, value: Code): Code => [...address, ...value, SIMD, 0x0b, 0, ...leb(offset)],
  and: operator(SIMD, 0x4e),
  anyTrue: operator(SIMD, 0x53),
};

export const i8x16 = {
  swizzle: operator(SIMD, 0x0e),
  splat: operator(SIMD, 0x0f),
  eq: operator(SIMD, 0x23),
  ne: operator(SIMD, 0x24),
  bitmask: operator(SIMD, 0x64),
  narrowUnsigned: operator(SIMD, 0x66),
};

export const i16x8 = { shrU: operator(SIMD, 0x8d, 0x01) };

export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [...value, 0x21, local];
export const increase = (local: number, amount: Code): Code => set(local, i32.add(get(local), amount));
export const loop = (...body: Code[]): Code => [0x03, VOID, ...body.flat(), END];
/** Goes back to the start of the innermost loop. */
export const repeatIf = (condition: Code): Code => [...condition, 0x0d, 0];
export const returnIf = (condition: Code, value: Code): Code => [...condition, 0x04, VOID, ...value, 0x0f, END];
/** `while (true)`: only a return leaves it. */
export const forever = (...body: Code[]): Code => [...loop(...body, [0x0c, 0]), 0x00];

/** Takes two integers and answers one. Its locals are numbered from 2: the integers, then the vectors. */
export interface WasmFunction {
  integers: number;
  vectors: number;
  body: Code[];
}

export type Instance<Name extends string> = Record<Name, (first: number, second: number) => number> & {
  memory: { buffer: ArrayBuffer };
};

export function instantiate<Name extends string>(bytes: number, functions: Record<Name, WasmFunction>): Instance<Name> {
  const sized = (contents: Code): Code => [...leb(contents.length), ...contents];
  const section = (id: number, items: Code[]): Code => [id, ...sized([...leb(items.length), ...items.flat()])];
  const name = (text: string): Code => sized(Array.from(text, (character) => character.charCodeAt(0)));
  const entries = Object.entries<WasmFunction>(functions);

  const types = [[0x60, 2, I32, I32, 1, I32]];
  const typeOfEach = entries.map(() => [0]);
  const memories = [[0, ...leb(Math.ceil(bytes / 65536))]];
  const exports = [[...name('memory'), 2, 0], ...entries.map(([key], index) => [...name(key), 0, index])];
  const bodies = entries.map(([, { integers, vectors, body }]) =>
    sized([2, integers, I32, vectors, V128, ...body.flat(), END]),
  );
  const module = [
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, types),
    section(3, typeOfEach),
    section(5, memories),
    section(7, exports),
    section(10, bodies),
  ];
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(module.flat())), {}).exports as Instance<Name>;
}
