// The stages <, > and >> on files that a segment cannot hold, and at the limit of a segment.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../support/files.js';
import { boot, type Session } from '../../support/session.js';

const SEGMENT_CHARACTERS = 1_044_480;
const LONG_LINES = Array.from({ length: 300 }, (_, index) => `${index} ${'x'.repeat(9000)}\n`).join('');

/** Takes all the segment numbers but thirty. */
const CROWD = `crowd: procedure;
     declare last (0:29) pointer, taken pointer, n fixed binary, code fixed binary (35);
%include hcs_process;
     code = 0;
     do n = 0 by 1 while (code = 0);
          call hcs_$get_temp_segment (taken, code);
          if code = 0 then last (mod (n, 30)) = taken;
     end;
     do n = 0 to 29;
          call hcs_$release_temp_segment (last (n), code);
     end;
end crowd;
`;

async function mounted(files: Record<string, string>): Promise<{ session: Session; folder: string }> {
  const folder = scratchFolder(files);
  const session = await boot({ mount: folder });
  onTestFinished(() => session.close());
  return { session, folder };
}

test('a host file larger than a segment can be read, replaced in place and appended to', async () => {
  const { session, folder } = await mounted({ big: LONG_LINES });

  expect(await session.enter('pipe "< >host>big|drop 1|> >host>big|count lines|console"')).toBe('299\n');
  expect(await session.enter('pipe "literal end|>> >host>big"')).toBe('');
  expect(readFileSync(join(folder, 'big'), 'utf8')).toBe(`${LONG_LINES.slice(LONG_LINES.indexOf('\n') + 1)}end\n`);
});

test('output that outgrows a segment is an error, and the segment stays as it was', async () => {
  const { session } = await mounted({ big: LONG_LINES });
  session.deposit('small', 'old\n');

  expect(await session.enter('pipe "< >host>big|> small"; print small')).toBe(
    'pipe: >: The file is larger than a segment. >user_dir_dir>Guest.MAC>small\npipe: Return code 1.\nold\n',
  );
});

test('a segment can be filled to its last character, and no further', async () => {
  const { session } = await mounted({ line: `${'x'.repeat(SEGMENT_CHARACTERS - 1)}\n` });

  expect(await session.enter('pipe "< >host>line|> full"; pipe "< full|take|count chars|console"')).toBe(
    `${SEGMENT_CHARACTERS - 1}\n`,
  );
  expect(await session.enter('pipe "literal|>> full"')).toMatch(/^pipe: >>: The file is larger than a segment\./);
});

test('a last line without its newline is a record, whether lines move in buffers or one by one', async () => {
  const { session } = await mounted({});
  session.deposit('open', 'a\n\nb');

  for (const stages of [
    'console',
    'rx change b b|console',
    'locate|console|hole',
    'rx exclude x|> copy"; print "copy',
  ]) {
    expect(await session.enter(`pipe "< open|${stages}"`)).toBe(stages.startsWith('locate') ? 'a\nb\n' : 'a\n\nb\n');
  }
});

test('a pipeline that stalls leaves the host file that it was to replace', async () => {
  const { session, folder } = await mounted({ notes: 'one\ntwo\n' });

  const printed = await session.enter('pipe "(end ?) < >host>notes|a:fanout|b:fanin|> >host>notes ? a:|b:"');
  expect(printed).toContain('stalled');
  expect(readdirSync(folder)).toEqual(['notes']);
  expect(readFileSync(join(folder, 'notes'), 'utf8')).toBe('one\ntwo\n');
});

test('pipelines give back their stacks and buffers', async () => {
  const { session } = await mounted({ notes: 'one\n', 'crowd.pl1': CROWD });
  const line = 'pipe "< >host>notes|take last|rx change o O|pattern rem:out|> copy|locate /"(a b c d e)(a b c d e f)/';

  expect(await session.enter(`pl1 >host>crowd; crowd; ${line}; print copy`)).toBe('One\n');
});
