/** Runs the DFA's table over each listed line, and takes those that do not match out of the list. */

import {
  branch,
  branchIf,
  type Code,
  call,
  END,
  I32,
  i32,
  Label,
  type Local,
  Locals,
  open,
  repeatWhile,
  result,
  when,
} from '../../wasm/code.js';
import type { WasmFunction } from '../../wasm/encode.js';
import { type Dfa, FIRST_ROW, MATCHED, UNBUILT } from './dfa.js';
import { LINE } from './lines.js';
import type { Regions } from './scratch.js';

const ENTRY_BYTES = 4 * LINE.size;

/** The function takes the number of listed lines, and answers how many are left. */
export function makeConfirmer(dfa: Dfa, text: Uint16Array, regions: Regions): WasmFunction {
  const locals = new Locals(1);
  const [listed] = locals.parameters;
  const [entry, kept, position, end, row] = Array.from({ length: 5 }, () => locals.add(I32));
  const field = (offset: number): Code => i32.load(entry.get, regions.list + 4 * offset);
  const step = (local: Local, size: number): Code => local.set(i32.add(local.get, size));
  const keep = Array.from({ length: LINE.size }, (_, i) => i32.store(kept.get, field(i), regions.list + 4 * i));

  const decided = new Label();
  const column = i32.load16(i32.shl(i32.load16(position.get), 1), dfa.columnsAddress);
  const decide = [
    open(decided),
    position.set(i32.shl(field(LINE.start), 1)),
    end.set(i32.shl(field(LINE.end), 1)),
    when(i32.eq(position.get, end.get), row.set(dfa.verdictOnEmpty), branch(decided)),
    row.set(dfa.rowAtStart),
    branchIf(i32.ltU(row.get, FIRST_ROW), decided),
    repeatWhile(
      i32.ltU(position.get, end.get),
      row.set(i32.load(i32.add(row.get, column), dfa.tableAddress)),
      branchIf(i32.ltU(row.get, FIRST_ROW), decided),
      step(position, 2),
    ),
    row.set(i32.load(row.get, dfa.tableAddress + dfa.endColumn)),
    END,
    when(i32.eq(row.get, UNBUILT), row.set(call(0, field(LINE.start), field(LINE.end)))),
  ];
  const body = [
    repeatWhile(
      i32.ltU(entry.get, i32.mul(listed.get, ENTRY_BYTES)),
      decide,
      keep,
      kept.set(i32.select(i32.eq(row.get, MATCHED), i32.add(kept.get, ENTRY_BYTES), kept.get)),
      step(entry, ENTRY_BYTES),
    ),
    keep,
    result(i32.divU(kept.get, ENTRY_BYTES)),
  ];
  const buildAndDecide = (begin: number, stop: number): number => (dfa.matches(text, begin, begin, stop) ? MATCHED : 0);
  return regions.compile({ name: 'confirm', locals, body }, buildAndDecide);
}
