// What a translator produces. docs/object-segments.md gives the layout in words.

import type { Block } from './symbols.js';

/** A 36-bit word as an unsigned number. */
export type Word = number;

/** Words at the start of every linkage section, which the linker fills in. */
export const LINKAGE_HEADER_WORDS = 8;

export interface Definition {
  name: string;
  section: 'text' | 'linkage';
  offset: number;
  /** It can be called: the word before it is its signature word. */
  isEntry: boolean;
}

export type LinkTarget =
  /** segment$entry, found by the search rules. An empty entry means word 0 of the segment. */
  | { kind: 'search'; segment: string; entry: string }
  /** The same, found in the system library whatever the rules say: for the calls that a compiler adds. */
  | { kind: 'system'; segment: string; entry: string }
  /** An external static variable, made at its first use. Words beyond `initial` are zero. */
  | { kind: 'variable'; name: string; words: number; initial: Word[] };

export interface Link {
  /** The even word of the pair in the linkage section. */
  offset: number;
  target: LinkTarget;
  /** For `segment$entry+n,tag` in ALM: words added to the target (modulo 2^18), and the tag of the snapped pointer. */
  addend?: number;
  tag?: number;
}

export interface SourceFile {
  name: string;
  text: string;
}

/** The code from `offset` up to the next entry belongs to this line. */
export interface LineEntry {
  offset: number;
  /** An index into `sources`, where 0 is the main file. */
  source: number;
  line: number;
}

/** A name that an ALM program gave to a word. A `stack` offset counts from the start of the frame. */
export interface Label {
  name: string;
  section: 'text' | 'linkage' | 'stack';
  offset: number;
}

export interface DebugInfo {
  language: 'pl1' | 'alm';
  sources: SourceFile[];
  /** In order of offset. */
  lines: LineEntry[];
  blocks: Block[];
  labels?: Label[];
}

export interface ObjectModule {
  name: string;
  /** Code and constants, from word 0 of the segment. */
  text: Word[];
  /** The template of the linkage section: header, internal static and links. Header and link pairs are zero here. */
  linkage: Word[];
  definitions: Definition[];
  links: Link[];
  debug: DebugInfo;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  message: string;
  source: SourceFile;
  /** Both count from 1. */
  line: number;
  column: number;
}

export interface TranslationRequest {
  /** The main file, with its suffix: `hello.pl1`. The module takes its name from it. */
  source: SourceFile;
  /** Finds an include file by its whole name: `limits.incl.pl1`. */
  readInclude(name: string): SourceFile | undefined;
  list?: boolean;
}

export interface Translation {
  /** Absent after an error. */
  module?: ObjectModule;
  diagnostics: Diagnostic[];
  listing?: string;
}

export type Translator = (request: TranslationRequest) => Translation;
