// The mounted folder. A file's contents pass between the host and a scratch file on the disk.

import type { DiskFiles } from './disk-files.js';
import { BLOCK_CHARACTERS, type FolderEntry, type Host, isFailure } from './host.js';
import { decodeText, type Operation, type Request, withAnswer } from './request.js';

const SEGMENT_CHARACTERS = 255 * BLOCK_CHARACTERS;
const LARGEST_VALUE = 2 ** 35 - 1;

export interface FolderState {
  listing: FolderEntry[];
  listed: number;
}

function giveStatus(request: Request, { isDirectory, writable, bytes, modified, stamp }: FolderEntry): void {
  request.setValue(1, isDirectory);
  request.setValue(2, writable);
  request.setValue(3, Math.min(bytes, LARGEST_VALUE));
  request.setValue(4, Math.min(Math.max(Math.floor(modified / 1e6), 0), LARGEST_VALUE));
  request.setValue(5, stamp);
}

export function folderOperations(state: FolderState, host: Host, files: DiskFiles): Operation[] {
  const status: Operation = (request) =>
    withAnswer(host.folderEntry(request.name), (entry) => giveStatus(request, entry));

  const list: Operation = (request) =>
    withAnswer(host.listFolder(request.name), (entries) => {
      state.listing = entries;
      state.listed = 0;
      request.setValue(1, entries.length);
    });

  const next: Operation = (request) => {
    const entry = state.listing[state.listed++];
    request.name = entry.name;
    giveStatus(request, entry);
    return null;
  };

  const load: Operation = (request) => {
    const contents = host.readFolderFile(request.name);
    if (isFailure(contents)) return contents;
    if (contents.length > SEGMENT_CHARACTERS) {
      return { problem: 'too-large', message: `${request.name} is longer than a segment.` };
    }
    files.write(request.value(1), contents);
    request.setValue(2, contents.length);
    return null;
  };

  const store: Operation = (request) => {
    const contents = files.read(request.value(1), request.value(2));
    return withAnswer(host.writeFolderFile(request.name, contents), (entry) => giveStatus(request, entry));
  };

  const make: Operation = (request) => host.makeFolder(request.name);
  const remove: Operation = (request) => host.removeFromFolder(request.name);
  const rename: Operation = (request) => host.renameInFolder(request.name, decodeText(request.characters));

  return [status, list, next, load, store, make, remove, rename];
}
