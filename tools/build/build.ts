// Builds dist/: the bundled entry points, then the system image.

import { buildImage } from '../image/build-image.js';
import { bundle } from './bundle.js';

await bundle();
if (!buildImage('dist')) process.exitCode = 1;
