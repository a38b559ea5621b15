// Properties of the Shell over random input: quoting, iteration, and lines that make no sense.

import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { sharedConsole } from './support.js';

const PUNCTUATION = [...' \t;%()[]{}"`\'|:/*&$<>'];

/** Hands the text of the segment `sample` to print_args, by way of requote_string_ and the Shell. */
const ROUND_TRIP = `round_trip: procedure;
dcl text_ptr pointer, bit_count fixed bin (24), code fixed bin (35);
dcl text char (divide (bit_count, 9, 21, 0)) based (text_ptr);
%include conversion_entries;
%include file_entries;
%include shell_entries;
     call initiate_file_ (get_wdir_ (), "sample", R_ACCESS, text_ptr, bit_count, code);
     call shell ("print_args " || requote_string_ (text), "0"b);
     call terminate_file_ (text_ptr, 0, TERM_FILE_TERM, code);
end round_trip;
`;

describe.each([
  ['1968', 'option dialect 1968'],
  ['1967', 'option dialect 1967'],
  ['1968 with other quoting characters', 'special_char quote !; special_char left_accent @'],
])('requote_string_ in %s', (_, setUp) => {
  const shell = sharedConsole();

  test('any requoted string comes back as one equal argument', async () => {
    shell.session.deposit('round_trip.pl1', ROUND_TRIP);
    expect(await shell.enter(`pl1 round_trip; ${setUp}`)).toBe('');
    const text = fc.string({ unit: fc.constantFrom(...PUNCTUATION, ...'ab!@é\n'), maxLength: 30 });

    await fc.assert(
      fc.asyncProperty(text, async (sample) => {
        shell.session.deposit('sample', sample);
        expect(await shell.enter('round_trip')).toBe(`<${sample}>\n`);
      }),
      fuzzRuns(100),
    );
  });
});

describe('iteration', () => {
  const shell = sharedConsole();

  /** An element as it is typed, and the texts that it stands for, in order. */
  interface Element {
    typed: string;
    forms: string[];
  }
  const product = (parts: Element[], joiner: string): Element =>
    parts.reduce((left, right) => ({
      typed: left.typed + joiner + right.typed,
      forms: left.forms.flatMap((start) => right.forms.map((end) => start + joiner + end)),
    }));

  function element(depth: number): fc.Arbitrary<Element> {
    const word = fc
      .tuple(fc.constantFrom(...'abcdef'), fc.constantFrom('@', '"@"', "`@'", '[string @]', '|[string @]', '@()'))
      .map(([letter, form]) => ({ typed: form.replace('@', letter), forms: [letter] }));
    if (depth === 0) return word;
    const set = fc.array(element(depth - 1), { minLength: 1, maxLength: 3 }).map((members) => ({
      typed: `(${members.map((member) => member.typed).join(' ')})`,
      forms: members.flatMap((member) => member.forms),
    }));
    return fc.array(fc.oneof(word, set), { minLength: 1, maxLength: 2 }).map((parts) => product(parts, ''));
  }

  test('every combination runs, and the leftmost set changes slowest', async () => {
    const command = fc
      .array(element(2), { minLength: 1, maxLength: 2 })
      .map((elements) => product(elements, ' '))
      .filter(({ forms }) => forms.length <= 100);

    await fc.assert(
      fc.asyncProperty(command, async ({ typed, forms }) => {
        expect(await shell.enter(`string ${typed}`)).toBe(`${forms.join('\n')}\n`);
      }),
      fuzzRuns(100),
    );
  });
});

describe.each(['1968', '1967'])('random lines in %s', (dialect) => {
  const shell = sharedConsole();
  beforeAll(async () => {
    shell.session.deposit('echo.ec', 'print_args &1 "&2" &n\n');
    await shell.enter(`option dialect ${dialect}`);
  });

  const commands = ['string ', 'print_args ', 'context', 'brief', 'option k ', 'where ', 'shell ', 'echo ', 'ec '];
  const scrap = fc.constantFrom(...commands, ...PUNCTUATION, 'a', 'é', '""', '|[', '||[', '/*', '*/', 'x:');
  const pairs = ['[]', '()', '{}', '""', "`'"];
  function balanced(depth: number): fc.Arbitrary<string> {
    const word = fc.constantFrom(...commands, ' ', ' ', 'a', ';', '|');
    if (depth === 0) return word;
    const enclosed = fc
      .tuple(fc.constantFrom(...pairs), fc.constantFrom('', 'string ', 'string '), balanced(depth - 1))
      .map(([pair, name, inside]) => pair.charAt(0) + name + inside + pair.charAt(1));
    return fc.array(fc.oneof(word, enclosed), { maxLength: 4 }).map((parts) => parts.join(''));
  }

  test('end in a result or a message, never a fault', async () => {
    const line = fc.oneof(
      fc.string({ unit: scrap, maxLength: 20 }),
      balanced(3).map((text) => `print_args ${text}`),
    );
    await fc.assert(
      fc.asyncProperty(line, async (typed) => {
        await shell.enter(typed);
        while (shell.session.reader !== 'command') await shell.enter(`'"`);
        await shell.expectNoFault();
      }),
      fuzzRuns(300),
    );
  });
});
