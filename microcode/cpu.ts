/**
 * The processor as an instruction sees it: the registers, the address being formed and the operand there.
 *
 * Any access may throw a Fault, and the instruction then starts again from its fetch. So an instruction makes
 * every access that can fault before it changes anything. Tallies are the exception: `undoTallies` puts them back.
 *
 * The busiest paths compare booleans with `===`: V8 does not know a field to be boolean, and would test its type.
 */

import { ControlUnit } from './control-unit.js';
import { Abandonment, accessViolation, Fault } from './faults.js';
import { type Access, type Appender, EXECUTE, FORM, type Io, READ, type Store, WRITE } from './hardware.js';
import { INDICATOR, Registers } from './registers.js';
import { SLOT, slotOf } from './slots.js';
import { field, HALF_MASK, join, lowBits, lower, upper, type Word, withField } from './word.js';

/** What one instruction does, once its address is formed. `n` is the register that its mnemonic names. */
export type Handler = (cpu: Cpu, n: number) => void;

/** Handlers by mnemonic, or by family. */
export type Handlers = Readonly<Record<string, Handler>>;

export class Cpu extends Registers {
  readonly control = new ControlUnit();
  readonly slots: Int32Array;
  /** The instruction being executed, as its two halves. */
  instructionUpper = 0;
  instructionLower = 0;
  /** The IC of the instruction to follow. */
  next = 0;
  /** The running segment's word 0, and the offset below which it is known to be executable; 0 once that is in doubt. */
  codeBase = 0;
  codeLimit = 0;
  /** Turned on by a transfer that is taken, for `xed`. */
  transferred = false;

  // The temporary pointer register, TPR, and the computed address.
  tprRing = 0;
  tprSegment = 0;
  tprBit = 0;
  address = 0;
  /** False while the address is an absolute one. */
  appends = false;
  operandForm = FORM.inMemory;
  characterSize = 9;
  characterPosition = 0;

  /** The address and old contents of each tally word that this instruction has changed. */
  private readonly changedTallies: number[] = [];
  changedTallyCount = 0;
  private runoutBeforeTallies = false;

  constructor(
    readonly store: Store,
    readonly appender: Appender,
    readonly io: Io,
    /** What the `assist` instruction does, if the assists are installed. */
    readonly assist: Handler | undefined,
  ) {
    super();
    this.slots = appender.slots;
  }

  /** Starts a new address in the running segment. */
  resetTpr(address: number): void {
    this.tprRing = this.ring;
    this.tprSegment = this.segment;
    this.tprBit = 0;
    this.address = address;
    this.appends = this.absolute === false;
    this.operandForm = FORM.inMemory;
  }

  /** The absolute address of the word at `offset` in TPR's segment, which becomes the computed address. */
  locate(access: Access, offset: number): number {
    this.address = offset;
    const { slots } = this;
    const slot = slotOf(this.tprRing, this.tprSegment);
    if (offset < slots[slot + access] && this.appends === true) return slots[slot + SLOT.base] + offset;
    return this.locateFully(access, offset);
  }

  private locateFully(access: Access, offset: number): number {
    if (!this.appends) {
      if (offset >= this.store.words) throw new Fault('store');
      return offset;
    }
    return this.appender.locate(access, this.tprRing, this.tprSegment, offset, this.tprSegment === this.segment);
  }

  /** Locates an operand of 2 to 16 words, which cannot cross a page or a bound. */
  locateBlock(access: Access, words: number): number {
    return this.locate(access, this.address & -words);
  }

  /** Locates an operand that is to be read and then written. */
  locateUpdate(): number {
    this.locate(READ, this.address);
    return this.locate(WRITE, this.address);
  }

  /** Locates the instruction word at `offset` in the running segment. */
  locateInstruction(offset: number): number {
    this.resetTpr(offset);
    return offset < this.codeLimit ? this.codeBase + offset : this.locate(EXECUTE, offset);
  }

  read(): Word {
    if (this.operandForm === FORM.inMemory) return this.store.readWord(this.locate(READ, this.address));
    if (this.operandForm === FORM.directLower) return this.address;
    return this.operandForm === FORM.directUpper ? join(this.address, 0) : this.readCharacter();
  }

  readUpper(): number {
    if (this.operandForm === FORM.inMemory) return this.store.readUpper(this.locate(READ, this.address));
    return this.operandForm === FORM.directUpper ? this.address : upper(this.read());
  }

  readLower(): number {
    if (this.operandForm === FORM.inMemory) return this.store.readLower(this.locate(READ, this.address));
    return lower(this.read());
  }

  write(word: Word): void {
    const at = this.locate(WRITE, this.address);
    if (this.operandForm === FORM.character) this.writeCharacter(at, word);
    else this.store.writeWord(at, word);
  }

  writeUpper(half: number): void {
    const at = this.locate(WRITE, this.address);
    this.store.writeHalves(at, half, this.store.readLower(at));
  }

  writeLower(half: number): void {
    const at = this.locate(WRITE, this.address);
    this.store.writeHalves(at, this.store.readUpper(at), half);
  }

  private readCharacter(): number {
    const word = this.store.readWord(this.locate(READ, this.address));
    return field(word, this.characterPosition * this.characterSize, this.characterSize);
  }

  private writeCharacter(at: number, value: Word): void {
    const size = this.characterSize;
    const word = withField(this.store.readWord(at), this.characterPosition * size, size, lowBits(value, size));
    this.store.writeWord(at, word);
  }

  /** The least ring of a pointer that is found at TPR, since whoever can write there could have made it. */
  pointerRing(): number {
    return this.appends ? this.appender.pointerRing(this.tprRing, this.tprSegment) : this.tprRing;
  }

  /** Raises the overflow fault unless it is masked. Call it before the result is stored. */
  signalOverflow(): void {
    if (!this.isOn(INDICATOR.overflowMask)) throw new Fault('overflow');
    this.turn(INDICATOR.overflow, true);
  }

  /** Gives up the instruction if the user has pressed QUIT. */
  pollQuit(): void {
    if (this.io.quitRequested()) throw new Abandonment('quit');
  }

  checkRingAlarm(ring: number): void {
    if (this.ringAlarm !== 0 && this.ringAlarm <= ring) throw accessViolation('ralr');
  }

  /** Goes on at the computed address, whose checks are behind us. */
  transfer(): void {
    if (this.appends === true) {
      this.absolute = false;
      this.segment = this.tprSegment;
    }
    this.codeLimit = 0;
    this.next = this.address;
    this.transferred = true;
  }

  /** The offset `words` past the instruction. */
  after(words: number): number {
    return (this.ic + words) & HALF_MASK;
  }

  writeTally(at: number, word: Word): void {
    if (this.changedTallyCount === 0) this.runoutBeforeTallies = this.isOn(INDICATOR.tallyRunout);
    this.changedTallyCount++;
    this.changedTallies.push(at, this.store.readWord(at));
    this.store.writeWord(at, word);
  }

  indicatorsBeforeTallies(): number {
    if (this.changedTallyCount === 0) return this.indicators;
    return (this.indicators & ~INDICATOR.tallyRunout) | (this.runoutBeforeTallies ? INDICATOR.tallyRunout : 0);
  }

  undoTallies(): void {
    this.indicators = this.indicatorsBeforeTallies();
    const changed = this.changedTallies;
    for (let i = changed.length - 2; i >= 0; i -= 2) this.store.writeWord(changed[i], changed[i + 1]);
    this.keepTallies();
  }

  keepTallies(): void {
    this.changedTallies.length = 0;
    this.changedTallyCount = 0;
  }
}
