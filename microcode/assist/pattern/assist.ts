/**
 * The pattern assist: matches a buffer of records with a JavaScript function made for the pattern.
 *
 * It has no error messages and does nothing rare. When a record needs either, the request is run again as far as
 * the record before, and guest code takes over from there. Where it stops depends on the request alone.
 */

import type { Assist, AssistAccess, Pointer } from '../assist.js';
import { compileMatcher, type Matcher } from './compile/items.js';
import { readForm } from './form.js';
import { FIELD, type Region, type Request, readRequest } from './request.js';
import { Output } from './run/output.js';
import { Variables } from './run/variables.js';
import { HAND_BACK, NEWLINE, Workspace } from './run/workspace.js';

/** More than a pipeline is likely to have stages. */
const CACHED_MATCHERS = 16;

interface CacheEntry {
  readonly parts: readonly Uint16Array[];
  readonly variableCount: number;
  /** Undefined if the pattern is declined. */
  readonly matcher: Matcher | undefined;
}

export function createPatternAssist(): Assist {
  let assist: PatternAssist | undefined;
  return (access, block) => {
    assist ??= new PatternAssist(access);
    assist.serve(block);
  };
}

class PatternAssist {
  private readonly space: Workspace;
  private readonly output: Output;
  private readonly variables: Variables;
  private readonly cache: CacheEntry[] = [];
  private recordCount = 0;
  private taken = 0;

  constructor(private readonly access: AssistAccess) {
    this.space = new Workspace(access.characters, () => access.pollQuit());
    this.output = new Output(this.space);
    this.variables = new Variables(this.space);
  }

  serve(block: Pointer): void {
    const { access } = this;
    const request = readRequest(access, block);
    const matcher = this.matcherFor(request);
    let results = { runCount: 0, looseCount: 0, selected: request.selected };
    this.recordCount = this.taken = 0;
    try {
      if (matcher !== undefined && this.matchWhatCanBe(matcher, request)) {
        const { runCount, end } = this.output.storeRuns();
        results = { runCount, looseCount: this.variables.storeLoose(end), selected: this.output.selected };
      }
    } finally {
      for (const { start, end } of [request.output, request.runs, request.work, request.buckets, ...request.heap]) {
        access.noteWrite(start, end - start);
      }
    }
    access.writeWord(block, FIELD.selected, results.selected);
    access.writeWord(block, FIELD.declined, matcher === undefined ? 1 : 0);
    access.writeWord(block, FIELD.recordCount, this.recordCount);
    access.writeWord(block, FIELD.taken, this.taken);
    access.writeWord(block, FIELD.runCount, results.runCount);
    access.writeWord(block, FIELD.looseCount, results.looseCount);
  }

  /** Whether any record was dealt with. After a QUIT only the output and work regions have changed. */
  private matchWhatCanBe(matcher: Matcher, request: Request): boolean {
    let most = request.isBuffer ? request.input.end - request.input.start : 1;
    while (most > 0) {
      try {
        this.matchRecords(matcher, request, most);
        break;
      } catch (thrown) {
        this.variables.undo();
        if (thrown !== HAND_BACK) throw thrown;
        most = this.recordCount;
        this.recordCount = this.taken = 0;
      }
    }
    return this.recordCount > 0;
  }

  private matchRecords(matcher: Matcher, request: Request, most: number): void {
    const { space, output, variables } = this;
    const { isBuffer, input } = request;
    space.begin(request);
    variables.begin(request);
    output.begin(request, variables.looseLength);

    let start = input.start;
    do {
      const end = isBuffer ? space.findCharacter(start, input.end, NEWLINE) : input.end;
      if (end < 0) return;
      space.beginRecord(start, end);
      output.endRecord(matcher(start, end));
      variables.endRecord();
      space.isFirst = false;
      start = end + 1;
      this.taken = start - input.start;
    } while (++this.recordCount < most && space.hasRoom() && output.hasRoom());
  }

  private matcherFor(request: Request): Matcher | undefined {
    const { access, cache } = this;
    const { characters } = access;
    const { variableCount } = request;
    const regions = [request.items, request.operations, request.text];
    let entry = cache.find(
      (held) =>
        held.variableCount === variableCount && held.parts.every((part, i) => holds(characters, regions[i], part)),
    );
    if (entry === undefined) {
      const form = readForm(characters, request, () => access.reject());
      entry = {
        parts: regions.map(({ start, end }) => characters.slice(start, end)),
        variableCount,
        matcher: form && compileMatcher(form, { space: this.space, output: this.output, variables: this.variables }),
      };
      if (cache.unshift(entry) > CACHED_MATCHERS) cache.pop();
    }
    return entry.matcher;
  }
}

function holds(memory: Uint16Array, { start, end }: Region, copy: Uint16Array): boolean {
  if (end - start !== copy.length) return false;
  for (let i = 0; i < copy.length; i++) if (memory[start + i] !== copy[i]) return false;
  return true;
}
