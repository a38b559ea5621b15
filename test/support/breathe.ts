// A worker that computes for a minute without a pause cannot hear vitest's replies, and vitest then fails the run.

import { setTimeout } from 'node:timers/promises';
import { beforeEach } from 'vitest';

const PAUSE_MILLISECONDS = 20;
const LONGEST_SILENCE_MILLISECONDS = 10_000;
let lastPause = performance.now();

beforeEach(async () => {
  if (performance.now() - lastPause < LONGEST_SILENCE_MILLISECONDS) return;
  await setTimeout(PAUSE_MILLISECONDS);
  lastPause = performance.now();
});
