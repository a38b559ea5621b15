/** The suites, in the order of the report. */

import { debug } from './debug.js';
import { decks } from './decks.js';
import { pattern } from './pattern.js';
import { rx } from './rx.js';
import { rxTimings } from './rx-timings.js';
import { startUp } from './start-up.js';
import type { Suite } from './suite.js';
import { volume } from './volume.js';

export const SUITES: readonly Suite[] = [decks, startUp, rx, rxTimings, pattern, volume, debug];
