// Everything that enters or leaves the machine passes through this interface, and every answer is plain
// data. A run is therefore fixed by the system image, these answers and the instruction counts of its QUITs.
//
// A method whose type allows it answers `undefined` for "not yet". The machine then stops as 'waiting',
// with the instruction not counted, and asks again when it is next run.
//
// Bytes passed in either direction are lent: they may be overwritten at the next call.

/** Why the host could not do something. The guest turns `problem` into an error_table_ code. */
export interface Failure {
  problem: 'not-found' | 'exists' | 'not-empty' | 'denied' | 'too-large' | 'no-space' | 'failed';
  /** One line for the user, naming the cause and the place. */
  message: string;
}

export function isFailure(answer: unknown): answer is Failure {
  return typeof answer === 'object' && answer !== null && 'problem' in answer;
}

export interface Configuration {
  /** Person.Project */
  user: string;
  /** The listener prints ready messages. */
  interactive: boolean;
  /** A host folder is shown at >host. */
  mounted: boolean;
}

export type ConsoleInput =
  /** One line, without its newline. */
  | { kind: 'line'; bytes: Uint8Array }
  /** Create or replace a text segment, and any missing directory above it; then ask again. */
  | { kind: 'deposit'; path: string; bytes: Uint8Array }
  | { kind: 'quit' }
  | { kind: 'end' };

/** Who reads: the listener for a new command line, the listener for the rest of one, or any other program. */
export type ConsoleReader = 'command' | 'continuation' | 'data';

/** Characters in a block of 1,024 words. */
export const BLOCK_CHARACTERS = 4096;

/** A file of the volume: blocks of 9-bit characters, where `null` is a block of zeros. */
export type Blocks = (Uint16Array | null)[];

export type FileChange =
  | { file: number; deleted: true }
  /** The file now has `length` blocks. Those not listed keep their contents, or are zeros if they are new. */
  | { file: number; deleted: false; length: number; blocks: { index: number; characters: Uint16Array | null }[] };

export interface FolderEntry {
  name: string;
  isDirectory: boolean;
  /** Whether the host would let the user change it. */
  writable: boolean;
  /** The size of the host's file. */
  bytes: number;
  /** Microseconds since 1901. */
  modified: number;
  /** Differs whenever the contents may differ; below 2^35. */
  stamp: number;
}

/**
 * `input` and `output` are those of a host filter: the empty name is the main one, any other output is a
 * `--stream`. `include` is a file for %include. The last three are files under the mounted folder.
 */
export type StreamKind = 'input' | 'output' | 'include' | 'read' | 'write' | 'append';

export interface TranslatorJob {
  language: 'pl1' | 'alm';
  list: boolean;
  /** The main file first, then the include files supplied so far; `null` for one that does not exist. */
  files: { name: string; bytes: Uint8Array | null }[];
}

export type TranslatorAnswer =
  /** Supply this include file and ask again. */
  | { kind: 'include'; name: string }
  /** `object` holds the object segment as 9-bit characters, or is `null` after an error. */
  | { kind: 'done'; object: Uint16Array | null; messages: string; listing: string };

export interface Host {
  configuration(): Configuration;
  /** A host filter's argument, as typed; `null` past the last. */
  argument(index: number): string | null | undefined;
  /** Microseconds since 1901-01-01 00:00 UTC. */
  clock(): number;
  /** The session is over. */
  logout(exitStatus: number): void;

  readConsole(reader: ConsoleReader): ConsoleInput | undefined;
  writeConsole(stream: 'output' | 'error', bytes: Uint8Array): void;

  /** A file of the volume as last committed; no blocks if there is none. Asked at most once for each file. */
  readVolume(file: number): Blocks | Failure;
  /** Applies all the changes or none. After a failure they come again with the next commit. */
  commitVolume(changes: FileChange[]): Failure | null;

  // Paths under the mounted folder are names joined by '/'; the empty path is the folder itself.
  folderEntry(path: string): FolderEntry | Failure;
  /** Only the entries whose names the hierarchy can hold. */
  listFolder(path: string): FolderEntry[] | Failure;
  /** Text as clean UTF-8 with LF line ends, or an object segment as its 9-bit characters. */
  readFolderFile(path: string): Uint8Array | Uint16Array | Failure;
  /** Creates or replaces a file. Characters that form an object segment are stored as an object file. */
  writeFolderFile(path: string, characters: Uint16Array): FolderEntry | Failure;
  makeFolder(path: string): Failure | null;
  /** Removes a file or an empty folder. */
  removeFromFolder(path: string): Failure | null;
  renameInFolder(path: string, newPath: string): Failure | null;

  /** Answers a handle. */
  openStream(kind: StreamKind, name: string): number | Failure;
  /**
   * At most `capacity` bytes of whole lines, each with its LF; none at the end. Under `--string` each read
   * is one whole file, with an LF added.
   */
  readStream(handle: number, capacity: number): Uint8Array | Failure | undefined;
  writeStream(handle: number, bytes: Uint8Array): Failure | null;
  closeStream(handle: number): Failure | null;
  /** Closes a stream; a file that was being replaced stays as it was. */
  discardStream(handle: number): Failure | null;

  translate(job: TranslatorJob): TranslatorAnswer | undefined;
}
