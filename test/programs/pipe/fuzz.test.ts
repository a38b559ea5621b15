// Random pipelines: well-formed ones against a model of the stages, and scrambled ones for a clean ending.

import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fuzzRuns } from '../../support/fuzz.js';
import { boot, type Session } from '../../support/session.js';

/** A stage that sorts records: for each of its input, whether it goes to the primary stream. */
interface Selection {
  text: string;
  selects(records: string[]): boolean[];
}

interface Filter {
  text: string;
  apply(records: string[]): string[];
}

const record = fc.string({ unit: fc.constantFrom('a', 'b', ' '), maxLength: 4 });
const records = fc.array(record, { maxLength: 8 });

const locate = fc.tuple(fc.boolean(), record).map(
  ([wanted, target]): Selection => ({
    text: `${wanted ? 'locate' : 'nlocate'} /${target}/`,
    selects: (input) => input.map((line) => (line !== '' && line.includes(target)) === wanted),
  }),
);
const take = fc.tuple(fc.boolean(), fc.boolean(), fc.nat(5)).map(
  ([wanted, last, count]): Selection => ({
    text: `${wanted ? 'take' : 'drop'} ${last ? 'last ' : ''}${count}`,
    selects: (input) => input.map((_, index) => (last ? input.length - index <= count : index < count) === wanted),
  }),
);
const selection = fc.oneof(locate, take);

function chosen(stage: Selection, input: string[], primary: boolean): string[] {
  const choices = stage.selects(input);
  return input.filter((_, index) => choices[index] === primary);
}

const filter: fc.Arbitrary<Filter> = fc.oneof(
  selection.map((stage) => ({ text: stage.text, apply: (input: string[]) => chosen(stage, input, true) })),
  record.map((line) => ({ text: `literal ${line}`, apply: (input: string[]) => [line, ...input] })),
  fc.constantFrom('fanout', 'fanin', 'faninany', '> copy').map((text) => ({ text, apply: (input: string[]) => input })),
  fc.constant({
    text: 'count chars words lines',
    apply: (input: string[]) => [
      `${input.join('').length} ${input.join(' ').split(' ').filter(Boolean).length} ${input.length}`,
    ],
  }),
);
const filters = fc.array(filter, { maxLength: 4 });

const spell = (stages: Filter[]): string => stages.map((stage) => `|${stage.text}`).join('');
const pass = (stages: Filter[], input: string[]): string[] => stages.reduce((lines, { apply }) => apply(lines), input);
const asText = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');

let session: Session;
beforeAll(async () => {
  session = await boot();
});
afterAll(() => session.close());

function runPipe(input: string[], specification: string): Promise<string> {
  session.deposit('input', asText(input));
  return session.enter(`pipe \`${specification}'`);
}

test('a straight pipeline gives what its stages give one after another', async () => {
  await fc.assert(
    fc.asyncProperty(records, filters, async (input, stages) => {
      expect(await runPipe(input, `< input${spell(stages)}|console`)).toBe(asText(pass(stages, input)));
    }),
    fuzzRuns(50),
  );
});

test('each branch of a selection gets its own records, whenever the other one stops reading', async () => {
  await fc.assert(
    fc.asyncProperty(records, selection, filters, filters, async (input, stage, left, right) => {
      const branches = `(end ?) < input|a:${stage.text}${spell(left)}|console?a:${spell(right)}|> right`;
      expect(await runPipe(input, branches)).toBe(asText(pass(left, chosen(stage, input, true))));
      expect(await session.enter('print right')).toBe(asText(pass(right, chosen(stage, input, false))));
    }),
    fuzzRuns(30),
  );
});

test('faninany puts the records of a selection back in their order', async () => {
  await fc.assert(
    fc.asyncProperty(records, selection, async (input, stage) => {
      expect(await runPipe(input, `(end ?) < input|a:${stage.text}|f:faninany|console?a:|f:`)).toBe(asText(input));
    }),
    fuzzRuns(20),
  );
});

/** Any topology may arise, cycles included. No stage here reads the console, and every source is finite. */
const wiring = fc
  .array(
    fc.tuple(
      fc.constantFrom('|', '|', '?'),
      fc.constantFrom('a:', 'b:', 'c:', 'literal a', 'take', 'drop last', 'count lines', 'hole', 'fanin'),
    ),
    { maxLength: 10 },
  )
  .map((slots) => `(end ?) < input|a:fanout|b:fanin|c:locate /a/${slots.flat().join('')}`);
const scrambled = fc
  .array(
    fc.constantFrom(
      ...'| || ? ( ) (end stagesep a: a.x: .x: *: : . / " < > >> input last 7 -1 99999999999 é'.split(' '),
      ...'literal take drop locate count lines fanin fanout faninany hole rx test'.split(' '),
      ...[' ', ' ', ' ', '|', '(end ?)'],
    ),
    { maxLength: 12 },
  )
  .map((tokens) => tokens.join(''));

test('any pipeline ends at command level, in silence or with its own messages and a return code', async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(wiring, scrambled), async (specification) => {
      const printed = await runPipe(['a', 'b', 'a b'], specification);
      expect(printed).toMatch(/^(((pipe|rx): .*\n)+pipe: Return code \d+\.\n)?$/);
      expect(session.reader).toBe('command');
    }),
    fuzzRuns(200),
  );
});
