// The whole computer: a machine with its devices attached and the system image in its memory.

import { copyDevices, type DeviceState, Devices, idleDevices } from './devices/devices.js';
import type { Host } from './devices/host.js';
import { storeCharacters } from './devices/request.js';
import { type EngineName, type Log, Machine, type RunResult } from './machine.js';
import type { SystemImage } from './system-image.js';

const QUIT_CELL = 1;

export interface MainframeOptions {
  image: SystemImage;
  /** Touched only inside `run`. */
  host: Host;
  engine: EngineName;
  jitThreshold?: number;
  assists: boolean;
  log?: Log;
  /** Asked inside a long instruction, which is abandoned if the answer is yes. */
  quitRequested?: () => boolean;
}

export class Mainframe {
  readonly machine: Machine;
  private devices: Devices;

  constructor(private readonly options: MainframeOptions) {
    const { image, host, engine, jitThreshold, assists, log, quitRequested = () => false } = options;
    const io = {
      connect: (address: number) => this.devices.connect(address),
      clock: () => host.clock(),
      quitRequested,
    };
    this.machine = new Machine({ engine, jitThreshold, assists, memoryWords: image.memoryWords, io, log });
    for (const { address, characters } of image.extents) storeCharacters(this.machine.memory, address * 4, characters);
    this.devices = this.attach(idleDevices());
  }

  /** Runs until the instruction count reaches `until`, the session ends or a device must wait. */
  run(until: number): RunResult {
    return this.machine.run(until);
  }

  /** Presses QUIT. The interrupt is part of the processor's state, and is taken once it is outside ring 0. */
  quit(): void {
    this.machine.interrupt(QUIT_CELL);
  }

  saveDevices(): DeviceState {
    return copyDevices(this.devices.state);
  }

  restoreDevices(state: DeviceState): void {
    this.devices = this.attach(copyDevices(state));
  }

  private attach(state: DeviceState): Devices {
    return new Devices(state, this.machine.memory, this.options.host, this.options.log);
  }
}
