// The types of the mx645 library. This file stands alone, since the package ships it as its declarations.

export interface EngineOptions {
  /** The default is the JIT. Results and instruction counts are the same on both. */
  engine?: 'jit' | 'interpreter';
  /** The JIT translates code once it has run this many times. */
  jitThreshold?: number;
  /** Whether the matcher assists are installed, as they are by default. */
  assists?: boolean;
}

export interface HostOptions {
  /** Person.Project. The default is Guest.MAC. */
  user?: string;
  /** A file that keeps the hierarchy, made on first use. */
  volume?: string;
  /** A folder to show at >host. */
  mount?: string;
  /** The code page of the files in that folder. The default is UTF-8. */
  encoding?: string;
  /** Stops the machine's clock at this time. */
  clock?: Date;
}

export interface BootOptions extends EngineOptions, HostOptions {
  /** A file in which to record a trace for the debugger. */
  trace?: string;
  /** Receives the machine's log. */
  log?: (topic: string, fields: object) => void;
}

/** Why the machine stopped: it reached the count, wants a line, logged out, or its supervisor failed. */
export type Stop = 'limit' | 'waiting' | 'halted' | 'crashed';

/** A machine that a program drives: type a line, read the output, step. */
export interface Session {
  /** Why the machine last stopped. */
  readonly state: Stop;
  /** Who wants a line, while the state is 'waiting': the listener, for a command or the rest of one, or a program. */
  readonly reader: 'command' | 'continuation' | 'data' | undefined;
  /** Instructions executed since the machine started. */
  readonly instructions: number;
  /** How many times the matcher assists have run. */
  readonly assists: number;
  /** The status that `mx645` would exit with, once the session has logged out. */
  readonly exitStatus: number | undefined;
  /** The size of what `read` would answer, in bytes. */
  readonly unreadBytes: number;

  /** Types a line, runs until the machine wants another, and answers what it printed. */
  enter(line: string): Promise<string>;
  /** Queues a line, or several with newlines between them. The machine reads them when it runs. */
  type(text: string): void;
  /** Queues the creation or replacement of a text segment. A relative path is under the home directory. */
  deposit(path: string, text: string): void;
  /** Queues the end of input, at which the listener logs out. */
  endInput(): void;
  /** Presses QUIT, which takes effect when the machine runs. */
  quit(): void;
  /** What has been printed since the last call, error messages included. */
  read(): string;
  /** Runs until the machine wants a line that has not been typed, or the session is over. */
  run(): Promise<Stop>;
  /** The same, but stops at 'limit' after this many instructions, or one. */
  step(instructions?: number): Promise<Stop>;
  /** Switches the machine off and lets go of its files. A volume keeps every command that had finished. */
  close(): void;
}

/** Boots a machine as far as its first wait for a command. Rejects with a UserError if an option cannot be used. */
export declare function boot(options?: BootOptions): Promise<Session>;

/** A wrong option or an unusable file. The message is one line that names the cause and the place. */
export declare class UserError extends Error {}
