/** The assists, by the number in A that selects each. */

import type { AssistFactory } from './assist.js';

export const INSTALLED_ASSISTS = new Map<number, AssistFactory>([]);
