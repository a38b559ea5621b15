// `mx645 pl1` and `mx645 alm`: translate host source files to object files.

import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { replaceFile } from '../host/draft.js';
import { onFile, UserError } from '../host/errors.js';
import { writeError } from '../host/stdio.js';
import { readTextFile, textToBytes } from '../host/text/decode.js';
import { type Language, translateToObject } from '../host/translate.js';
import { INCLUDES_FILE, readBuiltFile } from '../image/load.js';
import { encodeObjectFile, isObjectFile } from '../object/file.js';
import type { SourceFile } from '../object/module.js';
import type { CommandMain } from './commands.js';
import type { Options } from './options.js';

/** The command for a language. A file that fails does not stop the others. */
export function translatorCommand(language: Language): { main: CommandMain } {
  const tryFile = (operand: string, options: Options): number => {
    try {
      return translateFile(language, operand, options);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      writeError(`mx645: ${error.message}\n`);
      return error.status;
    }
  };
  return { main: (operands, options) => Math.max(...operands.map((operand) => tryFile(operand, options))) };
}

function libraryInclude(name: string): SourceFile | undefined {
  const texts: Record<string, string> = JSON.parse(new TextDecoder().decode(readBuiltFile(INCLUDES_FILE)));
  return Object.hasOwn(texts, name) ? { name, text: texts[name] } : undefined;
}

/** Answers the exit status. */
function translateFile(language: Language, operand: string, options: Options): number {
  const { output = '.', include = [], list, encoding } = options;
  const suffix = `.${language}`;
  const hasSuffix = extname(operand).toLowerCase() === suffix;
  if (!hasSuffix && extname(operand) && existsSync(operand) && !existsSync(operand + suffix)) {
    throw new UserError(`${operand}: the name of a source file must end in ${suffix}`);
  }
  const path = hasSuffix ? operand : operand + suffix;
  const read = (name: string): SourceFile => ({ name, text: readTextFile(name, { encoding }) });
  const readInclude = (name: string): SourceFile | undefined => {
    const found = [dirname(path), ...include].map((folder) => join(folder, name)).find(existsSync);
    return found === undefined ? libraryInclude(name) : read(found);
  };

  const { object, messages, listing } = translateToObject(language, { source: read(path), readInclude, list });
  writeError(textToBytes(messages));
  if (!object) return 1;

  const target = join(output, basename(path, extname(path)));
  // An object file has no suffix, so its name could well be that of a script.
  if (existsSync(target) && !isObjectFile(onFile(target, () => readFileSync(target)))) {
    throw new UserError(`${target}: exists and is not an object file; use -o to write elsewhere`);
  }
  onFile(output, () => mkdirSync(output, { recursive: true }));
  onFile(target, () => replaceFile(target, encodeObjectFile(object)));
  if (list) onFile(`${target}.list`, () => replaceFile(`${target}.list`, textToBytes(listing)));
  return 0;
}
