// Random programs that seldom fault, so that long stretches of them run as translated code. They are dense with what
// the translator is clever about: few words, reached through pointers that overlap; short loops; calls and operators.

import { opcodeByMnemonic } from '../../../microcode/opcodes.js';
import { INDICATOR, type RegisterState } from '../../../microcode/registers.js';
import { POINTER_FLAG, REGISTER, TAG } from '../../../microcode/tags.js';
import { join, type Word } from '../../../microcode/word.js';
import { its } from '../rig.js';
import { CODE_SEGMENTS, CODE_WORDS, DATA_SEGMENTS, DATA_WORDS, type Dice, type Maker } from './random-programs.js';

/** A data segment has pointers to code, pointers to data, a return pointer, tally words and then its variables. */
const AT = { calls: 0, operators: 4, pointers: 8, returnPointer: 16, tallies: 20, variables: 32 } as const;
/** A code segment ends with an operator of this many words. */
const OPERATOR_WORDS = 4;
const OPERATOR = CODE_WORDS - OPERATOR_WORDS;
const INDIRECT = 0o20;
const X1 = 0o11;

const READS =
  'lda ldq ldq lcq szn ada adq adlq sbla sbq cmpa cmpq anq era ldx2 lxl2 ldx3 ldi adlx2 sblx3 cmpx2 mpy div';
const WRITES = 'sta stq stq stz aos asq ssa ersa orsq stx2 sxl3 asx3 ldqc sti stc1 sar2';
const PAIRS = 'ldaq staq adlaq eraq cmpaq';
const BRANCHES = 'tze tnz tmi tpl trc tnc tmoz tpnz ttn tra';

const word = (mnemonic: string, address: number, flagAndTag = 0): Word =>
  join(address, ((opcodeByMnemonic(mnemonic)?.code as number) << 8) | flagAndTag);
const at = (pointer: number, offset: number): number => (pointer << 15) | offset;

export class SoundMaker implements Maker {
  constructor(private readonly dice: Dice) {}

  code(): Word[] {
    const words: Word[] = [];
    while (words.length < OPERATOR - 7) words.push(...this.statement(words.length));
    while (words.length < OPERATOR) words.push(word('tra', this.dice.below(8)));
    while (words.length < CODE_WORDS - 1) words.push(this.access());
    return [...words, word('tra', at(5, 0), POINTER_FLAG)];
  }

  data(): Word[] {
    const { dice } = this;
    const words = [
      ...CODE_SEGMENTS.flatMap((segment) => its(segment, 0, 4)),
      ...CODE_SEGMENTS.flatMap((segment) => its(segment, OPERATOR, 4)),
      ...[0, 1, 2, 3].flatMap(() => its(this.segment(), AT.variables + 2 * dice.below(3), 4)),
      ...its(CODE_SEGMENTS[0], 0, 4),
      ...[0, 0],
    ];
    while (words.length < AT.variables)
      words.push(join(AT.variables + dice.below(40), dice.pick([0o101, 0o342, 0o42])));
    while (words.length < DATA_WORDS) words.push(dice.word());
    return words;
  }

  /** PR0 and PR1 stay at the start of a data segment, and the others roam among its variables. */
  registers(): RegisterState {
    const { dice } = this;
    const pointer = (n: number) => ({
      ring: 4,
      segment: this.segment(),
      word: n < 2 ? 0 : AT.variables + 2 * dice.below(3),
      bit: 0,
    });
    return {
      ...{ a: dice.word(), q: dice.word(), e: 0, x: Array.from({ length: 8 }, () => dice.below(6)) },
      indicators: INDICATOR.overflowMask,
      pr: Array.from({ length: 8 }, (_, n) => pointer(n)),
      ...{ ring: 4, segment: dice.pick(CODE_SEGMENTS), ic: dice.below(OPERATOR), privileged: false, ringAlarm: 0 },
    };
  }

  private segment(): number {
    return DATA_SEGMENTS[this.dice.chance(0.7) ? 0 : 1];
  }

  private pick(mnemonics: string): string {
    return this.dice.pick(mnemonics.split(' '));
  }

  /** Now and then one is at the very end of its segment, or beyond. */
  private variable(step = 1): number {
    const { dice } = this;
    const pointer = dice.pick([0, 1, 2, 3, 6, 6]);
    const offset = dice.chance(0.03) ? DATA_WORDS - AT.variables - 2 : step * dice.below(6 / step);
    return at(pointer, (pointer < 2 ? AT.variables : 0) + offset);
  }

  private pointerAt(): number {
    return at(this.dice.below(2), AT.pointers + 2 * this.dice.below(4));
  }

  private access(): Word {
    const { dice } = this;
    if (dice.chance(0.1)) return word(this.pick(PAIRS), this.variable(2), POINTER_FLAG);
    if (dice.chance(0.15)) return word(this.pick(READS), 1 + dice.below(5), dice.pick([REGISTER.du, REGISTER.dl]));
    const mnemonic = this.pick(dice.chance(0.55) ? READS : WRITES);
    if (dice.chance(0.12)) return word(mnemonic, this.pointerAt(), POINTER_FLAG | INDIRECT);
    return word(mnemonic, this.variable(), POINTER_FLAG | (dice.chance(0.1) ? X1 : 0));
  }

  private statement(ic: number): Word[] {
    const { dice } = this;
    const roaming = dice.pick([2, 3, 6]);
    const choices: [number, () => Word[]][] = [
      [0.15, () => [word(this.pick(BRANCHES), Math.min(Math.max(ic + dice.below(16) - 8, 0), OPERATOR - 1))]],
      [0.05, () => [word(`epp${roaming}`, this.pointerAt(), POINTER_FLAG | INDIRECT)]],
      [0.03, () => [word(`epp${roaming}`, at(dice.below(2), AT.variables + dice.below(5)), POINTER_FLAG)]],
      [0.04, () => [word(`spri${roaming}`, this.pointerAt(), POINTER_FLAG)]],
      [0.03, () => [word('tsp5', at(0, AT.operators + 2 * dice.below(2)), POINTER_FLAG | INDIRECT)]],
      [0.02, () => this.call()],
      [0.02, () => [word('rtcd', at(0, AT.returnPointer), POINTER_FLAG)]],
      [0.03, () => [this.tallied()]],
      [0.06, () => this.multiword()],
      [0.02, () => this.conversion()],
      [0.02, () => this.saveAndRestore()],
    ];
    return choices.find(([probability]) => dice.chance(probability))?.[1]() ?? [this.access()];
  }

  private call(): Word[] {
    const link = at(0, AT.calls + 2 * this.dice.below(2));
    return [word('stcd', at(0, AT.returnPointer), POINTER_FLAG), word('call6', link, POINTER_FLAG | INDIRECT)];
  }

  private saveAndRestore(): Word[] {
    const area = at(this.dice.below(2), AT.variables + 16 * this.dice.below(2));
    const [save, restore] = this.pick('sreg,lreg spri,lpri').split(',');
    return [word(save, area, POINTER_FLAG), word(restore, area, POINTER_FLAG)];
  }

  private conversion(): Word[] {
    const { dice } = this;
    const binary = join(this.variable(), (dice.below(4) << 16) | (1 + dice.below(4)));
    const decimal = join(this.variable(), (dice.below(4) << 16) | ((1 + dice.below(3)) << 12) | (2 + dice.below(14)));
    const first = (mnemonic: string): Word => word(mnemonic, POINTER_FLAG, POINTER_FLAG);
    return [first('btd'), binary, decimal, first('dtb'), decimal, binary];
  }

  private tallied(): Word {
    const { dice } = this;
    const tag = dice.pick([TAG.i, TAG.id, TAG.di, TAG.ad, TAG.sd, TAG.ci, TAG.sc, TAG.scr]);
    return word(this.pick('lda stq stz cmpq adla'), at(dice.below(2), AT.tallies + dice.below(2)), POINTER_FLAG | tag);
  }

  private multiword(): Word[] {
    const { dice } = this;
    const mnemonic = this.pick('mlr cmpc csl csr sztl sztr cmpb');
    const ofBits = mnemonic !== 'mlr' && mnemonic !== 'cmpc';
    const field = (): number => POINTER_FLAG | dice.pick([0, X1]);
    const descriptor = (): Word => {
      const position = (dice.below(4) << 16) | (ofBits ? dice.below(9) << 12 : 0);
      return join(this.variable(), position | dice.below(ofBits ? dice.pick([2, 37, 120]) : 9));
    };
    return [word(mnemonic, (dice.below(512) << 9) | field(), field()), descriptor(), descriptor()];
  }
}
