/** Turns functions written with `code.ts` into a running WebAssembly instance. */

import { type Code, END, I32, type Locals, push, UNREACHABLE, unsignedLeb } from './code.js';

export interface FunctionDefinition {
  /** A function with a name is exported. */
  readonly name?: string;
  readonly locals: Locals;
  /** Must leave by `result`. */
  readonly body: Code;
}

/** Takes and returns 32-bit integers. Its `length` is the number of its parameters. */
export type WasmFunction = (...parameters: number[]) => number;

export interface Imports {
  readonly memory: WebAssembly.Memory;
  readonly table?: WebAssembly.Table;
  /** These take the first function indexes, in order. */
  readonly functions: readonly WasmFunction[];
}

/** What a module has besides its memory. */
interface Linkage {
  /** The functions that it imports. */
  readonly functions?: readonly WasmFunction[];
  /** It imports a table, and puts more functions of its own there, from an index on. */
  readonly table?: { readonly first: number; readonly functions: readonly FunctionDefinition[] };
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, elements: 9, code: 10 } as const;
const KIND = { function: 0, table: 1, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const END_OPCODE = 0x0b;
const MOST_PARAMETERS = 7;
/** A size is written before it is known, as a LEB of this many bytes. */
const SIZE_BYTES = 4;

const vector = (items: Code): Code => [unsignedLeb(items.length), items];
const name = (text: string): Code => vector(Array.from(text, (character) => character.charCodeAt(0)));

class Encoder {
  bytes = new Uint8Array(1 << 14);
  length = 0;
  private depth = 0;

  write(code: Code): void {
    for (let i = 0; i < code.length; i++) {
      const part = code[i];
      if (typeof part === 'number') this.writeByte(part);
      else if (Array.isArray(part)) this.write(part);
      else if (part === END) this.close();
      else if (part.opens) part.label.depth = ++this.depth;
      else this.write(unsignedLeb(this.depth - part.label.depth));
    }
  }

  /** Writes what `fill` writes, after its size. */
  sized(fill: () => void): void {
    const start = this.length;
    for (let i = 0; i < SIZE_BYTES; i++) this.writeByte(0);
    fill();
    const size = this.length - start - SIZE_BYTES;
    for (let i = 0; i < SIZE_BYTES; i++) {
      this.bytes[start + i] = ((size >> (7 * i)) & 0x7f) | (i < SIZE_BYTES - 1 ? 0x80 : 0);
    }
  }

  section(id: number, items: Code): void {
    this.writeByte(id);
    this.sized(() => this.write(vector(items)));
  }

  private close(): void {
    this.depth--;
    this.writeByte(END_OPCODE);
  }

  private writeByte(byte: number): void {
    if (this.length === this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes[this.length++] = byte;
  }
}

export function encode(own: readonly FunctionDefinition[], { table, functions = [] }: Linkage): Uint8Array {
  const definitions = [...new Set([...own, ...(table?.functions ?? [])])];
  const indexOf = (definition: FunctionDefinition): Code =>
    unsignedLeb(functions.length + definitions.indexOf(definition));
  const encoder = new Encoder();
  const types = Array.from({ length: MOST_PARAMETERS + 1 }, (_, count) => [
    FUNCTION_TYPE,
    vector(new Array(count).fill(I32)),
    vector([I32]),
  ]);
  encoder.write(HEADER);
  encoder.section(SECTION.types, types);
  encoder.section(SECTION.imports, [
    [name('machine'), name('memory'), KIND.memory, 0, 0],
    ...(table ? [[name('machine'), name('table'), KIND.table, FUNCTION_REFERENCE, 0, 0]] : []),
    ...functions.map((imported, index) => [name('machine'), name(`${index}`), KIND.function, imported.length]),
  ]);
  encoder.section(
    SECTION.functions,
    definitions.map(({ locals }) => locals.parameters.length),
  );
  encoder.section(
    SECTION.exports,
    own.flatMap((definition) => (definition.name ? [[name(definition.name), KIND.function, indexOf(definition)]] : [])),
  );
  if (table)
    encoder.section(SECTION.elements, [[0, push(I32, table.first), END_OPCODE, vector(table.functions.map(indexOf))]]);
  encoder.write([SECTION.code]);
  encoder.sized(() => {
    encoder.write(unsignedLeb(definitions.length));
    for (const { locals, body } of definitions) {
      encoder.sized(() =>
        encoder.write([vector(locals.declared.map((type) => [1, type])), body, UNREACHABLE, END_OPCODE]),
      );
    }
  });
  return encoder.bytes.subarray(0, encoder.length);
}

/** Makes an instance of a module. Gives its exported functions, in the order of their definitions. */
export function link(module: WebAssembly.Module, { memory, table, functions }: Imports): WasmFunction[] {
  const machine = { memory, table, ...Object.fromEntries(functions.entries()) };
  return Object.values(new WebAssembly.Instance(module, { machine }).exports) as WasmFunction[];
}

export function instantiate(
  definitions: readonly FunctionDefinition[],
  imports: Omit<Imports, 'table'>,
): WasmFunction[] {
  return link(new WebAssembly.Module(encode(definitions, imports)), imports);
}
