// Builds dist/: the bundled entry points, then the system image.

import { buildImage } from '../image/build-image.js';
import { bundle, saveBytecode } from './bundle.js';

await bundle();
if (!buildImage('dist')) process.exitCode = 1;
saveBytecode();
