// The words of the call, as they were typed.

import { readFileSync } from 'node:fs';
import { bytesToText } from '../host/text/decode.js';

/** Node puts U+FFFD for each byte that is not UTF-8. Where there is a /proc, it has the bytes themselves. */
export function typedWords(): string[] {
  const words = process.argv.slice(2);
  if (!words.some((word) => word.includes('\ufffd'))) return words;
  try {
    return bytesToText(readFileSync('/proc/self/cmdline'))
      .split('\0')
      .slice(-words.length - 1, -1);
  } catch {
    return words;
  }
}
