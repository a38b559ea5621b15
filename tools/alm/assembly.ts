// The state of one pass over a program: its symbols, location counters, literals and links.
//
// What a pass does not know yet (a later label, where a counter starts) it takes from the pass before. Passes are
// repeated until two agree, and only the last one's errors count.

import { type Diagnostic, LINKAGE_HEADER_WORDS, type Link, type Word } from '../object/module.js';
import { SEGMENT_WORDS } from '../object/words.js';
import { Scanner, type SourceLine } from './scanner.js';

export type Section = 'text' | 'linkage';

/** A number, and what it is an offset in. An address in the stack or the linkage section implies PR6 or PR4. */
export interface Value {
  number: number;
  base?: Section | 'stack';
}

export interface SymbolEntry extends Value {
  kind: 'label' | 'equ' | 'set' | 'segref';
  /** For a `segref`, the segment that defines it. */
  segment?: string;
}

export interface Counter {
  /** Sparse: `bss` and `org` leave holes. */
  words: Word[];
  next: number;
  /** Where it starts in its section. */
  origin: number;
}

/** Words that one line put in a row. */
export interface Emission {
  line: SourceLine;
  counter: string;
  offset: number;
  words: Word[];
}

export interface ExternalName {
  segment: string;
  entry: string;
  addend: number;
  tag: number;
}

/** Counters that the assembler itself fills. No symbol has such a name. */
export const MAIN = '(main)';
export const ENTRIES = '(entries)';
const LITERALS = '(literals)';
const LINKS = '(links)';

/** Words 32-39 of a frame are where `call` saves the registers. */
export const FIRST_TEMPORARY = 40;

export class Assembly {
  readonly symbols = new Map<string, SymbolEntry>();
  readonly counters = new Map<string, Counter>();
  /** The section of each counter that a `join` names, in that order. */
  readonly joined = new Map<string, Section>();
  readonly exported = new Map<string, { value: Value; isEntry: boolean }>();
  readonly links = new Map<string, Link>();
  readonly emissions: Emission[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private readonly literals = new Map<string, number>();

  counterName = MAIN;
  frameWords = FIRST_TEMPORARY;
  inhibit = false;
  /** The modification fields of the descriptors that the last multiword instruction still awaits. */
  awaitedDescriptors: (number | undefined)[] = [];
  /** How many times a symbol has had no value. */
  unknowns = 0;
  scanner = new Scanner({ text: '', source: { name: '', text: '' }, number: 1 });

  constructor(public previous: Assembly | undefined) {
    this.counter(MAIN);
  }

  /** Records an error in the current line. The statement goes on, so that it takes its usual room. */
  report(message: string, position: number, line = this.scanner.line): void {
    const { source, number, macro, text } = line;
    this.diagnostics.push({
      severity: 'error',
      message: macro ? `${message} In macro ${macro.name}: ${text.trim().replace(/\s+/g, ' ').slice(0, 80)}` : message,
      source,
      line: number,
      column: (macro?.callColumn ?? position) + 1,
    });
  }

  lookUp(name: string): SymbolEntry | undefined {
    const later = this.previous?.symbols.get(name);
    return this.symbols.get(name) ?? (later?.kind === 'set' ? undefined : later);
  }

  define(name: string, entry: SymbolEntry, position: number): void {
    const earlier = this.symbols.get(name);
    if (earlier && (earlier.kind !== 'set' || entry.kind !== 'set')) this.report(`${name} is defined twice.`, position);
    else this.symbols.set(name, entry);
  }

  sectionOf(counterName: string): Section {
    return counterName === LINKS ? 'linkage' : ((this.previous ?? this).joined.get(counterName) ?? 'text');
  }

  counter(name = this.counterName): Counter {
    const counter = this.counters.get(name) ?? {
      words: [],
      next: 0,
      origin: this.previous?.counters.get(name)?.origin ?? 0,
    };
    this.counters.set(name, counter);
    return counter;
  }

  /** Where the next word goes. */
  location(counterName = this.counterName): Value {
    const { origin, next } = this.counter(counterName);
    return { number: origin + next, base: this.sectionOf(counterName) };
  }

  /** Moves the current counter, which grows to reach the place. */
  moveTo(next: number): void {
    if (next < 0 || next > SEGMENT_WORDS) throw this.scanner.error(`A segment holds ${SEGMENT_WORDS} words.`, 0);
    const counter = this.counter();
    counter.next = next;
    counter.words.length = Math.max(counter.words.length, next);
  }

  emit(words: Word[]): void {
    const counter = this.counter();
    const start = counter.next;
    this.emissions.push({ line: this.scanner.line, counter: this.counterName, offset: counter.origin + start, words });
    this.moveTo(start + words.length);
    if (words.some((_, index) => start + index in counter.words))
      this.report('An earlier statement filled this word.', 0);
    for (const [index, word] of words.entries()) counter.words[start + index] = word;
    this.awaitedDescriptors.splice(0, words.length);
  }

  /** The text offset of a constant. One of several words starts on an even word. */
  literal(words: Word[]): number {
    const key = words.join();
    const offset = this.literals.get(key) ?? this.pool(LITERALS, words);
    this.literals.set(key, offset);
    return offset;
  }

  /** The offset of a link in the linkage section. */
  link({ segment, entry, addend, tag }: ExternalName): number {
    const key = JSON.stringify([segment, entry, addend, tag]);
    const link = this.links.get(key) ?? {
      offset: this.pool(LINKS, [0, 0]),
      target: { kind: 'search', segment, entry },
      ...(addend !== 0 && { addend }),
      ...(tag !== 0 && { tag }),
    };
    this.links.set(key, link);
    return link.offset;
  }

  private pool(counterName: string, words: Word[]): number {
    const counter = this.counter(counterName);
    if (words.length > 1 && this.location(counterName).number % 2 === 1) counter.words.push(0);
    const offset = counter.origin + counter.words.length;
    counter.words = counter.words.concat(words);
    counter.next = counter.words.length;
    return offset;
  }

  /** Ends the pass: places the counters one after another, and answers the size of each section. */
  placeCounters(): Record<Section, number> {
    this.previous = undefined;
    const last = [ENTRIES, LITERALS, LINKS];
    const unjoined = [...this.counters.keys()].filter((name) => !this.joined.has(name) && !last.includes(name));
    const sizes = { text: 0, linkage: LINKAGE_HEADER_WORDS };
    for (const name of [...unjoined, ...this.joined.keys(), ...last]) {
      const counter = this.counter(name);
      counter.origin = sizes[this.sectionOf(name)];
      sizes[this.sectionOf(name)] += counter.words.length;
    }
    return sizes;
  }

  /** All that the next pass would take from this one. */
  fingerprint(): string {
    const origins = [...this.counters].map(([name, { origin }]) => [name, origin]);
    return JSON.stringify([[...this.symbols], origins, [...this.joined], this.frameWords]);
  }
}
