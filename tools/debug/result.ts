// The value that a function returns: see "Arguments" in docs/calling-convention.md.

import type { Cpu } from '../../microcode/cpu.js';
import { pointer } from '../image/layout.js';
import type { Formula, Result } from '../object/symbols.js';
import { FRAME } from './code-reader.js';
import type { Activation, Stack } from './stack.js';
import { calculate, type Stored, storedAt, UNIT_BITS } from './storage.js';

const PAIR_BITS = 72;
const RESULT_POINTER = 2;

/** Looks at a call in progress, and answers how to find its result just after it has returned. */
export function awaitResult(call: Activation, stack: Stack, cpu: Cpu): (() => Stored) | undefined {
  const { result, parameters = [] } = stack.entryOf(call) ?? {};
  const scope = [...stack.scopes(call)].find(({ block }) => block === call.routine);
  if (!result || !scope) return undefined;
  const { context } = scope;
  if (result.passing === 'registers') return () => inRegisters(result, cpu);
  if (result.passing !== 'argument')
    return () => storedAt(result, calculate(result.passing as Formula, context), context);

  // The argument list is in the caller's frame, and so outlasts the call.
  const list = calculate(['pointer', ['+', 'frame', 36 * FRAME.arguments]], context);
  const pair = (index: number): Formula => ['pointer', list + PAIR_BITS * (index + 1)];
  const argument = pair(parameters.length);
  if (result.length !== undefined || (result.type !== 'char' && result.type !== 'bit')) {
    return () => storedAt(result, calculate(argument, context) - (result.varying ? 36 : 0), context);
  }
  const length: Formula = ['bits', ['+', pair(2 * parameters.length + 1), 12], 24];
  return () => storedAt({ ...result, varying: undefined, length }, calculate(['pointer', argument], context), context);
}

function inRegisters(result: Result, { a, q, pr }: Cpu): Stored {
  const { segment, word, bit } = pr[RESULT_POINTER];
  const words =
    result.type === 'pointer' ? pointer(segment, word, 0, bit << 9) : result.bits === PAIR_BITS ? [a, q] : [q];
  // A short string is at the right of Q.
  const start =
    result.type === 'char' || result.type === 'bit' ? 36 - Number(result.length) * UNIT_BITS[result.type] : 0;
  return storedAt(result, start, { frame: 0, text: 0, readWord: (_, offset) => words[offset] });
}
