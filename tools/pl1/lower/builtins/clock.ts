// The built-in functions that read the calendar clock.

import { constant, load } from '../../ir/integers.js';
import type { Lowering } from '../context.js';
import { stringAt } from '../read.js';
import { callSystem } from '../system.js';
import { fixed, MOST_PRECISION, type Value } from '../values.js';
import type { Builtin } from './arguments.js';

export const CLOCK_BUILTINS: Record<string, Builtin> = {
  clock: [0, 0, readClock],
  date: [0, 0, (cx) => calendarDigits(cx, 'date', 6)],
  time: [0, 0, (cx) => calendarDigits(cx, 'time', 12)],
};

function readClock(cx: Lowering): Value {
  const address = cx.temporary(2);
  cx.emit({ op: 'readClock', address });
  return fixed(load(address, true), MOST_PRECISION);
}

function calendarDigits(cx: Lowering, entry: string, length: number): Value {
  const digits = cx.temporary(Math.ceil(length / 4));
  callSystem(cx, 'pl1_calendar_', entry, [digits]);
  return stringAt(9, digits, constant(length));
}
