/** The atoms that the assist knows. Reaching any other hands its record back to guest code. */

import { i32 } from '../../../wasm/code.js';
import type { Item } from '../form.js';
import {
  characterAt,
  commonLength,
  find,
  isMember,
  scanPastMembers,
  scanToMember,
  standsAt,
  type Text,
} from '../kernel/scans.js';
import { endLine } from '../kernel/texts.js';
import { all, greatest, type Integer, least, not, type Routine, type Variable, type Writer } from '../kernel/writer.js';
import { flushAtom } from '../run/output.js';
import { BLANK } from '../run/workspace.js';
import { CELL } from '../scratch.js';
import { ExpressionCode } from './expressions.js';
import { appendValue, asNumber, asText, NULL_TEXT, type Value } from './values.js';

const { add, sub } = i32;

const ONE_BLANK: Text = { kind: 'text', at: 0, length: 1, literal: Uint16Array.of(BLANK) };
const LEFT_PARENTHESIS = 40;
const RIGHT_PARENTHESIS = 41;
const FOLDED = true;

/** ABORT and FENCE are not here: they belong to backtracking. */
const ATOMS: Record<string, (atom: AtomCode) => unknown> = {
  ABBREV: (atom) => atom.advance(atom.commonLength()),
  ABBREVCI: (atom) => atom.advance(atom.commonLength(FOLDED)),
  AFTER: (atom) => atom.goPast(atom.find()),
  AFTERCI: (atom) => atom.goPast(atom.find(FOLDED)),
  ANY: (atom) => atom.advance(1, all(atom.hasMore, atom.isAtMember(atom.list()))),
  ARB: (atom) => atom.advance(1, atom.hasMore),
  AT: (atom) => atom.test(atom.isAtText()),
  ATANY: (atom) => atom.test(all(atom.hasMore, atom.isAtMember(atom.text()))),
  ATCASEI: (atom) => atom.test(atom.isAtText(FOLDED)),
  BAL: (atom) => atom.goTo(atom.w.call(balancedEnd, atom.cursor, atom.end)),
  BREAK: (atom) => atom.scan(scanToMember, (stop) => i32.ltS(stop, atom.end)),
  CASEI: (atom) => atom.advance(atom.text().length, atom.isAtText(FOLDED)),
  FAIL: (atom) => atom.test(0),
  FIRST: (atom) => atom.test(all(atom.w.cell(CELL.isFirst), i32.eq(atom.start, atom.w.cell(CELL.inputStart)))),
  FLUSH: (atom) => atom.flush(),
  IF: (atom) => atom.test(asNumber(atom.w, atom.value())),
  LEN: (atom) => atom.advance(atom.count(), i32.leS(atom.count(), atom.left)),
  NEXTWORD: (atom) => atom.scan(scanPastMembers, () => 1),
  NOT: (atom) => atom.test(not(atom.isAtText())),
  NOTANY: (atom) => atom.advance(1, all(atom.hasMore, not(atom.isAtMember(atom.list())))),
  NOTCASEI: (atom) => atom.test(not(atom.isAtText(FOLDED))),
  NULL: (atom) => atom.value(),
  ONCE: (atom) => atom.expressions.variables.firstTime(atom.item.memory, () => atom.value()),
  OUTPUT: (atom) => appendValue(atom.w, CELL.outputEnd, atom.value()),
  POS: (atom) => atom.test(i32.eq(sub(atom.cursor, atom.start), atom.count())),
  REM: (atom) => atom.cursor.set(atom.end),
  REST: (atom) => atom.cursor.set(atom.end),
  RPOS: (atom) => atom.test(i32.eq(atom.left, atom.count())),
  RTAB: (atom) => atom.goTo(sub(atom.end, atom.count())),
  SPAN: (atom) => atom.scan(scanPastMembers, (stop) => i32.ltS(atom.cursor, stop)),
  STRING: (atom) => atom.advance(atom.text().length, atom.isAtText()),
  TAB: (atom) => {
    atom.test(i32.leS(atom.count(), sub(atom.end, atom.start)));
    atom.goTo(add(atom.start, atom.count()));
  },
  TO: (atom) => atom.goTo(atom.find()),
  TOCASEI: (atom) => atom.goTo(atom.find(FOLDED)),
  TOWORD: (atom) => atom.scan(scanPastMembers, () => atom.hasMore),
  WORD: (atom) => atom.scan(scanToMember, (stop) => i32.ltS(atom.cursor, stop)),
};

/** For some atoms, the first place from the cursor on where they may match. It is -1 or the margin if there is none. */
const NEXT_CHANCES: Record<string, (atom: AtomCode) => Integer> = {
  ANY: (atom) => scanToMember(atom.w, atom.cursor, atom.end, atom.list()),
  AT: (atom) => atom.find(),
  CASEI: (atom) => atom.find(FOLDED),
  RPOS: (atom) => greatest(atom.cursor, sub(atom.end, atom.count())),
  SPAN: (atom) => scanToMember(atom.w, atom.cursor, atom.end, atom.list()),
  STRING: (atom) => atom.find(),
};

/** Writes code that moves the cursor, or does what `fail` writes with the cursor as it was. */
export function writeAtom(expressions: ExpressionCode, item: Item, fail: () => void): void {
  const { w } = expressions;
  if (Object.hasOwn(ATOMS, item.name)) w.scoped(() => ATOMS[item.name](new AtomCode(expressions, item, fail)));
  else w.require(0);
}

/** The same, by a call of a function of its own. It cannot see variables that are local to the caller. */
export function writeAtomApart({ w, record, form }: ExpressionCode, item: Item, fail: () => void): void {
  const routine: Routine = (inner, start, end, cursor) => {
    writeAtom(new ExpressionCode(inner, { start, end, cursor }, form), item, () => inner.return(-1));
    return cursor;
  };
  w.scoped(() => {
    const cursor = w.call(routine, record.start, record.end, record.cursor);
    w.when(i32.ltS(cursor, 0), fail);
    record.cursor.set(cursor);
  });
}

/** Moves the cursor past the places where an item is sure to fail with no effect, if those are easy to tell. */
export function skipToChance(expressions: ExpressionCode, item: Item): void {
  const { w, record } = expressions;
  const isConstant = (item.argument ?? []).every(({ code }) => code === 'literal' || code === 'number');
  if (!Object.hasOwn(NEXT_CHANCES, item.name) || item.minimum === 0 || !isConstant) return;
  w.scoped(() => {
    const chance = w.let(NEXT_CHANCES[item.name](new AtomCode(expressions, item, () => {})));
    record.cursor.set(i32.select(i32.ltS(chance, 0), record.end, chance));
  });
}

/** Where BAL stops, or -1. */
const balancedEnd: Routine = (w, at, end) => {
  const depth = w.let(0);
  w.while(i32.ltS(at, end), () => {
    w.increase(depth, sub(i32.eq(characterAt(at), LEFT_PARENTHESIS), i32.eq(characterAt(at), RIGHT_PARENTHESIS)));
    w.returnIf(i32.ltS(depth, 0), at);
    w.increase(at, 1);
  });
  return i32.select(depth, -1, end);
};

/** The parts that atoms are made of. However often the argument is asked for, it is evaluated once. */
class AtomCode {
  readonly w: Writer;
  readonly start: Integer;
  readonly end: Integer;
  readonly cursor: Variable;
  /** How many characters are after the cursor, and whether there are any. */
  readonly left: Integer;
  readonly hasMore: Integer;
  private knownText: Text | undefined;
  private knownCount: Integer | undefined;

  constructor(
    readonly expressions: ExpressionCode,
    readonly item: Item,
    private readonly fail: () => void,
  ) {
    this.w = expressions.w;
    ({ start: this.start, end: this.end, cursor: this.cursor } = expressions.record);
    this.left = sub(this.end, this.cursor);
    this.hasMore = i32.ltS(this.cursor, this.end);
  }

  value(): Value {
    return this.item.argument === undefined ? NULL_TEXT : this.expressions.write(this.item.argument);
  }

  text(): Text {
    this.knownText ??= asText(this.w, this.value());
    return this.knownText;
  }

  count(): Integer {
    if (this.knownCount === undefined) {
      this.knownCount = asNumber(this.w, this.value());
      this.w.require(i32.geS(this.knownCount, 0));
    }
    return this.knownCount;
  }

  list(): Text {
    if (this.item.argument === undefined) return ONE_BLANK;
    this.w.require(this.text().length);
    return this.text();
  }

  test(condition: Integer): void {
    this.w.unless(condition, this.fail);
  }

  advance(count: Integer, condition: Integer = 1): void {
    this.test(condition);
    this.w.increase(this.cursor, count);
  }

  /** Fails if the position is left of the cursor, as -1 always is. */
  goTo(position: Integer): void {
    this.test(i32.geS(position, this.cursor));
    this.cursor.set(position);
  }

  goPast(position: Integer): void {
    this.goTo(position);
    this.advance(this.text().length);
  }

  find(folds = false): Integer {
    return find(this.w, this.cursor, this.end, this.text(), folds);
  }

  commonLength(folds = false): Integer {
    const { at, length } = this.text();
    return commonLength(this.w, this.cursor, at, this.w.let(least(length, this.left)), folds);
  }

  isAtText(folds = false): Integer {
    return standsAt(this.w, this.cursor, this.left, this.text(), folds);
  }

  isAtMember(list: Text): Integer {
    return isMember(this.w, this.cursor, list);
  }

  /** Goes as far as a scan with the list does, if the condition holds of where it stops. */
  scan(scan: typeof scanToMember, condition: (stop: Integer) => Integer): void {
    const stop = scan(this.w, this.cursor, this.end, this.list());
    this.test(condition(stop));
    this.cursor.set(stop);
  }

  flush(): void {
    const { w } = this;
    const { at, length } = this.text();
    w.either(
      all(not(length), w.cell(CELL.continuesPrimary)),
      () => {
        w.cell(CELL.selected).set(0);
        endLine(w);
      },
      () => w.callHost(flushAtom, at, length),
    );
  }
}
