// The user's terminal. A line longer than the reader's buffer is handed over in parts.

import type { ConsoleReader, Host } from './host.js';
import { lendAsBytes, type Operation, withAnswer } from './request.js';

const READERS: ConsoleReader[] = ['command', 'continuation', 'data'];
const ARRIVAL = { wholeLine: 0, partOfLine: 1, end: 2, quit: 3, deposit: 4 };
const NEWLINE = 10;
const NOTHING = new Uint8Array(0);

export interface ConsoleState {
  restOfLine: Uint8Array;
  deposit: Uint8Array;
}

export const idleConsole = (): ConsoleState => ({ restOfLine: NOTHING, deposit: NOTHING });

export function consoleOperations(state: ConsoleState, host: Host): Operation[] {
  const giveLine: Operation = (request) => {
    state.restOfLine = state.restOfLine.subarray(request.give(state.restOfLine));
    request.setValue(1, state.restOfLine.length > 0 ? ARRIVAL.partOfLine : ARRIVAL.wholeLine);
    return null;
  };

  const read: Operation = (request) => {
    if (state.restOfLine.length > 0) return giveLine(request);
    return withAnswer(host.readConsole(READERS[request.value(1)] ?? 'data'), (input) => {
      if (input.kind === 'line') {
        state.restOfLine = new Uint8Array(input.bytes.length + 1).fill(NEWLINE, -1);
        state.restOfLine.set(input.bytes);
        giveLine(request);
        return;
      }
      request.give(NOTHING);
      request.setValue(1, ARRIVAL[input.kind]);
      if (input.kind === 'deposit') {
        state.deposit = new Uint8Array(input.bytes);
        request.name = input.path;
        request.setValue(2, input.bytes.length);
      }
    });
  };

  const write: Operation = (request) => {
    host.writeConsole(request.value(1) === 0 ? 'output' : 'error', lendAsBytes(request.characters));
    return null;
  };

  const takeDeposit: Operation = (request) => {
    request.give(state.deposit);
    state.deposit = NOTHING;
    return null;
  };

  return [read, write, takeDeposit];
}
