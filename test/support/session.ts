// The built library, for tests that do much guest work: vitest's own module loader slows the machine several times.

import { createRequire } from 'node:module';
import type * as Library from '../../tools/session/api.js';

export type { BootOptions, Session } from '../../tools/session/api.js';

export const { boot }: typeof Library = createRequire(import.meta.url)('../../dist/index.js');
