/** `mx645 pattern` beside Regina REXX, gawk and mawk, beside itself without the assist, and on ten times the input. */

import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { checkSameOutput, figure, findProgram, type Timing, time } from './measure.js';
import type { BenchContext, Row, Suite } from './suite.js';
import { scalingRow } from './text.js';

const MEGABYTE = 1e6;

const FIGURE_3 = 'arb:del to(del):string arb output("String length " length(string) " value ") rest:out output(".")';
const FIGURE_3_IN_REXX = `do forever
  in = linein()
  if in == '' then leave
  parse var in del +1 string (del) rest
  say 'String length' length(string) 'value' rest'.'
end
`;

/** On lines of a customer, an item, a quantity, a price and a remark. */
const JOBS = [
  {
    name: 'fields',
    pattern: 'word:customer span word span word span word:price output(price "," customer)',
    awk: '{ print $4 "," $1 }',
  },
  {
    name: 'numbers',
    pattern: 'word span word:item span word:count span word:price if(count*price>2000) output(item " " count*price%10)',
    awk: '$3 * $4 > 2000 { print $2, int($3 * $4 / 10) }',
  },
  {
    name: 'replacing',
    pattern: '(to("an"):out len(2) output("AN!") or rem:out)* rpos(0)',
    awk: '{ gsub(/an/, "AN!"); print }',
  },
  {
    name: 'REXX functions',
    pattern:
      'rem:line output(left(translate(word(line,2)),12) right(words(line),3) " " substr(line,5,8) pos("e",line))',
    awk: '{ printf "%-12.12s%3d %s%d\\n", toupper($2), NF, substr($0, 5, 8), index($0, "e") }',
  },
  {
    name: 'counting',
    pattern:
      'eof(output(kinds " " value("n.ban"))) ' +
      '(nextword word:w null(kinds:=kinds+((("n." w):=value("n." w)+1)=1)))* rpos(0)',
    awk: '{ for (i = 1; i <= NF; i++) if (++n[$i] == 1) kinds++ } END { print kinds, n["ban"] }',
  },
];

const SYLLABLES = 'ban ter o li ca mer i an sto ve du ra ple in shi no'.split(' ');

/** The same lines on every run. */
class Lines {
  private seed = 645;

  private below(bound: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * bound);
  }

  private word(): string {
    return Array.from({ length: 1 + this.below(3) }, () => SYLLABLES[this.below(SYLLABLES.length)]).join('');
  }

  private words(most: number): string {
    return Array.from({ length: 1 + this.below(most) }, () => this.word()).join(' ');
  }

  readonly sale = (): string =>
    `${this.word()} ${this.word()} ${this.below(100)} ${this.below(500)} ${this.words(10)}\n`;

  readonly delimited = (): string => {
    const delimiter = '/,*:'[this.below(4)];
    return `${delimiter}${this.words(4)}${delimiter}${this.words(10)}\n`;
  };
}

/** One megabyte of whole lines, over and over. */
function writeInput(context: BenchContext, name: string, megabytes: number, line: () => string): string {
  let block = '';
  while (block.length < MEGABYTE) block += line();
  const path = join(context.scratch, name);
  const file = openSync(path, 'w');
  for (let i = 0; i < megabytes; i++) writeSync(file, block);
  closeSync(file);
  return path;
}

function* run(context: BenchContext): Iterable<Row> {
  const megabytes = context.quick ? 5 : 100;
  const speed = ({ seconds }: Timing, size = megabytes): string => figure(size / seconds, 'MB/s');
  const timePattern = (...words: string[]): Timing => time(context, [...context.mx645, 'pattern', ...words]);
  const beside = (work: string, ours: Timing, peer: string, words: string[], input: string): Row => {
    const program = findProgram(peer);
    const theirs =
      program === undefined ? undefined : time(context, [program, ...words], { input, env: { LC_ALL: 'C' } });
    if (theirs !== undefined) checkSameOutput(work, ours, theirs);
    return {
      work,
      ours: speed(ours),
      peer,
      theirs: theirs && speed(theirs),
      ratio: theirs && theirs.seconds / ours.seconds,
    };
  };

  const lines = new Lines();
  const delimited = writeInput(context, 'delimited', megabytes, lines.delimited);
  const rexx = join(context.scratch, 'figure3.rexx');
  writeFileSync(rexx, FIGURE_3_IN_REXX);
  const figure3 = timePattern(FIGURE_3, delimited);
  yield { ...beside('pattern, Figure 3', figure3, 'regina', [rexx], delimited), bar: 5, aim: 20 };

  const sales = writeInput(context, 'sales', megabytes, lines.sale);
  for (const { name, pattern, awk } of JOBS) {
    const ours = timePattern(pattern, sales);
    yield { ...beside(`pattern, ${name}`, ours, 'gawk', [awk], sales), bar: 0.5 };
    yield { ...beside(`pattern, ${name}`, ours, 'mawk', [awk], sales), aim: 2 };
  }

  const smallMegabytes = context.quick ? 1 : 10;
  const small = writeInput(context, 'small', smallMegabytes, lines.delimited);
  const [assisted, unassisted] = [timePattern(FIGURE_3, small), timePattern('--no-assist', FIGURE_3, small)];
  checkSameOutput('pattern --no-assist', unassisted, assisted);
  yield {
    work: `pattern --no-assist, ${smallMegabytes} MB`,
    ours: speed(unassisted, smallMegabytes),
    peer: 'with the assist',
    theirs: speed(assisted, smallMegabytes),
    ratio: unassisted.seconds / assisted.seconds,
    measures: 'time',
  };

  if (context.gigabyte) {
    const large = writeInput(context, 'large', 10 * megabytes, lines.delimited);
    yield scalingRow(context, 'pattern', ['pattern', FIGURE_3], [delimited, large]);
  }
}

export const pattern: Suite = { name: 'pattern', run };
