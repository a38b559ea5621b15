// The state of code generation: the words so far, the registers, and the linkage section.

import { LINKAGE_HEADER_WORDS, type Word } from '../../object/module.js';
import { FRAME, slotAddress } from '../ir/addresses.js';
import { type Address, type Label, Slot, type Statement } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';
import { type Item, instruction, type Operand, transfer, type WordItem } from './assembly.js';
import { commonFacts, type Fact, Registers } from './registers.js';

/** The first words of every frame hold values in the middle of a statement. */
const SCRATCH_WORDS = 16;
const KEEPS_INDICATORS = /^(st[aqz]|stb|sp|epp|epb|lprp|t[zmnprt]|a9bd|abd|adwp)/;

/** How a quick procedure gets back to its caller: through X7, unless it has just one call. */
export interface QuickReturn {
  /** Follows that one call. */
  label?: Label;
  /** X7 may be lost meanwhile, so the frame keeps it. */
  isSaved: boolean;
}

export class Generator {
  /** Of the procedures in progress, and of those that are done. */
  readonly items: Item[] = [];
  readonly generated = new Map<Block, Item[]>();
  readonly quickReturns = new Map<Block, QuickReturn>();
  readonly registers = new Registers();
  /** The static variables and links that the code refers to. */
  readonly linkage: Slot[] = [];
  linkageWords = LINKAGE_HEADER_WORDS;
  readonly readSlots = new Set<Slot>();
  /** Constants that hold offsets of other constants. */
  readonly addressTables = new Map<Slot, WordItem[]>();
  /** The zero and negative indicators describe what is in Q, or in AQ if that is wide. */
  indicatorsShowQ = false;
  isReachable = false;
  private scratchUsed = 0;
  private readonly literals = new Map<string, Slot>();
  private readonly factsAtLabels = new Map<Label, readonly Fact[]>();

  /** `block` is the one being generated. `frameWords` gives the size of each frame, by its owner. */
  constructor(
    public block: Block,
    readonly frameWords: Map<Block, number>,
    readonly routines: Map<Block, Statement[]>,
  ) {}

  emit(mnemonic: string, operand: Operand, storesTo?: Slot): void {
    const item = instruction(mnemonic, operand);
    if (storesTo?.isDisposable) item.storesTo = storesTo;
    this.items.push(item);
    if (!KEEPS_INDICATORS.test(mnemonic)) this.indicatorsShowQ = false;
  }

  emitWord(word: Word, target?: Slot): void {
    this.items.push({ kind: 'word', word, target });
    this.indicatorsShowQ = false;
  }

  transfer(mnemonic: string, label: Label): void {
    if (!this.isReachable) return;
    this.items.push(transfer(mnemonic, label));
    this.noteArrival(label);
    if (mnemonic === 'tra') this.isReachable = false;
  }

  place(label: Label): void {
    const isJumpedTo = label.isOpen || this.factsAtLabels.has(label);
    if (this.isReachable) this.noteArrival(label);
    this.items.push({ kind: 'label', label });
    this.registers.facts = label.isOpen ? [] : (this.factsAtLabels.get(label) ?? []);
    this.isReachable ||= isJumpedTo;
    if (isJumpedTo) this.indicatorsShowQ = false;
  }

  /** After a call, nothing is known. */
  forgetAll(): void {
    this.registers.facts = [];
    this.indicatorsShowQ = false;
  }

  literal(words: Word[]): Slot {
    const key = words.join();
    const slot = this.literals.get(key) ?? Object.assign(new Slot('text', words.length), { data: words });
    this.literals.set(key, slot);
    return slot;
  }

  /** Static storage and links get their places when code first refers to them. */
  offsetOf(slot: Slot): number {
    if (slot.offset === undefined) {
      if (slot.section !== 'linkage') throw new Error('a slot of a frame has no place');
      slot.offset = this.linkageWords + (slot.words > 1 ? this.linkageWords % 2 : 0);
      this.linkageWords = slot.offset + slot.words;
      this.linkage.push(slot);
    }
    return slot.offset;
  }

  /** A pair of words that lasts until `releaseScratch`. */
  scratch(): Address {
    const slot = new Slot('frame', 2);
    if (this.scratchUsed < SCRATCH_WORDS) {
      slot.offset = this.scratchUsed;
      this.scratchUsed += 2;
    } else {
      slot.offset = this.frameWords.get(this.block.owner) ?? 0;
      this.frameWords.set(this.block.owner, slot.offset + 2);
    }
    return slotAddress(slot, FRAME);
  }

  releaseScratch(): void {
    this.scratchUsed = 0;
  }

  noteArrival(label: Label): void {
    const earlier = this.factsAtLabels.get(label);
    this.factsAtLabels.set(label, earlier ? commonFacts(earlier, this.registers.facts) : this.registers.facts);
  }
}
