// The declarations that PL/I supplies for names that have none, each with a warning. A name that the program only
// reads gets no declaration: it could have no value, so it is an error where it is used.

import type { Diagnostics, Position } from '../diagnostics.js';
import type { BlockNode, Context, Declaration } from '../syntax/tree.js';
import type { Block } from './model.js';

/** Where a name has several contexts, the first of these decides. */
const DESCRIPTIONS: Record<Context, string> = {
  pointer: 'a pointer',
  area: 'an area',
  entry: 'an external entry',
  fixed: 'fixed binary (17)',
};

function supply(name: string, at: Position, context: Context, diagnostics: Diagnostics): Declaration {
  diagnostics.warn(`${name} is not declared, so it is taken to be ${DESCRIPTIONS[context]}`, at);
  return { at, name, level: 1, attributes: { keywords: new Set([context]) } };
}

export function implicitParameters(node: BlockNode, diagnostics: Diagnostics): Declaration[] {
  const declared = new Set(node.declarations.filter(({ level }) => level === 1).map(({ name }) => name));
  return node.entries.flatMap(({ parameters }) =>
    parameters.flatMap(({ name, at }) => {
      if (declared.has(name)) return [];
      declared.add(name);
      const uses = node.contexts.filter(({ reference }) => reference.names[0] === name);
      return supply(name, at, uses.find(({ implies }) => implies !== 'fixed')?.implies ?? 'fixed', diagnostics);
    }),
  );
}

/** They belong to the external procedure, whichever block uses them. */
export function implicitNames(external: Block, diagnostics: Diagnostics): Declaration[] {
  const isDeclared = (block: Block | undefined, name: string): boolean =>
    block !== undefined && (block.names.has(name) || isDeclared(block.parent, name));
  const uses = external
    .withDescendants()
    .flatMap((block) => block.node.contexts.filter(({ reference }) => !isDeclared(block, reference.names[0])));
  const supplied = new Map<string, Declaration>();
  for (const context of Object.keys(DESCRIPTIONS)) {
    for (const { reference, implies } of uses) {
      const [name] = reference.names;
      // `null -> x` uses the built-in function.
      if (implies !== context || supplied.has(name) || name === 'null') continue;
      supplied.set(name, supply(name, reference.at, implies, diagnostics));
    }
  }
  return [...supplied.values()];
}
