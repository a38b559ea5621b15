// Builds dist/: the bundled entry points, then the system image.

import { bundle } from './bundle.js';

await bundle();
