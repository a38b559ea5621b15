// Builds dist/: the bundled entry points, then the system image.

import { bundle, saveBytecode } from './bundle.js';

await bundle();
saveBytecode();
