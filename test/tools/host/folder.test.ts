import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { FolderEntry, StreamKind } from '../../../emulator/devices/host.js';
import { MountedFolder } from '../../../tools/host/folder.js';
import { StreamTable } from '../../../tools/host/streams.js';
import { scratchFolder } from '../../support/files.js';

function mount(files: Record<string, string | Uint8Array>, encoding?: string): { root: string; folder: MountedFolder } {
  const root = scratchFolder(files);
  return { root, folder: new MountedFolder(root, { encoding }) };
}

const characters = (text: string): Uint16Array => new Uint16Array(Buffer.from(text));
const names = (folder: MountedFolder): string[] => (folder.list('') as FolderEntry[]).map(({ name }) => name);

test('nothing outside the folder is reached, by dots or by a symbolic link', () => {
  const outer = scratchFolder({ 'in/file': 'inside\n', 'in-too/secret': 'outside\n' });
  symlinkSync('../in-too/secret', join(outer, 'in/to-file'));
  symlinkSync('../in-too', join(outer, 'in/to-folder'));
  symlinkSync('../in-too/new', join(outer, 'in/dangling'));
  symlinkSync('file', join(outer, 'in/inner'));
  const folder = new MountedFolder(join(outer, 'in'), {});
  const streams = new StreamTable(folder, undefined);

  for (const path of ['../in-too/secret', 'to-file', 'to-folder/secret', 'to-folder/new', 'dangling', '..', '.']) {
    const kinds: StreamKind[] = ['read', 'write', 'append'];
    const answers = [
      ...[folder.entry(path), folder.list(path), folder.read(path), folder.write(path, characters('x'))],
      ...[folder.makeFolder(path), folder.remove(path), folder.rename('file', path), folder.rename(path, 'taken')],
      ...kinds.map((kind) => streams.openStream(kind, path)),
    ];
    for (const answer of answers) expect(answer, path).toHaveProperty('problem');
  }
  expect(readdirSync(join(outer, 'in-too'))).toEqual(['secret']);
  expect(readFileSync(join(outer, 'in-too/secret'), 'utf8')).toBe('outside\n');
  expect(names(folder)).toEqual(['file', 'inner']);
  expect(String(folder.read('inner'))).toBe('inside\n');
});

test('names that the hierarchy cannot hold are left out of a listing', () => {
  const { folder } = mount({
    'a>b': '',
    'new\nline': '',
    ['x'.repeat(33)]: '',
    'blank ': '',
    'café.txt': '',
    'my notes': '',
  });
  expect(names(folder)).toEqual(['café.txt', 'my notes']);
});

test('an edit on the host changes the stamp and the next read', () => {
  const { root, folder } = mount({ notes: 'one\r\n' });
  const { stamp } = folder.entry('notes') as FolderEntry;
  expect(String(folder.read('notes'))).toBe('one\n');
  writeFileSync(join(root, 'notes'), 'three');

  expect((folder.entry('notes') as FolderEntry).stamp).not.toBe(stamp);
  expect(String(folder.read('notes'))).toBe('three\n');
});

test('characters of nine bits survive a trip through a host file', () => {
  const { folder } = mount({});
  folder.write('data', Uint16Array.of(0o777, 1, 0o400, 0));
  expect(folder.read('data')).toEqual(Uint16Array.of(0o777, 1, 0o400, 0));
});

test('what the guest wrote is read back as UTF-8, whatever the encoding of the other files', () => {
  const { folder } = mount({ old: Buffer.of(0xe9) }, 'latin1');
  folder.write('new', characters('é\n'));
  expect([String(folder.read('old')), String(folder.read('new'))]).toEqual(['é\n', 'é\n']);
});

test('a rename never replaces a file', () => {
  const { folder } = mount({ a: 'a', b: 'b' });
  expect(folder.rename('a', 'b')).toEqual({ problem: 'exists', message: '>host>b: file already exists' });
});

test('a file too large for a segment is refused with the limit', () => {
  const { folder } = mount({ big: 'x'.repeat(1_044_480) });
  expect(folder.read('big')).toEqual({ problem: 'too-large', message: expect.stringContaining('1044480') });
});

test('a stream can read the file that another replaces, but not one that is appended to', () => {
  const { root, folder } = mount({ log: 'old' });
  const streams = new StreamTable(folder, undefined);
  const writer = streams.openStream('write', 'log') as number;
  const reader = streams.openStream('read', 'log') as number;

  expect(String(streams.read(reader, 100))).toBe('old\n');
  expect(streams.openStream('append', 'log')).toHaveProperty('problem', 'denied');
  streams.write(writer, Buffer.from('new'));
  streams.close(reader);
  streams.close(writer);
  streams.write(streams.openStream('append', 'log') as number, Buffer.from('more\n'));
  streams.write(streams.openStream('write', 'log') as number, Buffer.from('abandoned'));
  streams.discardAll();
  expect(readFileSync(join(root, 'log'), 'utf8')).toBe('new\nmore\n');
  expect(readdirSync(root)).toEqual(['log']);
});
