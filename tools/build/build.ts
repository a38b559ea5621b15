// Builds dist/: the bundled entry points, the system image, and what makes a run start sooner.

import { buildImage } from '../image/build-image.js';
import { bundle, saveBytecode } from './bundle.js';
import { saveHeadStarts } from './head-starts.js';

await bundle();
if (buildImage('dist')) {
  saveHeadStarts('dist');
  saveBytecode();
} else {
  process.exitCode = 1;
}
