/** The JSON form of a bare-machine case and of its answer. Every value of a state is a string of octal digits. */

import type { MachineState } from '../../emulator/machine.js';
import { ControlUnit } from '../../microcode/control-unit.js';
import type { Word } from '../../microcode/word.js';
import { UserError } from '../host/errors.js';

/** Enough for every case, and the size of memory when one runs. */
export const CASE_MEMORY_WORDS = 2 ** 20;

export interface Case {
  name: string;
  steps: number;
  state: MachineState;
  memory: Map<number, Word>;
}

export interface Answer {
  name: string;
  instructions: number;
  final: Record<string, unknown>;
}

/** A JSON value and the path that leads to it, for messages. */
class Field {
  constructor(
    readonly value: unknown,
    private readonly path: string,
  ) {}

  get(key: string | number): Field {
    if (typeof this.value !== 'object' || this.value === null) this.refuse('an object');
    return new Field((this.value as Record<string, unknown>)[key], this.path === '' ? `${key}` : `${this.path}.${key}`);
  }

  eight(): Field[] {
    if (!Array.isArray(this.value) || this.value.length !== 8) this.refuse('a list of eight');
    return this.value.map((_, index) => this.get(index));
  }

  octal(bits: number): number {
    const number = typeof this.value === 'string' && /^[0-7]+$/.test(this.value) ? Number.parseInt(this.value, 8) : -1;
    if (number < 0 || number >= 2 ** bits) this.refuse(`a string of octal digits that fits ${bits} bits`);
    return number;
  }

  refuse(expected: string): never {
    throw new UserError(`${this.path || 'a case'} must be ${expected}`);
  }
}

function parseState(state: Field): MachineState {
  const ppr = state.get('ppr');
  const dsbr = state.get('dsbr');
  const parsePointer = (pointer: Field) => ({
    ring: pointer.get('ring').octal(3),
    segment: pointer.get('seg').octal(15),
    word: pointer.get('word').octal(18),
    bit: pointer.get('bit').octal(6),
  });
  return {
    registers: {
      a: state.get('a').octal(36),
      q: state.get('q').octal(36),
      e: state.get('e').octal(8),
      x: Array.from(state.get('x').eight(), (x) => x.octal(18)),
      indicators: state.get('ir').octal(18),
      pr: state.get('pr').eight().map(parsePointer),
      ring: ppr.get('ring').octal(3),
      segment: ppr.get('seg').octal(15),
      ic: ppr.get('ic').octal(18),
      privileged: ppr.get('p').octal(1) === 1,
      ringAlarm: state.get('ralr').octal(3),
    },
    dsbr: {
      address: dsbr.get('addr').octal(24),
      bound: dsbr.get('bound').octal(14),
      unpaged: dsbr.get('u').octal(1) === 1,
      stack: dsbr.get('stack').octal(12),
    },
    control: new ControlUnit().save(),
    assistExecutions: 0,
  };
}

function parseMemory(memory: Field): Map<number, Word> {
  const words = new Map<number, Word>();
  for (const key of Object.keys(memory.value ?? {})) {
    const address = new Field(key, `the address ${key}`).octal(Math.log2(CASE_MEMORY_WORDS));
    words.set(address, memory.get(key).octal(36));
  }
  return words;
}

/** Throws a UserError that names the field at fault. */
export function parseCase(line: string): Case {
  let json: Field;
  try {
    json = new Field(JSON.parse(line), '');
  } catch (error) {
    throw new UserError(`not JSON: ${(error as Error).message}`);
  }
  const name = json.get('name').value;
  const steps = json.get('steps').value;
  if (typeof name !== 'string') return json.get('name').refuse('a string');
  if (typeof steps !== 'number' || !Number.isInteger(steps) || steps < 0) return json.get('steps').refuse('a count');
  const initial = json.get('initial');
  return { name, steps, state: parseState(initial), memory: parseMemory(initial.get('memory')) };
}

function octal(value: number | boolean, digits: number): string {
  return Number(value).toString(8).padStart(digits, '0');
}

export function formatState({ registers, dsbr }: MachineState, memory: Map<number, Word>): Record<string, unknown> {
  const { a, q, e, x, indicators, pr, ring, segment, ic, privileged, ringAlarm } = registers;
  return {
    a: octal(a, 12),
    q: octal(q, 12),
    e: octal(e, 3),
    x: x.map((half) => octal(half, 6)),
    ir: octal(indicators, 6),
    pr: pr.map((p) => ({
      ring: octal(p.ring, 1),
      seg: octal(p.segment, 5),
      word: octal(p.word, 6),
      bit: octal(p.bit, 2),
    })),
    ppr: { ring: octal(ring, 1), seg: octal(segment, 5), ic: octal(ic, 6), p: octal(privileged, 1) },
    dsbr: {
      addr: octal(dsbr.address, 8),
      bound: octal(dsbr.bound, 5),
      u: octal(dsbr.unpaged, 1),
      stack: octal(dsbr.stack, 4),
    },
    ralr: octal(ringAlarm, 1),
    memory: Object.fromEntries([...memory].map(([address, word]) => [octal(address, 8), octal(word, 12)])),
  };
}
