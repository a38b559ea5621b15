/** The running WebAssembly: the shared module, and a table with each translation. */

import { type FunctionDefinition, instantiate, link, type WasmFunction } from '../../microcode/wasm/encode.js';
import { FIRST_HANDLER } from './entries.js';
import { runtimeModule } from './runtime-module.js';

const OPCODES = 1024;

/** Machines share it, and with it the host's optimised code. */
let shared: WebAssembly.Module | undefined;

export class Runtime {
  /** Runs from an entry, or with the first tier from NO_ENTRY, until something is left to the microcode. */
  readonly dispatch: WasmFunction;
  private readonly routines: WasmFunction[];
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: FIRST_HANDLER + OPCODES });

  constructor(private readonly memory: WebAssembly.Memory) {
    shared ??= new WebAssembly.Module(runtimeModule());
    [this.dispatch, ...this.routines] = link(shared, { memory, table: this.table, functions: [] });
  }

  install(number: number, definition: FunctionDefinition): void {
    const { memory, routines: functions } = this;
    this.table.set(number, instantiate([definition], { memory, functions })[0]);
  }
}
