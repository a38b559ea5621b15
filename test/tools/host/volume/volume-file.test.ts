import {
  appendFileSync,
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BLOCK_CHARACTERS, type Blocks, type FileChange, isFailure } from '../../../../emulator/devices/host.js';
import { UserError } from '../../../../tools/host/errors.js';
import { encodeHeader, HEADER_BYTES } from '../../../../tools/host/volume/format.js';
import { VolumeFile } from '../../../../tools/host/volume/volume-file.js';
import { scratchFolder } from '../../../support/files.js';
import { fuzzRuns } from '../../../support/fuzz.js';

function block(character: number, count = BLOCK_CHARACTERS): Uint16Array {
  return new Uint16Array(BLOCK_CHARACTERS).fill(character, 0, count);
}

function whole(file: number, blocks: Blocks): FileChange {
  return {
    file,
    deleted: false,
    length: blocks.length,
    blocks: blocks.map((characters, index) => ({ index, characters })),
  };
}

function using<Result>(path: string, use: (volume: VolumeFile) => Result): Result {
  const volume = new VolumeFile(path);
  try {
    return use(volume);
  } finally {
    volume.close();
  }
}

function volumeWith(...commits: FileChange[][]): string {
  const path = join(scratchFolder(), 'test.volume');
  using(path, (volume) => {
    for (const changes of commits) expect(volume.commit(changes)).toBeNull();
  });
  return path;
}

/** Comparing strings is far quicker than comparing typed arrays. */
function contents(blocks: ReturnType<VolumeFile['read']>): string[] {
  if (isFailure(blocks)) throw new Error(blocks.message);
  return blocks.map((characters) => Buffer.from((characters ?? block(0)).buffer).toString('hex'));
}

test('after any series of commits, a reopened volume holds what a model holds', () => {
  const characters = fc.option(
    fc.tuple(fc.nat(511), fc.nat(BLOCK_CHARACTERS)).map(([value, count]) => block(value, count)),
  );
  const file = fc.constantFrom(0, 1, 2 ** 35);
  const edit = fc.tuple(file, fc.nat(6), fc.array(fc.record({ index: fc.nat(5), characters }))).map(
    ([file, length, blocks]): FileChange => ({
      file,
      deleted: false,
      length,
      blocks: blocks.filter(({ index }) => index < length),
    }),
  );
  const change = fc.oneof(
    edit,
    edit,
    file.map((file): FileChange => ({ file, deleted: true })),
  );
  const property = fc.property(fc.array(fc.array(change)), (commits) => {
    const model = new Map<number, Blocks>();
    for (const each of commits.flat()) {
      const blocks = Array.from(
        { length: each.deleted ? 0 : each.length },
        (_, index) => model.get(each.file)?.[index] ?? null,
      );
      if (!each.deleted) for (const { index, characters } of each.blocks) blocks[index] = characters;
      model.set(each.file, blocks);
    }
    using(volumeWith(...commits), (volume) => {
      for (const [number, blocks] of model) expect(contents(volume.read(number))).toEqual(contents(blocks));
    });
  });
  fc.assert(property, fuzzRuns(20));
});

test('a commit writes only what changed', () => {
  const path = volumeWith([whole(1, Array(200).fill(block(65)))]);
  const before = statSync(path).size;
  using(path, (volume) =>
    volume.commit([{ file: 1, deleted: false, length: 200, blocks: [{ index: 7, characters: block(66, 10) }] }]),
  );

  expect(statSync(path).size - before).toBe(12 + 12 + 10);
});

test('the space of deleted files is reclaimed, through a symbolic link and with the same permissions', () => {
  const path = volumeWith([whole(1, Array(200).fill(block(65))), whole(2, [null, block(0o777, 3)])]);
  chmodSync(path, 0o600);
  symlinkSync(path, `${path}.link`);
  using(`${path}.link`, (volume) => {
    volume.commit([{ file: 1, deleted: true }]);
    volume.commit([whole(3, [block(1, 1)])]);
  });

  expect(statSync(path).size).toBeLessThan(200);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(lstatSync(`${path}.link`).isSymbolicLink()).toBe(true);
  using(path, (volume) => {
    expect(contents(volume.read(2))).toEqual(contents([null, block(0o777, 3)]));
    expect(contents(volume.read(3))).toEqual(contents([block(1, 1)]));
  });
});

test('the records of a commit that was cut off before its header count for nothing', () => {
  const path = volumeWith([whole(1, [block(65)])]);
  const header = readFileSync(path).subarray(0, HEADER_BYTES);
  using(path, (volume) => volume.commit([whole(1, [block(66)])]));
  writeFileSync(path, header, { flag: 'r+' });
  appendFileSync(path, 'half a record');
  using(path, (volume) => volume.commit([whole(2, [block(67, 1)])]));

  using(path, (volume) => expect(contents(volume.read(1))).toEqual(contents([block(65)])));
});

test('a volume with any byte changed, or cut anywhere, is refused and left as it was', () => {
  const path = volumeWith([whole(1, [block(65, 9), block(300, 9)])], [{ file: 1, deleted: true }]);
  const good = readFileSync(path);
  for (let offset = 0; offset < good.length; offset++) {
    const changed = Buffer.from(good);
    changed[offset] ^= 1 << (offset % 8);
    for (const bytes of [changed, good.subarray(0, offset)]) {
      writeFileSync(path, bytes);
      expect(() => new VolumeFile(path)).toThrow(UserError);
      expect(readFileSync(path)).toEqual(bytes);
    }
  }
  expect(readdirSync(dirname(path))).toEqual(['test.volume']);
});

test('a damaged log with good checksums is read or refused, and never breaks the reader', () => {
  const path = volumeWith([whole(1, [block(65, 5), block(300, 5)]), whole(2, [null])], [{ file: 2, deleted: true }]);
  const good = readFileSync(path).subarray(HEADER_BYTES);
  const damage = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(damage, (changes) => {
    const log = Buffer.from(good);
    for (const [offset, byte] of changes) log[offset] = byte;
    writeFileSync(
      path,
      Buffer.concat([encodeHeader({ end: HEADER_BYTES + log.length, logChecksum: crc32(log) }), log]),
    );
    try {
      using(path, (volume) => expect(volume.read(1)).toBeInstanceOf(Array));
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
    }
  });
  fc.assert(property, fuzzRuns(300));
});

test('a volume of a later format says so', () => {
  const path = volumeWith();
  const header = readFileSync(path);
  header.writeUInt32LE(2, 16);
  header.writeUInt32LE(crc32(header.subarray(0, 32)), 32);
  writeFileSync(path, header);

  expect(() => new VolumeFile(path)).toThrow('the volume has format version 2, and this release reads 1');
});

test('an open volume is refused under any name, until it is closed', () => {
  const path = volumeWith();
  symlinkSync(path, `${path}.link`);
  using(path, () => expect(() => new VolumeFile(`${path}.link`)).toThrow(`in use by process ${process.pid}`));

  using(`${path}.link`, (volume) => expect(volume.read(1)).toEqual([]));
});

test('the claim and the draft of a dead process are cleared away', () => {
  const path = volumeWith();
  mkdirSync(`${path}.lock`);
  for (const name of ['99999999-1', 'draft']) writeFileSync(join(`${path}.lock`, name), '');
  using(path, (volume) => expect(volume.read(1)).toEqual([]));

  expect(readdirSync(dirname(path))).toEqual(['test.volume']);
});
