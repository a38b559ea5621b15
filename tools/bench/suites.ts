/** The suites, in the order of the report. */

import { decks } from './decks.js';
import { rx } from './rx.js';
import { rxTimings } from './rx-timings.js';
import type { Suite } from './suite.js';

export const SUITES: readonly Suite[] = [decks, rx, rxTimings];
