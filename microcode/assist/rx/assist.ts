/**
 * The rx assist: lists the matches in a string, or applies an operation of the rx command to a buffer of records.
 *
 * Guest code has parsed the expression and the change. What the assist leaves in guest memory depends on the request
 * alone, whichever engine did the work. docs/rx-internals.md has the whole picture.
 */

import type { Assist, AssistAccess } from '../assist.js';
import { Editor } from './editor.js';
import { NEWLINE, UNBOUNDED } from './expression.js';
import { Matcher, type Shared } from './matcher.js';
import { Output } from './output.js';
import { OPERATION, RecordFilter } from './records.js';
import { type Change, Request, TRUE_WORD } from './request.js';
import { LIST_BYTES, MAX_CHARACTERS, Regions, SLOT_COUNT } from './scratch.js';
import { OUTCOME, Search } from './search.js';
import { copyImage, decodeTree, sameImage, type TreeImage, viewTree } from './tree.js';
import { Workspace } from './workspace.js';

const MAX_CACHED_WEIGHT = 500_000;
const MAX_RECORD_COUNT = 2 ** 35 - 1 - MAX_CHARACTERS;
/** A `found` of rx_search.incl.pl1 with all 94 labels. */
const MAX_FOUND_WORDS = 3 + 3 * 94;

export function createRxAssist(): Assist {
  let assist: RxAssist | undefined;
  return (access, block) => {
    assist ??= new RxAssist(access);
    assist.run(new Request(access, block));
  };
}

/** A request's text and cursor, as indexes into guest memory. */
interface Extent {
  begin: number;
  cursor: number;
  end: number;
}

class RxAssist {
  private readonly search: Search;
  private readonly shared: Shared;
  private readonly output: Output;
  private readonly list: Int32Array;
  /** Most recently used first. */
  private readonly cache: { image: TreeImage; matcher: Matcher }[] = [];
  private readonly copiers: { include?: Editor; exclude?: Editor } = {};

  constructor(private readonly access: AssistAccess) {
    const regions = new Regions(access.scratch);
    this.search = new Search(access.characters, () => access.pollQuit());
    this.shared = { search: this.search, workspace: new Workspace(), regions };
    this.output = new Output(regions);
    this.list = regions.integers(regions.list, LIST_BYTES);
  }

  run(request: Request): void {
    const { access, output } = this;
    const operation = request.number('operation', OPERATION.find, OPERATION.test);
    const length = request.number('textLength', 0, MAX_CHARACTERS) | 0;
    const begin = access.readSpan(request.pointer('text'), length) | 0;
    const extent = { begin, cursor: (begin + request.number('cursor', 0, length)) | 0, end: begin + length };
    const unit = operation === OPERATION.find ? 4 : 1;
    output.open((unit * request.number('outputCapacity', 0, MAX_CHARACTERS / unit)) | 0);
    const destination = access.writeSpan(request.pointer('output'), output.capacity);

    const matcher = this.matcherFor(viewTree(access, request.pointer('tree')));
    matcher.expect(extent.end - extent.cursor);
    const outcome =
      operation === OPERATION.find
        ? this.listMatches(request, matcher, extent)
        : this.filterRecords(request, matcher, extent, operation);

    access.characters.set(output.characters.subarray(0, output.length), destination);
    access.noteWrite(destination, output.length);
    request.answer('outputLength', output.length / unit);
    request.answer('outcome', outcome);
    if (outcome === OUTCOME.labelTwice) request.answer('culprit', this.search.culprit);
  }

  /** Stops when no more are wanted, or when the output might not hold another. */
  private listMatches(request: Request, matcher: Matcher, { begin, cursor, end }: Extent): number {
    const { search, output } = this;
    const lineMode = request.flag('lineMode');
    const noNullAt = request.number('noNullAt', -1, cursor - begin) | 0;
    let wanted = request.number('wanted', 0, UNBOUNDED);
    search.open(begin, end, cursor);
    search.noNullAt = begin + noNullAt;
    search.wantsLabels = request.flag('wantsLabels');

    let outcome: number = OUTCOME.more;
    for (; wanted > 0 && output.length + 4 * MAX_FOUND_WORDS <= output.capacity; wanted--) {
      outcome = matcher.next(lineMode);
      if (outcome !== OUTCOME.more) break;
      output.word(search.matchStart - begin);
      output.word(search.matchEnd - begin);
      output.word(search.labelCount);
      for (let i = 0; i < search.labelCount; i++) {
        const label = search.labels[i];
        output.word(label);
        output.word(search.partStart[label] - begin);
        output.word(search.partEnd[label] - begin);
      }
    }
    request.answer('cursor', search.cursor - begin);
    request.answer('noNullAt', search.noNullAt - begin);
    request.answer('wanted', wanted);
    return search.isOver ? OUTCOME.done : outcome;
  }

  private filterRecords(request: Request, matcher: Matcher, { begin, cursor, end }: Extent, operation: number): number {
    const change = operation <= OPERATION.changeSome ? request.change() : [];
    const filter = new RecordFilter(operation, change, matcher, this.search, this.output);
    filter.cursor = cursor;
    filter.recordCount = request.number('recordCount', 0, MAX_RECORD_COUNT);

    if (!request.flag('isBuffer')) filter.filterRecord(end);
    else if (cursor < end && this.search.text[end - 1] !== NEWLINE) this.access.reject();
    else filter.filterLines(end, this.list, matcher.hasSieve ? this.editorFor(operation, change, matcher) : undefined);

    request.answer('cursor', filter.cursor - begin);
    request.answer('recordCount', filter.recordCount);
    if (filter.anyMatched) request.answer('anyMatched', TRUE_WORD);
    return filter.outcome;
  }

  private editorFor(operation: number, change: Change, matcher: Matcher): Editor | undefined {
    if (operation <= OPERATION.changeSome) {
      const editor = matcher.editor();
      return editor?.loadChange(change) ? editor : undefined;
    }
    if (operation !== OPERATION.include && operation !== OPERATION.exclude) return undefined;
    const job = operation === OPERATION.include ? 'include' : 'exclude';
    this.copiers[job] ??= new Editor(this.shared.regions, job);
    return this.copiers[job];
  }

  /** Found by the contents of the tree, since its address may since have been given to another. */
  private matcherFor(tree: TreeImage): Matcher {
    const { cache } = this;
    const place = cache.findIndex(({ image }) => sameImage(image, tree));
    if (place > 0) cache.unshift(...cache.splice(place, 1));
    if (place < 0) {
      const image = copyImage(tree);
      const root = decodeTree(image, () => this.access.reject());
      const weight = (): number => cache.reduce((sum, { matcher }) => sum + matcher.root.weight, root.weight);
      while (cache.length === SLOT_COUNT || weight() > MAX_CACHED_WEIGHT) cache.pop();
      const free = this.shared.regions.slots.filter((slot) => cache.every(({ matcher }) => matcher.slot !== slot));
      cache.unshift({ image, matcher: new Matcher(root, free[0], this.shared) });
    }
    return cache[0].matcher;
  }
}
