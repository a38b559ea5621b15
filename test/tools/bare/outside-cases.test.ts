// Cases that another simulator answered. They are not part of the project, and are run where they are at hand.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import type { MachineOptions } from '../../../emulator/machine.js';
import { upper } from '../../../microcode/word.js';
import { type Answer, type Case, parseCase } from '../../../tools/bare/case.js';
import { CaseRunner } from '../../../tools/bare/runner.js';
import { mx645, ROOT } from '../../support/cli.js';
import { fuzzRuns } from '../../support/fuzz.js';

const OUTSIDE = process.env.MX645_CPU_CASES ?? join(ROOT, '../shared/cpu');
const SAMPLE_INTERVAL = 5;

function filesOf(folder: string): string[] {
  const names = readdirSync(join(OUTSIDE, folder)).filter((name) => name.includes('.jsonl'));
  return names.map((name) => join(OUTSIDE, folder, name));
}

function agrees(line: string, answer: Answer): boolean {
  const { initial, final, steps, instructions = steps } = JSON.parse(line);
  if (final.fault) return answer.final.fault === final.fault;
  const same = (key: string) => JSON.stringify(answer.final[key]) === JSON.stringify(final[key] ?? initial[key]);
  const sorted = (words: unknown) => `${Object.entries(words ?? {}).sort()}`;
  const registers = Object.keys(initial).filter((key) => key !== 'memory');
  const sameMemory = sorted(answer.final.memory) === sorted(final.memory);
  return answer.instructions === instructions && registers.every(same) && sameMemory;
}

/** The JIT hands over any instruction whose descriptors are not cached, so on a fresh machine little of it is tried. */
class WarmRunner extends CaseRunner {
  protected override load(one: Case): void {
    super.load(one);
    const { ring, segment, pr } = one.state.registers;
    const named = [segment, ...pr.map((pointer) => pointer.segment), ...[...one.memory.values()].map(upper)];
    for (const number of new Set(named.map((half) => half & 0o77777))) {
      if (this.machine.translate(number, 0) === undefined) continue;
      for (let outer = ring; outer < 8; outer++) this.machine.cpu.appender.prefetch(outer, number);
    }
  }
}

describe.runIf(existsSync(OUTSIDE))('the outside cases', () => {
  test.each<[string, typeof CaseRunner, Partial<MachineOptions>]>([
    ['the interpreter', CaseRunner, { engine: 'interpreter' }],
    ['the first tier', WarmRunner, { jitThreshold: 1e9 }],
    ['translated code', WarmRunner, { jitThreshold: 0 }],
  ])(
    'agree with %s',
    (_, Runner, options) => {
      const runner = new Runner({ engine: 'jit', assists: true, ...options });
      const lines = filesOf('core').flatMap((path) => `${gunzipSync(readFileSync(path))}`.trimEnd().split('\n'));
      // The JIT gets a sample of them, unless the fuzz tests are scaled up.
      const interval = Runner === CaseRunner ? 1 : Math.ceil(SAMPLE_INTERVAL / fuzzRuns(1).numRuns);
      const wrong = lines.filter((line, index) => index % interval === 0 && !agrees(line, runner.run(parseCase(line))));
      expect(lines.length).toBeGreaterThan(0);
      expect(wrong.map((line) => parseCase(line).name)).toEqual([]);
    },
    0,
  );

  test('the decks leave their results', () => {
    for (const path of filesOf('decks')) {
      expect(agrees(readFileSync(path, 'utf8'), JSON.parse(mx645(['bare', path]).stdout)), path).toBe(true);
    }
  }, 0);
});
