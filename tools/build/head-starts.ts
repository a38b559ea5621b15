// Makes the head starts that tools/session/head-start.ts describes.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { BLOCK_CHARACTERS, type Host } from '../../emulator/devices/host.js';
import { Mainframe } from '../../emulator/mainframe.js';
import type { Memory } from '../../emulator/memory.js';
import type { TraceEvent } from '../../emulator/trace/events.js';
import { RecordingMainframe } from '../../emulator/trace/recorder.js';
import { DEFAULT_USER } from '../host/node-host.js';
import { loadSystemImage } from '../image/load.js';
import { FILTER_COMMAND, type HeadStart, type HeadStartName, headStartFile } from '../session/head-start.js';

const INSTRUCTION_LIMIT = 1_000_000;

/** Needs the system image. */
export function saveHeadStarts(folder: string): void {
  for (const name of ['session', 'filter'] as const) {
    writeFileSync(join(folder, headStartFile(name)), serialize(makeHeadStart(name)));
  }
}

/** Gives the answers that the runs share, and "not yet" to the first question on which they differ. */
function commonHost(name: HeadStartName): Host {
  const lines = name === 'filter' ? [Buffer.from(FILTER_COMMAND)] : [];
  const host: Partial<Host> = {
    configuration: () => ({ user: DEFAULT_USER, interactive: false, mounted: false }),
    // The supervisor takes a time of 0 to mean that of the run.
    clock: () => 0,
    readVolume: () => [],
    commitVolume: () => null,
    readConsole: () => (lines.length > 0 ? { kind: 'line', bytes: lines.splice(0)[0] } : undefined),
    argument: (index) => (index === 0 ? 'mx645' : undefined),
  };
  return host as Host;
}

function makeHeadStart(name: HeadStartName): HeadStart {
  const parts = { image: loadSystemImage(), host: commonHost(name), engine: 'interpreter', assists: true } as const;
  const events: TraceEvent[] = [];
  const sink = { append: (event: TraceEvent) => events.push(structuredClone(event)), flush() {}, close() {} };
  const [fresh, mainframe] = [new Mainframe(parts), new RecordingMainframe(parts, sink, crc32)];
  const stop = mainframe.run(INSTRUCTION_LIMIT);
  if (stop !== 'waiting') throw new Error(`The head start of a ${name} ended as '${stop}'.`);

  const { machine } = mainframe;
  const recording = mainframe.suspend(events);
  const blocks = [...recording.blockChecksums.keys()].flatMap((number) => {
    const [before, after] = [fresh, mainframe].map((each) => readBlock(each.machine.memory, number));
    const isSame = Buffer.from(before.characters.buffer).equals(Buffer.from(after.characters.buffer));
    if (!isSame) return [{ number, ...after }];
    return before.unsaved === after.unsaved ? [] : [{ number, unsaved: after.unsaved }];
  });
  return { machine: machine.saveState(), devices: mainframe.saveDevices(), blocks, recording };
}

function readBlock(memory: Memory, number: number): { characters: Uint16Array; unsaved: boolean } {
  const characters = memory.characters.slice(BLOCK_CHARACTERS * number, BLOCK_CHARACTERS * (number + 1));
  return { characters, unsaved: memory.isDirty('disk', number) };
}
