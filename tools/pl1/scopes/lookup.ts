// Finds the declaration that a name, perhaps qualified, refers to.

import { ConsequentError, fail } from '../diagnostics.js';
import type { Reference } from '../syntax/tree.js';
import { type Block, type Meaning, pathTo, rootOf, type Variable, withMembers } from './model.js';

/** The innermost block with a declaration that fits decides. Within it, full qualification beats partial. */
export function lookUp(scope: Block, { names, at }: Pick<Reference, 'names' | 'at'>): Meaning | undefined {
  for (let block: Block | undefined = scope; block; block = block.parent) {
    const fitting = block.names.get(names[names.length - 1])?.filter((meaning) => fits(names, meaning)) ?? [];
    const found = fitting.length === 1 ? fitting[0] : fitting.find((one) => fullName(one).length === names.length);
    const isInvalid = block.names.get(names[0])?.some(({ kind }) => kind === 'invalid');
    if (found?.kind === 'invalid' || (isInvalid && !found)) throw new ConsequentError();
    if (found) return found;
    if (fitting.length > 0) {
      const choices = fitting.map((meaning) => fullName(meaning).join('.'));
      fail(`${names.join('.')} is ambiguous: it could be ${choices.join(' or ')}`, at);
    }
  }
  return undefined;
}

/** The member that holds an extent of `variable`. The name of level 1 is ignored, since `like` changes it. */
export function lookUpRefer(variable: Variable, { names, at }: Reference): Variable {
  const members = withMembers(rootOf(variable));
  const earlier = members.slice(1, members.indexOf(variable));
  const found =
    earlier.find((member) => fits(names, member)) ??
    earlier.find((member) => names.length > 1 && fits(names.slice(1), member));
  if (found?.type.kind !== 'fixed' || pathTo(found).some(({ dimensions }) => dimensions.length > 0)) {
    fail(`refer needs an earlier fixed binary member of the same structure, and ${names.join('.')} is not one`, at);
  }
  return found;
}

function fullName(meaning: Meaning): string[] {
  return meaning.kind === 'variable' ? pathTo(meaning).map(({ name }) => name) : [meaning.name];
}

/** Qualifiers may be left out, but those given must come in order. */
function fits(names: string[], meaning: Meaning): boolean {
  if (meaning.name !== names[names.length - 1]) return false;
  let unmatched = names.length - 1;
  let outer = meaning.kind === 'variable' ? meaning.parent : undefined;
  for (; outer && unmatched > 0; outer = outer.parent) {
    if (outer.name === names[unmatched - 1]) unmatched--;
  }
  return unmatched === 0;
}
