/**
 * The processor's benchmark decks, beside the DPS8M simulator, in instructions a second with each side's empty run
 * taken off. A deck is NAME.jsonl (a case for `mx645 bare`), NAME.ini (the same for dps8m) and NAME.lst, its listing.
 */

import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../host/errors.js';
import { figure, findProgram, geometricMean, time } from './measure.js';
import type { BenchContext, Row, Suite } from './suite.js';

/** The JIT's runs are lengthened to about this many instructions: as many as the sieve can count. */
const LONG_RUN = 280e6;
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

function ourMips(context: BenchContext, engine: Engine, deck: Deck): number {
  const isLengthened = engine === 'jit' && !context.quick;
  const asGiven = runBare(context, engine, deck, isLengthened ? 1 : context.runs);
  const results = Object.keys(deck.final.memory ?? {});
  checkResults(
    deck,
    `the ${engine}`,
    Array.from(results, (key) => [key, asGiven.final.memory?.[key]]),
  );
  const listing = readFileSync(join(context.decks, `${deck.name}.lst`), 'utf8');
  const timed = isLengthened ? runBare(context, engine, lengthened(deck, listing)) : asGiven;
  return timed.instructions / (timed.seconds - runBare(context, engine, { ...deck, steps: 0 }).seconds) / 1e6;
}

/** dps8m listens for telnet, so it runs only where `unshare` can give it a network of its own. */
function peerMips(context: BenchContext, deck: Deck): number | undefined {
  if (context.dps8m === undefined || !existsSync(context.dps8m) || findProgram('unshare') === undefined) {
    return undefined;
  }
  const command = ['unshare', ...(process.getuid?.() === 0 ? [] : ['-r']), '-n', context.dps8m, '-q', '-t'];
  const script = join(context.decks, `${deck.name}.ini`);
  const emptyScript = join(context.scratch, 'empty.ini');
  writeFileSync(emptyScript, readFileSync(script, 'utf8').replace(/^go .*$/m, ''));
  const empty = time(context, [...command, emptyScript]).seconds;
  const { seconds, output } = time(context, [...command, script]);
  const examined = [...readFileSync(output, 'utf8').matchAll(/^([0-7]+):\s+([0-7]{12})/gm)];
  if (examined.length === 0) throw new UserError(`${deck.name}: dps8m printed no results`, 1);
  checkResults(
    deck,
    'dps8m',
    Array.from(examined, ([, address, word]) => [address.padStart(8, '0'), word]),
  );
  return deck.instructions / (seconds - empty) / 1e6;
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
    const peers = all.map((deck) => peerMips(context, deck));
    const peerMean = peers.every((mips) => mips !== undefined) ? geometricMean(peers) : undefined;
    for (const engine of ['jit', 'interpreter'] as const) {
      const { bar, aim, barForEach } = GOALS[engine];
      const label = engine === 'jit' ? 'JIT' : engine;
      const speeds: number[] = [];
      for (const [index, deck] of all.entries()) {
        speeds.push(ourMips(context, engine, deck));
        yield row(`deck ${deck.name}, ${label}`, speeds[index], peers[index], { bar: barForEach });
      }
      yield row(`decks, ${label}, geometric mean`, geometricMean(speeds), peerMean, { bar, aim });
    }
  },
};
