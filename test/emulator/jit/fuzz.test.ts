import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { Rig } from '../rig.js';
import { CODE_SEGMENTS, CODE_WORDS, DATA_SEGMENTS, DATA_WORDS, Dice, ProgramMaker } from './random-programs.js';
import { SoundMaker } from './sound-programs.js';

const USED_WORDS = 0o24000;

const KINDS = {
  'random words': { isSound: false, slices: 150, lengths: [1, 5, 60, 300, 300], thresholds: [0, 0, 2, 1e9], runs: 10 },
  'sound programs': { isSound: true, slices: 60, lengths: [7, 700, 1500], thresholds: [0, 3, 20, 20, 1e9], runs: 14 },
};
type Kind = (typeof KINDS)[keyof typeof KINDS];

/** Runs one random program in slices of random length, and returns the state after each and the final memory. */
function play(rig: Rig, seed: number, kind: Kind): { states: string[]; memory: Uint16Array } {
  const dice = new Dice(seed);
  const outerRings = dice.chance(0.3);
  const maker = kind.isSound ? new SoundMaker(dice) : new ProgramMaker(dice, outerRings);
  // The second code segment can write itself, and the last data segment is paged.
  for (const [i, number] of CODE_SEGMENTS.entries()) rig.segment(number, maker.code(), { modes: i ? 'rewg' : 'reg' });
  for (const [i, number] of DATA_SEGMENTS.entries()) {
    rig.segment(number, maker.data(), {
      words: DATA_WORDS,
      paged: i === 2,
      rings: [outerRings ? 4 + (i % 2) : 4, 5, 5],
    });
  }
  const { cpu, machine } = rig;
  const states: string[] = [];
  cpu.restoreRegisters(maker.registers());
  for (let slice = 0; slice < kind.slices; slice++) {
    rig.faults.length = 0;
    const result = rig.run(dice.pick(kind.lengths));
    const target = rig.faults.length > 0 ? [cpu.tprRing, cpu.tprSegment, cpu.address] : [];
    states.push(JSON.stringify([result, rig.faults, target, machine.saveState()]));

    cpu.control.xedProgress = 0;
    if (rig.faults.length > 0) cpu.ic++;
    const isLost = cpu.ring !== 4 || cpu.ic >= CODE_WORDS || !CODE_SEGMENTS.includes(cpu.segment);
    if (isLost || dice.chance(kind.isSound ? 0.6 : 0.25)) cpu.restoreRegisters(maker.registers());
    if (dice.chance(0.03)) cpu.appender.forgetDescriptors();
    if (dice.chance(0.03)) machine.memory.takeDirtyBlocks('disk');
  }
  states.push(`${machine.memory.takeDirtyBlocks('disk')}`);
  return { states, memory: machine.memory.characters.subarray(0, 4 * USED_WORDS) };
}

test.each(Object.entries(KINDS))(
  '%s in ring 4 leave the same registers, faults, counts and memory on both engines',
  (_, kind) => {
    let translations = 0;
    fc.assert(
      fc.property(fc.noShrink(fc.noBias(fc.integer())), fc.constantFrom(...kind.thresholds), (seed, jitThreshold) => {
        const rigs = [new Rig('interpreter'), new Rig('jit', { jitThreshold })];
        const [interpreted, translated] = rigs.map((rig) => play(rig, seed, kind));
        const slice = interpreted.states.findIndex((state, i) => state !== translated.states[i]);
        expect(translated.states[slice], `after slice ${slice}`).toBe(interpreted.states[slice]);
        expect(translated.memory.findIndex((character, i) => character !== interpreted.memory[i])).toBe(-1);
        translations += rigs[1].translations.length;
      }),
      fuzzRuns(kind.runs),
    );
    expect(translations).toBeGreaterThan(30);
  },
  0,
);
