// What is being debugged: a recorded trace, or a fresh boot whose console takes its lines from a queue.

import { crc32 } from 'node:zlib';
import { ImageError, parseImage } from '../../emulator/system-image.js';
import type { TraceEvent } from '../../emulator/trace/events.js';
import { Timeline } from '../../emulator/trace/timeline.js';
import { UserError } from '../host/errors.js';
import { NodeHost } from '../host/node-host.js';
import { QueuedTerminal } from '../host/queued-terminal.js';
import { textToBytes } from '../host/text/decode.js';
import { loadSystemImage } from '../image/load.js';
import { parseSymbols, readSymbolBytes, type SystemSymbols } from '../image/symbols.js';
import type { Debugger, DebugOptions } from './api.js';
import { TraceFile } from './trace-file.js';

export interface Subject {
  timeline: Timeline;
  events: TraceEvent[];
  symbols: SystemSymbols;
  flaw?: Debugger['flaw'];
  /** Absent for a trace. */
  live?: { type(line: string): void; catchUp(): Promise<boolean> };
  close(): void;
}

export function openSubject(options: DebugOptions): Subject {
  return options.trace === undefined ? bootAfresh(options) : openTrace(options.trace, options);
}

let lastSymbols: { bytes: Uint8Array; symbols: SystemSymbols } | undefined;

/** Parsing them is most of the cost of opening a debugger, and a program that opens many meets the same ones. */
function symbolsOf(bytes: Uint8Array): SystemSymbols {
  if (!lastSymbols || Buffer.compare(bytes, lastSymbols.bytes) !== 0)
    lastSymbols = { bytes, symbols: parseSymbols(bytes) };
  return lastSymbols.symbols;
}

function bootAfresh(options: DebugOptions): Subject {
  const { engine = 'jit', jitThreshold, assists = true, user, volume, mount, encoding } = options;
  const [image, symbols] = [loadSystemImage(), symbolsOf(readSymbolBytes())];
  const keyboard = new QueuedTerminal();
  // The timeline hands over what is printed, since it prints the past as well.
  const terminal = { read: keyboard.read.bind(keyboard), write: () => {} };
  const liveHost = new NodeHost({ user, volume, mount, encoding }, { terminal });
  const events: TraceEvent[] = [];
  return {
    timeline: new Timeline({ image, engine, jitThreshold, assists, events, liveHost, crc32 }),
    events,
    symbols,
    live: {
      type: (line) => keyboard.enqueue({ kind: 'line', bytes: textToBytes(line) }),
      catchUp: () => liveHost.catchUp(),
    },
    close: () => liveHost.close(),
  };
}

function openTrace(path: string, { engine = 'jit', jitThreshold }: DebugOptions): Subject {
  const file = new TraceFile(path);
  try {
    const { start, events, flaw } = file;
    const timeline = new Timeline({
      image: parseImage(start.image),
      engine,
      jitThreshold,
      assists: start.assists,
      events,
      crc32,
    });
    return { timeline, events, symbols: symbolsOf(start.symbols), flaw, close: () => file.close() };
  } catch (error) {
    file.close();
    const reason = error instanceof ImageError ? error.message : 'Its first records are damaged.';
    throw new UserError(`${path}: the trace cannot be used. ${reason}`);
  }
}
