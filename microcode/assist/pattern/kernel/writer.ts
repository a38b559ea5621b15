/**
 * Writes WebAssembly a statement at a time, and links a matcher with the routines that it calls.
 *
 * An Integer is the code of an expression, and is evaluated wherever it is used. A function here that takes one may
 * use it several times, so pass what `fix` gives for anything that is costly or may change.
 */

import {
  branch,
  branchIf,
  type Code,
  call,
  END,
  I32,
  i32,
  Label,
  type Local,
  Locals,
  loop,
  open,
  push,
  result,
  type Type,
  unsignedLeb,
  type Value,
  when,
} from '../../../wasm/code.js';
import { type FunctionDefinition, instantiate, type WasmFunction } from '../../../wasm/encode.js';
import type { Runtime } from '../run/runtime.js';
import { handBack } from '../run/workspace.js';
import type { CELL } from '../scratch.js';

export type Integer = Value;

/** Its value where it is used as code; `set` writes an assignment. */
export type Variable = Code & { set(value: Value): void };

/** Writes a WebAssembly function. Its `length` gives the number of parameters. */
export type Routine = (w: Writer, ...parameters: Variable[]) => Integer;

/** A JavaScript function that WebAssembly can call. */
export type HostFunction = (space: Runtime, ...parameters: number[]) => unknown;

export class Linker {
  private readonly definitions: FunctionDefinition[] = [];
  private readonly routines = new Map<Routine, number[]>();
  private readonly imports: WasmFunction[] = [];
  private readonly importIndexes = new Map<HostFunction, Map<string, number>>();

  constructor(readonly space: Runtime) {}

  /** The code of its function index, which `link` fills in once the imports before it have been counted. */
  routineIndex(routine: Routine): number[] {
    let index = this.routines.get(routine);
    if (index === undefined) {
      index = [];
      const position = this.routines.set(routine, index).size - 1;
      this.definitions[position] = new Writer(this, routine.length - 1).define(`${position}`, routine);
    }
    return index;
  }

  /** A wrapper of its own for each way of calling a function lets the host's optimiser inline that function. */
  importIndex(host: HostFunction, areGiven: readonly boolean[]): number {
    const names = areGiven.map((isGiven, i) => (isGiven ? `p${i}` : 'undefined'));
    const text = `return (${names.filter((_, i) => areGiven[i])}) => host(space, ${names});`;
    const indexes = this.importIndexes.get(host) ?? new Map<string, number>();
    this.importIndexes.set(host, indexes);
    const index = indexes.get(text) ?? this.imports.push(new Function('host', 'space', text)(host, this.space)) - 1;
    indexes.set(text, index);
    return index;
  }

  /** The running form of each routine that has been named so far. */
  link(memory: WebAssembly.Memory): Map<Routine, WasmFunction> {
    const routines = [...this.routines];
    for (const [position, [, index]] of routines.entries()) index.push(...unsignedLeb(this.imports.length + position));
    const functions = instantiate(this.definitions, { memory, functions: this.imports });
    return new Map(routines.map(([routine], position) => [routine, functions[position]]));
  }
}

export class Writer {
  private code: Code = [];
  private readonly locals: Locals;
  private readonly givesUp = new Label();
  /** Temporaries, by type. They are used again, since compiling takes longer for each local. */
  private readonly busy: Local[] = [];
  private readonly idle: Local[] = [];

  constructor(
    private readonly linker: Linker,
    parameterCount: number,
  ) {
    this.locals = new Locals(parameterCount);
  }

  define(name: string, routine: Routine): FunctionDefinition {
    this.emit(open(this.givesUp));
    this.return(routine(this, ...this.locals.parameters.map((local) => this.variableOf(local))));
    this.emit([END]);
    this.callHost(handBack);
    return { name, locals: this.locals, body: this.code };
  }

  emit(code: Code): void {
    this.code.push(code);
  }

  /** The byte address of a part of the scratch space. */
  address(offset: number): number {
    return this.linker.space.start + offset;
  }

  /** An integer in the scratch space. */
  stored(offset: number, displacement: Integer = 0): Variable {
    const address = this.address(offset);
    const set = (value: Value): void => this.emit(i32.store(displacement, value, address));
    return Object.assign(i32.load(displacement, address), { set });
  }

  cell(cell: CELL): Variable {
    return this.stored(4 * cell);
  }

  /** A local variable for the whole function. */
  lasting(): Variable {
    return this.variableOf(this.locals.add(I32));
  }

  /** A local variable until the end of the innermost `scoped`. */
  let(value: Value, type: Type = I32): Variable {
    const at = this.idle.findIndex((local) => local.type === type);
    const local = at < 0 ? this.locals.add(type) : this.idle.splice(at, 1)[0];
    this.busy.push(local);
    this.emit(local.set(value));
    return this.variableOf(local);
  }

  /** The value as it is now. */
  fix(value: Integer): Integer {
    return typeof value === 'number' ? value : this.let(value);
  }

  scoped(write: () => void): void {
    const mark = this.busy.length;
    write();
    this.idle.push(...this.busy.splice(mark));
  }

  increase(variable: Variable, amount: Integer): void {
    variable.set(i32.add(variable, amount));
  }

  when(condition: Integer, write: () => void): void {
    if (typeof condition !== 'number') this.emit(when(condition, this.collect(write)));
    else if (condition !== 0) write();
  }

  unless(condition: Integer, write: () => void): void {
    this.when(not(condition), write);
  }

  either(condition: Integer, ifSo: () => void, otherwise: () => void): void {
    this.block((done) => {
      this.when(condition, () => {
        ifSo();
        this.goTo(done);
      });
      if (typeof condition !== 'number' || condition === 0) otherwise();
    });
  }

  block(write: (done: Label) => void): void {
    const done = new Label();
    this.emit([open(done), this.collect(() => write(done)), END]);
  }

  /** Runs once, and again whenever it goes to `again`. */
  loop(write: (again: Label, done: Label) => void): void {
    const again = new Label();
    this.block((done) => {
      const body = this.collect(() => write(again, done));
      this.emit(loop(again, body));
    });
  }

  while(condition: Integer, write: () => void): void {
    this.loop((again, done) => {
      this.goToIf(not(condition), done);
      write();
      this.goTo(again);
    });
  }

  goTo(label: Label): void {
    this.emit(branch(label));
  }

  goToIf(condition: Integer, label: Label): void {
    if (condition !== 0) this.emit(branchIf(condition, label));
  }

  return(value: Integer): void {
    this.emit(result(value));
  }

  returnIf(condition: Integer, value: Integer): void {
    this.when(condition, () => this.return(value));
  }

  /** Hands the record back unless the condition holds. */
  require(condition: Integer): void {
    this.goToIf(not(condition), this.givesUp);
  }

  call(routine: Routine, ...operands: Integer[]): Variable {
    return this.let([operands.map((operand) => push(I32, operand)), CALL, this.linker.routineIndex(routine)]);
  }

  callHost(host: HostFunction, ...operands: (Integer | undefined)[]): Variable {
    const areGiven = operands.map((operand) => operand !== undefined);
    return this.let(call(this.linker.importIndex(host, areGiven), ...operands.filter((it) => it !== undefined)));
  }

  private collect(write: () => void): Code {
    const outer = this.code;
    const inner: Code = [];
    this.code = inner;
    write();
    this.code = outer;
    return inner;
  }

  private variableOf(local: Local): Variable {
    return Object.assign([local.get], { set: (value: Value) => this.emit(local.set(value)) });
  }
}

const CALL = 0x10;

export function not(condition: Integer): Integer {
  return typeof condition === 'number' ? Number(condition === 0) : i32.eqz(condition);
}

/** Of conditions that are 0 or 1. All are evaluated. */
export function all(...conditions: Integer[]): Integer {
  return conditions.includes(0)
    ? 0
    : conditions.filter((it) => it !== 1).reduce((a, b) => (a === 1 ? b : i32.and(a, b)), 1);
}

export function least(one: Integer, other: Integer): Integer {
  if (typeof one === 'number' && typeof other === 'number') return Math.min(one, other);
  return i32.select(i32.ltS(one, other), one, other);
}

export function greatest(one: Integer, other: Integer): Integer {
  if (typeof one === 'number' && typeof other === 'number') return Math.max(one, other);
  return i32.select(i32.ltS(one, other), other, one);
}
