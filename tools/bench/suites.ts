/** The suites, in the order of the report. */

import { decks } from './decks.js';
import type { Suite } from './suite.js';

export const SUITES: readonly Suite[] = [decks];
