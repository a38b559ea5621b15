// The support computer's side of the `pl1` and `alm` commands, in a session and on the host.

import { basename } from 'node:path';
import type { TranslatorAnswer, TranslatorJob } from '../../emulator/devices/host.js';
import { assembleAlm } from '../alm/assemble.js';
import { formatDiagnostic } from '../object/diagnostic.js';
import { encodeObject } from '../object/encode.js';
import { ObjectError } from '../object/layout.js';
import type { ObjectModule, SourceFile, TranslationRequest, Translator, Word } from '../object/module.js';
import { wordsToCharacters } from '../object/words.js';
import { compilePl1 } from '../pl1/compile.js';
import { bytesToText } from './text/decode.js';

export type Language = TranslatorJob['language'];

const TRANSLATORS: Record<Language, Translator> = { alm: assembleAlm, pl1: compilePl1 };

export interface ObjectTranslation {
  /** Absent after an error. */
  object?: Word[];
  /** Whole lines; empty if there is nothing to say. */
  messages: string;
  listing: string;
}

export function translateToObject(language: Language, request: TranslationRequest): ObjectTranslation {
  const { module, diagnostics, listing = '' } = TRANSLATORS[language](request);
  const messages = diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join('');
  try {
    return { object: module && encodeObject(withoutFolders(module)), messages, listing };
  } catch (error) {
    if (!(error instanceof ObjectError)) throw error;
    return { messages: `${messages}${request.source.name}: error: ${error.message}\n`, listing };
  }
}

/** The debugger names a source by its file alone, and an object file should not depend on where it was made. */
function withoutFolders(module: ObjectModule): ObjectModule {
  const sources = module.debug.sources.map(({ name, text }) => ({ name: basename(name), text }));
  return { ...module, debug: { ...module.debug, sources } };
}

/** Answers `Host.translate`. Only the guest can find an include file, so the job starts again for each one. */
export function translate({ language, list, files }: TranslatorJob): TranslatorAnswer {
  const toSource = (name: string, bytes: Uint8Array): SourceFile => ({ name, text: bytesToText(bytes) });
  const [main, ...includes] = files;
  let wanted: string | undefined;
  const readInclude = (name: string): SourceFile | undefined => {
    const bytes = includes.find((file) => file.name === name)?.bytes;
    if (bytes === undefined) wanted ??= name;
    return bytes ? toSource(name, bytes) : undefined;
  };

  const source = toSource(main.name, main.bytes ?? new Uint8Array());
  const { object, messages, listing } = translateToObject(language, { source, readInclude, list });
  if (wanted !== undefined) return { kind: 'include', name: wanted };
  return { kind: 'done', object: object ? wordsToCharacters(object) : null, messages, listing };
}
