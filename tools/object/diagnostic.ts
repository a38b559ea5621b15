// How the translators' errors and warnings are shown.

import type { Diagnostic } from './module.js';

/** A longer line is cut down to this many characters around the caret. */
const SHOWN_COLUMNS = 160;

/** `file:line:column: error: message`, the source line, and a caret under the column. No final newline. */
export function formatDiagnostic({ severity, message, source, line, column }: Diagnostic): string {
  const heading = `${source.name}:${line}:${column}: ${severity}: ${message}`;
  const text = source.text.split('\n')[line - 1]?.trimEnd();
  if (!text) return heading;

  const first = text.length > SHOWN_COLUMNS ? Math.max(0, column - 1 - SHOWN_COLUMNS / 2) : 0;
  const shown = text.slice(first, first + SHOWN_COLUMNS).replace(/(?!\t)\p{Cc}/gu, '?');
  // Tabs stay, so that the caret lines up however wide the terminal makes them.
  const indent = shown.slice(0, column - 1 - first).replace(/[^\t]/gu, ' ');
  return `${heading}\n${shown}\n${indent}^`;
}
