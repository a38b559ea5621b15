// `npm run fuzz`: runs every test file that has a fuzzer, round after round, each round from a new seed.

import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';

const VITEST = join('node_modules', 'vitest', 'vitest.mjs');

const options = yargs(hideBin(process.argv))
  .scriptName('npm run fuzz --')
  .usage('$0 [WORD...]\n\nWith words, it runs only the test files whose paths hold one.')
  .options({
    minutes: { type: 'number', describe: 'Start no round after this long', default: 30 },
    seed: { type: 'number', describe: 'The seed of the first round', defaultDescription: 'random' },
    scale: { type: 'number', describe: 'Cases in a round, as a multiple of those of npm test', default: 3 },
  })
  .strictOptions()
  .version(false)
  .parseSync();

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((name) => join('test', name))
  .filter((path) => path.endsWith('.test.ts') && readFileSync(path, 'utf8').includes('fuzzRuns('))
  .filter((path) => options._.length === 0 || options._.some((word) => path.includes(`${word}`)));

function passesRound(seed: number): boolean {
  console.log(`Seed ${seed}`);
  const env = { ...process.env, MX645_FUZZ_SEED: `${seed}`, MX645_FUZZ_SCALE: `${options.scale}` };
  const words = [VITEST, 'run', '--reporter', 'dot', '--testTimeout', '0', ...files];
  return spawnSync(process.execPath, words, { env, stdio: 'inherit' }).status === 0;
}

function fuzz(): number {
  if (files.length === 0) {
    console.error(`No fuzzer's path holds ${options._.join(' or ')}.`);
    return 2;
  }
  const deadline = Date.now() + options.minutes * 60_000;
  let seed = options.seed ?? randomInt(2 ** 30);
  for (; passesRound(seed); seed++) if (Date.now() >= deadline) return 0;
  console.error(`To repeat this round: npm run fuzz -- --seed ${seed} --scale ${options.scale} --minutes 0`);
  return 1;
}

process.exitCode = fuzz();
