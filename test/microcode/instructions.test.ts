import { describe, expect, test } from 'vitest';
import { decode } from '../../microcode/execute.js';
import { OPCODES, opcodeByCode, opcodeByMnemonic } from '../../microcode/opcodes.js';
import { INDICATOR } from '../../microcode/registers.js';
import { ENGINES, its, octal, Rig } from '../emulator/rig.js';

const CODE = 0o100;
const DATA = 0o101;
const GATE = 0o102;
const SHOWN = ['zero', 'negative', 'carry', 'overflow', 'tallyRunout', 'truncation'] as const;

test('the table has 547 instructions and the assist, each with a code and a name of its own', () => {
  expect(OPCODES).toHaveLength(548);
  for (const opcode of OPCODES) {
    expect([opcodeByCode(opcode.code), opcodeByMnemonic(opcode.mnemonic)]).toEqual([opcode, opcode]);
  }
});

test('every instruction outside the later tier has a handler', () => {
  expect(OPCODES.filter(({ code, tier }) => (decode(code) === undefined) !== (tier === 'later'))).toEqual([]);
});

describe.each(ENGINES)('%s', (engine) => {
  // The source, and then A, Q and the indicators that are on. PR0 points at words that are zero.
  test.each([
    ['ldi =o4000,dl; lda =o377777777777; ada 1,dl', '400000000000 0 negative overflow'],
    ['lcq 1,dl; adlq 1,dl', '0 0 zero carry'],
    ['ldq 5,dl; sbq 7,dl', '0 777777777776 negative'],
    ['lcq 1,dl; adl 1,dl', '1 0'],
    ['ldq =o377777777777; mpy =o377777777777', '177777777777 1'],
    ['lcq 7,dl; div 2,dl', '777777777777 777777777775 negative'],
    ['lda 1,dl; dvf 4,dl', '100000000000 0'],
    ['lcq 1,dl; cmpq 1,dl', '0 777777777777 negative carry'],
    ['lda 9,dl; ldq 3,dl; cwl 5,dl', '11 3 zero negative'],
    ['ldq 3,dl; lls 70', '600000000000 0 negative carry'],
    ['lda 4,du; lrs 40', '0 200000'],
    ['lca 2,dl; alr 37', '777777777775 0 negative'],
    ['ldq =o123456701234; stbq pr0|0,50; lda pr0|0', '123000701000 123456701234'],
    ['eax1 -1; adlx1 3,du; eaa 0,x1', '2000000 0 carry'],
    ['ldq 7,dl; a9bd pr0|1,ql; epaq pr0|0', '101000004 2000033'],
    ['epp1 pr0|5; sprp1 pr0|0; lprp2 pr0|0; spri2 pr0|2; ldaq pr0|2', '101400043 5000000'],
    ['mlr (),(pr),fill(040); desc9a text,2; desc9a pr0|0(1),4; ldaq pr0|0', '141142040 40000000000'],
    ['mrl (),(pr); desc9a text,4; desc9a pr0|0,2; lda pr0|0', '143144000000 0 truncation'],
    ['mlr (),(pr); desc9a text,4; desc4a pr0|0,4; lda pr0|0', '22064000000 0'],
    ['cmpc (),(),fill(0143); desc9a text,2; desc9a text,3', '0 0 zero carry'],
    ['scm (),(du); desc9a text,4; aci "c"; arg pr0|0; lda pr0|0', '2 0'],
    ['scdr (),(du); desc9a text,4; aci "ba"; arg pr0|0; lda pr0|0', '3 0 tallyRunout'],
    ['csl (),(pr),bool(14); descb text,9; descb pr0|0(3),9; lda pr0|0', '63600000000 0'],
    ['btd (),(pr); desc9a number,4; desc9ls pr0|0,4; lda pr0|0', '55060064062 0'],
    ['dtb (),(pr); desc9ns text,3; desc9a pr0|0,4; lda pr0|0', '173 0'],
  ])('%s', (source, expected) => {
    const rig = new Rig(engine);
    rig.segment(CODE, `${source}; drl\ntext: aci "abcd"\nnumber: dec -42`);
    rig.segment(DATA, []);
    rig.start(CODE, 4, [DATA]);
    rig.run();
    const { a, q, indicators } = rig.cpu;
    const outcome = [octal(a), octal(q), ...SHOWN.filter((name) => indicators & INDICATOR[name])];
    expect([rig.faults, outcome.join(' ')]).toEqual([['derail'], expected]);
  });

  test.each([
    [0, 'access_violation:orb', 0],
    [1, 'access_violation:no_ga', 4],
  ])(
    'a call of word %i of a gate ends in %s: ring 0 cannot be tricked into reading its own data',
    (word, fault, ring) => {
      const rig = new Rig(engine);
      rig.segment(CODE, `call6 pr1|${word}`);
      rig.segment(DATA, its(GATE, 0));
      rig.segment(GATE, 'lda pr0|0,*; nop', { rings: [0, 0, 5], modes: 're', callLimit: 1 });
      rig.start(CODE, 4, [DATA, GATE]);
      rig.run();
      expect([rig.faults, rig.cpu.ring]).toEqual([[fault], ring]);
    },
  );
});
