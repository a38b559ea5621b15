/** The assists, by the number in A that selects each. */

import type { AssistFactory } from './assist.js';
import { createPatternAssist } from './pattern/assist.js';
import { createRxAssist } from './rx/assist.js';

export const INSTALLED_ASSISTS = new Map<number, AssistFactory>([
  [1, createRxAssist],
  [2, createPatternAssist],
]);
