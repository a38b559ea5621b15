// The symbols of the system's programs. They stay out of the machine's memory; only the debugger reads them.

import { gunzipSync, gzipSync } from 'node:zlib';
import type { DebugInfo, Definition } from '../object/module.js';
import { readBuiltFile, SYMBOLS_FILE } from './load.js';

export interface SystemProgram {
  name: string;
  definitions: Definition[];
  debug: DebugInfo;
}

/** By segment number. */
export type SystemSymbols = Map<number, SystemProgram>;

export const symbolsToBytes = (symbols: SystemSymbols): Uint8Array => gzipSync(JSON.stringify([...symbols]));

export const parseSymbols = (bytes: Uint8Array): SystemSymbols => new Map(JSON.parse(gunzipSync(bytes).toString()));

export const readSymbolBytes = (): Uint8Array => readBuiltFile(SYMBOLS_FILE);
