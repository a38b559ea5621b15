/**
 * Reads the parse tree of programs/rx/rx_form.incl.pl1 from guest memory.
 *
 * Any ring may hand one over, so nothing in it is trusted, and the facts that the guest keeps are not read.
 */

import type { AssistAccess, Pointer } from '../assist.js';
import { CHARACTER_COUNT, type CharacterSet, makeNode, NEWLINE, type Node, UNBOUNDED } from './expression.js';

const TREE_VERSION = 1;
const HEADER = { version: 0, root: 1, nodeCount: 2, setCount: 3, literalLength: 4, sets: 8, literals: 10, words: 12 };
const NODE = { kind: 0, first: 1, next: 2, low: 3, high: 4, words: 15 };
const SET = { sparesNewline: 15, words: 16 };
const KINDS = [
  ...[undefined, 'literal', 'run', 'start', 'end', 'sequence'],
  ...['strong', 'weak', 'repetition', 'labelled', 'recursion'],
] as (Node['kind'] | undefined)[];

/** The translator's limits, in rx_parse_.pl1. */
const MAX_HEIGHT = 500;
const MAX_WEIGHT = 400_000;

/** The characters of a tree. Equal images stand for equal expressions. */
export interface TreeImage {
  root: number;
  nodes: Uint16Array;
  sets: Uint16Array;
  literals: Uint16Array;
}

/** The image is a view of guest memory, good until the instruction ends. */
export function viewTree(access: AssistAccess, tree: Pointer): TreeImage {
  const view = (pointer: Pointer, length: number): Uint16Array => {
    const start = access.readSpan(pointer, length);
    return access.characters.subarray(start, start + length);
  };
  const field = (offset: number): number => access.readWord(tree, offset);
  if (field(HEADER.version) !== TREE_VERSION || tree.bit !== 0) access.reject();
  return {
    root: field(HEADER.root),
    nodes: view(tree, 4 * (HEADER.words + NODE.words * field(HEADER.nodeCount))).subarray(4 * HEADER.words),
    sets: view(access.readPointer(tree, HEADER.sets), 4 * SET.words * field(HEADER.setCount)),
    literals: view(access.readPointer(tree, HEADER.literals), field(HEADER.literalLength)),
  };
}

export function copyImage({ root, nodes, sets, literals }: TreeImage): TreeImage {
  return { root, nodes: nodes.slice(), sets: sets.slice(), literals: literals.slice() };
}

export function sameImage(a: TreeImage, b: TreeImage): boolean {
  return a.root === b.root && same(a.literals, b.literals) && same(a.nodes, b.nodes) && same(a.sets, b.sets);
}

function same(a: Uint16Array, b: Uint16Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The word at a character index, without its sign. */
export function wordAt(characters: Uint16Array, at: number): number {
  return (characters[at] * 512 + characters[at + 1]) * 2 ** 18 + characters[at + 2] * 512 + characters[at + 3];
}

export function decodeTree(image: TreeImage, reject: () => never): Node {
  const nodeCount = image.nodes.length / (4 * NODE.words);
  const isUsed = new Uint8Array(nodeCount + 1);
  const sets = decodeSets(image.sets);
  const field = (number: number, offset: number): number =>
    wordAt(image.nodes, 4 * ((number - 1) * NODE.words + offset));

  function decodeList(first: number, depth: number): Node[] {
    const items = [decode(first, depth)];
    for (let next = field(first, NODE.next); next !== 0; next = field(next, NODE.next)) items.push(decode(next, depth));
    return items;
  }

  function decode(number: number, depth: number): Node {
    if (number < 1 || number > nodeCount || isUsed[number] || depth > MAX_HEIGHT) reject();
    isUsed[number] = 1;
    const node = decodeShape(number, depth + 1);
    return node.weight <= MAX_WEIGHT ? node : reject();
  }

  function decodeShape(number: number, depth: number): Node {
    const kind = KINDS[field(number, NODE.kind)] ?? reject();
    const [first, low, high] = [NODE.first, NODE.low, NODE.high].map((offset) => field(number, offset));
    if ((kind === 'run' || kind === 'repetition') && (low > high || high > UNBOUNDED)) reject();
    switch (kind) {
      case 'literal':
        if (high === 0 || low + high > image.literals.length) reject();
        return makeNode({ kind, characters: image.literals.subarray(low, low + high) });
      case 'run':
        return makeNode({ kind, ...(sets[first - 1] ?? reject()), min: low, max: high });
      case 'sequence':
      case 'strong':
      case 'weak':
        return makeNode({ kind, items: decodeList(first, depth) });
      case 'repetition':
        return makeNode({ kind, body: decode(first, depth), min: low, max: high });
      case 'labelled':
        return makeNode({ kind, body: decode(first, depth), label: isLabel(low) ? low : reject() });
      default:
        return makeNode({ kind });
    }
  }

  return decode(image.root, 1);
}

export function isLabel(code: number): boolean {
  return code >= 0o41 && code <= 0o176;
}

function decodeSets(characters: Uint16Array): { set: CharacterSet; lineSet: CharacterSet }[] {
  const sets = [];
  for (let at = 0; at < characters.length; at += 4 * SET.words) {
    const set = new Uint8Array(CHARACTER_COUNT);
    for (let i = 0; i < CHARACTER_COUNT; i++) set[i] = (characters[at + Math.floor(i / 9)] >> (8 - (i % 9))) & 1;
    const sparesNewline = wordAt(characters, at + 4 * SET.sparesNewline) !== 0;
    sets.push({ set, lineSet: sparesNewline ? set.with(NEWLINE, 0) : set });
  }
  return sets;
}
