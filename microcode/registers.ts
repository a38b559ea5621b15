/** The registers that a program can see, and their form as plain data. */

import { HALF_SIGN_BIT, SIGN_BIT, type Word } from './word.js';

/** The bits of the indicator register. */
export enum INDICATOR {
  zero = 0o400000,
  negative = 0o200000,
  carry = 0o100000,
  overflow = 0o040000,
  exponentOverflow = 0o020000,
  exponentUnderflow = 0o010000,
  overflowMask = 0o004000,
  tallyRunout = 0o002000,
  parityError = 0o001000,
  parityMask = 0o000400,
  notBarMode = 0o000200,
  truncation = 0o000100,
  midInstruction = 0o000040,
  absolute = 0o000020,
}

/** The indicators from overflow to mid-instruction, which are kept together in one number. */
const MINOR_INDICATORS = 0o077740;

export interface Pointer {
  ring: number;
  segment: number;
  word: number;
  bit: number;
}

export interface RegisterState {
  a: Word;
  q: Word;
  e: number;
  x: number[];
  indicators: number;
  pr: Pointer[];
  ring: number;
  segment: number;
  ic: number;
  privileged: boolean;
  ringAlarm: number;
}

/** A class, so that V8 does not take it for some other object with these fields, which may not be small integers. */
class PointerRegister implements Pointer {
  ring = 0;
  segment = 0;
  word = 0;
  bit = 0;
}

export class Registers {
  // Starting with a value that is no small integer makes V8 keep these as doubles from the first.
  a: Word = SIGN_BIT;
  q: Word = SIGN_BIT;
  e = 0;
  readonly x = new Int32Array(8);
  readonly pr: readonly Pointer[] = Array.from({ length: 8 }, () => new PointerRegister());
  ringAlarm = 0;

  // The procedure pointer register, PPR.
  ring = 0;
  segment = 0;
  ic = 0;
  privileged = false;

  zero = false;
  negative = false;
  carry = false;
  absolute = true;
  minorIndicators: number = INDICATOR.notBarMode;

  constructor() {
    this.a = 0;
    this.q = 0;
  }

  get indicators(): number {
    return (
      (this.zero ? INDICATOR.zero : 0) |
      (this.negative ? INDICATOR.negative : 0) |
      (this.carry ? INDICATOR.carry : 0) |
      (this.absolute ? INDICATOR.absolute : 0) |
      this.minorIndicators
    );
  }

  set indicators(bits: number) {
    this.zero = (bits & INDICATOR.zero) !== 0;
    this.negative = (bits & INDICATOR.negative) !== 0;
    this.carry = (bits & INDICATOR.carry) !== 0;
    this.absolute = (bits & INDICATOR.absolute) !== 0;
    this.minorIndicators = (bits & MINOR_INDICATORS) | INDICATOR.notBarMode; // BAR mode is not built.
  }

  isOn(minorIndicator: number): boolean {
    return (this.minorIndicators & minorIndicator) !== 0;
  }

  turn(minorIndicator: number, on: boolean): void {
    this.minorIndicators = on ? this.minorIndicators | minorIndicator : this.minorIndicators & ~minorIndicator;
  }

  /** Sets zero and negative from a word, and returns it. */
  test(word: Word): Word {
    this.zero = word === 0;
    this.negative = word >= SIGN_BIT;
    return word;
  }

  testHalf(half: number): number {
    this.zero = half === 0;
    this.negative = half >= HALF_SIGN_BIT;
    return half;
  }

  testPair(high: Word, low: Word): void {
    this.zero = high === 0 && low === 0;
    this.negative = high >= SIGN_BIT;
  }

  /** Loads AQ, and sets zero and negative from it. */
  loadAq(high: Word, low: Word): void {
    this.a = high;
    this.q = low;
    this.testPair(high, low);
  }

  saveRegisters(): RegisterState {
    const { a, q, e, indicators, ring, segment, ic, privileged, ringAlarm } = this;
    const pr = this.pr.map((pointer) => ({ ...pointer }));
    return { a, q, e, x: [...this.x], indicators, pr, ring, segment, ic, privileged, ringAlarm };
  }

  restoreRegisters({ a, q, e, x, indicators, pr, ring, segment, ic, privileged, ringAlarm }: RegisterState): void {
    Object.assign(this, { a, q, e, indicators, ring, segment, ic, privileged, ringAlarm });
    this.x.set(x);
    for (let n = 0; n < 8; n++) Object.assign(this.pr[n], pr[n]);
  }
}
