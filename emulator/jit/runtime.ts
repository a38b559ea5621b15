/** The WebAssembly that every translation shares: the string routines, and the table and loop that chain them. */

import { callIndirect, i32, Locals, repeatWhile, result } from '../../microcode/wasm/code.js';
import { type FunctionDefinition, instantiate, type WasmFunction } from '../../microcode/wasm/encode.js';
import { BLOCK_BITS } from './entries.js';
import { defineRoutines } from './string-routines.js';

export const MOST_TRANSLATIONS = 4096;

function defineDispatcher(): FunctionDefinition {
  const locals = new Locals(1);
  const [entry] = locals.parameters;
  const run = callIndirect(i32.shrU(entry.get, BLOCK_BITS), i32.and(entry.get, (1 << BLOCK_BITS) - 1));
  return { name: 'dispatch', locals, body: [repeatWhile(i32.geS(entry.get, 1), entry.set(run)), result(entry.get)] };
}

export class Runtime {
  /** Runs from an entry, through any number of translations. Returns NO_ENTRY or INTERPRET. */
  readonly dispatch: WasmFunction;
  private readonly routines: WasmFunction[];
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: MOST_TRANSLATIONS });

  constructor(private readonly memory: WebAssembly.Memory) {
    const definitions = [defineDispatcher(), ...defineRoutines()];
    [this.dispatch, ...this.routines] = instantiate(definitions, { memory, table: this.table, functions: [] });
  }

  install(number: number, definition: FunctionDefinition): void {
    this.table.set(number, instantiate([definition], { memory: this.memory, functions: this.routines })[0]);
  }
}
