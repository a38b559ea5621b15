// Random instruction words. Most are bent towards legal forms and reachable operands, or all would fault at once.

import { decode } from '../../../microcode/execute.js';
import { OPCODES, type Opcode } from '../../../microcode/opcodes.js';
import type { RegisterState } from '../../../microcode/registers.js';
import { POINTER_FLAG } from '../../../microcode/tags.js';
import { HALF_MASK, join, SIGN_BIT, unsigned, WORD_MASK, type Word } from '../../../microcode/word.js';
import { its } from '../rig.js';

export const CODE_SEGMENTS = [0o100, 0o101];
export const DATA_SEGMENTS = [0o110, 0o111, 0o112];
export const CODE_WORDS = 96;
export const DATA_WORDS = 256;
/** A data segment starts with this many words of ITS pairs. */
const PAIR_WORDS = 32;

const EXECUTABLE = OPCODES.filter(({ code, privileged }) => decode(code) !== undefined && !privileged);
const FAMILIES = [...new Set(EXECUTABLE.map(({ family }) => family))];
const COMMON = 'tze tnz tmi tpl trc tnc tmoz tpnz tra epp# spri# ldq stq lda mlr cmpc scm tct rtcd call6'.split(' ');
const SMALL_REGISTERS = [0, 0, 0, 0, 0o10, 0o11, 0o12, 0o13, 5, 6];

export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    const hash = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((hash ^ (hash >>> 15)) >>> 0) / 2 ** 32) * limit);
  }

  chance(probability: number): boolean {
    return this.below(1000) < probability * 1000;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  half(): number {
    return this.chance(0.6) ? this.below(40) : this.pick([this.below(2 ** 18), HALF_MASK, 0o400000, 0o377777]);
  }

  word(): Word {
    if (this.chance(0.4)) return unsigned(this.below(44) - 4);
    const letters = (): number => (this.pick([32, 97, 98]) << 9) | this.pick([32, 97, 98]);
    const any = join(this.below(2 ** 18), this.below(2 ** 18));
    return this.pick([any, any, join(letters(), letters()), join(this.half(), 0), SIGN_BIT, SIGN_BIT - 1, WORD_MASK]);
  }
}

export interface Maker {
  code(): Word[];
  data(): Word[];
  registers(): RegisterState;
}

export class ProgramMaker implements Maker {
  /** `outerRings` lets pointers carry rings above 4. */
  constructor(
    private readonly dice: Dice,
    private readonly outerRings: boolean,
  ) {}

  code(): Word[] {
    const words: Word[] = [];
    while (words.length < CODE_WORDS) words.push(...this.instruction(words.length));
    return words.slice(0, CODE_WORDS);
  }

  data(): Word[] {
    const words: Word[] = [];
    while (words.length < PAIR_WORDS) {
      const { segment, word, ring, bit } = this.pointer();
      const [even, odd] = its(segment, word, this.dice.chance(0.2) ? 0 : ring);
      words.push(even, odd + (bit << 9));
    }
    while (words.length < DATA_WORDS) words.push(this.dice.word());
    return words;
  }

  registers(): RegisterState {
    const { dice } = this;
    return {
      a: dice.word(),
      q: dice.word(),
      e: 0,
      x: Array.from({ length: 8 }, (_, n) => (n < 4 ? dice.below(24) : dice.half())),
      indicators: dice.below(2 ** 12) << 6,
      pr: Array.from({ length: 8 }, (_, n) =>
        n < 4 ? { ring: 4, segment: DATA_SEGMENTS[n % 2], word: 0, bit: 0 } : this.pointer(),
      ),
      ring: 4,
      segment: dice.pick(CODE_SEGMENTS),
      ic: dice.below(CODE_WORDS),
      privileged: false,
      ringAlarm: 0,
    };
  }

  private pointer() {
    const { dice } = this;
    const isCode = dice.chance(0.3);
    return {
      ring: this.outerRings && dice.chance(0.3) ? 5 : 4,
      segment: dice.pick(isCode ? CODE_SEGMENTS : DATA_SEGMENTS),
      word: dice.below(isCode ? CODE_WORDS : DATA_WORDS),
      bit: dice.pick([0, 0, 0, 9, 27, dice.below(64)]),
    };
  }

  private instruction(ic: number): Word[] {
    const { dice } = this;
    if (dice.chance(0.02)) return [join(dice.below(2 ** 18), dice.below(2 ** 18))];
    const family = dice.pick(dice.chance(0.4) ? COMMON : FAMILIES);
    const opcode = dice.pick(EXECUTABLE.filter((candidate) => candidate.family === family));
    if (opcode.descriptors > 0) return this.multiword(opcode);
    const [address, flagAndTag] = this.operand(opcode, ic);
    return [join(address, (opcode.code << 8) | flagAndTag)];
  }

  private operand({ operand, words, hasTag, illegalModifiers }: Opcode, ic: number): [number, number] {
    const { dice } = this;
    const throughPair: [number, number] = [
      (dice.below(4) << 15) | (2 * dice.below(PAIR_WORDS / 2)),
      POINTER_FLAG | (words === 2 && operand === 'transfer' ? 0 : dice.pick([0o20, 0o20, 0o71])),
    ];
    if (operand === 'transfer' && words === 0 && dice.chance(0.8)) {
      return dice.chance(0.5) ? [dice.below(CODE_WORDS), 0] : [(dice.below(12) - Math.min(ic, 6)) & HALF_MASK, 4];
    }
    if (!hasTag || dice.chance(0.05)) return [this.nearPointer(), POINTER_FLAG | dice.below(64)];
    if (operand === 'transfer' || dice.chance(0.15)) return throughPair;
    if (!illegalModifiers.includes('dl') && dice.chance(0.3)) return [dice.half(), dice.pick([3, 7])];
    if (dice.chance(operand === 'none' ? 0.5 : 0.08)) return [dice.below(CODE_WORDS), dice.pick(SMALL_REGISTERS)];
    return [this.nearPointer(), POINTER_FLAG | dice.pick([0, 0, dice.pick(SMALL_REGISTERS)])];
  }

  private nearPointer(): number {
    const { dice } = this;
    if (dice.chance(0.7)) return (dice.below(4) << 15) | (PAIR_WORDS + dice.below(24));
    return (dice.below(8) << 15) | ((dice.below(40) - 4) & 0o77777);
  }

  private multiword({ code, descriptors, family }: Opcode): Word[] {
    const { dice } = this;
    const field = (): number => 0o100 | (dice.chance(0.3) ? 0o40 : 0) | dice.pick(SMALL_REGISTERS);
    const fields = [field(), family.startsWith('sc') && dice.chance(0.5) ? 3 : field()];
    const words = [
      join(
        (dice.pick([0, 32, 3, dice.below(512)]) << 9) | (dice.chance(0.1) ? 0o400 : 0) | fields[1],
        (code << 8) | fields[0],
      ),
    ];
    for (let number = 0; number < descriptors; number++) {
      const isArgument = number === 2 || (number === 1 && family.startsWith('tct'));
      const length =
        fields[number] & 0o40 ? dice.pick([0o10, 0o11, 0o12, 6]) : dice.pick([1, dice.below(9), dice.below(70)]);
      const type = dice.chance(0.1) ? dice.below(16) << 12 : 0;
      const address = fields[number] === 3 ? dice.pick([0o141142, 0o040141]) : this.nearPointer();
      words.push(join(address, isArgument ? POINTER_FLAG : (dice.below(4) << 16) | type | length));
    }
    return words;
  }
}
