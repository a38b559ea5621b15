/** All that a matcher's calls to JavaScript can reach. */

import { Output } from './output.js';
import { Variables } from './variables.js';
import { Workspace } from './workspace.js';

export class Runtime extends Workspace {
  readonly output = new Output(this);
  readonly variables = new Variables(this);
}
