/**
 * The variables, by the rules of programs/pattern/match/pattern_variable_.pl1.
 *
 * Those that the pattern names are loaded into slots for the length of a request, and the changed ones are handed to
 * guest code at its end. Those with computed names stay in the heap, and the ones that hold nothing lasting are
 * removed at the end. A value is a text, or a number with the length NUMBER.
 */

import type { WasmFunction } from '../../../wasm/encode.js';
import { HASH, HOLDS, NAMED_SIZE, VARIABLE } from '../heap-layout.js';
import { loadWord, type Region, type Request, storeWord, WORD_LENGTH } from '../request.js';
import { CELL, SLOT_SIZE, SLOTS, SOUGHT_NAME } from '../scratch.js';
import { classOf, Heap } from './heap.js';
import type { Runtime } from './runtime.js';
import { handBack, NUMBER, type Workspace } from './workspace.js';

/** A changed variable: its number, the kind of its value (a number or a text), and the amount. */
const LOOSE_LENGTH = 3 * WORD_LENGTH;

export class Variables {
  readonly heap: Heap;
  private readonly memory: Uint16Array;
  private readonly slots: Int32Array;
  /** The slots as the request found them. */
  private loaded = new Int32Array();
  private count = 0;
  private work: Region = { start: 0, end: 0 };
  /** Addresses to look at when the request ends. */
  private readonly listed: number[] = [];

  constructor(private readonly space: Workspace) {
    this.memory = space.memory;
    this.slots = space.cells.subarray(SLOTS / 4);
    this.heap = new Heap(space);
  }

  /** The room that `storeLoose` may need. */
  static looseLength({ variableCount }: Request): number {
    return variableCount * LOOSE_LENGTH;
  }

  begin({ heap, buckets, work, variableCount }: Request): void {
    const { slots } = this;
    const { cells } = this.space;
    this.heap.begin(heap);
    this.count = variableCount;
    this.work = work;
    this.listed.length = 0;
    cells[CELL.buckets] = buckets.end - buckets.start < HASH.bucketCount * WORD_LENGTH ? -1 : buckets.start;
    cells[CELL.lastNamed] = variableCount * NAMED_SIZE;
    slots.fill(0, 0, (variableCount + 1) * SLOT_SIZE);
    for (let named = 1; named <= variableCount; named++) this.load(named);
    this.loaded = slots.slice(0, (variableCount + 1) * SLOT_SIZE);
  }

  /** Lists the named variables that have changed, with their texts in the work region. Returns their number. */
  storeLoose(list: number): number {
    const { memory, slots, loaded } = this;
    let count = 0;
    let to = this.work.start;
    for (let named = 1; named <= this.count; named++) {
      const slot = named * SLOT_SIZE;
      const at = slots[slot];
      const length = slots[slot + 2] === 1 ? 0 : slots[slot + 1];
      if (length === loaded[slot + 1] && (length === 0 || at === loaded[slot])) continue;
      const entry = list + count++ * LOOSE_LENGTH;
      storeWord(memory, entry, named);
      storeWord(memory, entry + WORD_LENGTH, length === NUMBER ? HOLDS.number : HOLDS.text);
      storeWord(memory, entry + 2 * WORD_LENGTH, length === NUMBER ? at : length);
      if (length > this.work.end - to) handBack();
      if (length > 0) to = this.space.copy(to, at, length);
    }
    return count;
  }

  /** Makes a variable with the name that was sought last, and returns its address. */
  make(): number {
    const { memory, heap, space } = this;
    const [bucket, nameLength] = [space.cells[CELL.bucket], space.cells[CELL.nameLength]];
    const address = heap.allocate(VARIABLE.name + nameLength);
    const variable = heap.locate(address, VARIABLE.name + nameLength);
    heap.saveText(variable, VARIABLE.name + nameLength);
    storeWord(memory, variable, loadWord(memory, bucket));
    storeWord(memory, variable + VARIABLE.holds, 0);
    memory[variable + VARIABLE.nameLength] = nameLength;
    space.copy(variable + VARIABLE.name, (space.start + SOUGHT_NAME) / 2, nameLength);
    heap.store(bucket, address);
    return address;
  }

  assign(address: number, at: number, length: number): void {
    if (length === NUMBER) this.change(address, HOLDS.number, at);
    else if (length === 0) this.list(address, this.change(address, HOLDS.null, 0));
    else this.assignText(address, at, length);
  }

  /** From now on the matcher may store where the variable's match is, and need not journal it. */
  beginMatch(address: number): void {
    const variable = this.change(address, HOLDS.match, 0);
    this.heap.save(variable + VARIABLE.place);
    this.list(address, variable);
  }

  /** Removes the computed variables that ended with their records. */
  removeEnded(find: WasmFunction): void {
    const { memory, heap } = this;
    for (const address of this.listed) {
      const variable = heap.locate(address, VARIABLE.name);
      const holds = memory[variable + VARIABLE.holds];
      heap.save(variable + VARIABLE.isListed);
      memory[variable + VARIABLE.isListed] = 0;
      if (holds === HOLDS.null || holds === HOLDS.match)
        this.remove(address, memory[variable + VARIABLE.nameLength], find);
    }
  }

  private load(named: number): void {
    const { memory, heap, slots } = this;
    const variable = heap.locate(named * NAMED_SIZE, VARIABLE.name);
    const holds = memory[variable + VARIABLE.holds];
    const amount = loadWord(memory, variable + VARIABLE.amount);
    if (holds === HOLDS.null) return;
    const isNumber = holds === HOLDS.number;
    if (!isNumber && holds !== HOLDS.text) handBack();
    slots[named * SLOT_SIZE] = isNumber ? amount : heap.locate(loadWord(memory, variable + VARIABLE.place), amount);
    slots[named * SLOT_SIZE + 1] = isNumber ? NUMBER : amount;
  }

  /** Frees the old text, if there is one, and returns the variable's index in memory. */
  private change(address: number, holds: number, amount: number): number {
    const { memory, heap } = this;
    const variable = heap.locate(address, VARIABLE.name);
    const held = memory[variable + VARIABLE.holds];
    if (held === HOLDS.text) {
      heap.free(loadWord(memory, variable + VARIABLE.place), loadWord(memory, variable + VARIABLE.amount));
    }
    if (held !== holds) {
      heap.save(variable + VARIABLE.holds);
      memory[variable + VARIABLE.holds] = holds;
    }
    heap.store(variable + VARIABLE.amount, amount);
    return variable;
  }

  private assignText(address: number, at: number, length: number): void {
    const { memory, heap } = this;
    const variable = heap.locate(address, VARIABLE.name);
    const holdsText = memory[variable + VARIABLE.holds] === HOLDS.text;
    if (holdsText && classOf(loadWord(memory, variable + VARIABLE.amount)) === classOf(length)) {
      heap.store(variable + VARIABLE.amount, length);
    } else {
      this.change(address, HOLDS.text, length);
      heap.store(variable + VARIABLE.place, heap.allocate(length));
    }
    const block = heap.locate(loadWord(memory, variable + VARIABLE.place), length);
    heap.saveText(block, length);
    this.space.copy(block, at, length);
  }

  private list(address: number, variable: number): void {
    if (this.memory[variable + VARIABLE.isListed] === 1) return;
    this.heap.save(variable + VARIABLE.isListed);
    this.memory[variable + VARIABLE.isListed] = 1;
    this.listed.push(address);
  }

  private remove(address: number, nameLength: number, find: WasmFunction): void {
    const { memory, heap } = this;
    const variable = heap.locate(address, VARIABLE.name + nameLength);
    if (find(variable + VARIABLE.name, nameLength, 0, 0) !== address) handBack();
    let link = this.space.cells[CELL.bucket];
    while (loadWord(memory, link) !== address) link = heap.locate(loadWord(memory, link), WORD_LENGTH);
    heap.store(link, loadWord(memory, variable));
    heap.free(address, VARIABLE.name + nameLength);
  }
}

export function makeVariable({ variables }: Runtime): number {
  return variables.make();
}

export function assignInHeap({ variables }: Runtime, address: number, at: number, length: number): void {
  variables.assign(address, at, length);
}

export function beginMatch({ variables }: Runtime, address: number): void {
  variables.beginMatch(address);
}
