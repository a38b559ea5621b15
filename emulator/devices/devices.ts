// All the devices behind `cioc`. An operation's number is 16 times its device's place here, plus its own place there.

import type { Log } from '../machine.js';
import type { Memory } from '../memory.js';
import { type ConsoleState, consoleOperations, idleConsole } from './console.js';
import { diskOperations } from './disk.js';
import { copyDisk, DiskFiles, type DiskState, emptyDisk } from './disk-files.js';
import { type FolderState, folderOperations } from './folder.js';
import type { Host } from './host.js';
import { type OperatorState, operatorOperations } from './operator.js';
import { type Operation, Request } from './request.js';
import { streamOperations } from './streams.js';
import { idleTranslator, type TranslatorState, translatorOperations } from './translator.js';

const OPERATIONS_PER_DEVICE = 16;
const DEVICE_NAMES = ['operator', 'console', 'disk', 'folder', 'streams', 'translator'];

/** Plain data. */
export interface DeviceState {
  operator: OperatorState;
  console: ConsoleState;
  disk: DiskState;
  folder: FolderState;
  translator: TranslatorState;
}

export const idleDevices = (): DeviceState => ({
  operator: { message: '' },
  console: idleConsole(),
  disk: emptyDisk(),
  folder: { listing: [], listed: 0 },
  translator: idleTranslator(),
});

/** Shares whatever is never changed in place. */
export const copyDevices = (state: DeviceState): DeviceState => ({
  operator: { ...state.operator },
  console: { ...state.console },
  disk: copyDisk(state.disk),
  folder: { ...state.folder },
  translator: { ...state.translator },
});

export class Devices {
  private readonly operations: Operation[][];

  constructor(
    readonly state: DeviceState,
    private readonly memory: Memory,
    host: Host,
    private readonly log?: Log,
  ) {
    const files = new DiskFiles(state.disk, host);
    this.operations = [
      operatorOperations(state.operator, host, log),
      consoleOperations(state.console, host),
      diskOperations(files, memory),
      folderOperations(state.folder, host, files),
      streamOperations(host),
      translatorOperations(state.translator, host),
    ];
  }

  /** Carries out the request at this absolute address. */
  connect(address: number): 'done' | 'waiting' | 'halt' {
    const request = new Request(this.memory, address);
    const device = Math.floor(request.operation / OPERATIONS_PER_DEVICE);
    const operation = request.operation % OPERATIONS_PER_DEVICE;
    const outcome = this.operations[device][operation](request);
    if (outcome === 'waiting' || outcome === 'halt') return outcome;

    request.finish(outcome);
    if (outcome) this.state.operator.message = outcome.message;
    this.log?.('device', { device: DEVICE_NAMES[device], operation, failure: outcome?.message });
    return 'done';
  }
}
