/** The processor with its memory: the run loop, faults and interrupts. */

import { AssistUnit } from '../microcode/assist/assist.js';
import { INSTALLED_ASSISTS } from '../microcode/assist/installed.js';
import { type ControlState, cellBit } from '../microcode/control-unit.js';
import { Cpu } from '../microcode/cpu.js';
import { execute, step } from '../microcode/execute.js';
import { Abandonment, Fault } from '../microcode/faults.js';
import type { Dsbr, Io } from '../microcode/hardware.js';
import { controlUnitWords, restoreControlUnit } from '../microcode/instructions/system.js';
import type { RegisterState } from '../microcode/registers.js';
import { AppendingUnit } from './appending.js';
import { Breakpoints, type Place } from './breakpoints.js';
import { type Engine, Interpreter } from './interpreter.js';
import { Jit } from './jit/jit.js';
import { Memory } from './memory.js';

export type { Io };
export type EngineName = 'jit' | 'interpreter';
export type Log = (topic: string, fields: Record<string, unknown>) => void;

/**
 * - `limit`: the count, a breakpoint or a watch was reached, an instruction gave way to a QUIT, or the fault observer
 *   asked to stop.
 * - `halted`: a device said so, or a `dis` found no interrupt.
 * - `waiting`: a device cannot serve a `cioc` yet.
 * - `crashed`: a fault or interrupt pair faulted.
 */
export type RunResult = 'limit' | 'halted' | 'waiting' | 'crashed';

export interface MachineOptions {
  engine: EngineName;
  /** Translate an instruction once it has run this many times. */
  jitThreshold?: number;
  assists: boolean;
  memoryWords?: number;
  io?: Io;
  log?: Log;
}

/** All of the processor but its memory, as plain data that JSON can hold. */
export interface MachineState {
  registers: RegisterState;
  dsbr: Dsbr;
  control: ControlState;
  assistExecutions: number;
}

export interface WordRange {
  readonly address: number;
  readonly words: number;
}

const START_ADDRESS = 0o200;
const FAULT_VECTOR = 0o100;
const NO_DEVICES: Io = { connect: () => 'done', clock: () => 0, quitRequested: () => false };

export class Machine {
  readonly memory: Memory;
  /** The registers are up to date whenever `run` is not running, and inside every call that it makes. */
  readonly cpu: Cpu;
  /** Sees each fault before it is taken, with the IC on the instruction. After 'stop' it is not taken. */
  onFault: ((fault: Fault) => 'stop' | undefined) | undefined;
  /** Whether a watched word has been written since the last run began. */
  watchWasWritten = false;

  private readonly appender: AppendingUnit;
  private readonly assists: AssistUnit | undefined;
  private readonly breakpoints = new Breakpoints();
  private watches: readonly WordRange[] = [];
  private readonly engine: Engine;
  private readonly log: Log | undefined;

  constructor(options: MachineOptions) {
    this.memory = new Memory(options.memoryWords);
    this.appender = new AppendingUnit(this.memory);
    this.assists = options.assists ? new AssistUnit(INSTALLED_ASSISTS) : undefined;
    this.cpu = new Cpu(this.memory, this.appender, options.io ?? NO_DEVICES, this.assists?.execute);
    this.cpu.ic = START_ADDRESS;
    this.log = options.log;
    const { cpu, memory, breakpoints, log } = this;
    const parts = { cpu, memory, breakpoints, log, appender: this.appender, threshold: options.jitThreshold };
    memory.onWrite.debugger = () => {
      this.watchWasWritten = true;
      cpu.control.callAttention();
    };
    const wasmMemory = options.engine === 'jit' ? memory.wasm : undefined;
    this.engine = wasmMemory ? new Jit({ ...parts, wasmMemory }) : new Interpreter(cpu, breakpoints);
  }

  get instructions(): number {
    return this.cpu.control.instructions;
  }

  get assistExecutions(): number {
    return this.assists?.executions ?? 0;
  }

  get atBreakpoint(): boolean {
    return this.breakpoints.isAt(this.cpu);
  }

  /** A run stops before an instruction at any of these places, unless it is the run's first. */
  setBreakpoints(places: readonly Place[]): void {
    this.engine.setBreakpoints?.(places);
    this.breakpoints.replace(places);
  }

  /** A run stops after an instruction that writes any of these words, by absolute address. */
  setWatches(ranges: readonly WordRange[]): void {
    this.markWatches(false);
    this.watches = [...ranges];
    this.markWatches(true);
  }

  /** Turns on an interrupt cell, 0 to 31. The interrupt is taken outside ring 0, or at a `dis`. */
  interrupt(cell: number): void {
    this.cpu.control.setCells(cellBit(cell));
  }

  /** Runs until `instructions` reaches `untilCount`. Only an `xec` or `xed`, which is never cut short, can pass it. */
  run(untilCount: number): RunResult {
    let result: RunResult | undefined;
    this.watchWasWritten = false;
    while (result === undefined && this.instructions < untilCount) {
      try {
        result = this.advance(untilCount) ?? this.serveRequest();
      } catch (event) {
        result = this.recover(event);
      }
      if (this.atBreakpoint || this.watchWasWritten) break;
    }
    return result ?? 'limit';
  }

  /** The absolute address of a word of a segment, if it is in memory. Checks no access and changes nothing. */
  translate(segment: number, offset: number): number | undefined {
    return this.appender.peek(segment, offset);
  }

  saveState(): MachineState {
    const { cpu, assistExecutions } = this;
    return { registers: cpu.saveRegisters(), dsbr: this.appender.dsbr, control: cpu.control.save(), assistExecutions };
  }

  /** Also forgets the cached descriptors, so call it after putting memory back. */
  restoreState(state: MachineState): void {
    this.cpu.restoreRegisters(state.registers);
    this.cpu.control.restore(state.control);
    this.appender.loadDsbr(state.dsbr);
    if (this.assists) this.assists.executions = state.assistExecutions;
  }

  /** Runs up to the next point at which something may need attention. */
  private advance(untilCount: number): RunResult | undefined {
    const { cpu } = this;
    const { control } = cpu;
    const eventWaits = control.interruptPending || control.instructions >= control.timerDeadline;
    if (eventWaits && cpu.ring !== 0) return this.takeEvent();
    if (control.xedProgress !== 0) {
      this.finishXed();
    } else if (eventWaits) {
      step(cpu); // Ring 0 may be left at any instruction.
    } else {
      control.allow(Math.min(untilCount, control.timerDeadline) - control.instructions);
      this.engine.run();
    }
    return undefined;
  }

  /** What `rcu` restored holds for one instruction, which need not be an `xed` at all. */
  private finishXed(): void {
    const { cpu } = this;
    const resumed = cpu.control.xedProgress;
    step(cpu);
    if (cpu.control.xedProgress === resumed) cpu.control.xedProgress = 0;
  }

  private serveRequest(): RunResult | undefined {
    const { cpu } = this;
    const { control } = cpu;
    const { request } = control;
    control.request = undefined;
    if (request === undefined) return undefined;
    if (request === 'halt' || !(control.interruptPending || Number.isFinite(control.timerDeadline))) return 'halted';
    // The `dis` is over, and its count stands for the pair that ends it.
    cpu.ic = cpu.after(1);
    control.instructions--;
    return this.takeEvent();
  }

  /** Takes an interrupt if one is pending, and otherwise lets the timer run out. */
  private takeEvent(): RunResult | undefined {
    const { cpu } = this;
    cpu.resetTpr(cpu.ic);
    cpu.instructionUpper = 0;
    cpu.instructionLower = 0;
    if (!cpu.control.interruptPending) {
      cpu.control.timer = 0;
      return this.takeFault(new Fault('timer_runout'));
    }
    const cell = cpu.control.takeInterrupt();
    this.log?.('interrupt', { cell, ...this.place() });
    return this.executePair(2 * cell, cell, undefined);
  }

  private recover(event: unknown): RunResult | undefined {
    this.cpu.undoTallies();
    if (event instanceof Abandonment) return event.reason === 'waiting' ? 'waiting' : 'limit';
    if (!(event instanceof Fault)) throw event;
    return this.onFault?.(event) === 'stop' ? 'limit' : this.takeFault(event);
  }

  private takeFault(fault: Fault): RunResult | undefined {
    this.log?.('fault', { fault: `${fault}`, ...this.place() });
    return this.executePair(FAULT_VECTOR + 2 * fault.number, fault.number, fault);
  }

  /** Saves the control unit, and executes a pair of the vector in absolute mode and ring 0. It all counts as one. */
  private executePair(at: number, number: number, fault: Fault | undefined): RunResult | undefined {
    const { cpu } = this;
    const { control } = cpu;
    const count = control.instructions;
    control.savedWords = controlUnitWords(cpu, number, fault);
    control.xedProgress = 0;
    cpu.ring = 0;
    cpu.absolute = true;
    cpu.transferred = false;
    try {
      execute(cpu, at);
      if (!cpu.transferred) execute(cpu, at + 1);
    } catch (second) {
      if (!(second instanceof Fault || second instanceof Abandonment)) throw second;
      cpu.undoTallies();
      restoreControlUnit(cpu, control.savedWords);
      this.log?.('crash', { fault: `${fault ?? 'interrupt'}`, inPair: `${second}`, ...this.place() });
      return 'crashed';
    }
    if (!cpu.transferred) restoreControlUnit(cpu, control.savedWords);
    cpu.ic = cpu.next;
    cpu.keepTallies();
    control.instructions = count + 1;
    return control.request === undefined ? undefined : this.haltInPair();
  }

  private haltInPair(): RunResult {
    this.cpu.control.request = undefined;
    return 'halted';
  }

  private markWatches(watches: boolean): void {
    for (const { address, words } of this.watches) {
      const end = Math.min(address + words, this.memory.words);
      for (let word = address; word < end; word++) this.memory.watchWord('debugger', word, watches);
    }
  }

  private place(): Record<string, unknown> {
    const { ring, segment, ic, tprSegment, address } = this.cpu;
    const at = `${segment.toString(8)}|${ic.toString(8)}`;
    return { ring, at, target: `${tprSegment.toString(8)}|${address.toString(8)}`, instructions: this.instructions };
  }
}
