// The pass that makes a Block of each block in the syntax tree and enters its names.

import { ConsequentError, type Diagnostics, fail, type Position } from '../diagnostics.js';
import type { BlockNode, EntryNode, LabelNode, Reference } from '../syntax/tree.js';
import { implicitNames, implicitParameters } from './implicit.js';
import { Block, type EntryPoint, type Meaning, type Variable, withMembers } from './model.js';
import {
  checkKeywords,
  type DeclarationTree,
  declarationTrees,
  storageClassOf,
  typeKeyword,
  VariableBuilder,
} from './variables.js';

const PROCEDURE_KEYWORDS = ['returns', 'options', 'recursive', 'reducible', 'irreducible'];
const VARIABLE_ENTRY_KEYWORDS = ['variable', 'automatic', 'static', 'based', 'defined', 'parameter', 'initial'];

export function declareProgram(program: BlockNode, diagnostics: Diagnostics): Block {
  const trees = new Map<Block, DeclarationTree[]>();
  const builderFor = (block: Block): VariableBuilder => new VariableBuilder(block, findTemplate);

  function declareBlock(node: BlockNode, parent?: Block): Block {
    const block = new Block(node, parent);
    const parameters = new Set(node.entries.flatMap((entry) => entry.parameters.map(({ name }) => name)));
    const declared = declarationTrees([...node.declarations, ...implicitParameters(node, diagnostics)], block);
    trees.set(block, declared);
    for (const tree of declared) declareTree(block, tree, parameters.has(tree.name));
    for (const label of node.labels) declareLabel(block, label);
    if (parent) for (const entry of node.entries) declareEntry(block, parent, entry);
    for (const child of node.children) block.children.push(declareBlock(child, block));
    return block;
  }

  function declareTree(block: Block, tree: DeclarationTree, isParameter: boolean): void {
    const meaning = diagnostics.attempt(tree.at, () => meaningOf(tree, block, isParameter));
    if (meaning?.kind === 'variable') declareVariable(meaning);
    else enter(block, meaning ?? { kind: 'invalid', name: tree.name }, tree.at);
    if (!meaning) invalidateMembers(block, tree);
  }

  function meaningOf(tree: DeclarationTree, block: Block, isParameter: boolean): Meaning {
    const { name, attributes } = tree;
    if (tree.isInvalid) throw new ConsequentError();
    checkKeywords(tree, false);
    const kind = isParameter || tree.members.length > 0 ? undefined : typeKeyword(attributes);
    if (kind === 'builtin' || kind === 'condition') return { kind, name };
    const isVariable = attributes.dimensions || VARIABLE_ENTRY_KEYWORDS.some((word) => attributes.keywords.has(word));
    if (kind === 'entry' && !isVariable)
      return { kind, name, signature: builderFor(block).signature(attributes, block) };
    return builderFor(block).build(tree, storageClassOf(tree, isParameter));
  }

  function declareVariable(variable: Variable): void {
    variable.block.variables.push(variable);
    for (const member of withMembers(variable)) enter(variable.block, member, member.at);
  }

  /** Uses of the members of a refused structure are not errors of their own. */
  function invalidateMembers(block: Block, { members }: DeclarationTree): void {
    for (const member of members) {
      if (!block.names.has(member.name)) block.names.set(member.name, [{ kind: 'invalid', name: member.name }]);
      invalidateMembers(block, member);
    }
  }

  function enter(block: Block, meaning: Meaning, at: Position): void {
    const parentOf = (one: Meaning): Variable | undefined => (one.kind === 'variable' ? one.parent : undefined);
    const namesakes = block.names.get(meaning.name) ?? [];
    const rival = namesakes.find((other) => other.kind !== 'invalid' && parentOf(other) === parentOf(meaning));
    if (!rival) block.names.set(meaning.name, [...namesakes, meaning]);
    else if (!isRepeatable(rival, meaning)) diagnostics.error(`${meaning.name} is declared twice in this block`, at);
  }

  function declareLabel(block: Block, node: LabelNode): void {
    const array = block.names.get(node.name)?.find((meaning) => meaning.kind === 'label');
    if (array?.nodes[0].subscript && node.subscript) array.nodes.push(node);
    else enter(block, { kind: 'label', name: node.name, block, nodes: [node] }, node.at);
  }

  function declareEntry(block: Block, parent: Block, node: EntryNode): void {
    const point = diagnostics.attempt(node.at, () => entryPoint(block, node));
    if (point) block.entries.push(point);
    for (const { name, at } of node.names) {
      enter(parent, point ? { kind: 'entry', name, signature: point.signature, point } : { kind: 'invalid', name }, at);
    }
  }

  function entryPoint(block: Block, node: EntryNode): EntryPoint {
    const stray = [...node.attributes.keywords].find((keyword) => !PROCEDURE_KEYWORDS.includes(keyword));
    if (stray) fail(`a procedure or entry statement cannot have the attribute ${stray}`);
    const parameters = node.parameters.map(({ name, at }, position) => {
      if (node.parameters.findIndex((other) => other.name === name) < position)
        fail(`${name} is a parameter twice`, at);
      if (block.names.get(name)?.some(({ kind }) => kind === 'invalid')) throw new ConsequentError();
      return (
        block.variables.find((one) => one.name === name) ??
        fail(`the parameter ${name} is not a variable of level 1`, at)
      );
    });
    const { returns } = builderFor(block).signature(node.attributes, block);
    const isVariable = node.attributes.options?.includes('variable');
    return { node, block, parameters, signature: { parameters: isVariable ? undefined : parameters, returns } };
  }

  /** `like` may name a structure that is declared later, so it searches the declarations themselves. */
  function findTemplate(scope: Block, { names, at }: Reference): DeclarationTree {
    const matches = (candidates: DeclarationTree[], wanted: string[]): DeclarationTree[] =>
      candidates.flatMap((tree) => {
        if (tree.name !== wanted[0]) return matches(tree.members, wanted);
        return wanted.length === 1 ? [tree] : matches(tree.members, wanted.slice(1));
      });
    const isStructure = (tree: DeclarationTree): boolean => tree.members.length > 0 || !!tree.attributes.like;
    for (let block: Block | undefined = scope; block; block = block.parent) {
      const roots = trees.get(block) ?? [];
      const named = roots.filter((root) => root.name === names[0]);
      const found = matches(named.length > 0 ? named : roots, names).filter(isStructure);
      const template = found.find((tree) => tree.members.length > 0) ?? found[0];
      if (template) return template;
    }
    return fail(`like needs a structure, and ${names.join('.')} is not declared as one`, at);
  }

  const outermost = declareBlock(program);
  const [external] = outermost.children;
  for (const tree of declarationTrees(implicitNames(external, diagnostics), external))
    declareTree(external, tree, false);
  return outermost;
}

/** Include files may each declare the same built-in function, condition or external name. */
function isRepeatable(first: Meaning, second: Meaning): boolean {
  if (first.kind === 'variable' && second.kind === 'variable') {
    return first.storage === 'external' && second.storage === 'external' && first.type.kind === second.type.kind;
  }
  if (first.kind === 'entry' && second.kind === 'entry') {
    return !first.point && !second.point && first.signature.parameters?.length === second.signature.parameters?.length;
  }
  return first.kind === second.kind && (first.kind === 'builtin' || first.kind === 'condition');
}
