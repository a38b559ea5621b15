// Text is read in one way, wherever it comes in.

import { expect, test } from 'vitest';
import { mx645 } from '../../support/cli.js';
import { scratchFolder } from '../../support/files.js';

const FILES = {
  'show.pl1':
    'show: procedure;\ndeclare ioa_ entry options (variable);\n%include text;\ncall ioa_ (TEXT);\nend show;\n',
  'text.incl.pl1': '/* é */\n%replace TEXT by "café";\n',
  'idle.alm': '\tentry\tidle\t" é\nidle:\tshort_return\n\tend\n',
  'first.pattern': '/* é */\n%include(accent)\n',
  'accent.pattern': '"é" rem:out\n',
  'check.tape': '+ note\n: é\n! print note\n| é\n',
  data: 'é1\nx\né2\n',
};
const SESSION = '>host>show\n>host>idle\npl1 >host>show; show\nprint >host>data\n';

test.each<[string, (text: string) => Buffer, string[]]>([
  ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'), []],
  [
    'Latin-1 with CR and no last line end',
    (text) => Buffer.from(text.trimEnd().replaceAll('\n', '\r'), 'latin1'),
    ['--encoding', 'iso-8859-1'],
  ],
])('sources, includes, patterns, tapes, sessions and mounted files may be %s', (_name, encode, options) => {
  const cwd = scratchFolder(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, encode(text)])));
  const printed = (words: string, input = ''): string => {
    const { stdout, stderr } = mx645([...words.split(' '), ...options], { cwd, input: encode(input) });
    return stdout + stderr;
  };

  expect(printed('pl1 show.pl1') + printed('alm idle.alm')).toBe('');
  expect(printed('pattern -f first.pattern data')).toBe('1\n2\n');
  expect(printed('tape check.tape')).toMatch(/1 passed, 0 failed\n$/);
  expect(printed('boot --mount .', SESSION)).toBe('café\ncafé\né1\nx\né2\n');
});
