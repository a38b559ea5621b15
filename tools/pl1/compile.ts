// The PL/I compiler: runs the passes in order. docs/pl1.md describes the language, and how the passes fit together.

import type {
  Definition,
  Link,
  ObjectModule,
  SourceFile,
  Translation,
  TranslationRequest,
  Word,
} from '../object/module.js';
import { describeProgram } from './debug.js';
import { Diagnostics, fail } from './diagnostics.js';
import { assignFrames } from './frames.js';
import { layOutText } from './generate/assembly.js';
import { Generator } from './generate/generator.js';
import { generateProgram } from './generate/routines.js';
import { SEGMENT_WORDS } from './ir/addresses.js';
import { makeListing } from './listing.js';
import { lowerProgram } from './lower/blocks.js';
import { Lowering } from './lower/context.js';
import { isAdjustable } from './lower/layout.js';
import { declareProgram } from './scopes/declare.js';
import { allocateFrames } from './storage.js';
import { preprocess } from './syntax/preprocessor.js';
import { parseProgram } from './syntax/statements.js';

export function compilePl1(request: TranslationRequest): Translation {
  const start = { source: request.source, line: 1, column: 1 };
  const diagnostics = new Diagnostics(start);
  try {
    const result = diagnostics.attempt(start, () => translate(request, diagnostics));
    return { ...result, diagnostics: diagnostics.list() };
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    const isOverflow = error instanceof RangeError && reason.includes('call stack');
    diagnostics.error(
      isOverflow ? 'this is too deeply nested' : `internal compiler error: ${reason}`,
      diagnostics.latest,
    );
    return { diagnostics: diagnostics.list() };
  }
}

function translate(request: TranslationRequest, diagnostics: Diagnostics): Omit<Translation, 'diagnostics'> {
  const { tokens, sources } = preprocess(request, diagnostics);
  // What a missing include file would have declared should not be reported name by name.
  const isIncomplete = diagnostics.hasErrors;
  const tree = parseProgram(tokens, diagnostics);
  if (isIncomplete || tree.children.length === 0) return {};
  const program = declareProgram(tree, diagnostics);
  const cx = new Lowering(program, diagnostics);
  const blocks = assignFrames(
    program,
    (variable) => diagnostics.attempt(variable.at, () => isAdjustable(cx, variable)) ?? false,
  );
  const routines = lowerProgram(cx);
  if (diagnostics.hasErrors) return {};

  const generator = new Generator(
    program,
    allocateFrames(blocks, (block) => cx.storageOf(block)),
    routines,
  );
  const items = generateProgram(generator, blocks);
  const text = layOutText(items, (slot) => generator.readSlots.has(slot), generator.addressTables);
  if (text.words.length + generator.linkageWords > SEGMENT_WORDS) {
    fail('the code, constants and static storage of this program do not fit in a segment');
  }
  const module: ObjectModule = {
    name: moduleName(request.source),
    text: text.words,
    ...linkageOf(generator),
    definitions: definitionsOf(cx),
    debug: describeProgram(cx, text, generator.quickReturns, sources),
  };
  return { module, listing: request.list ? makeListing(module, text.codeLength) : undefined };
}

function moduleName({ name }: SourceFile): string {
  return name.replace(/^.*[/\\>]/, '').replace(/\.pl1$/, '');
}

function linkageOf(generator: Generator): { linkage: Word[]; links: Link[] } {
  const linkage: Word[] = new Array(generator.linkageWords).fill(0);
  const links: Link[] = [];
  for (const { offset = 0, data = [], link } of generator.linkage) {
    if (link) links.push({ offset, target: link });
    for (const [index, word] of data.entries()) linkage[offset + index] = word;
  }
  return { linkage, links };
}

function definitionsOf(cx: Lowering): Definition[] {
  return cx.program.children[0].entries.flatMap((entry) =>
    entry.node.names.map(({ name }) => ({
      name: name.slice(name.indexOf('$') + 1),
      section: 'text' as const,
      offset: cx.entryLabel(entry).offset ?? 0,
      isEntry: true,
    })),
  );
}
