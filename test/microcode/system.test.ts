import { describe, expect, test } from 'vitest';
import type { EngineName, Io, MachineOptions } from '../../emulator/machine.js';
import { OPCODES } from '../../microcode/opcodes.js';
import { join, shiftLeft } from '../../microcode/word.js';
import { ENGINES, octal, Rig } from '../emulator/rig.js';

const CODE = 0o100;
const DATA = 0o101;
const IO: Io = { connect: () => 'done', clock: () => 0, quitRequested: () => false };

/** Privileged code in ring 0, with PR0 at a data segment. */
function supervisor(engine: EngineName, source: string, options: Partial<MachineOptions> = {}): Rig {
  const rig = new Rig(engine, options);
  rig.segment(CODE, source, { rings: [0, 0, 0], modes: 'rep' });
  rig.segment(DATA, new Array(64).fill(0o7), { rings: [0, 0, 0] });
  rig.start(CODE, 0, [DATA]);
  return rig;
}

function finish(rig: Rig): Rig {
  expect([rig.run(), rig.faults]).toEqual(['halted', []]);
  return rig;
}

describe.each(ENGINES)('%s', (engine) => {
  test('every privileged instruction is refused in ring 4, and in ring 0 without P', () => {
    const rig = new Rig(engine);
    const words = OPCODES.filter(({ privileged }) => privileged).map(({ code }) => code << 8);
    rig.segment(CODE, words, { rings: [0, 4, 4], modes: 'rep' });
    rig.segment(DATA, words, { rings: [0, 4, 4], modes: 're' });
    for (const ic of words.keys()) {
      for (const [segment, ring] of [
        [CODE, 4],
        [DATA, 0],
      ]) {
        rig.start(segment, ring);
        rig.cpu.ic = ic;
        rig.run(1);
      }
    }
    expect(rig.faults).toEqual(new Array(2 * words.length).fill('illegal_procedure:ill_slv'));
  });

  test('an instruction of the later tier is an illegal operation', () => {
    const rig = new Rig(engine);
    const words = OPCODES.filter(({ tier }) => tier === 'later').map(({ code }) => code << 8);
    rig.segment(CODE, words, { modes: 're' });
    rig.start(CODE);
    for (const ic of words.keys()) {
      rig.cpu.ic = ic;
      rig.run(1);
    }
    expect(rig.faults).toEqual(new Array(56).fill('illegal_procedure:ill_op'));
  });

  test('dis counts one and leaves the IC on itself', () => {
    const { cpu, machine } = finish(supervisor(engine, 'nop; dis'));
    expect([cpu.ic, machine.instructions]).toEqual([1, 2]);
  });

  test('sdbr stores what ldbr loaded', () => {
    const rig = finish(supervisor(engine, 'ldbr new; sdbr pr0|0; dis; even\nnew: oct 000020000000,000770201234'));
    expect([rig.read(DATA, 0), rig.read(DATA, 1)].map(octal)).toEqual(['20000000', '770201234']);
    expect(rig.cpu.appender.dsbr).toEqual({ address: 0o2000, bound: 0o77, unpaged: true, stack: 0o1234 });
  });

  test('a changed descriptor takes effect at cams', () => {
    const rig = supervisor(engine, 'lda pr0|0; sta pr1|130; ldq pr0|0; cams; ldq pr0|0; dis');
    rig.describe(0o102, rig.sdwAddress(0), { rings: [0, 0, 0], words: 256 });
    rig.cpu.pr[1].segment = 0o102;
    rig.deposit(rig.machine.translate(DATA, 0) as number, [2]); // Not present: directed fault 2.
    rig.run();
    expect([rig.faults, rig.cpu.ic]).toEqual([['directed_2'], 4]);
  });

  test('absa gives the absolute address', () => {
    const rig = finish(supervisor(engine, 'absa pr0|5; dis'));
    expect(rig.cpu.a).toBe(shiftLeft(rig.machine.translate(DATA, 5) as number, 12));
  });

  test('sra stores what lra loaded', () => {
    expect(finish(supervisor(engine, 'lra =5; sra pr0|1; dis')).read(DATA, 1)).toBe(5);
  });

  test('the timer ticks once in two instructions', () => {
    const rig = finish(supervisor(engine, 'ldt =o144000; nop; nop; nop; stt pr0|0; ldt 0,dl; dis'));
    expect(rig.read(DATA, 0)).toBe(shiftLeft(98, 9));
  });

  test('rccl and rscr read the clock', () => {
    const io = { ...IO, clock: () => 5 * 2 ** 36 + 9 };
    const rig = finish(supervisor(engine, 'rccl; staq pr0|0; lda 0,dl; rscr 32; dis', { io }));
    expect([rig.read(DATA, 0), rig.read(DATA, 1), rig.cpu.a, rig.cpu.q]).toEqual([5, 9, 5, 9]);
  });

  test.each([true, false])('rsw 0 tells whether the assists are installed: %s', (assists) => {
    expect(finish(supervisor(engine, 'rsw 0; dis', { assists })).cpu.a).toBe(assists ? 1 : 0);
  });

  test('a masked cell stays on and does not end a dis', () => {
    const source =
      'ldaq mask; smcm; lda =o200000000000; smic; rmcm; staq pr0|0; rscr 24; dis; even\nmask: oct 500000000000,0';
    const rig = finish(supervisor(engine, source));
    expect([rig.read(DATA, 0), rig.cpu.a]).toEqual([join(0o500000, 0), join(0o200000, 0)]);
  });

  test('the maintenance registers ignore a load and store as zeros', () => {
    const rig = finish(supervisor(engine, 'lcpr pr0|0; lsdr pr0|0; ssdp pr0|16; scpr pr0|2; dis'));
    expect([1, 2, 3, 15, 16, 31, 32].map((offset) => rig.read(DATA, offset))).toEqual([7, 0, 0, 7, 0, 0, 7]);
  });

  test('a cioc that has to wait is not counted, and is tried again', () => {
    const answers = ['waiting', 'done', 'halt'] as const;
    const seen: number[][] = [];
    const connect = (word: number) => answers[seen.push([word, rig.machine.instructions]) - 1];
    const rig: Rig = supervisor(engine, 'nop; cioc =11; nop; cioc =12; nop', { io: { ...IO, connect } });
    expect([rig.run(), rig.machine.instructions, rig.run(), rig.machine.instructions]).toEqual([
      'waiting',
      1,
      'halted',
      4,
    ]);
    expect(seen).toEqual([
      [11, 1],
      [11, 1],
      [12, 3],
    ]);
  });
});
