/** Turns an expression into one that a finite automaton can run, and that matches wherever the first does. */

import { ANY_CHARACTER, makeNode, makeRun, type Node, singleton, UNBOUNDED } from './expression.js';

export interface Regular {
  /** Made of single characters, anchors, sequences, strong alternatives and repetitions. */
  root: Node;
  /** It matches nowhere else. */
  isExact: boolean;
}

const MAX_COUNT = 100;
const MAX_WEIGHT = 20_000;

export function regularCover(root: Node): Regular {
  const close = cover(root, MAX_COUNT);
  return close.root.weight <= MAX_WEIGHT ? close : cover(root, 1);
}

const characterNodes: Node[] = [];

function characterNode(character: number): Node {
  characterNodes[character] ??= makeRun(singleton(character), 1, 1);
  return characterNodes[character];
}

/** A count above `maxCount` is loosened. */
function cover(root: Node, maxCount: number): Regular {
  let isExact = true;

  function repeat(body: Node, min: number, max: number): Node {
    if (min === 1 && max === 1) return body;
    if (min <= maxCount && (max <= maxCount || max === UNBOUNDED))
      return makeNode({ kind: 'repetition', body, min, max });
    isExact = false;
    return makeNode({ kind: 'repetition', body, min: maxCount > 1 ? Math.min(min, maxCount) : 0, max: UNBOUNDED });
  }

  function loosen(node: Node): Node {
    switch (node.kind) {
      case 'literal':
        return makeNode({ kind: 'sequence', items: Array.from(node.characters, characterNode) });
      case 'run':
        return repeat(makeRun(node.set, 1, 1), node.min, node.max);
      case 'start':
      case 'end':
        return node;
      case 'recursion':
        isExact = false;
        return repeat(makeRun(ANY_CHARACTER, 1, 1), 0, UNBOUNDED);
      case 'weak':
        isExact = false;
        return makeNode({ kind: 'strong', items: node.items.map(loosen) });
      case 'sequence':
      case 'strong':
        return makeNode({ kind: node.kind, items: node.items.map(loosen) });
      case 'labelled':
        return loosen(node.body);
      case 'repetition':
        // A null iteration ends its loop. That shows only if it is null at an anchor and more were needed.
        if (node.min > 1 && node.body.minLength === 0 && node.body.hasAnchor) isExact = false;
        return repeat(loosen(node.body), node.min, node.max);
    }
  }

  const loosened = loosen(root);
  return { root: loosened, isExact };
}
