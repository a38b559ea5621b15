/**
 * The pattern assist: matches a buffer of records with a WebAssembly function made for the pattern.
 *
 * It has no error messages and does nothing rare. When a record needs either, the request is run again as far as
 * the record before, and guest code takes over from there. Where it stops depends on the request alone.
 */

import type { Assist, AssistAccess, Pointer } from '../assist.js';
import { compileMatcher, type Matcher } from './compile/matcher.js';
import { readForm } from './form.js';
import { FIELD, type Region, type Request, readRequest } from './request.js';
import { Runtime } from './run/runtime.js';
import { Variables } from './run/variables.js';
import { HAND_BACK } from './run/workspace.js';
import { CELL } from './scratch.js';

/** More than a pipeline is likely to have stages. */
const CACHED_MATCHERS = 16;

const COUNTS = ['recordCount', 'taken', 'runCount', 'looseCount'] as const;
type Results = Record<'selected' | (typeof COUNTS)[number], number>;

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
  private readonly runtime: Runtime;
  private readonly cache: CacheEntry[] = [];

  constructor(private readonly access: AssistAccess) {
    this.runtime = new Runtime(access.scratch, () => access.pollQuit());
  }

  serve(block: Pointer): void {
    const { access } = this;
    const request = readRequest(access, block);
    const matcher = this.matcherFor(request);
    let results: Results | undefined;
    try {
      results = matcher && this.matchWhatCanBe(matcher, request);
    } finally {
      for (const { start, end } of [request.output, request.runs, request.work, request.buckets, ...request.heap]) {
        access.noteWrite(start, end - start);
      }
    }
    access.writeWord(block, FIELD.selected, results?.selected ?? request.selected);
    access.writeWord(block, FIELD.declined, matcher === undefined ? 1 : 0);
    for (const count of COUNTS) access.writeWord(block, FIELD[count], results?.[count] ?? 0);
  }

  /** Undefined if no record was dealt with. After a QUIT only the regions for results have changed. */
  private matchWhatCanBe(matcher: Matcher, request: Request): Results | undefined {
    const { cells, output, variables } = this.runtime;
    let most = request.isBuffer ? request.input.end - request.input.start : 1;
    while (most > 0) {
      try {
        return this.matchRecords(matcher, request, most);
      } catch (thrown) {
        variables.heap.undo();
        if (thrown !== HAND_BACK) throw thrown;
        // If every record was matched, it was storing the results that failed.
        most = cells[CELL.recordCount] < most ? cells[CELL.recordCount] : most >> 1;
      } finally {
        output.wipeSlack();
      }
    }
    return undefined;
  }

  private matchRecords({ matchRecords, findVariable }: Matcher, request: Request, most: number): Results {
    const { runtime } = this;
    const { cells, output, variables } = runtime;
    runtime.begin(request);
    output.begin(request, Variables.looseLength(request));
    variables.begin(request);
    const taken = matchRecords(most, request.isBuffer ? 1 : 0) - request.input.start;
    if (findVariable !== undefined) variables.removeEnded(findVariable);
    const { runCount, end } = output.storeRuns();
    const looseCount = variables.storeLoose(end);
    variables.heap.commit();
    return { selected: cells[CELL.selected], recordCount: cells[CELL.recordCount], taken, runCount, looseCount };
  }

  private matcherFor(request: Request): Matcher | undefined {
    const { access, cache } = this;
    const { characters, scratch } = access;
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
        matcher: form && scratch.memory && compileMatcher(form, this.runtime, scratch.memory),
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
