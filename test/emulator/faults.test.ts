import { describe, expect, test } from 'vitest';
import type { EngineName, MachineOptions } from '../../emulator/machine.js';
import { FAULT_NUMBERS } from '../../microcode/faults.js';
import { INDICATOR } from '../../microcode/registers.js';
import { TAG } from '../../microcode/tags.js';
import { field, join, lower, SIGN_BIT, upper, type Word } from '../../microcode/word.js';
import { assemble } from '../tools/alm/support.js';
import { ENGINES, its, Rig } from './rig.js';

const HANDLER = 0o10;
const SAVED = 0o11;
const CODE = 0o100;
const DATA = 0o101;
const ABSENT = 0o102;
const QUIT_CELL = 1;

/** Every fault and interrupt goes to a handler that halts, and that returns when it is run again. */
class SupervisedRig extends Rig {
  readonly data: number;

  constructor(engine: EngineName, source: string, data: Word[] = [], options: Partial<MachineOptions> = {}) {
    super(engine, { io: { connect: () => 'halt', clock: () => 0, quitRequested: () => false }, ...options });
    this.machine.onFault = undefined;
    const pair = assemble('scu 128,*; tra 130,*; end').text;
    for (let address = 0; address < 0o200; address += 2) this.deposit(address, pair);
    this.deposit(0o200, [...its(SAVED, 0), ...its(HANDLER, 0)]);
    this.segment(HANDLER, `cioc 0; rcu saved,*; even\nsaved: its ${SAVED},0`, { rings: [0, 0, 0], modes: 'rep' });
    this.segment(SAVED, [], { rings: [0, 0, 0] });
    this.segment(CODE, source);
    this.data = this.segment(DATA, data);
    this.start(CODE, 4, [DATA, ABSENT]);
  }

  /** Runs to the next fault or interrupt, and returns what scu stored. */
  next() {
    expect(this.run()).toBe('halted');
    const words = Array.from({ length: 8 }, (_, offset) => this.read(SAVED, offset));
    const number = field(words[1], 30, 5);
    const [name] = Object.entries(FAULT_NUMBERS).find(([, candidate]) => candidate === number) ?? [];
    return {
      event: words[1] % 2 === 1 ? name : `interrupt ${number}`,
      subtypeBit: upper(words[1]) === 0 ? undefined : Math.clz32(upper(words[1])) - 14,
      at: [field(words[0], 0, 3), field(words[0], 3, 15), upper(words[4])],
      target: [field(words[2], 3, 15), upper(words[5])],
      indicators: lower(words[4]),
    };
  }
}

describe.each(ENGINES)('%s', (engine) => {
  test('a missing segment faults, and the instruction starts again once it is there', () => {
    const rig = new SupervisedRig(engine, 'lcq 1,dl; lda pr1|3; drl');
    expect(rig.next()).toMatchObject({ event: 'directed_0', at: [4, CODE, 1], target: [ABSENT, 3] });
    expect([rig.cpu.ring, rig.cpu.absolute, rig.machine.instructions]).toEqual([0, false, 3]);
    rig.segment(ABSENT, [0, 0, 0, 42]);
    expect(rig.next()).toMatchObject({ event: 'derail', at: [4, CODE, 2] });
    expect(rig.cpu.a).toBe(42);
  });

  test('rcu restores the indicators', () => {
    const rig = new SupervisedRig(engine, 'lcq 1,dl; stz pr1|0; drl');
    const { indicators } = rig.next();
    rig.cpu.negative = false;
    rig.segment(ABSENT, []);
    expect([indicators, rig.next().indicators]).toEqual(new Array(2).fill(INDICATOR.negative | INDICATOR.notBarMode));
  });

  test.each([
    ['sta 0', 'access_violation', 6],
    ['lda pr0|64', 'access_violation', 15],
    ['tra pr0|0', 'access_violation', 2],
    ['oct 0', 'illegal_procedure', 1],
    ['oct 755007', 'illegal_procedure', 2],
    ['cams', 'illegal_procedure', 3],
    ['lda *,*', 'lockup', undefined],
    ['xec *', 'lockup', undefined],
    ['xed *', 'lockup', undefined],
    ['div 0,dl', 'divide_check', undefined],
  ])('%s raises %s with subtype bit %s', (source, event, subtypeBit) => {
    expect(new SupervisedRig(engine, source).next()).toMatchObject({ event, subtypeBit, at: [4, CODE, 0] });
  });

  test('an overflow changes nothing', () => {
    const rig = new SupervisedRig(engine, 'aos pr0|0', [SIGN_BIT - 1]);
    expect(rig.next()).toMatchObject({ event: 'overflow', indicators: INDICATOR.notBarMode });
    expect(rig.read(DATA, 0)).toBe(SIGN_BIT - 1);
  });

  test('a fault tag names the word that holds it, at the end of a chain', () => {
    const rig = new SupervisedRig(engine, 'lda pr0|0,*', [join(4, 0o20), 0, 0, 0, join(0o777, TAG.f2)]);
    expect(rig.next()).toMatchObject({ event: 'fault_tag_2', target: [DATA, 4] });
  });

  test('a tally steps once, however often its instruction faults', () => {
    const rig = new SupervisedRig(engine, 'sta pr0|0,id; drl', [join(100, 1 << 6)]);
    expect(rig.next()).toMatchObject({ target: [DATA, 100], indicators: INDICATOR.notBarMode });
    expect(rig.read(DATA, 0)).toBe(join(100, 1 << 6));
    rig.describe(DATA, rig.data, { words: 128 });
    expect(rig.next().indicators & INDICATOR.tallyRunout).not.toBe(0);
    expect(rig.read(DATA, 0)).toBe(join(101, 0));
  });

  test('a move past the bound moves nothing, and names its last word', () => {
    const rig = new SupervisedRig(engine, 'mlr (),(pr),fill(1); desc9a 0,0; desc9a pr0|60(1),2000; drl');
    expect(rig.next()).toMatchObject({ event: 'access_violation', target: [DATA, 560] });
    expect(rig.read(DATA, 61)).toBe(0);
    rig.describe(DATA, rig.data, { words: 561 });
    expect(rig.next().event).toBe('derail');
    expect([rig.read(DATA, 61), rig.read(DATA, 560)]).toEqual([0o001001001001, 0o001000000000]);
  });

  test('a scan faults only if it gets as far as the bound', () => {
    const scan = (character: string) => `scm (pr),(du); desc9a pr0|0,1000; aci "${character}"; arg pr0|1`;
    const rig = new SupervisedRig(engine, `${scan('a')}; ${scan('b')}`, [0o141]);
    expect(rig.next()).toMatchObject({ at: [4, CODE, 4], target: [DATA, 249] });
    expect(rig.read(DATA, 1)).toBe(3);
  });

  test('an xed that faults in its second instruction does not repeat its first', () => {
    const rig = new SupervisedRig(engine, 'xed pair,x1; drl; even\npair: adx1 2,du; lda pr1|0; mme; mme');
    expect(rig.next()).toMatchObject({ event: 'directed_0', at: [4, CODE, 0] });
    rig.segment(ABSENT, [9]);
    expect(rig.next().event).toBe('derail');
    expect([rig.cpu.x[1], rig.cpu.a]).toEqual([2, 9]);
    expect(rig.machine.instructions).toBe(3 + 2 * 2 + 1); // The xed and its two, two pairs and ciocs, and the rcu.
  });

  test('forged progress and absolute mode give ring 4 nothing', () => {
    const rig = new SupervisedRig(engine, 'stz pr1|0; xed pair; even\npair: aos pr0|0; aos pr0|0; cams');
    rig.next();
    rig.segment(ABSENT, []);
    rig.deposit(rig.machine.translate(SAVED, 4) as number, [INDICATOR.absolute, 3]);
    expect(rig.next()).toMatchObject({ event: 'illegal_procedure', at: [4, CODE, 4] });
    expect(rig.read(DATA, 0)).toBe(4);
  });

  test('an interrupt waits until ring 0 is left, and the program then goes on', () => {
    const rig = new SupervisedRig(engine, 'top: aos pr0|0; tra top');
    rig.run(101);
    rig.machine.interrupt(QUIT_CELL);
    expect(rig.next()).toMatchObject({ event: 'interrupt 1', at: [4, CODE, 1] });
    rig.machine.interrupt(5);
    rig.machine.interrupt(2);
    expect([rig.next().event, rig.next().event]).toEqual(['interrupt 2', 'interrupt 5']);
    expect([rig.run(3), rig.read(DATA, 0)]).toEqual(['limit', 52]);
  });

  test('an interrupt ends a dis', () => {
    const rig = new SupervisedRig(engine, '');
    rig.segment(CODE, 'dis; nop', { rings: [0, 0, 0], modes: 'rep' });
    rig.start(CODE, 0);
    expect(rig.run()).toBe('halted');
    rig.machine.interrupt(QUIT_CELL);
    expect(rig.next()).toMatchObject({ event: 'interrupt 1', at: [0, CODE, 1] });
  });

  test('the timer runs out at an exact count', () => {
    const rig = new SupervisedRig(engine, 'top: aos pr0|0; tra top');
    rig.cpu.control.timer = 500;
    expect([rig.next().event, rig.read(DATA, 0)]).toEqual(['timer_runout', 500]);
  });

  test('a fault in a fault pair crashes the machine', () => {
    const rig = new SupervisedRig(engine, 'nop; drl');
    rig.deposit(rig.sdwAddress(SAVED), [0]);
    expect([rig.run(), rig.cpu.ring, rig.cpu.ic]).toEqual(['crashed', 4, 1]);
  });

  test('a loop of long string instructions gives way to a QUIT', () => {
    const io = { connect: () => 'halt' as const, clock: () => 0, quitRequested: () => rig.machine.instructions > 9 };
    const source = 'ldq 200000,dl\ntop: mlr (),(pr,rl); desc9a 0,0; desc9a pr1|0,ql; tra top';
    const rig: SupervisedRig = new SupervisedRig(engine, source, [], { io });
    rig.segment(ABSENT, [], { words: 50_000 });
    expect(rig.run()).toBe('limit');
    expect(rig.machine.instructions).toBeLessThan(2000);
  });

  test('a machine restored from saved state goes on alike, even inside a fault', () => {
    const [first, second] = [0, 1].map(() => new SupervisedRig(engine, 'ldq 7,dl; eax3 5; lda pr1|0; drl'));
    first.run(3);
    second.machine.memory.characters.set(first.machine.memory.characters);
    second.machine.restoreState(JSON.parse(JSON.stringify(first.machine.saveState())));
    expect(second.next()).toEqual(first.next());
    expect(second.machine.saveState()).toEqual(first.machine.saveState());
  });
});
