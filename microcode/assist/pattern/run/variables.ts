/**
 * The variables, by the rules of programs/pattern/match/pattern_variable_.pl1.
 *
 * Those that the pattern names are loaded into `slots` for the length of a request, and the changed ones are handed
 * to guest code at its end. Those with computed names stay in the heap. A value is a text, or a number with the
 * length NUMBER.
 */

import { loadWord, type Region, type Request, storeWord, WORD_LENGTH } from '../request.js';
import { classOf, Heap } from './heap.js';
import { handBack, NUMBER, upperCase, type Workspace } from './workspace.js';

/** A slot is a value's index or number, its length, and 1 if it was set by matching. */
export const SLOT_SIZE = 3;
const MOST_SLOTS = 1001;

const NAMED_SIZE = 68;
const LONGEST_NAME = 250;
const BUCKET_COUNT = 131072;
const HASH_MULTIPLIER = 109;

/** Offsets in a variable, in characters. Its link in the bucket is at 0. */
const HOLDS = 4;
const NAME_LENGTH = 5;
const IS_LISTED = 6;
const AMOUNT = 8;
const PLACE = 12;
const NAME = 16;

const HOLDS_NULL = 0;
const HOLDS_NUMBER = 1;
const HOLDS_TEXT = 2;
const HOLDS_MATCH = 3;

/** A changed variable: its number, the kind of its value (HOLDS_NUMBER or HOLDS_TEXT), and the amount. */
const LOOSE_LENGTH = 3 * WORD_LENGTH;

export class Variables {
  readonly slots = new Int32Array(MOST_SLOTS * SLOT_SIZE);
  private readonly loaded = new Int32Array(MOST_SLOTS * SLOT_SIZE);
  private readonly memory: Uint16Array;
  private readonly heap: Heap;
  private count = 0;
  private work = 0;
  /** If no text in a slot is longer, they all fit into the work region at the end. */
  private longestKept = 0;
  private buckets: Region = { start: 0, end: 0 };
  /** Addresses to look at when the record ends. */
  private readonly listed: number[] = [];
  private listedCount = 0;
  /** The name that was sought last, in upper case. */
  private readonly name = new Uint16Array(LONGEST_NAME);
  private nameLength = 0;
  private bucket = 0;

  constructor(private readonly space: Workspace) {
    this.memory = space.memory;
    this.heap = new Heap(space.memory);
  }

  /** The room that `storeLoose` may need. */
  get looseLength(): number {
    return this.count * LOOSE_LENGTH;
  }

  begin({ heap, buckets, work, variableCount }: Request): void {
    this.heap.begin(heap);
    this.buckets = buckets;
    this.count = variableCount;
    this.work = work.start;
    this.longestKept = Math.floor((work.end - work.start) / Math.max(variableCount, 1));
    this.listedCount = 0;
    for (let named = 1; named <= variableCount; named++) {
      const slot = named * SLOT_SIZE;
      this.slots[slot] = this.loaded[slot] = this.valueInHeap(named * NAMED_SIZE);
      this.slots[slot + 1] = this.loaded[slot + 1] = this.space.length;
      this.slots[slot + 2] = 0;
    }
  }

  undo(): void {
    this.heap.undo();
  }

  /** Lists the named variables that have changed, with their texts in the work region. Returns their number. */
  storeLoose(list: number): number {
    const { memory, slots, loaded } = this;
    const texts: Uint16Array[] = [];
    let count = 0;
    for (let named = 1; named <= this.count; named++) {
      const slot = named * SLOT_SIZE;
      const at = slots[slot];
      const length = slots[slot + 2] === 1 ? 0 : slots[slot + 1];
      if (length === loaded[slot + 1] && (length === 0 || at === loaded[slot])) continue;
      const entry = list + count++ * LOOSE_LENGTH;
      storeWord(memory, entry, named);
      storeWord(memory, entry + WORD_LENGTH, length === NUMBER ? HOLDS_NUMBER : HOLDS_TEXT);
      storeWord(memory, entry + 2 * WORD_LENGTH, length === NUMBER ? at : length);
      if (length > 0) texts.push(memory.slice(at, at + length));
    }
    let to = this.work;
    for (const text of texts) {
      memory.set(text, to);
      to += text.length;
    }
    return count;
  }

  /** The text is not copied: it stays where it is until the request ends. */
  assignNamed(named: number, at: number, length: number): void {
    if (length > 0) {
      if (length > this.longestKept) handBack();
      this.space.floor = this.space.top;
    }
    this.setSlot(named, at, length, 0);
  }

  /** The address of the variable with this name, or 0. */
  find(text: number, textLength: number): number {
    const { memory, name, heap } = this;
    if (this.buckets.end - this.buckets.start < BUCKET_COUNT * WORD_LENGTH) handBack();
    const length = Math.min(textLength, LONGEST_NAME);
    let hash = 0;
    for (let i = 0; i < length; i++) {
      const code = upperCase(memory[text + i]);
      name[i] = code;
      hash = (Math.imul(hash, HASH_MULTIPLIER) + code) | 0;
    }
    this.nameLength = length;
    this.bucket = this.buckets.start + (hash & (BUCKET_COUNT - 1)) * WORD_LENGTH;

    let address = loadWord(memory, this.bucket);
    while (address !== 0) {
      const variable = heap.locate(address, NAME);
      if (memory[variable + NAME_LENGTH] === length && this.hasName(heap.locate(address, NAME + length))) break;
      address = loadWord(memory, variable);
      this.space.step();
    }
    return address;
  }

  /** The same, for a variable that is made if there is none. */
  obtain(text: number, textLength: number): number {
    const found = this.find(text, textLength);
    if (found !== 0) return found;
    const { memory, heap, name, nameLength } = this;
    const address = heap.allocate(NAME + nameLength);
    const variable = heap.locate(address, NAME + nameLength);
    heap.saveText(variable, NAME + nameLength);
    storeWord(memory, variable, loadWord(memory, this.bucket));
    storeWord(memory, variable + HOLDS, 0);
    memory[variable + NAME_LENGTH] = nameLength;
    for (let i = 0; i < nameLength; i++) memory[variable + NAME + i] = name[i];
    heap.store(this.bucket, address);
    return address;
  }

  fetch(address: number): number {
    const { space, slots } = this;
    if (address === 0) return space.give(0, 0);
    const named = this.namedAt(address);
    if (named > 0) return space.give(slots[named * SLOT_SIZE], slots[named * SLOT_SIZE + 1]);
    const at = this.valueInHeap(address);
    return space.length > 0 ? space.duplicate(at, space.length) : at;
  }

  assign(address: number, at: number, length: number): void {
    const named = this.namedAt(address);
    if (named > 0) this.assignNamed(named, at, length);
    else if (length === NUMBER) this.change(address, HOLDS_NUMBER, at);
    else if (length === 0) this.list(address, this.change(address, HOLDS_NULL, 0));
    else this.assignText(address, at, length);
  }

  assignMatched(address: number, at: number, length: number): void {
    const named = this.namedAt(address);
    if (named > 0) {
      this.setSlot(named, at, length, 1);
      return;
    }
    const variable = this.change(address, HOLDS_MATCH, length);
    this.heap.store(variable + PLACE, at - this.space.recordStart);
    this.list(address, variable);
  }

  /** Removes the computed variables that end with the record. The matcher clears the named ones. */
  endRecord(): void {
    while (this.listedCount > 0) {
      const address = this.listed[--this.listedCount];
      const variable = this.heap.locate(address, NAME);
      const holds = this.memory[variable + HOLDS];
      this.heap.save(variable + IS_LISTED);
      this.memory[variable + IS_LISTED] = 0;
      if (holds === HOLDS_NULL || holds === HOLDS_MATCH) this.remove(address, this.memory[variable + NAME_LENGTH]);
    }
  }

  private setSlot(named: number, at: number, length: number, isMatched: number): void {
    const { slots } = this;
    slots[named * SLOT_SIZE] = at;
    slots[named * SLOT_SIZE + 1] = length;
    slots[named * SLOT_SIZE + 2] = isMatched;
  }

  /** The number of the named variable at an address, or 0. */
  private namedAt(address: number): number {
    return address <= this.count * NAMED_SIZE ? (address / NAMED_SIZE) | 0 : 0;
  }

  private hasName(variable: number): boolean {
    const { memory, name, nameLength } = this;
    for (let i = 0; i < nameLength; i++) if (memory[variable + NAME + i] !== name[i]) return false;
    return true;
  }

  private valueInHeap(address: number): number {
    const { memory, space, heap } = this;
    const variable = heap.locate(address, NAME);
    const holds = memory[variable + HOLDS];
    const amount = loadWord(memory, variable + AMOUNT);
    if (holds === HOLDS_NUMBER) return space.give(amount, NUMBER);
    if (holds === HOLDS_NULL) return space.give(0, 0);
    const place = loadWord(memory, variable + PLACE);
    if (holds === HOLDS_TEXT) return space.give(heap.locate(place, amount), amount);
    if (place < 0 || amount < 0 || place + amount > space.recordEnd - space.recordStart) handBack();
    return space.give(space.recordStart + place, amount);
  }

  /** Frees the old text, if there is one, and returns the variable's index in memory. */
  private change(address: number, holds: number, amount: number): number {
    const { memory, heap } = this;
    const variable = heap.locate(address, NAME);
    const held = memory[variable + HOLDS];
    if (held === HOLDS_TEXT) heap.free(loadWord(memory, variable + PLACE), loadWord(memory, variable + AMOUNT));
    if (held !== holds) {
      heap.save(variable + HOLDS);
      memory[variable + HOLDS] = holds;
    }
    heap.store(variable + AMOUNT, amount);
    return variable;
  }

  private assignText(address: number, at: number, length: number): void {
    const { memory, heap } = this;
    const variable = heap.locate(address, NAME);
    if (memory[variable + HOLDS] === HOLDS_TEXT && classOf(loadWord(memory, variable + AMOUNT)) === classOf(length)) {
      heap.store(variable + AMOUNT, length);
    } else {
      this.change(address, HOLDS_TEXT, length);
      heap.store(variable + PLACE, heap.allocate(length));
    }
    const block = heap.locate(loadWord(memory, variable + PLACE), length);
    heap.saveText(block, length);
    this.space.copy(block, at, length);
  }

  private list(address: number, variable: number): void {
    if (this.memory[variable + IS_LISTED] === 1) return;
    this.heap.save(variable + IS_LISTED);
    this.memory[variable + IS_LISTED] = 1;
    this.listed[this.listedCount++] = address;
  }

  private remove(address: number, nameLength: number): void {
    const { memory, heap } = this;
    const variable = heap.locate(address, NAME + nameLength);
    if (this.find(variable + NAME, nameLength) !== address) handBack();
    let link = this.bucket;
    while (loadWord(memory, link) !== address) link = heap.locate(loadWord(memory, link), WORD_LENGTH);
    heap.store(link, loadWord(memory, variable));
    heap.free(address, NAME + nameLength);
  }
}
