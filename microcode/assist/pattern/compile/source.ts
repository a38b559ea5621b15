/**
 * The text of a matcher while it is being written.
 *
 * Generated code knows `space`, `output` and `variables`, their arrays `memory` and `slots`, the record from `start`
 * to `end`, `cursor`, and `literals`. Only numbers from the form are ever written into it, never its text.
 */

import type { Output } from '../run/output.js';
import type { Variables } from '../run/variables.js';
import type { Workspace } from '../run/workspace.js';

export interface Runtime {
  readonly space: Workspace;
  readonly output: Output;
  readonly variables: Variables;
}

export class Source {
  private readonly lines: string[] = [];
  private readonly locals: string[] = [];
  private readonly imports = new Map<unknown, string>();
  private names = 0;

  emit(line: string): void {
    this.lines.push(line);
  }

  /** A new name for the value that the code has now. It is known to the end of the enclosing block. */
  constant(code: string): string {
    const name = `t${this.names++}`;
    this.emit(`const ${name} = ${code};`);
    return name;
  }

  /** A new integer variable, known in the whole matcher. */
  local(purpose: string): string {
    const name = `${purpose}${this.names++}`;
    this.locals.push(`let ${name} = 0;`);
    return name;
  }

  /** The name under which the code can use a function or a table. */
  import(value: unknown): string {
    const name = this.imports.get(value) ?? `import${this.imports.size}`;
    this.imports.set(value, name);
    return name;
  }

  /** What the function uses is constant in its closure, so that the optimiser can embed it. */
  build(runtime: Runtime): (start: number, end: number) => boolean {
    const text = [
      '"use strict";',
      'const { space, output, variables } = runtime, { memory } = space, { slots } = variables;',
      `const [${[...this.imports.values()].join(', ')}] = imports;`,
      'return function matchPattern(start, end) {',
      'const { literals } = space;',
      'let cursor = start;',
      ...this.locals,
      ...this.lines,
      '};',
    ].join('\n');
    return new Function('runtime', 'imports', text)(runtime, [...this.imports.keys()]);
  }
}
