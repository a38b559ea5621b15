/**
 * The WebAssembly that does not depend on the guest's code: the first tier, the string routines, and the loop that
 * chains translations. Writing it takes longer than a short run, so a bundle has its bytes in place of this file.
 */

import { branch, call, callIndirect, i32, Label, Locals, loop, result, when } from '../../microcode/wasm/code.js';
import { encode, type FunctionDefinition } from '../../microcode/wasm/encode.js';
import { BLOCK_BITS, FIRST_HANDLER } from './entries.js';
import { defineCycle } from './first-tier/cycle.js';
import { defineHandlers } from './first-tier/handlers.js';
import { defineRoutines } from './string-routines.js';

/** The index of the first tier's cycle among the module's functions. */
const CYCLE = 0;

function defineDispatcher(): FunctionDefinition {
  const locals = new Locals(1);
  const [entry] = locals.parameters;
  const translation = callIndirect(i32.shrU(entry.get, BLOCK_BITS), i32.and(entry.get, (1 << BLOCK_BITS) - 1));
  const again = new Label();
  const round = [
    when(i32.eqz(entry.get), entry.set(call(CYCLE))),
    when(i32.ltS(entry.get, 0), result(entry.get)),
    entry.set(translation),
  ];
  return { name: 'dispatch', locals, body: loop(again, round, branch(again)) };
}

let bytes: Uint8Array | undefined;

export function runtimeModule(): Uint8Array {
  bytes ??= encode([defineCycle(), defineDispatcher(), ...defineRoutines()], {
    table: { first: FIRST_HANDLER, functions: defineHandlers() },
  });
  return bytes;
}
