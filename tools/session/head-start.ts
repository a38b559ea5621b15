// Head starts: the state of the machine at the point where one short run first differs from another.
//
// A cold interpreter takes longer over the boot than Node takes to start. But a run is fixed by the host's answers,
// and most runs begin with the same ones, so the build gives those answers and saves what they lead to.

import { deserialize } from 'node:v8';
import type { DeviceState } from '../../emulator/devices/devices.js';
import type { MachineState } from '../../emulator/machine.js';
import type { Mainframe } from '../../emulator/mainframe.js';
import { BLOCK_WORDS } from '../../emulator/memory.js';
import type { Recording } from '../../emulator/trace/recorder.js';
import type { Wiring } from '../host/node-host.js';
import { readBuiltFile } from '../image/load.js';
import type { BootOptions } from './api.js';

/** A session has got as far as its first command line. A filter has begun FILTER_COMMAND, and wants its arguments. */
export type HeadStartName = 'session' | 'filter';

export const FILTER_COMMAND = 'host_filter';

export interface HeadStart {
  machine: MachineState;
  devices: DeviceState;
  /** The blocks of memory that differ from the system image, in contents or in whether the disk has seen them. */
  blocks: { number: number; characters?: Uint16Array; unsaved: boolean }[];
  /** The start of the trace of such a run. */
  recording: Recording;
}

export const headStartFile = (name: HeadStartName): string => `${name}.start`;

/** The head start whose answers this run would give too. A log or a test of the JIT needs the whole boot. */
export function chooseHeadStart(options: BootOptions, wiring: Wiring): HeadStartName | undefined {
  const { user, volume, mount, log, jitThreshold, assists = true } = options;
  const isOrdinary = [user, volume, mount, log, jitThreshold].every((option) => option === undefined);
  if (!isOrdinary || !assists || wiring.interactive) return undefined;
  return wiring.filter ? 'filter' : 'session';
}

/** The mainframe must not have run. */
export function takeHeadStart(mainframe: Mainframe, name: HeadStartName): Recording {
  const { machine, devices, blocks, recording }: HeadStart = deserialize(readBuiltFile(headStartFile(name)));
  const { memory } = mainframe.machine;
  for (const { number, characters, unsaved } of blocks) {
    if (characters) memory.characters.set(characters, 4 * BLOCK_WORDS * number);
    if (unsaved) memory.noteWrite(BLOCK_WORDS * number, BLOCK_WORDS);
    else memory.takeDirtyBlocks('disk', number, 1);
  }
  mainframe.machine.restoreState(machine);
  mainframe.restoreDevices(devices);
  return recording;
}
