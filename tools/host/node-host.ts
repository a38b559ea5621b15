// The Host that a machine has under Node: it hands each request to the terminal, volume, folder or stream concerned.

import type {
  Blocks,
  Configuration,
  ConsoleInput,
  ConsoleReader,
  Failure,
  FileChange,
  FolderEntry,
  Host,
  StreamKind,
  TranslatorAnswer,
  TranslatorJob,
} from '../../emulator/devices/host.js';
import type { HostOptions } from '../session/api.js';
import { machineTime } from './clock.js';
import { UserError } from './errors.js';
import { MountedFolder } from './folder.js';
import { type FilterConnections, StreamTable } from './streams.js';
import type { Terminal } from './terminal.js';
import { openTranscoder } from './text/encodings.js';
import { NO_VOLUME, type Volume } from './volume/volume.js';
import { VolumeFile } from './volume/volume-file.js';

/** What the machine is wired to, which the front end decides. */
export interface Wiring {
  terminal: Terminal;
  /** The listener prints ready messages. */
  interactive?: boolean;
  filter?: FilterConnections & { arguments: string[] };
  /** Asked from inside long instructions, which give up when it answers true. */
  quitRequested?(): boolean;
}

export const DEFAULT_USER = 'Guest.MAC';
const USER_NAME = /^(?=.{3,32}$)[\w'-]+\.[\w'-]+$/;

export class NodeHost implements Host {
  /** Set when the guest logs out. */
  exitStatus: number | undefined;
  private readonly volume: Volume;
  private readonly folder: MountedFolder;
  private readonly streams: StreamTable;
  private translator: ((job: TranslatorJob) => TranslatorAnswer) | undefined;
  private translatorWanted = false;

  /** Throws a UserError if an option cannot be used. */
  constructor(
    private readonly options: HostOptions,
    private readonly wiring: Wiring,
  ) {
    const { user = DEFAULT_USER, volume, mount, encoding } = options;
    if (!USER_NAME.test(user)) {
      throw new UserError(
        `the user ${user} is not Person.Project: two names of letters and digits, 32 characters in all`,
      );
    }
    if (encoding !== undefined) openTranscoder(encoding);
    this.folder = new MountedFolder(mount, { encoding });
    this.streams = new StreamTable(this.folder, encoding, wiring.filter);
    this.volume = volume === undefined ? NO_VOLUME : new VolumeFile(volume);
  }

  /** Does what the host answered "not yet" for, other than wait for a line. Answers whether there was anything. */
  async catchUp(): Promise<boolean> {
    if (!this.translatorWanted || this.translator) return false;
    this.translator = (await import('./translate.js')).translate;
    return true;
  }

  close(): void {
    this.streams.discardAll();
    this.volume.close();
  }

  configuration(): Configuration {
    return {
      user: this.options.user ?? DEFAULT_USER,
      interactive: this.wiring.interactive ?? false,
      mounted: this.options.mount !== undefined,
    };
  }

  argument(index: number): string | null {
    return this.wiring.filter?.arguments[index] ?? null;
  }

  clock(): number {
    return machineTime(this.options.clock?.getTime() ?? Date.now());
  }

  logout(exitStatus: number): void {
    this.exitStatus = exitStatus;
  }

  readConsole(reader: ConsoleReader): ConsoleInput | undefined {
    return this.wiring.terminal.read(reader);
  }

  writeConsole(stream: 'output' | 'error', bytes: Uint8Array): void {
    this.wiring.terminal.write(stream, bytes);
  }

  readVolume(file: number): Blocks | Failure {
    return this.volume.read(file);
  }

  commitVolume(changes: FileChange[]): Failure | null {
    return this.volume.commit(changes);
  }

  folderEntry(path: string): FolderEntry | Failure {
    return this.folder.entry(path);
  }

  listFolder(path: string): FolderEntry[] | Failure {
    return this.folder.list(path);
  }

  readFolderFile(path: string): Uint8Array | Uint16Array | Failure {
    return this.folder.read(path);
  }

  writeFolderFile(path: string, characters: Uint16Array): FolderEntry | Failure {
    return this.folder.write(path, characters);
  }

  makeFolder(path: string): Failure | null {
    return this.folder.makeFolder(path);
  }

  removeFromFolder(path: string): Failure | null {
    return this.folder.remove(path);
  }

  renameInFolder(path: string, newPath: string): Failure | null {
    return this.folder.rename(path, newPath);
  }

  openStream(kind: StreamKind, name: string): number | Failure {
    return this.streams.openStream(kind, name);
  }

  readStream(handle: number, capacity: number): Uint8Array | Failure {
    return this.streams.read(handle, capacity);
  }

  writeStream(handle: number, bytes: Uint8Array): Failure | null {
    return this.streams.write(handle, bytes);
  }

  closeStream(handle: number): Failure | null {
    return this.streams.close(handle);
  }

  discardStream(handle: number): Failure | null {
    return this.streams.discard(handle);
  }

  /** The translators are large, and most sessions never load them. */
  translate(job: TranslatorJob): TranslatorAnswer | undefined {
    this.translatorWanted = true;
    return this.translator?.(job);
  }
}
