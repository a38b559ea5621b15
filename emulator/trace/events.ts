// What a trace records. A run is fixed by the system image and these events, which are in the order of their counts.

import type { Host } from '../devices/host.js';

export type HostCall = keyof Host;

/** The host answered a call. A call that answers nothing, such as a write to the console, makes no event. */
export interface AnswerEvent {
  kind: 'answer';
  count: number;
  call: HostCall;
  /** A checksum of the arguments of every call so far, this one included. */
  digest: number;
  readonly answer: unknown;
}

/** QUIT was pressed. */
export interface QuitEvent {
  kind: 'quit';
  count: number;
}

/** Memory held these blocks after an instruction was abandoned. */
export interface PatchEvent {
  kind: 'patch';
  count: number;
  blocks: MemoryPatch[];
}

export interface MemoryPatch {
  block: number;
  characters: Readonly<Uint16Array>;
  /** Whether the disk has yet to see the block. */
  unsaved: boolean;
}

/** The machine's state at this count had this checksum. */
export interface CheckEvent {
  kind: 'check';
  count: number;
  checksum: number;
}

/** The machine got this far, and was about to wait or to be switched off. */
export interface ProgressEvent {
  kind: 'progress';
  count: number;
}

export type TraceEvent = AnswerEvent | QuitEvent | PatchEvent | CheckEvent | ProgressEvent;

/** The calls that only send something out. */
export const isOneWay = (call: HostCall): boolean => call === 'writeConsole' || call === 'logout';

/** A Host all of whose methods are this one function. */
export function hostOf(serve: (call: HostCall, parameters: unknown[]) => unknown): Host {
  const methods: Record<string, unknown> = {};
  return new Proxy(methods, {
    get: (_, call: HostCall) => (methods[call] ??= (...parameters: unknown[]) => serve(call, parameters)),
  }) as unknown as Host;
}

export const callHost = (host: Host, call: HostCall, parameters: unknown[]): unknown =>
  (host[call] as (...parameters: unknown[]) => unknown)(...parameters);
