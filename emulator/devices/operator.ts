// The operator's panel: the configuration, the host filter's arguments, the log, and the end of the session.

import type { Log } from '../machine.js';
import type { Host } from './host.js';
import { decodeText, encodeText, type Operation } from './request.js';

export interface OperatorState {
  /** The host's line about the last failure of any device. */
  message: string;
}

export function operatorOperations(state: OperatorState, host: Host, log?: Log): Operation[] {
  const configuration: Operation = (request) => {
    const { user, interactive, mounted } = host.configuration();
    request.name = user;
    request.setValue(1, interactive);
    request.setValue(2, mounted);
    return null;
  };

  const argument: Operation = (request) => {
    const text = host.argument(request.value(1));
    if (text === undefined) return 'waiting';
    if (text === null) return { problem: 'not-found', message: state.message };
    const bytes = encodeText(text);
    request.give(bytes);
    request.setValue(2, bytes.length);
    return null;
  };

  const message: Operation = (request) => {
    request.give(encodeText(state.message));
    return null;
  };

  const writeLog: Operation = (request) => {
    log?.(request.name.trimEnd(), { text: decodeText(request.characters) });
    return null;
  };

  const logout: Operation = (request) => {
    host.logout(request.value(1) % 256);
    return 'halt';
  };

  return [configuration, argument, message, writeLog, logout];
}
