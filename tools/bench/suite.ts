/** What a benchmark suite is given, and what it reports. */

export interface BenchContext {
  /** The command that runs the built mx645. */
  readonly mx645: readonly string[];
  /** An empty folder for inputs and outputs, removed afterwards. */
  readonly scratch: string;
  /** Each figure is the best of this many runs. */
  readonly runs: number;
  /** Use small inputs: the figures show only that the benchmark works. */
  readonly quick: boolean;
  /** Also run the filters on 1 GB. */
  readonly gigabyte: boolean;
  /** Paths given on the command line. */
  readonly dps8m: string | undefined;
  readonly decks: string;
}

/** One line of the report. Its ratio compares two figures from the same run. */
export interface Row {
  readonly work: string;
  /** Our figure with its unit, such as "412 MB/s". */
  readonly ours: string;
  readonly peer: string;
  /** The peer's figure, or undefined if the peer is missing. */
  readonly theirs: string | undefined;
  /** How many times as fast as the peer; if it measures time or memory, how many times as much. */
  readonly ratio: number | undefined;
  readonly measures?: 'speed' | 'time' | 'memory';
  /** The ratio that must be reached, and the one hoped for. */
  readonly bar?: number;
  readonly aim?: number;
}

export interface Suite {
  readonly name: string;
  /** Yields each row as it is measured. Throws if our output and a peer's differ. */
  run(context: BenchContext): Iterable<Row> | AsyncIterable<Row>;
}

export const lessIsBetter = ({ measures = 'speed' }: Row): boolean => measures !== 'speed';

/** Whether a row's ratio is at least as good as `goal`; undefined if either is unknown. */
export function reaches(row: Row, goal: number | undefined): boolean | undefined {
  if (row.ratio === undefined || goal === undefined) return undefined;
  return lessIsBetter(row) ? row.ratio <= goal : row.ratio >= goal;
}
