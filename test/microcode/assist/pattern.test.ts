// The pattern assist on requests that are built by hand, as a program in ring 4 could build them.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { AssistAccess, Pointer } from '../../../microcode/assist/assist.js';
import { createPatternAssist } from '../../../microcode/assist/pattern/assist.js';
import { FIELD, loadWord, storeWord } from '../../../microcode/assist/pattern/request.js';
import { fuzzRuns } from '../../support/fuzz.js';

const REGIONS = [
  'items',
  'operations',
  'text',
  'streams',
  'input',
  'output',
  'runs',
  'work',
  'buckets',
  'heap',
] as const;
type RegionName = (typeof REGIONS)[number];

const SPACING = 4096;
const BUCKETS_LENGTH = 131072 * 4;
/** Fills all memory that is in no region. */
const SECRET = 0o777;
const BLOCK: Pointer = { ring: 4, segment: 0, word: 0, bit: 0 };

const codes = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));
const words = (...values: number[]): number[] =>
  values.flatMap((value) => [27, 18, 9, 0].map((shift) => (value >> shift) & 511));

/** `arb*:out null(("k" out):=value("k" out)+1) rpos(0)`, with OUT as variable 1. */
const CONTENTS: Record<RegionName, number[]> = {
  items: [
    ...[...codes('        '), ...words(0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0)],
    ...[...codes('ARB     '), ...words(7, 0, 0, 2, 0, 0, -1, 1, 0, 1, 0, 0)],
    ...[...codes('NULL    '), ...words(25, 1, 0, 3, 0, 1, 1, 0, 0, 0, 0, 0)],
    ...[...codes('RPOS    '), ...words(31, 12, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0)],
  ],
  operations: '1,0,1 4,1 7,0,2 1,0,1 4,1 7,0,2 8,1,1 2,1 15 6 0 2,0 0'.split(' ').flatMap((operation) => {
    const [code, operand = 0, count = 0] = operation.split(',').map(Number);
    return words(code, operand, count, 0);
  }),
  text: codes('kVALUE   '),
  streams: [],
  input: codes('ab\nabc\n'),
  output: Array(200).fill(0),
  runs: Array(200).fill(0),
  work: Array(200).fill(0),
  buckets: [],
  heap: [...words(136), ...Array(1996).fill(0)],
};

const CHARACTER_COUNT = REGIONS.length * SPACING + SPACING + BUCKETS_LENGTH;
/** The rigs use it one after another. */
const memory = new WebAssembly.Memory({ initial: 1056, maximum: 1056 });
const scratch = { memory, buffer: memory.buffer, base: 2 ** 21 };

class Rig {
  readonly characters = new Uint16Array(memory.buffer, 0, CHARACTER_COUNT).fill(SECRET);
  pollQuit = (): void => {};

  constructor(contents = CONTENTS) {
    this.characters.set(words(1, 1, 0, 1, 1, 1, 0, 0));
    for (const [i, name] of REGIONS.entries()) {
      const length = name === 'buckets' ? BUCKETS_LENGTH : contents[name].length;
      this.characters.fill(0, this.startOf(name), this.startOf(name) + length).set(contents[name], this.startOf(name));
      this.characters.set(words(this.startOf(name) / 4, 0, length), (FIELD.regions + 4 * i) * 4);
    }
  }

  startOf(name: RegionName): number {
    return (name === 'buckets' ? REGIONS.length + 1 : REGIONS.indexOf(name) + 1) * SPACING;
  }

  field(offset: number): number {
    return loadWord(this.characters, offset * 4);
  }

  run(): void {
    const span = (pointer: Pointer): number => pointer.word * 4;
    const access: Partial<AssistAccess> = {
      characters: this.characters,
      scratch,
      readInteger: (_, offset) => this.field(offset),
      writeWord: (_, offset, value) => storeWord(this.characters, offset * 4, value),
      readPointer: (_, offset) => ({ ...BLOCK, word: this.field(offset) }),
      readSpan: span,
      writeSpan: span,
      noteWrite: () => {},
      pollQuit: this.pollQuit,
      reject: () => {
        throw new Error('illegal procedure');
      },
    };
    createPatternAssist()(access as AssistAccess, BLOCK);
  }

  /** The heap and the buckets. */
  variables(): Buffer {
    return Buffer.from(this.characters.slice(this.startOf('heap')).buffer);
  }

  countSecrets(name: RegionName): number {
    const start = this.startOf(name);
    return this.characters.subarray(start, start + CONTENTS[name].length).filter((code) => code === SECRET).length;
  }

  output(): string {
    const start = this.startOf('output');
    const length = loadWord(this.characters, this.startOf('runs') + 4);
    return String.fromCharCode(...this.characters.subarray(start, start + length));
  }
}

test('a form of version 1 runs', () => {
  const rig = new Rig();
  rig.run();
  expect([rig.field(FIELD.recordCount), rig.field(FIELD.taken), rig.output()]).toEqual([2, 7, 'aab\naababc\n']);
});

test('nothing that a vector read past the end of the input is left for the caller to see', () => {
  const rig = new Rig();
  rig.run();
  for (const name of ['output', 'runs', 'work', 'heap'] as const) expect(rig.countSecrets(name), name).toBe(0);
});

test('another version is an illegal procedure', () => {
  const rig = new Rig();
  storeWord(rig.characters, FIELD.version * 4, 2);
  expect(() => rig.run()).toThrow('illegal procedure');
});

test('a record that does not fit is left without a trace in the variables', () => {
  const alone = new Rig({ ...CONTENTS, input: codes('ab\n') });
  alone.run();
  const expected = alone.variables();
  const stopped = new Rig({ ...CONTENTS, input: codes(`ab\n${'z'.repeat(30)}\nab\n`) });
  stopped.run();
  expect([stopped.field(FIELD.taken), stopped.output()]).toEqual([3, 'aab\n']);
  expect(stopped.variables().equals(expected)).toBe(true);
});

test('a QUIT inside one long record is seen', () => {
  const rig = new Rig({ ...CONTENTS, input: codes(`${'z'.repeat(2000)}\n`) });
  // `arb*:out` no longer appends and NULL loses its argument, so that the record needs no room.
  storeWord(rig.characters, rig.startOf('items') + (14 + 11) * 4, 0);
  storeWord(rig.characters, rig.startOf('items') + (2 * 14 + 3) * 4, 0);
  rig.pollQuit = () => {
    throw new Error('quit');
  };
  expect(() => rig.run()).toThrow('quit');
});

test('a QUIT leaves the variables as they were', () => {
  const rig = new Rig({ ...CONTENTS, input: codes('\n'.repeat(2000)) });
  const before = rig.variables();
  rig.pollQuit = () => {
    throw new Error('quit');
  };
  expect(() => rig.run()).toThrow('quit');
  expect(before.equals(rig.variables())).toBe(true);
});

test('a damaged form or heap neither throws nor reaches outside its regions', () => {
  const damage = fc.record({
    region: fc.constantFrom<RegionName>('items', 'operations', 'heap'),
    word: fc.nat(75),
    value: fc.oneof({ weight: 4, arbitrary: fc.integer({ min: -2, max: 24 }) }, fc.integer()),
  });
  const countSecrets = (rig: Rig) =>
    rig.characters.subarray(SPACING, rig.startOf('buckets')).filter((code) => code === SECRET).length;
  fc.assert(
    fc.property(fc.array(damage, { minLength: 1, maxLength: 2 }), (damages) => {
      const rig = new Rig();
      for (const { region, word, value } of damages) {
        storeWord(rig.characters, rig.startOf(region) + ((word * 4) % CONTENTS[region].length), value);
      }
      const outside = countSecrets(rig);
      let polls = 0;
      rig.pollQuit = () => {
        if (++polls > 20) throw new Error('quit');
      };
      try {
        rig.run();
      } catch (error) {
        expect((error as Error).message).toMatch(/^(illegal procedure|quit)$/);
      }
      expect(rig.countSecrets('output')).toBe(0);
      // A damaged word may hold that code too.
      expect(countSecrets(rig)).toBeGreaterThanOrEqual(outside - 4 * damages.length);
    }),
    fuzzRuns(80),
  );
});
