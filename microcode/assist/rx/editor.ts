/**
 * Writes the output of `include`, `exclude` or a change for a whole list of lines, in WebAssembly.
 *
 * It stops in front of a line whose output does not fit, or on which the finder gives up. The record filter then
 * deals with that line, so the editor needs to know no error.
 */

import {
  branchIf,
  type Code,
  call,
  END,
  I32,
  i32,
  Label,
  type Local,
  Locals,
  loop,
  open,
  repeatWhile,
  result,
  type Value,
  v128,
  when,
} from '../../wasm/code.js';
import type { WasmFunction } from '../../wasm/encode.js';
import type { Finder } from './finder.js';
import { CELL, GAVE_UP } from './finder-writer.js';
import { LINE } from './lines.js';
import type { Output } from './output.js';
import { type Change, TEXT_PIECE, WHOLE_MATCH_PIECE } from './request.js';
import { PIECE_BYTES, type Regions } from './scratch.js';
import { BASE_EFFORT, EFFORT_PER_CHARACTER, OUTCOME } from './search.js';

/** A piece of a change: the parts that must have been passed, where its bounds are, and room for those of a text. */
const PIECE = { needs: 0, bounds: 1, text: 2, size: 4 };
/** The editor's integers: the next byte of the output, the end of the output, and the size of the pieces. */
const REGISTER = { output: 0, outputEnd: 1, piecesSize: 2 };
const ENTRY_BYTES = 4 * LINE.size;
const COPIED_AT_ONCE = [0, 16, 32, 48];

export class Editor {
  private readonly run: WasmFunction;
  private readonly registers: Int32Array;

  /** With a finder it changes lines. Otherwise it keeps the lines that are listed, or those that are not. */
  constructor(
    private readonly regions: Regions,
    private readonly job: Finder | 'include' | 'exclude',
  ) {
    const writer = new EditorWriter(regions);
    this.registers = regions.integers(regions.editorCells);
    this.run = typeof job === 'string' ? writer.compile(writer[job]()) : writer.compile(writer.change(), job.run);
  }

  /** Answers whether there is room for its pieces. */
  loadChange(change: Change): boolean {
    const { regions } = this;
    const { marks } = this.job as Finder;
    const cell = (index: number): number => regions.finderCells + 4 * index;
    const pieces: number[] = [];
    for (const { kind, start, end } of change) {
      if (kind === TEXT_PIECE) pieces.push(0, regions.pieces + 4 * (pieces.length + PIECE.text), 2 * start, 2 * end);
      else if (kind === WHOLE_MATCH_PIECE) pieces.push(0, cell(CELL.match), 0, 0);
      for (const { mark, part } of marks) if (mark === kind) pieces.push(1 << part, cell(CELL.parts + 2 * part), 0, 0);
      if (4 * pieces.length > PIECE_BYTES) return false;
    }
    regions.integers(regions.pieces, PIECE_BYTES).set(pieces);
    this.registers[REGISTER.piecesSize] = 4 * pieces.length;
    return true;
  }

  /** Goes on from the cursor, through the entries from `first`. Answers the first entry that it has not finished. */
  edit(cursor: number, first: number, listed: number, output: Output): number {
    const { registers, regions } = this;
    registers[REGISTER.output] = regions.output + 2 * output.length;
    registers[REGISTER.outputEnd] = regions.output + 2 * output.capacity;
    const stop = this.run(2 * cursor, first * ENTRY_BYTES, listed * ENTRY_BYTES);
    output.length = (registers[REGISTER.output] - regions.output) >> 1;
    return (stop / ENTRY_BYTES) | 0;
  }
}

/** Its positions are byte addresses. */
class EditorWriter {
  private readonly locals = new Locals(3);
  /** The text before this has been dealt with. */
  private readonly done = this.locals.parameters[0];
  private readonly begin = this.locals.add(I32);
  private readonly end = this.locals.add(I32);
  private readonly output = this.locals.add(I32);
  private readonly outputEnd = this.locals.add(I32);
  private readonly stop = new Label();

  constructor(private readonly regions: Regions) {}

  compile(editLine: Code, ...imports: WasmFunction[]): WasmFunction {
    const { locals, regions, done, begin, end, output, outputEnd } = this;
    const [, entry, listEnd] = locals.parameters;
    const field = (offset: number): Value => i32.shl(i32.load(entry.get, regions.list + 4 * offset), 1);
    const body = [
      output.set(i32.load(this.register(REGISTER.output))),
      outputEnd.set(i32.load(this.register(REGISTER.outputEnd))),
      open(this.stop),
      repeatWhile(
        i32.ltU(entry.get, listEnd.get),
        [begin.set(field(LINE.start)), end.set(field(LINE.end))],
        editLine,
        done.set(i32.add(end.get, 2)),
        i32.store(this.register(REGISTER.output), output.get),
        entry.set(i32.add(entry.get, ENTRY_BYTES)),
      ),
      END,
      result(entry.get),
    ];
    return regions.compile({ name: 'edit', locals, body }, ...imports);
  }

  include(): Code {
    return this.copy(this.begin.get, i32.add(this.end.get, 2));
  }

  exclude(): Code {
    return this.copy(this.done.get, this.begin.get);
  }

  /** The rules from one match to the next are those of search.ts. */
  change(): Code {
    const { locals, done, begin, end } = this;
    const [cursor, noNullAt, outcome, matchStart] = Array.from({ length: 4 }, () => locals.add(I32));
    const [nextMatch, finished] = [new Label(), new Label()];
    const effort = i32.add(i32.mul(i32.sub(end.get, begin.get), EFFORT_PER_CHARACTER / 2), BASE_EFFORT);
    return [
      [cursor.set(begin.get), noNullAt.set(-1), i32.store(this.finderCell(CELL.effort), effort)],
      open(finished),
      loop(
        nextMatch,
        outcome.set(call(0, begin.get, cursor.get, end.get, noNullAt.get)),
        branchIf(i32.eq(outcome.get, OUTCOME.done), finished),
        branchIf(i32.eq(outcome.get, GAVE_UP), this.stop),
        matchStart.set(i32.load(this.finderCell(CELL.match))),
        cursor.set(i32.load(this.finderCell(CELL.match + 1))),
        this.copy(done.get, matchStart.get),
        this.copyPieces(),
        done.set(cursor.get),
        noNullAt.set(i32.select(i32.eq(cursor.get, matchStart.get), cursor.get, -1)),
        branchIf(i32.or(i32.eq(cursor.get, matchStart.get), i32.ne(cursor.get, end.get)), nextMatch),
      ),
      END,
      this.copy(done.get, i32.add(end.get, 2)),
    ];
  }

  private copyPieces(): Code {
    const piece = this.locals.add(I32);
    const field = (offset: number): Code => i32.load(piece.get, this.regions.pieces + 4 * offset);
    const passed = i32.and(field(PIECE.needs), i32.load(this.finderCell(CELL.partsPassed)));
    return [
      piece.set(0),
      repeatWhile(
        i32.ltU(piece.get, i32.load(this.register(REGISTER.piecesSize))),
        when(
          i32.eq(passed, field(PIECE.needs)),
          this.copy(i32.load(field(PIECE.bounds)), i32.load(field(PIECE.bounds), 4)),
        ),
        piece.set(i32.add(piece.get, 4 * PIECE.size)),
      ),
    ];
  }

  /** It copies too much, which is faster than copying just enough. What follows overwrites the excess. */
  private copy(from: Value, to: Value): Code {
    const { output } = this;
    const [source, target]: Local[] = [this.locals.add(I32), this.locals.add(I32)];
    const again = new Label();
    const stride = 16 * COPIED_AT_ONCE.length;
    return [
      [source.set(from), target.set(output.get), output.set(i32.add(output.get, i32.sub(to, source.get)))],
      branchIf(i32.gtU(output.get, this.outputEnd.get), this.stop),
      loop(
        again,
        COPIED_AT_ONCE.map((offset) => v128.store(target.get, v128.load(source.get, offset), offset)),
        [source.set(i32.add(source.get, stride)), target.set(i32.add(target.get, stride))],
        branchIf(i32.ltU(target.get, output.get), again),
      ),
    ];
  }

  private register(index: number): number {
    return this.regions.editorCells + 4 * index;
  }

  private finderCell(index: number): number {
    return this.regions.finderCells + 4 * index;
  }
}
