/** `npm run bench`: measures the built mx645 beside its peers. Exits with 1 if a ratio is below its bar. */

import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { onFile, UserError } from '../host/errors.js';
import { drawChart } from './chart.js';
import { ENOUGH_SECONDS } from './measure.js';
import { type BenchContext, type Row, reaches, type Suite } from './suite.js';
import { SUITES } from './suites.js';
import { formatTable, ratioText, summary } from './table.js';

const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const NAMES = SUITES.map((suite) => suite.name);

const options = yargs(hideBin(process.argv))
  .scriptName('npm run bench --')
  .usage(`$0 [SUITE...]\n\nThe suites are ${NAMES.join(', ')}. With none named, all run.`)
  .options({
    dps8m: { type: 'string', describe: 'The path of the DPS8M simulator', default: process.env.DPS8M },
    decks: { type: 'string', describe: 'The folder of benchmark decks', defaultDescription: '../shared/cpu/decks' },
    runs: { type: 'number', describe: 'Take the best of this many runs', default: 3 },
    quick: { type: 'boolean', describe: 'One run each, on small inputs', default: false },
    gigabyte: { type: 'boolean', describe: 'Run the filters on 1 GB too (--no-gigabyte saves disk)', default: true },
    chart: { type: 'string', describe: 'Draw the ratios in this SVG file' },
  })
  .example('$0 decks --dps8m ~/dps8m/src/dps8/dps8', 'The processor beside the reference simulator')
  .check(({ _: names, runs, dps8m }) => {
    const unknown = names.find((name) => !NAMES.includes(`${name}`));
    if (unknown !== undefined) return `There is no suite named ${unknown}.`;
    if (dps8m && !existsSync(dps8m)) console.error(`bench: there is no ${dps8m}, so dps8m counts as missing.`);
    return (Number.isInteger(runs) && runs > 0) || '--runs takes a whole number above 0.';
  })
  .strictOptions()
  .version(false)
  .parseSync();

async function measure(suite: Suite, rows: Row[]): Promise<void> {
  const context: BenchContext = {
    mx645: [process.execPath, fromRoot('dist/mx645.cjs')],
    scratch: mkdtempSync(join(tmpdir(), 'mx645-bench-')),
    runs: options.quick ? 1 : options.runs,
    quick: options.quick,
    gigabyte: options.gigabyte,
    dps8m: options.dps8m && resolve(options.dps8m),
    decks: resolve(options.decks ?? fromRoot('../shared/cpu/decks')),
  };
  const start = performance.now();
  try {
    for await (const row of suite.run(context)) {
      console.error(`${row.work}: ${row.ours}  ${ratioText(row)}`);
      rows.push(row);
    }
  } finally {
    rmSync(context.scratch, { recursive: true });
    console.error(`(${suite.name} took ${Math.round((performance.now() - start) / 1000)} s)`);
  }
}

function method(): string {
  const processor = cpus()[0]?.model.trim() ?? 'An unknown processor';
  const host = `${processor}, ${availableParallelism()} cores, Node ${process.version}`;
  const best = `the best of up to ${options.runs} runs, fewer past ${ENOUGH_SECONDS} s`;
  const runs = options.quick ? 'one run on small inputs' : options.runs === 1 ? 'one run' : best;
  return `${host}. Wall time of whole processes, ${runs}. Measured in ${Math.round(performance.now() / 1000)} s.`;
}

/** A suite that fails is reported, and the others still run. */
function reportFailure(error: unknown): void {
  if (!(error instanceof UserError)) throw error;
  console.error(`bench: ${error.message}`);
  process.exitCode = error.status;
}

const rows: Row[] = [];
for (const suite of SUITES) {
  if (options._.length === 0 || options._.includes(suite.name)) await measure(suite, rows).catch(reportFailure);
}
process.stdout.write(`\n${formatTable(rows)}\n${summary(rows)}\n${method()}\n`);
if (rows.some((row) => reaches(row, row.bar) === false)) process.exitCode = 1;
try {
  const { chart } = options;
  if (chart !== undefined) onFile(chart, () => writeFileSync(chart, drawChart(rows)));
} catch (error) {
  reportFailure(error);
}
