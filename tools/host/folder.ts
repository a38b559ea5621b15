// The host folder of --mount. Nothing is cached, so an edit on the host shows at the next read.
//
// Every path goes through `locate`, which follows symbolic links and refuses whatever ends up outside the folder.

import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { join, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { type Failure, type FolderEntry, isFailure } from '../../emulator/devices/host.js';
import { charactersToObjectFile, encodeObjectFile, objectFileToCharacters } from '../object/file.js';
import { ObjectError } from '../object/layout.js';
import { charactersToWords, SEGMENT_WORDS } from '../object/words.js';
import { machineTime } from './clock.js';
import { DRAFT_PREFIX, replaceFile } from './draft.js';
import { onFile, orFailure, Refusal, UserError } from './errors.js';
import type { TextFormat } from './text/cleaner.js';
import { cleanText } from './text/decode.js';

const LONGEST_NAME_BYTES = 32;
/** Control characters, the separators of both systems, a trailing blank, and what Node makes of a name not in UTF-8. */
const UNHOLDABLE = /[\p{Cc}<>/\ufffd]| $|^\.{0,2}$/u;
const SEGMENT_CHARACTERS = 4 * SEGMENT_WORDS;
/** No encoding takes more than four bytes for a character, or eight for a line end. */
const LARGEST_FILE_BYTES = 8 * SEGMENT_CHARACTERS;

export class MountedFolder {
  private readonly root: string | undefined;
  /** Files that the guest wrote, which are UTF-8 whatever --encoding says of the others. */
  private readonly written = new Set<string>();

  /** Without a folder, nothing is found. Throws a UserError if the folder cannot be used. */
  constructor(
    folder: string | undefined,
    private readonly format: TextFormat,
  ) {
    if (folder === undefined) return;
    this.root = onFile(folder, () => realpathSync(folder));
    if (!statSync(this.root).isDirectory()) throw new UserError(`${folder}: not a directory`);
  }

  entry(path: string): FolderEntry | Failure {
    return orFailure(guestPath(path), () => describe(path, this.locate(path)));
  }

  list(path: string): FolderEntry[] | Failure {
    return orFailure(guestPath(path), () =>
      readdirSync(this.locate(path))
        .filter((name) => !name.startsWith(DRAFT_PREFIX))
        .sort()
        .map((name) => this.entry(path === '' ? name : `${path}/${name}`))
        .filter((entry): entry is FolderEntry => !isFailure(entry)),
    );
  }

  read(path: string): Uint8Array | Uint16Array | Failure {
    const name = guestPath(path);
    const tooLarge: Failure = {
      problem: 'too-large',
      message: `${name}: the file is longer than a segment's limit of ${SEGMENT_CHARACTERS} characters`,
    };
    return orFailure(name, () => {
      const place = this.locate(path);
      if (statSync(place).size > LARGEST_FILE_BYTES) return tooLarge;
      const bytes = readFileSync(place);
      const contents = readObject(bytes, name) ?? cleanText(bytes, name, this.formatOf(place));
      return contents.length > SEGMENT_CHARACTERS ? tooLarge : contents;
    });
  }

  write(path: string, characters: Uint16Array): FolderEntry | Failure {
    return orFailure(guestPath(path), () => {
      const place = this.locateForWriting(path);
      replaceFile(place, charactersToObjectFile(characters) ?? dataFile(characters));
      return describe(path, place);
    });
  }

  makeFolder(path: string): Failure | null {
    return this.change(path, () => mkdirSync(this.locateName(path)));
  }

  /** A symbolic link is itself removed. */
  remove(path: string): Failure | null {
    return this.change(path, () => {
      this.locate(path);
      const place = this.locateName(path);
      if (lstatSync(place).isDirectory()) rmdirSync(place);
      else unlinkSync(place);
    });
  }

  rename(path: string, newPath: string): Failure | null {
    return this.change(path, () => {
      this.locate(path);
      const [place, newPlace] = [this.locateName(path), this.locateName(newPath)];
      if (nameExists(newPlace)) throw new Refusal('exists', `${guestPath(newPath)}: file already exists`);
      renameSync(place, newPlace);
      if (this.written.delete(place)) this.written.add(newPlace);
    });
  }

  /** The real host path of a file or folder that exists. Throws if there is none that the guest may reach. */
  locate(path: string): string {
    if (this.root === undefined) throw new Refusal('not-found', 'no host folder is mounted');
    const place = path === '' ? this.root : realpathSync.native(this.locateName(path));
    if (!join(place, sep).startsWith(join(this.root, sep))) {
      throw new Refusal('denied', `${guestPath(path)}: the link leads out of the mounted folder`);
    }
    const status = statSync(place);
    // Opening a device or a named pipe could wait for ever.
    if (status.isFile() || status.isDirectory()) return place;
    throw new Refusal('denied', `${guestPath(path)}: not an ordinary file`);
  }

  /** The same for a file that is about to be written, and need not exist. */
  locateForWriting(path: string): string {
    const named = this.locateName(path);
    const place = nameExists(named) ? this.locate(path) : named;
    if (nameExists(place) && statSync(place).isDirectory()) {
      throw new Refusal('denied', `${guestPath(path)}: is a directory`);
    }
    this.written.add(place);
    return place;
  }

  formatOf(place: string): TextFormat {
    return this.written.has(place) ? {} : this.format;
  }

  /** The host path of the last name itself, which is not followed. */
  private locateName(path: string): string {
    const cut = path.lastIndexOf('/');
    const name = path.slice(cut + 1);
    if (UNHOLDABLE.test(name) || name.includes(sep) || Buffer.byteLength(name) > LONGEST_NAME_BYTES) {
      throw new Refusal('denied', `${guestPath(path)}: not a name that both systems can hold`);
    }
    return join(this.locate(path.slice(0, Math.max(cut, 0))), name);
  }

  private change(path: string, operation: () => void): Failure | null {
    return orFailure(guestPath(path), operation) ?? null;
  }
}

/** How the user knows a path under the mounted folder. */
export function guestPath(path: string): string {
  return path === '' ? '>host' : `>host>${path.replaceAll('/', '>')}`;
}

function nameExists(place: string): boolean {
  return lstatSync(place, { throwIfNoEntry: false }) !== undefined;
}

function readObject(bytes: Buffer, name: string): Uint16Array | undefined {
  try {
    return objectFileToCharacters(bytes);
  } catch (error) {
    throw error instanceof ObjectError ? new UserError(`${name}: ${error.message}`) : error;
  }
}

/** Characters that bytes cannot hold go in the container of an object file, which loses nothing. */
function dataFile(characters: Uint16Array): Uint8Array {
  const fitBytes = characters.every((character) => character <= 0xff);
  return fitBytes ? new Uint8Array(characters) : encodeObjectFile(charactersToWords(characters));
}

function describe(path: string, place: string): FolderEntry {
  const status = statSync(place, { bigint: true });
  return {
    name: path.slice(path.lastIndexOf('/') + 1),
    isDirectory: status.isDirectory(),
    writable: isWritable(place),
    bytes: Number(status.size),
    modified: machineTime(Number(status.mtimeMs)),
    stamp: crc32(`${status.ino} ${status.size} ${status.mtimeNs} ${status.ctimeNs}`),
  };
}

function isWritable(place: string): boolean {
  try {
    accessSync(place, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
