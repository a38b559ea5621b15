// What the random programs are made from: choices, and pieces of PL/I that know their own meaning.

import fc from 'fast-check';

/** The model's variables. A bit string is held as 0s and 1s. */
export type State = Map<string, bigint | string>;

export interface Piece<Meaning> {
  text: string;
  meaning(state: State): Meaning;
}

/** The program would do something that PL/I leaves undefined, so the statement is thrown away. */
export class Undefined extends Error {}

export function require(condition: boolean): void {
  if (!condition) throw new Undefined();
}

export class Choices {
  private readonly numbers: Iterator<number>;

  constructor(seed: number) {
    [this.numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 });
  }

  /** From `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + (this.numbers.next().value % (high - low + 1));
  }

  among<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  /** Runs one of the rules. */
  rule<Result>(rules: (() => Result)[]): Result {
    return this.among(rules)();
  }

  text(alphabet: string, length: number): string {
    return Array.from({ length }, () => this.among([...alphabet])).join('');
  }
}

/** A piece made of others: `format` gets their texts, and `meaning` their values. */
export function compose<Values extends unknown[], Result>(
  parts: { [Index in keyof Values]: Piece<Values[Index]> },
  format: (...texts: string[]) => string,
  meaning: (...values: Values) => Result,
): Piece<Result> {
  return {
    text: format(...parts.map(({ text }) => text)),
    meaning: (state) => meaning(...(parts.map((part) => part.meaning(state)) as Values)),
  };
}
