// Runs the rx assist alone, on a flat memory in which the tests lay out trees and requests as guest code would.

import assert from 'node:assert/strict';
import type { AssistAccess, Pointer } from '../../../../microcode/assist/assist.js';
import { createRxAssist } from '../../../../microcode/assist/rx/assist.js';
import { UNBOUNDED } from '../../../../microcode/assist/rx/expression.js';
import { WARMING_CHARACTERS } from '../../../../microcode/assist/rx/matcher.js';
import { OUTCOME } from '../../../../microcode/assist/rx/search.js';
import type { Expression } from '../../../support/rx/expressions.js';
import { type Answer, type Mode, OPERATIONS } from '../../../support/rx/model.js';

/** Word addresses. A pointer is stored as its address. */
export const AT = { request: 0, change: 64, spec: 128, tree: 256, sets: 20_000, literals: 30_000, output: 40_000 };
const TEXT = 310_000;
const MEMORY_WORDS = 580_000;
const SCRATCH_BASE = 8 * 2 ** 20;
const PAGES = (SCRATCH_BASE + 32 * 2 ** 20) / 2 ** 16;
const KINDS = ['text', 'set', 'start', 'end', 'sequence', 'strong', 'weak', 'repeat', 'label', 'recursion'];
const ERRORS: Record<number, Answer['error']> = {
  [OUTCOME.endlessRecursion]: 'endless recursion',
  [OUTCOME.labelTwice]: 'label twice',
};

export class Rejected extends Error {}

export class Harness {
  private readonly memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  readonly characters = new Uint16Array(this.memory.buffer, 0, 4 * MEMORY_WORDS);
  onPoll = (): void => {};
  private readonly assist = createRxAssist();

  private readonly access = {
    characters: this.characters,
    scratch: { memory: this.memory, buffer: this.memory.buffer, base: SCRATCH_BASE },
    readWord: ({ word }: Pointer, offset: number) => this.read(word + offset),
    readInteger: ({ word }: Pointer, offset: number) => ((this.read(word + offset) + 2 ** 35) % 2 ** 36) - 2 ** 35,
    writeWord: ({ word }: Pointer, offset: number, value: number) => this.write(word + offset, [value]),
    readPointer: ({ word }: Pointer, offset: number) => pointerTo(this.read(word + offset)),
    readSpan: ({ word }: Pointer, length: number) => (word + length / 4 <= MEMORY_WORDS ? 4 * word : reject()),
    writeSpan: ({ word }: Pointer, length: number) => (word + length / 4 <= MEMORY_WORDS ? 4 * word : reject()),
    noteWrite: () => {},
    pollQuit: () => this.onPoll(),
    reject,
  } as unknown as AssistAccess;

  /** As on a host that has no WebAssembly. */
  withoutWebAssembly(): this {
    Object.assign(this.access.scratch, { memory: undefined });
    return this;
  }

  read(address: number): number {
    return this.characters.subarray(4 * address, 4 * address + 4).reduce((word, part) => word * 512 + part, 0);
  }

  write(address: number, words: number[]): void {
    words.forEach((value, offset) => {
      const word = value < 0 ? value + 2 ** 36 : value;
      for (let i = 0; i < 4; i++) this.characters[4 * (address + offset) + i] = Math.floor(word / 512 ** (3 - i)) % 512;
    });
  }

  execute(): number {
    this.assist(this.access, pointerTo(AT.request));
    return this.read(AT.request + 1);
  }

  load(root: Expression): void {
    const nodes: number[][] = [];
    let literals = '';
    let sets = 0;
    const add = (expression: Expression): number => {
      const node = [KINDS.indexOf(expression.kind) + 1, 0, 0, 0, 0];
      if (expression.kind === 'text') {
        node.splice(3, 2, literals.length, expression.text.length);
        literals += expression.text;
      } else if (expression.kind === 'set') {
        this.writeSet(sets++, expression.members, expression.negated);
        node.splice(1, 4, sets, 0, 1, 1);
      } else if ('items' in expression) {
        const items = expression.items.map(add);
        for (const [i, item] of items.entries()) nodes[item - 1][2] = items[i + 1] ?? 0;
        node[1] = items[0];
      } else if (expression.kind === 'label') {
        node.splice(1, 3, add(expression.body), 0, expression.name.charCodeAt(0));
      } else if (expression.kind === 'repeat') {
        const body = add(expression.body);
        const bounds = [expression.min, Math.min(expression.max, UNBOUNDED)];
        if (expression.body.kind !== 'set') node.splice(1, 4, body, 0, ...bounds);
        else node.splice(0, 5, ...nodes[body - 1].slice(0, 3), ...bounds);
      }
      return nodes.push(node);
    };
    const number = add(root);
    this.write(AT.tree, [1, number, nodes.length, sets, literals.length, 0, 0, 0, AT.sets, 0, AT.literals, 0]);
    for (const [i, node] of nodes.entries()) this.write(AT.tree + 12 + 15 * i, node);
    this.writeText(AT.literals, literals);
  }

  /** Brings in the fast engines, by a search that wants no match in a long text. */
  warm(): void {
    this.prepare(0, 'x'.repeat(WARMING_CHARACTERS), 3000);
    this.execute();
  }

  prepareFind(subject: string, { lineMode, ignoreLabels }: Mode): void {
    this.prepare(0, subject, 400);
    this.write(AT.request + 15, [-1, UNBOUNDED, Number(lineMode), Number(!ignoreLabels)]);
  }

  find(subject: string, mode: Mode): Answer {
    this.prepareFind(subject, mode);
    const matches = [];
    for (;;) {
      const outcome = this.execute();
      for (let at = AT.output; at < AT.output + this.read(AT.request + 13); ) {
        const [start, end, count] = [at++, at++, at++].map((address) => this.read(address));
        const labels: Answer['matches'][0]['labels'] = {};
        for (let i = 0; i < count; i++)
          labels[String.fromCharCode(this.read(at++))] = [this.read(at++), this.read(at++)];
        matches.push({ start, end, labels });
      }
      if (outcome === OUTCOME.done) return { matches };
      if (outcome !== OUTCOME.more) return { matches, error: ERRORS[outcome] };
    }
  }

  /** The change is the model's. */
  prepareFilter(operation: string, records: string[], capacity: number): void {
    this.prepare(OPERATIONS.indexOf(operation) + 1, records.map((record) => `${record}\n`).join(''), capacity);
    this.write(AT.request + 19, [1]);
    this.writeText(AT.spec, '<|>');
    this.write(AT.change, [AT.spec, 0, 3, 5, ...[0, 0, 1], ...[0o130, 0, 0], ...[0, 1, 2], ...[1, 0, 0], ...[0, 2, 3]]);
  }

  filter(operation: string, records: string[], capacity: number): { output: string; failedAt?: number } {
    this.prepareFilter(operation, records, capacity);
    let output = '';
    for (let room = -1; ; ) {
      const outcome = this.execute();
      const written = this.characters.subarray(4 * AT.output, 4 * AT.output + this.read(AT.request + 13));
      const lines = Buffer.from(written.buffer, written.byteOffset, written.byteLength).toString('utf16le');
      assert.ok(lines === '' || lines.indexOf('\n') >= room, 'It stopped in front of a line that fits.');
      room = capacity - lines.length;
      output += lines;
      if (outcome === OUTCOME.done) return { output };
      if (outcome !== OUTCOME.more) return { output, failedAt: this.recordCount };
    }
  }

  get recordCount(): number {
    return this.read(AT.request + 20);
  }

  private prepare(operation: number, text: string, capacity: number): void {
    this.writeText(TEXT, text);
    this.write(AT.request, [operation, 0, AT.tree, 0, TEXT, 0, AT.output, 0, AT.change, 0, text.length, 0, capacity]);
    this.write(AT.request + 13, Array(9).fill(0));
  }

  private writeText(address: number, text: string): void {
    for (let i = 0; i < text.length; i++) this.characters[4 * address + i] = text.charCodeAt(i);
  }

  private writeSet(number: number, members: string, negated: boolean): void {
    const at = 4 * (AT.sets + 16 * number);
    this.characters.fill(negated ? 0o777 : 0, at, at + 64);
    for (const code of Array.from(members, (member) => member.charCodeAt(0)))
      this.characters[at + Math.floor(code / 9)] ^= 0o400 >> (code % 9);
  }
}

function pointerTo(word: number): Pointer {
  return { ring: 4, segment: 0, word, bit: 0 };
}

function reject(): never {
  throw new Rejected();
}
