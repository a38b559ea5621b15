/** REXX's functions on words, as programs/pattern/functions/pattern_word_functions_.pl1 has them. */

import { ALL } from './strings.js';
import { BLANK, type Workspace } from './workspace.js';

function wordStart(memory: Uint16Array, from: number, end: number): number {
  let at = from;
  while (at < end && memory[at] === BLANK) at++;
  return at;
}

function wordEnd(memory: Uint16Array, from: number, end: number): number {
  let at = from;
  while (at < end && memory[at] !== BLANK) at++;
  return at;
}

/** The start of the word after so many, or `end`. */
function laterWord(memory: Uint16Array, from: number, end: number, skipped: number): number {
  let at = wordStart(memory, from, end);
  for (let i = 0; i < skipped && at < end; i++) at = wordStart(memory, wordEnd(memory, at, end), end);
  return at;
}

export function delword(space: Workspace, text: number, length: number, first: number, count = ALL): number {
  const start = laterWord(space.memory, text, text + length, first - 1);
  const end = laterWord(space.memory, start, text + length, count);
  const result = space.allocate(length - (end - start));
  space.copy(space.copy(result, text, start - text), end, text + length - end);
  return result;
}

/** Copies the words with `gap` pads between them, and one more in the first `wider` gaps. Returns the end. */
function putWords(
  space: Workspace,
  result: number,
  text: number,
  end: number,
  pad: number,
  gap: number,
  wider: number,
): number {
  const { memory } = space;
  let to = result;
  for (let at = wordStart(memory, text, end), count = 0; at < end; at = wordStart(memory, at, end), count++) {
    if (count > 0) to = space.fill(to, pad, count > wider ? gap : gap + 1);
    for (; at < end && memory[at] !== BLANK; at++) memory[to++] = memory[at];
  }
  return to;
}

/** Of a text that has single blanks between its words, and none around them. */
export function justify(space: Workspace, cut: number, length: number, width: number, pad = BLANK): number {
  let cutLength = Math.min(length, width);
  if (cutLength > 0 && space.memory[cut + cutLength - 1] === BLANK) cutLength--;
  let gaps = 0;
  for (let i = 0; i < cutLength; i++) if (space.memory[cut + i] === BLANK) gaps++;
  const blanks = width - cutLength + gaps;
  const result = space.allocate(width);
  const divisor = Math.max(gaps, 1);
  const end = putWords(space, result, cut, cut + cutLength, pad, (blanks / divisor) | 0, blanks % divisor);
  space.fill(end, pad, result + width - end);
  return result;
}

export function wordpos(
  space: Workspace,
  phrase: number,
  phraseLength: number,
  text: number,
  length: number,
  first = 1,
): number {
  const { memory } = space;
  const phraseEnd = phrase + phraseLength;
  const phraseStart = wordStart(memory, phrase, phraseEnd);
  const end = text + length;
  if (phraseStart === phraseEnd) return 0;
  for (let at = laterWord(memory, text, end, first - 1), number = first; at < end; number++) {
    if (memory[at] === memory[phraseStart] && isPhraseAt(space, phraseStart, phraseEnd, at, end)) return number;
    at = laterWord(memory, at, end, 1);
  }
  return 0;
}

export function find(space: Workspace, text: number, length: number, phrase: number, phraseLength: number): number {
  return wordpos(space, phrase, phraseLength, text, length);
}

function isPhraseAt(space: Workspace, phrase: number, phraseEnd: number, text: number, end: number): boolean {
  const { memory } = space;
  for (let wanted = phrase, at = text; wanted < phraseEnd; ) {
    space.step();
    const length = wordEnd(memory, wanted, phraseEnd) - wanted;
    if (wordEnd(memory, at, end) - at !== length || !space.equals(wanted, at, length)) return false;
    wanted = wordStart(memory, wanted + length, phraseEnd);
    at = wordStart(memory, at + length, end);
  }
  return true;
}
