/**
 * The processor's benchmark decks, beside the DPS8M simulator, in instructions a second with each side's empty run
 * taken off. A deck is NAME.jsonl (a case for `mx645 bare`), NAME.ini (the same for dps8m) and NAME.lst, its listing.
 */

import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../host/errors.js';
import { figure, findProgram, geometricMean, time } from './measure.js';
import type { BenchContext, Row, Suite } from './suite.js';

/** Under `--quick`, the interpreter stops after this many instructions and dps8m is not run. */
const QUICK_RUN = 10e6;
/** The JIT's runs are lengthened to about this many instructions: as many as the sieve can count. */
const LONG_RUN = 280e6;
/** An empty run is short, and needs more tries to find a quiet moment. */
const EMPTY_TRIES = 3;
const GOALS = { jit: { bar: 25, aim: 100, barForEach: 5 }, interpreter: { bar: 1, aim: 3, barForEach: undefined } };
type Engine = keyof typeof GOALS;
type Words = Record<string, string>;

interface Deck {
  name: string;
  steps: number;
  instructions: number;
  initial: { memory: Words };
  final: { memory?: Words; fault?: string };
}

const octalKey = (address: number): string => address.toString(8).padStart(8, '0');

/** The deck with more of its rounds, which the word labelled `left` counts. */
function lengthened(deck: Deck, listing: string): Deck {
  const label = /^([0-7]{6}) [0-7]{12} +left:/m.exec(listing);
  const segment = label && [...listing.slice(0, label.index).matchAll(/at absolute ([0-7]+)$/gm)].at(-1);
  if (!label || !segment) throw new UserError(`the listing of ${deck.name} has no word labelled "left"`);
  const key = octalKey(Number.parseInt(segment[1], 8) + Number.parseInt(label[1], 8));
  const rounds = Math.max(1, Math.round((Number.parseInt(deck.initial.memory[key], 8) * LONG_RUN) / deck.instructions));
  return { ...deck, initial: { ...deck.initial, memory: { ...deck.initial.memory, [key]: rounds.toString(8) } } };
}

function checkResults(deck: Deck, who: string, results: [string, string | undefined][]): void {
  for (const [key, word = ''] of results) {
    const expected = deck.final.memory?.[key] ?? deck.initial.memory[key] ?? '0';
    if (Number.parseInt(word, 8) !== Number.parseInt(expected, 8)) {
      throw new UserError(`${deck.name}: ${who} left ${word} at ${key}, not ${expected}`, 1);
    }
  }
}

function runBare(context: BenchContext, engine: Engine, deck: Deck, runs = context.runs) {
  const file = join(context.scratch, 'deck.jsonl');
  writeFileSync(file, JSON.stringify(deck));
  const { seconds, output } = time(context, [...context.mx645, 'bare', '--engine', engine, file], { runs });
  const answer = JSON.parse(readFileSync(output, 'utf8')) as Pick<Deck, 'instructions' | 'final'>;
  if (answer.final.fault) throw new UserError(`${deck.name}: the ${engine} raised ${answer.final.fault}`, 1);
  return { seconds, ...answer };
}

function ourMips(context: BenchContext, engine: Engine, deck: Deck, emptySeconds: number): number {
  const mips = (run: ReturnType<typeof runBare>): number => run.instructions / (run.seconds - emptySeconds) / 1e6;
  if (engine === 'interpreter' && context.quick) return mips(runBare(context, engine, { ...deck, steps: QUICK_RUN }));
  const isLengthened = engine === 'jit' && !context.quick;
  const asGiven = runBare(context, engine, deck, isLengthened ? 1 : context.runs);
  const results = Object.keys(deck.final.memory ?? {});
  checkResults(
    deck,
    `the ${engine}`,
    Array.from(results, (key) => [key, asGiven.final.memory?.[key]]),
  );
  if (!isLengthened) return mips(asGiven);
  const listing = readFileSync(join(context.decks, `${deck.name}.lst`), 'utf8');
  return mips(runBare(context, engine, lengthened(deck, listing)));
}

/** dps8m listens for telnet, so it runs only where `unshare` can give it a network of its own. */
function peerCommand({ dps8m, quick }: BenchContext): string[] | undefined {
  if (quick || dps8m === undefined || !existsSync(dps8m) || findProgram('unshare') === undefined) return undefined;
  return ['unshare', ...(process.getuid?.() === 0 ? [] : ['-r']), '-n', dps8m, '-q', '-t'];
}

const scriptOf = (context: BenchContext, deck: Deck): string => join(context.decks, `${deck.name}.ini`);

function peerSpeeds(context: BenchContext, all: readonly Deck[]): number[] | undefined {
  const command = peerCommand(context);
  if (command === undefined) return undefined;
  const emptyScript = join(context.scratch, 'empty.ini');
  writeFileSync(emptyScript, readFileSync(scriptOf(context, all[0]), 'utf8').replace(/^go .*$/m, ''));
  const { seconds } = time(context, [...command, emptyScript]);
  return all.map((deck) => peerMips(context, command, deck, seconds));
}

function peerMips(context: BenchContext, command: string[], deck: Deck, emptySeconds: number): number {
  const { seconds, output } = time(context, [...command, scriptOf(context, deck)]);
  const examined = [...readFileSync(output, 'utf8').matchAll(/^([0-7]+):\s+([0-7]{12})/gm)];
  if (examined.length === 0) throw new UserError(`${deck.name}: dps8m printed no results`, 1);
  checkResults(
    deck,
    'dps8m',
    Array.from(examined, ([, address, word]) => [address.padStart(8, '0'), word]),
  );
  return deck.instructions / (seconds - emptySeconds) / 1e6;
}

function row(work: string, ours: number, theirs: number | undefined, goals: Pick<Row, 'bar' | 'aim'>): Row {
  const comparison = theirs === undefined ? undefined : { theirs: figure(theirs, 'MIPS'), ratio: ours / theirs };
  return {
    work,
    ours: figure(ours, 'MIPS'),
    peer: 'dps8m',
    theirs: comparison?.theirs,
    ratio: comparison?.ratio,
    ...goals,
  };
}

export const decks: Suite = {
  name: 'decks',
  *run(context) {
    const files = existsSync(context.decks) ? readdirSync(context.decks).filter((name) => name.endsWith('.jsonl')) : [];
    if (files.length === 0) {
      yield { work: 'decks', ours: 'none found: give --decks', peer: 'dps8m', theirs: undefined, ratio: undefined };
      return;
    }
    const all = files.map((name) => JSON.parse(readFileSync(join(context.decks, name), 'utf8')) as Deck);
    const peers = peerSpeeds(context, all);
    for (const engine of ['jit', 'interpreter'] as const) {
      const { bar, aim, barForEach } = GOALS[engine];
      const label = engine === 'jit' ? 'JIT' : engine;
      const empty = runBare(context, engine, { ...all[0], steps: 0 }, EMPTY_TRIES * context.runs);
      const speeds: number[] = [];
      for (const [index, deck] of all.entries()) {
        speeds.push(ourMips(context, engine, deck, empty.seconds));
        yield row(`deck ${deck.name}, ${label}`, speeds[index], peers?.[index], { bar: barForEach });
      }
      yield row(`decks, ${label}, geometric mean`, geometricMean(speeds), peers && geometricMean(peers), { bar, aim });
    }
  },
};
