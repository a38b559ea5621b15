/**
 * Chooses the clues of an expression: a few short strings of sets, one of which every matching line must hold.
 *
 * For `\l\*ing\$` that is "ing" and a newline; for `cursor\|\d\d\*E `, four letters of "cursor" or a digit and "E ".
 * Of all the places in the expression, it takes those whose characters are rarest in a sample of the text.
 */

import { CHARACTER_COUNT, type CharacterSet, makeRun, NEWLINE, type Node, singleton } from './expression.js';

export const CLUE_LENGTH = 4;

/** Sets for consecutive characters. It may be short, even empty; then anything may follow. */
export type Clue = CharacterSet[];

export interface Clues {
  clues: Clue[];
  /** The chance that some clue stands at a given place. */
  chance: number;
}

/** What is still to be matched. It ends early where that is not known. */
type Rest = { node: Node; next: Rest } | undefined;

const NO_CLUE: Clues = { clues: [[]], chance: 1 };
const MAX_CLUES_FROM_ONE_PLACE = 32;
const MAX_LITERAL_PLACES = 32;
const MAX_SPELLING_DEPTH = 100;
const MAX_WORK = 50_000;

export function chooseClues(root: Node, sample: Uint16Array): Clues {
  return new ClueFinder(sample).best(root, undefined);
}

class ClueFinder {
  private readonly frequencies = new Float64Array(CHARACTER_COUNT);
  private readonly chances = new Map<CharacterSet, number>();
  private work = 0;

  constructor(sample: Uint16Array) {
    const share = 1 / (sample.length + CHARACTER_COUNT);
    this.frequencies.fill(share);
    for (let i = 0; i < sample.length; i++) this.frequencies[sample[i]] += share;
  }

  /** The best clues that begin in `node`. */
  best(node: Node, rest: Rest): Clues {
    if (this.work > MAX_WORK) return NO_CLUE;
    return [this.cluesAt({ node, next: rest }), ...this.inside(node, rest)].reduce(better);
  }

  private inside(node: Node, rest: Rest): Clues[] {
    switch (node.kind) {
      case 'literal':
        return Array.from(node.characters.subarray(1, MAX_LITERAL_PLACES), (_, i) =>
          this.cluesAt({ node: { ...node, characters: node.characters.subarray(i + 1) }, next: rest }),
        );
      case 'run':
        return [1, 2, 3]
          .filter((last) => last <= node.min)
          .map((last) => this.cluesAt({ node: makeRun(node.set, last, last), next: rest }));
      case 'sequence': {
        const found = [];
        for (let place = chain(node.items, rest); place && place !== rest; place = place.next) {
          found.push(this.best(place.node, place.next));
        }
        return found;
      }
      case 'strong':
      case 'weak': {
        const each = node.items.map((item) => this.best(item, rest));
        const chance = each.reduce((sum, clues) => sum + clues.chance, 0);
        return [{ clues: each.flatMap(({ clues }) => clues), chance }];
      }
      case 'labelled':
        return [this.best(node.body, rest)];
      case 'repetition':
        return node.min > 0 ? [this.best(node.body, undefined)] : [];
      default:
        return [];
    }
  }

  private cluesAt(place: Rest): Clues {
    const clues: Clue[] = [];
    this.spell(place, [], clues, 0);
    if (clues.length > MAX_CLUES_FROM_ONE_PLACE) return NO_CLUE;
    const chanceOf = (clue: Clue): number => clue.reduce((product, set) => product * this.chanceOf(set), 1);
    return { clues, chance: clues.reduce((sum, clue) => sum + chanceOf(clue), 0) };
  }

  /** Adds to `clues` every way in which `clue` can go on. */
  private spell(rest: Rest, clue: Clue, clues: Clue[], depth: number): void {
    if (clues.length > MAX_CLUES_FROM_ONE_PLACE) return;
    const room = CLUE_LENGTH - clue.length;
    if (!rest || room === 0 || depth > MAX_SPELLING_DEPTH || ++this.work > MAX_WORK) {
      clues.push(clue);
      return;
    }
    const { node, next } = rest;
    const goOn = (place: Rest, sets: Clue = []): void => this.spell(place, [...clue, ...sets], clues, depth + 1);
    switch (node.kind) {
      case 'literal':
        goOn(next, Array.from(node.characters.subarray(0, room), singleton));
        break;
      case 'run':
        for (let count = Math.min(node.min, room); count <= Math.min(node.max, room); count++) {
          goOn(next, Array(count).fill(node.set));
        }
        break;
      case 'start':
        goOn(next);
        break;
      case 'end':
        goOn(undefined, [singleton(NEWLINE)]);
        break;
      case 'recursion':
        goOn(undefined);
        break;
      case 'sequence':
        goOn(chain(node.items, next));
        break;
      case 'strong':
      case 'weak':
        for (const item of node.items) goOn({ node: item, next });
        break;
      case 'labelled':
        goOn({ node: node.body, next });
        break;
      case 'repetition':
        if (node.min === 0) goOn(next);
        goOn({ node: node.body, next: node.max === 1 ? next : undefined });
        break;
    }
  }

  private chanceOf(set: CharacterSet): number {
    const chance = this.chances.get(set) ?? this.frequencies.reduce((sum, share, code) => sum + share * set[code], 0);
    this.chances.set(set, chance);
    return chance;
  }
}

function better(a: Clues, b: Clues): Clues {
  return b.chance < a.chance ? b : a;
}

function chain(nodes: Node[], rest: Rest): Rest {
  return nodes.reduceRight<Rest>((next, node) => ({ node, next }), rest);
}
