/** Turns a pattern into a WebAssembly module. Only numbers from the form are written into its code. */

import type { WasmFunction } from '../../../wasm/encode.js';
import type { Form } from '../form.js';
import { findVariable } from '../kernel/heap.js';
import { Linker, type Routine } from '../kernel/writer.js';
import type { Runtime } from '../run/runtime.js';
import { ItemCode } from './items.js';
import { RecordCode } from './records.js';

export interface Matcher {
  /** Takes the most records to match and whether the input is a buffer. Gives where the next record starts. */
  readonly matchRecords: WasmFunction;
  /** Present if the pattern computes names. */
  readonly findVariable: WasmFunction | undefined;
}

export function compileMatcher(form: Form, space: Runtime, memory: WebAssembly.Memory): Matcher {
  const matchRecords: Routine = (w, most, isBuffer) => {
    const record = new RecordCode(w);
    return record.writeLoop(most, isBuffer, () => new ItemCode(w, record, form).write());
  };
  const linker = new Linker(space);
  linker.routineIndex(matchRecords);
  const functions = linker.link(memory);
  return { matchRecords: functions.get(matchRecords) as WasmFunction, findVariable: functions.get(findVariable) };
}
