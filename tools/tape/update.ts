// Rewrites a tape's expectations to fit what was printed. Every other line stays as it is.

import type { Alignment } from './compare.js';
import { expectingLine, type Step, type Tape } from './tape.js';

export interface Mismatch {
  step: Step;
  alignment: Alignment;
}

export function updatedLines(tape: Tape, mismatches: Mismatch[]): string[] {
  // What stands for each line of the tape, by its number.
  const replacements = [[], ...tape.lines.map((line) => [line])];
  for (const { step, alignment } of mismatches) {
    let previous = step.lastLine;
    for (const entry of alignment) {
      if (entry.kind === 'extra') replacements[previous].push(expectingLine(entry.text));
      else previous = entry.expectation.line;
      if (entry.kind === 'missing') replacements[previous] = [];
    }
  }
  return replacements.flat();
}
