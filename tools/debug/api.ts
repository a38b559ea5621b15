// The types of `mx645/debug`. This file stands alone, since the package ships it as its declarations.
//
// Locations and expressions are written as in docs/debugger.md. A method that cannot do what it is asked throws a
// UserError. `frame` counts from 0, the innermost.

export interface DebugOptions {
  /** The trace to replay. Without one the debugger boots a machine of its own. */
  trace?: string;
  engine?: 'jit' | 'interpreter';
  jitThreshold?: number;
  /** These five are for a fresh boot, and mean what they do to `boot`. A trace has its own. */
  assists?: boolean;
  user?: string;
  volume?: string;
  mount?: string;
  encoding?: string;
  /** Hears what the machine prints while it runs forwards. */
  onOutput?: (bytes: Uint8Array) => void;
}

export interface Place {
  segment: number;
  offset: number;
}

export interface SourceLine {
  file: string;
  line: number;
  text: string;
}

export interface Frame {
  /** `segment$entry`, or `segment.name` for an internal procedure. */
  name: string;
  /** The next instruction. */
  place: Place;
  /** The fault or QUIT that stopped this call. The frames before it are handling that. */
  fault?: string;
  ring: number;
  source?: SourceLine;
  isAtLineStart: boolean;
  /** The same for as long as this call lasts. */
  identity: string;
}

export interface Trap {
  number: number;
  kind: 'breakpoint' | 'watchpoint' | 'catchpoint';
  what: string;
  /** Where a breakpoint is, unless its program has yet to appear. */
  where?: string;
  /** It stops the machine only when this expression is true. */
  condition?: string;
  isEnabled: boolean;
  /** It is deleted at its first stop. */
  isTemporary: boolean;
  hits: number;
}

export type Stop =
  /** The move is complete. After `finish` from a function, `value` is what it returned. */
  | { reason: 'done'; value?: string }
  /** It met an end of the run; a fresh boot wants a line; or `interrupt` was called. */
  | { reason: 'start' | 'end' | 'waiting' | 'interrupted' }
  | { reason: 'breakpoint'; trap: Trap }
  /** In the order of time, whichever way the move went. */
  | { reason: 'watchpoint'; trap: Trap; before: string; after: string }
  /** The next instruction will fault, perhaps on a `target` that it may not reach. */
  | { reason: 'fault'; trap?: Trap; fault: string; target?: Place }
  | { reason: 'diverged'; message: string };

export type Direction = 'forwards' | 'backwards';
export type Move = 'stepi' | 'nexti' | 'step' | 'next' | 'finish' | 'continue';

/** How integers are shown: decimal, octal, hexadecimal, binary or as characters. */
export type Format = 'd' | 'o' | 'x' | 't' | 'c';

export interface NamedValue {
  name: string;
  value: string;
}

export interface Registers {
  a: number;
  q: number;
  x: number[];
  pr: (Place & { ring: number; bit: number })[];
  /** The names of those that are on. */
  indicators: string[];
  ring: number;
  ic: Place;
}

export interface CodeWord {
  place: Place;
  word: number;
  text: string;
  /** The variable or link that it refers to. */
  comment?: string;
  /** The entry or label, and the source line, that start here. */
  label?: string;
  source?: SourceLine;
}

export interface Executed {
  /** The instruction, and its descriptors. */
  code: CodeWord[];
  /** The fault or interrupt that was taken instead. */
  fault?: string;
  /** The registers and words that have new values. */
  changes: NamedValue[];
  stop: Stop;
}

export interface Segment {
  number: number;
  name: string;
  words: number;
  brackets: number[];
  /** Letters from "rewp". */
  mode: string;
}

/** A procedure, as called along one path. */
export interface CallNode {
  name: string;
  source?: SourceLine;
  /** Its own instructions: in all, and by "file:line". */
  self: number;
  lines: Map<string, number>;
  children: Map<string, CallNode>;
}

export interface Profile {
  root: CallNode;
  /** Every instruction was looked at if this is 1; otherwise about one in so many. */
  period: number;
  /** In order: who was running, and for how many instructions. */
  samples: { node: CallNode; instructions: number }[];
  stop: Stop;
}

export interface Debugger {
  /** The present: how many instructions have been executed. */
  readonly instructions: number;
  /** The count at the end of the trace, or the furthest that a fresh boot has run. */
  readonly end: number;
  /** Why the trace stops before its run did, if it does. */
  readonly flaw: 'cut short' | 'damaged' | undefined;

  /** Stops sooner at a trap. `finish` leaves `frame`; `stepi` goes `count` instructions. */
  move(move: Move, direction?: Direction, options?: { frame?: number; count?: number }): Promise<Stop>;
  /** Runs to a location, or without one to a later line, unless the frame returns first. */
  until(location?: string, frame?: number): Promise<Stop>;
  /** Passes every trap. */
  goto(count: number | 'end'): Promise<Stop>;
  /** Executes one instruction, and tells what it did. */
  execute(): Promise<Executed>;
  /** Ends the move that is under way. */
  interrupt(): void;
  /** Queues a line for the console of a fresh boot. */
  type(line: string): void;

  /** `condition`, `isEnabled` and `isTemporary` may be changed. */
  readonly traps: Trap[];
  setBreakpoint(location: string, frame?: number): Trap;
  setWatchpoint(expression: string, frame?: number): Trap;
  /** Catches a fault by name, `all` of them, or by default those that the supervisor does not mend. */
  setCatchpoint(fault?: string): Trap;
  deleteTrap(number: number): void;

  backtrace(limit?: number): Frame[];
  evaluate(expression: string, frame?: number, format?: Format): string;
  /** The attributes of a variable, as a declaration. */
  describe(expression: string, frame?: number): string;
  variables(kind: 'locals' | 'arguments', frame?: number): NamedValue[];
  /** The lines of the file that holds a location, and which of them that is. */
  source(location: string, frame?: number): { file: string; line: number; lines: string[] };
  /** The place that a location, a pointer or a variable stands for. */
  locate(address: string, frame?: number): Place;
  /** `undefined` if it is not in memory. */
  word(place: Place): number | undefined;
  /** So many instructions from a place, or else the whole procedure there. */
  disassemble(place: Place, count?: number): CodeWord[];
  registers(): Registers;
  /** Those that are in memory. */
  segments(): Segment[];
  /** Counts the instructions between two counts, by default all of them, and comes back to the present. */
  profile(from?: number, to?: number): Promise<Profile>;
  /** Of the registers, all of memory and all that the machine has sent out. */
  checksum(): number;
  /** What a location or an expression could name. */
  names(kind: 'locations' | 'variables', frame?: number): string[];
  close(): void;
}

/** The machine is at count 0. Rejects with a UserError if the trace or an option cannot be used. */
export declare function openDebugger(options?: DebugOptions): Promise<Debugger>;
