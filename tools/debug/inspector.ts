// Answers questions about a frame: its variables, its source and the places that it can name.

import type { Cpu } from '../../microcode/cpu.js';
import { UserError } from '../host/errors.js';
import type { Shape, Variable } from '../object/symbols.js';
import type { Debugger, Format, NamedValue, Place } from './api.js';
import { Evaluator, toAddress } from './evaluator.js';
import { parseExpression } from './expression.js';
import { type GuestMemory, samePlace } from './guest-memory.js';
import type { Listing } from './listing.js';
import { parseLocation, sourceIndex } from './locations.js';
import type { Programs } from './programs.js';
import { awaitResult } from './result.js';
import type { Activation, Scope, Stack } from './stack.js';
import { isAggregate, placeOf, type Stored, storedAt, type Value, WORD_SHAPE } from './storage.js';
import type { Watched } from './traps.js';
import { formatAttributes, formatValue, orReason } from './values.js';
import { watchStorage } from './watched.js';

export class Inspector {
  constructor(
    private readonly cpu: Cpu,
    private readonly memory: GuestMemory,
    private readonly programs: Programs,
    private readonly stack: Stack,
    private readonly listing: Listing,
  ) {}

  activation(frame: number): Activation {
    const activation = this.stack.at(frame);
    if (!activation) throw new UserError(`No frame ${frame}.`);
    return activation;
  }

  evaluate(text: string, frame: number, format?: Format): string {
    return this.show(this.valueOf(text, frame), format);
  }

  /** A condition that cannot be evaluated holds, so that the user finds out. */
  holds(condition: string): boolean {
    try {
      return this.evaluator(this.stack.top).isTrue(parseExpression(condition));
    } catch (error) {
      if (error instanceof UserError) return true;
      throw error;
    }
  }

  describe(text: string, frame: number): string {
    const value = this.valueOf(text, frame);
    if (value.kind === 'stored') return formatAttributes(value);
    return 'length' in value
      ? `${value.kind} (${value.length})`
      : value.kind === 'integer'
        ? 'fixed binary'
        : 'pointer';
  }

  /** The automatic and static variables of the procedure, and of its begin blocks that are open. */
  locals(frame: number): NamedValue[] {
    const activation = this.activation(frame);
    const locals: NamedValue[] = [];
    for (const scope of this.stack.scopes(activation)) {
      const own = scope.block.variables.filter(({ storage }) => ['automatic', 'static', 'defined'].includes(storage));
      locals.push(...own.map((variable) => this.named(variable, scope, activation)));
      if (scope.block === activation.routine) break;
    }
    return locals;
  }

  /** Those of the entry that was called. */
  arguments(frame: number): NamedValue[] {
    const activation = this.activation(frame);
    const scope = [...this.stack.scopes(activation)].find(({ block }) => block === activation.routine);
    const parameters = scope?.block.variables.filter(({ storage }) => storage === 'parameter') ?? [];
    const names = this.stack.entryOf(activation)?.parameters ?? parameters.map(({ name }) => name);
    const used = names.flatMap((name) => parameters.filter((parameter) => parameter.name === name));
    return scope ? used.map((parameter) => this.named(parameter, scope, activation)) : [];
  }

  /** Answers a function that shows the result of a frame's call, if the machine is just past its return. */
  awaitResult(frame: number): () => string | undefined {
    const call = this.activation(frame);
    const result = awaitResult(call, this.stack, this.cpu);
    return () =>
      result && call.caller && samePlace(call.caller.place, this.stack.place)
        ? orReason(() => this.show(result()))
        : undefined;
  }

  variableNames(frame: number): string[] {
    const namesOf = ({ name, members = [] }: Shape): string[] => [
      name,
      ...members.flatMap(namesOf).map((inner) => `${name}.${inner}`),
    ];
    return [...this.stack.scopes(this.activation(frame))].flatMap(({ block }) => block.variables.flatMap(namesOf));
  }

  source(text: string, frame: number): ReturnType<Debugger['source']> {
    if (/^[\w.-]+\.(pl1|alm)$/.test(text)) return this.source(`${text}:1`, frame);
    const here = this.activation(frame);
    // A line that has no code can be listed too.
    const [, file = here.program?.sourceAt(here.offset)?.file, digits] = /^(?:(\S+):)?(\d+)$/.exec(text) ?? [];
    if (file !== undefined && digits !== undefined) {
      const known = [
        ...(here.program ? [here.program] : []),
        ...this.programs.loaded().values(),
        ...this.programs.inRecord(),
      ];
      const program = known.find((each) => sourceIndex(each, file) >= 0);
      if (!program) throw new UserError(`No source file named ${file}.`);
      const source = sourceIndex(program, file);
      return { file: program.debug.sources[source].name, line: Number(digits), lines: program.textOf(source) };
    }
    const { example, lack } = text === '' ? { example: here, lack: '' } : parseLocation(text, here, this.programs);
    if (!example) throw new UserError(lack);
    const { program, offset } = example;
    const entry = program?.lineAt(offset);
    if (!program || !entry) throw new UserError('This code has no source; "disassemble" shows it.');
    return { file: program.debug.sources[entry.source].name, line: entry.line, lines: program.textOf(entry.source) };
  }

  /** An expression if it can be one, and otherwise a location. A pointer stands for what it points to. */
  locate(text: string, frame: number): Place {
    let value: Value;
    try {
      value = this.valueOf(text.replace(/^\*/, '') || '$ic', frame);
    } catch (error) {
      if (!(error instanceof UserError) || !/^[\w$.:|-]+$/.test(text)) throw error;
      const { example, lack } = parseLocation(text, this.activation(frame), this.programs);
      if (example?.segment !== undefined) return { segment: example.segment, offset: example.offset };
      if (example) throw new UserError(`${example.program?.name} is not linked at this point of the run.`);
      throw /[$:|]/.test(text.slice(1)) ? new UserError(lack) : error;
    }
    if (value.kind === 'integer') throw new UserError('An address is needed: SEGNO|OFFSET, a pointer or a variable.');
    const isData =
      value.kind === 'stored' && (isAggregate(value) || !['pointer', 'entry', 'label'].includes(value.shape.type));
    return placeOf(value.kind === 'stored' && isData ? value.address : toAddress(value));
  }

  /** A variable, or the word at a place or at `*POINTER`. */
  watched(text: string, frame: number): Watched {
    const value = this.valueOf(text.replace(/^\*/, ''), frame);
    if (value.kind !== 'stored' && value.kind !== 'pointer')
      throw new UserError(`${text} is not a variable or a word.`);
    const stored = value.kind === 'stored' && !text.startsWith('*') ? value : this.wordAt(toAddress(value));
    return watchStorage(stored, () => orReason(() => this.show(stored)), this.memory, this.stack);
  }

  private wordAt(address: number): Stored {
    return storedAt(WORD_SHAPE, address, this.stack.contextOf(0, placeOf(address)));
  }

  private valueOf(text: string, frame: number): Value {
    return this.evaluator(this.activation(frame)).evaluate(parseExpression(text));
  }

  private evaluator(activation: Activation): Evaluator {
    return new Evaluator(this.cpu, this.stack, this.programs, activation);
  }

  private named(variable: Variable, scope: Scope, activation: Activation): NamedValue {
    return {
      name: variable.name,
      value: orReason(() => this.show(this.evaluator(activation).variable(variable, scope))),
    };
  }

  private show(value: Value, format?: Format): string {
    return formatValue(value, { format, nameOf: (place) => this.listing.nameOf(place) });
  }
}
