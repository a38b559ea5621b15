import { expect, test } from 'vitest';
import { type Assist, AssistUnit } from '../../microcode/assist/assist.js';
import { Abandonment } from '../../microcode/faults.js';
import { its, Rig } from '../emulator/rig.js';

const DATA = 0o101;
const READ_ONLY = 0o102;
const PAGED = 0o103;
const INNER = 0o104;

/** Runs an assist on a parameter block of pointers to the other segments. Returns what it throws, if anything. */
function attempt(assist: Assist, quits = false): { rig: Rig; thrown: unknown } {
  const rig = new Rig('interpreter', { io: { connect: () => 'done', clock: () => 0, quitRequested: () => quits } });
  rig.segment(
    DATA,
    [DATA, READ_ONLY, PAGED, INNER].flatMap((segment) => its(segment, 10)),
  );
  rig.segment(READ_ONLY, [], { modes: 'r' });
  rig.segment(PAGED, [], { paged: true });
  rig.segment(INNER, [], { rings: [0, 0, 0] });
  rig.start(DATA);
  rig.cpu.resetTpr(0);
  try {
    new AssistUnit(new Map([[0, () => assist]])).execute(rig.cpu);
    return { rig, thrown: undefined };
  } catch (thrown) {
    return { rig, thrown };
  }
}

test('a span is the characters that its pointer names', () => {
  const { rig, thrown } = attempt((access, block) => {
    const start = access.writeSpan({ ...access.readPointer(block, 0), bit: 18 }, 2);
    access.characters.set([1, 2], start);
    access.noteWrite(start, 2);
    access.writeWord(block, 11, -1);
  });
  expect([thrown, rig.read(DATA, 10), rig.read(DATA, 11)]).toEqual([undefined, 0o1002, 2 ** 36 - 1]);
});

test('a span out of bounds names its last word', () => {
  const { rig, thrown } = attempt((access, block) => access.readSpan(access.readPointer(block, 0), 4000));
  expect([`${thrown}`, rig.cpu.tprSegment, rig.cpu.address]).toEqual(['access_violation:oosb', DATA, 1009]);
});

test.each<[string, string, Assist]>([
  ['writing what is read-only', 'access_violation:w_off', (a, block) => a.writeSpan(a.readPointer(block, 2), 1)],
  ['a paged span', 'illegal_procedure:ill_proc', (a, block) => a.readSpan(a.readPointer(block, 4), 1)],
  ['a pointer that claims ring 0', 'access_violation:orb', (a, block) => a.readSpan(a.readPointer(block, 6), 1)],
  ['a word that is no pointer', 'illegal_procedure:ill_proc', (a, block) => a.readPointer(block, 20)],
  ['a negative length', 'illegal_procedure:ill_proc', (a, block) => a.readSpan(block, -1)],
  ['a word beyond any segment', 'access_violation:oosb', (a, block) => a.readWord(block, 2 ** 32)],
])('%s raises %s', (_, fault, assist) => {
  expect(`${attempt(assist).thrown}`).toBe(fault);
});

test('a QUIT abandons the instruction', () => {
  expect(attempt((access) => access.pollQuit(), true).thrown).toEqual(new Abandonment('quit'));
});

test.each([
  [true, 'illegal_procedure:ill_proc'],
  [false, 'illegal_procedure:ill_op'],
])('an unknown assist, with the assists installed %s, raises %s', (assists, fault) => {
  const rig = new Rig('interpreter', { assists });
  rig.segment(DATA, 'lda 99,dl; assist 0');
  rig.start(DATA);
  rig.run();
  expect(rig.faults).toEqual([fault]);
});
