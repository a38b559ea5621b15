// What the package exports. docs/library.md is its manual.

import type { BootOptions } from './computer.js';
import { Session } from './session.js';

export type { ConsoleReader } from '../../emulator/devices/host.js';
export { UserError } from '../host/errors.js';
export type { BootOptions, Stop } from './computer.js';
export type { Session };

/** Boots a machine as far as its first wait for a command. Rejects with a UserError if an option cannot be used. */
export function boot(options: BootOptions = {}): Promise<Session> {
  return Session.boot(options);
}
