/** The atoms that need more than a line of generated code. Each takes the cursor and the right margin. */

import { upperCase, type Workspace } from './workspace.js';

const LEFT_PARENTHESIS = 40;
const RIGHT_PARENTHESIS = 41;

/** How many characters of a text stand at the cursor. */
export function commonLength(space: Workspace, cursor: number, end: number, text: number, length: number): number {
  const { memory } = space;
  const most = Math.min(length, end - cursor);
  let count = 0;
  while (count < most && memory[cursor + count] === memory[text + count]) count++;
  return count;
}

export function commonFoldedLength(
  space: Workspace,
  cursor: number,
  end: number,
  text: number,
  length: number,
): number {
  const { memory } = space;
  const most = Math.min(length, end - cursor);
  let count = 0;
  while (count < most && upperCase(memory[cursor + count]) === upperCase(memory[text + count])) count++;
  return count;
}

/** The index of a text in either case, or -1. */
export function findFolded(space: Workspace, cursor: number, end: number, text: number, length: number): number {
  if (length === 0) return cursor;
  const { memory } = space;
  // The two cases of a letter differ in this bit alone.
  const first = memory[text] | 32;
  for (let at = cursor; at + length <= end; at++) {
    if ((memory[at] | 32) !== first) continue;
    if (commonFoldedLength(space, at, end, text, length) === length) return at;
    space.step();
  }
  return -1;
}

/** Where BAL stops, or -1. */
export function balancedEnd(space: Workspace, cursor: number, end: number): number {
  const { memory } = space;
  let depth = 0;
  for (let at = cursor; at < end; at++) {
    if (memory[at] === LEFT_PARENTHESIS) depth++;
    else if (memory[at] === RIGHT_PARENTHESIS && --depth < 0) return at;
  }
  return depth === 0 ? end : -1;
}
