import { describe, expect, test } from 'vitest';
import { join, type Word } from '../../../microcode/word.js';
import { assemble } from '../../tools/alm/support.js';
import { ENGINES, its, PAGE_PRESENT, Rig } from '../rig.js';

const CODE = 0o100;
const DATA = 0o101;
const OTHER = 0o102;
const COUNTER = 'top: adq 1,dl; tra top';

const words = (source: string): Word[] => assemble(`${source}\n end`).text;

describe.each(ENGINES)('%s', (engine) => {
  function running(source: string, modes = 'reg'): { rig: Rig; code: number } {
    const rig = new Rig(engine);
    const code = rig.segment(CODE, source, { modes });
    rig.segment(DATA, []);
    rig.start(CODE, 4, [DATA, OTHER]);
    return { rig, code };
  }

  test('a run stops at any count', () => {
    const { rig } = running('top: adq 1,dl; adq 1,dl; adq 1,dl; adq 1,dl; tra top');
    for (const count of [1000, 1001, 1002, 1007, 3000]) {
      rig.machine.run(count);
      expect([rig.machine.instructions, rig.cpu.q]).toEqual([count, count - Math.floor(count / 5)]);
    }
  });

  test.each([
    ['sta', 'lda new; sta patch'],
    ['mlr', 'mlr (),(); desc9a new,4; desc9a patch,4'],
    ['a one-character mlr', 'mlr (),(); desc9a new(1),1; desc9a patch(1),1'],
    ['stx', 'ldx1 new; stx1 patch'],
  ])('%s into the next instruction takes effect at once', (_, store) => {
    const { rig } = running(`${store}\npatch: adq 1,dl; drl\nnew: adq 50,dl`, 'rew');
    rig.run();
    expect([rig.faults, rig.cpu.q]).toEqual([['derail'], 50]);
  });

  test('a loop can rewrite itself on every round', () => {
    const { rig } = running('lda 1,du\ntop: adq 0,dl; asa top; tra top', 'rew');
    rig.run(1 + 3 * 20);
    expect(rig.cpu.q).toBe((19 * 20) / 2);
  });

  test('a write by a device replaces code', () => {
    const { rig, code } = running(COUNTER);
    rig.run(100);
    rig.machine.memory.characters[4 * code + 1] = 3;
    rig.machine.memory.noteWrite(code, 1);
    rig.run(100);
    expect(rig.cpu.q).toBe(50 + 150);
  });

  test('a constant in read-only code can be changed through another segment', () => {
    const { rig, code } = running('top: adq step; aos pr1|3; tra top\nstep: dec 0');
    rig.describe(OTHER, code, {});
    rig.run(3 * 10);
    expect(rig.cpu.q).toBe(45);
  });

  test('data beside code is written without losing the translation', () => {
    const { rig } = running('top: aos count; tra top\ncount: dec 0', 'rew');
    rig.run(2000);
    expect([rig.read(CODE, 2), rig.translations.length]).toEqual([1000, engine === 'jit' ? 1 : 0]);
  });

  test('cams keeps translations, and a data segment can move', () => {
    const { rig } = running('top: aos pr0|0; tra top');
    rig.run(100);
    const translations = rig.translations.length;
    const old = rig.machine.translate(DATA, 0) as number;
    rig.segment(DATA, [1000]);
    rig.run(100);
    expect([rig.machine.memory.readWord(old), rig.read(DATA, 0)]).toEqual([50, 1050]);
    expect(rig.translations).toHaveLength(translations);
  });

  test('a segment number can be given to other code', () => {
    const { rig } = running(COUNTER);
    rig.run(100);
    rig.segment(CODE, 'top: adq 2,dl; tra top');
    rig.run(100);
    expect(rig.cpu.q).toBe(150);
  });

  test('translated code stops when its access is taken away', () => {
    const { rig, code } = running(COUNTER);
    rig.run(100);
    rig.describe(CODE, code, { modes: 'r' });
    rig.run(100);
    expect([rig.faults, rig.cpu.q]).toEqual([['access_violation:e_off'], 50]);
  });

  test('code that runs off the end of its segment faults there', () => {
    const { rig } = running(COUNTER);
    rig.segment(OTHER, new Array(16).fill(words('nop')[0]), { words: 16, modes: 're' });
    for (const segment of [OTHER, CODE, OTHER]) {
      rig.start(segment);
      rig.run(100);
    }
    expect([rig.faults, rig.cpu.ic]).toEqual([['access_violation:oosb', 'access_violation:oosb'], 16]);
  });

  test('paged data gets its marks, and a page can be moved or taken away', () => {
    const { rig } = running('top: aos pr1|1024; tra top');
    const start = rig.segment(OTHER, [], { words: 2048, paged: true });
    const secondPtw = start + 2048 + 1;
    const { memory } = rig.machine;
    rig.run(100);
    expect([memory.readLower(secondPtw - 1), memory.readLower(secondPtw)]).toEqual([PAGE_PRESENT, 0o1104]);
    rig.deposit(secondPtw, [join((start / 1024) << 4, PAGE_PRESENT)]);
    rig.run(20);
    rig.deposit(secondPtw, [1]);
    rig.run(20);
    expect([memory.readWord(start + 1024), memory.readWord(start), rig.faults]).toEqual([50, 10, ['directed_1']]);
  });

  test('paged code follows its page table', () => {
    const { rig } = running('tra pr1|0');
    const start = rig.segment(OTHER, COUNTER, { words: 2048, paged: true });
    rig.deposit(start + 1024, words('top: adq 2,dl; tra top'));
    rig.run(101);
    rig.deposit(start + 2048, [join((start / 1024 + 1) << 4, PAGE_PRESENT)]);
    rig.run(100);
    expect(rig.cpu.q).toBe(150);
  });

  test('each reader of the dirty marks sees every write', () => {
    const { rig } = running('top: aos pr0|0; tra top');
    const { memory } = rig.machine;
    const block = (rig.machine.translate(DATA, 0) as number) / 1024;
    rig.run(100);
    memory.takeDirtyBlocks('disk');
    expect([memory.isDirty('disk', block), memory.isDirty('snapshot', block)]).toEqual([false, true]);
    rig.run(100);
    expect(memory.takeDirtyBlocks('disk')).toEqual([block]);
  });

  test('a breakpoint stops a hot loop on each round, until it is taken away', () => {
    const { rig } = running('top: adq 1,dl; nop; nop; tra top');
    rig.run(400);
    rig.machine.setBreakpoints([{ segment: CODE, ic: 2 }]);
    for (const count of [402, 406]) {
      expect([rig.run(), rig.machine.atBreakpoint, rig.machine.instructions]).toEqual(['limit', true, count]);
    }
    rig.machine.setBreakpoints([]);
    rig.run(100);
    expect(rig.machine.instructions).toBe(506);
  });

  test('a watch stops the run after the write', () => {
    const { rig } = running('top: eax1 1,x1; stx1 pr0|0,x1; tra top');
    rig.run(30);
    rig.machine.setWatches([{ address: rig.machine.translate(DATA, 40) as number, words: 1 }]);
    expect([rig.run(), rig.cpu.x[1], rig.cpu.ic]).toEqual(['limit', 40, 2]);
  });
});

test('by default a short run is not translated, and a long one is', () => {
  const rig = new Rig('jit', { jitThreshold: undefined });
  rig.segment(CODE, COUNTER);
  rig.start(CODE);
  rig.run(20_000);
  expect(rig.translations).toEqual([]);
  rig.run(50_000_000);
  expect([rig.translations, rig.cpu.q]).toEqual([[2], 25_010_000]);
});

test('a window that keeps failing over a word that is not touched is given up', () => {
  const topics: string[] = [];
  const rig = new Rig('jit', { log: (topic) => topics.push(topic) });
  rig.segment(CODE, 'top: aos pr0|0; tpl top; stz pr0|100; tra top');
  rig.segment(DATA, [], { words: 64 });
  rig.start(CODE, 4, [DATA]);
  rig.run(200_000);
  expect([rig.faults, rig.read(DATA, 0), topics.filter((topic) => topic === 'distrust').length]).toEqual([
    [],
    100_000,
    1,
  ]);
});

test('a call that has always gone one way can go another, and its callee can be replaced', () => {
  const [FIRST, SECOND] = [0o110, 0o111];
  const rig = new Rig('jit', { jitThreshold: 10 });
  rig.segment(CODE, 'top: tsp2 pr0|0,*; tra top');
  rig.segment(FIRST, 'adq 1,dl; tra pr2|0');
  rig.segment(SECOND, 'adq 1000,dl; tra pr2|0');
  const link = rig.segment(DATA, its(FIRST, 0, 4));
  rig.start(CODE, 4, [DATA]);
  const addedBy = (rounds: number): number => {
    rig.cpu.q = 0;
    rig.run(4 * rounds);
    return rig.cpu.q;
  };
  expect([addedBy(1000), rig.translations.length > 0]).toEqual([1000, true]);
  rig.segment(FIRST, 'adq 7,dl; tra pr2|0');
  expect(addedBy(1000)).toBe(7000);
  rig.deposit(link, its(SECOND, 0, 4));
  expect(addedBy(1000)).toBe(1_000_000);
});
