/**
 * The first tier: an interpreter in WebAssembly, which runs code until it is hot and notes where its transfers lead.
 *
 * It is there for short runs. The microcode needs some hundred thousand instructions before the host has made it
 * fast, and this is fast from the first. Like translated code it never faults, and leaves what is unusual alone.
 */

import { SLOT } from '../../../microcode/slots.js';
import { CLASS, CLASS_MASK, POINTER_FLAG, REGISTER, REGISTER_MASK, TAG_MASK } from '../../../microcode/tags.js';
import {
  branch,
  branchIf,
  type Code,
  callIndirect,
  END,
  I32,
  i32,
  i64,
  Label,
  type Local,
  Locals,
  loop,
  maximum,
  minimum,
  open,
  result,
  type Value,
  when,
} from '../../../microcode/wasm/code.js';
import type { FunctionDefinition } from '../../../microcode/wasm/encode.js';
import { HALF_MASK } from '../../../microcode/word.js';
import { BYTES_PER_WORD, DESCRIPTOR_CACHE, ENTRY_TABLES_BYTES } from '../../layout.js';
import {
  A,
  BUDGET,
  type Cell,
  CODE_SEGMENT,
  DIRECT_OPERAND,
  HIGHEST_RING,
  HOT_COUNT,
  IC,
  INTERPRETED,
  PR,
  Q,
  RING,
  storeCell,
  TPR,
  X,
} from '../cells.js';
import { FIRST_HANDLER, MANY_TARGETS, PAUSED, REFUSED } from '../entries.js';
import { SPREAD_ITS_TAG } from '../place.js';
import { keyOfSpread, loadHalf, lowerOf, slotElement, spreadHalf, upperOf } from '../words.js';
import { OUTCOME } from './handlers.js';

/** `du` and `dl` put their operand in a segment of one word, whose slot lies in a gap of the descriptor cache. */
const DIRECT_SEGMENT = 1 << 17;

const read = (cell: Cell): Value => i32.load(0, cell.home);
const readWide = (cell: Cell): Value => i64.load(0, cell.home);
const isOneOf = (value: Value, one: number, other: number): Value => i32.or(i32.eq(value, one), i32.eq(value, other));

/** A register's cell is found by its number, since the homes of a family are evenly spaced. */
function readNth(number: Value, [first, second]: readonly { home: number }[]): Value {
  return i32.load(i32.mul(number, second.home - first.home), first.home);
}

class Cycle {
  readonly locals = new Locals(0);
  private readonly local = (): Local => this.locals.add(I32);
  private readonly budget = this.local();
  private readonly ic = this.local();
  /** Of the running segment: byte addresses of word 0 and of its entry table, and the first IC that is left alone. */
  private readonly base = this.local();
  private readonly table = this.local();
  private readonly limit = this.local();
  /** The byte addresses of this instruction's element of the entry table, and that of the transfer just taken. */
  private readonly element = this.local();
  private readonly transfer = this.local();
  private readonly upper = this.local();
  private readonly lower = this.local();
  private readonly tpr = { ring: this.local(), segment: this.local(), word: this.local(), bit: this.local() };
  private readonly register = this.local();
  private readonly offset = this.local();
  private readonly scratch = this.local();
  private readonly refuse = new Label();
  private readonly pause = new Label();

  body(): Code {
    const [arrive, next] = [new Label(), new Label()];
    const { budget, ic, scratch: outcome } = this;
    const handler = i32.add(i32.shrU(this.lower.get, 8), FIRST_HANDLER);
    const instruction = [
      this.count(),
      this.fetch(),
      this.formAddress(),
      outcome.set(callIndirect(handler, i32.and(this.lower.get, TAG_MASK))),
      branchIf(i32.eq(outcome.get, OUTCOME.refused), this.refuse),
      budget.set(i32.sub(budget.get, 1)),
      when(outcome.get, this.transfer.set(this.element.get), branch(arrive)),
      ic.set(i32.add(ic.get, 1)),
      storeCell(IC, ic.get),
      branch(next),
    ];
    return [
      budget.set(read(BUDGET)),
      i32.store(DIRECT_SEGMENT, 1, DESCRIPTOR_CACHE + 4 * SLOT.readLimit),
      i32.store(DIRECT_SEGMENT, DIRECT_OPERAND.home / BYTES_PER_WORD, DESCRIPTOR_CACHE + 4 * SLOT.base),
      [open(this.pause), open(this.refuse), loop(arrive, this.arrive(), loop(next, instruction))],
      [END, this.leave(REFUSED), END, this.leave(PAUSED)],
    ];
  }

  private leave(outcome: Value): Code {
    const executed = i32.sub(read(BUDGET), this.budget.get);
    return [
      storeCell(INTERPRETED, i32.add(read(INTERPRETED), executed)),
      storeCell(BUDGET, this.budget.get),
      result(outcome),
    ];
  }

  /** Looks up the running segment, and notes where the last transfer has led. */
  private arrive(): Code {
    const { table, transfer, scratch: known, element: site } = this;
    const ofSegment = (element: number): Value => slotElement(read(RING), read(CODE_SEGMENT), element);
    const isFirstOrSame = i32.or(i32.eqz(known.get), i32.eq(known.get, site.get));
    return [
      this.ic.set(read(IC)),
      table.set(ofSegment(SLOT.entryTable)),
      branchIf(i32.eqz(table.get), this.pause),
      this.base.set(i32.shl(ofSegment(SLOT.base), 3)),
      this.limit.set(ofSegment(SLOT.executeLimit)),
      this.limit.set(minimum(this.limit.get, HALF_MASK)),
      when(
        transfer.get,
        site.set(i32.add(i32.shrU(table.get, 2), this.ic.get)),
        known.set(i32.load(transfer.get, ENTRY_TABLES_BYTES)),
        i32.store(transfer.get, i32.select(isFirstOrSame, site.get, MANY_TARGETS), ENTRY_TABLES_BYTES),
      ),
    ];
  }

  /** Counts an execution of the word, unless it is an entry or is hot. */
  private count(): Code {
    const { element, scratch: count } = this;
    return [
      branchIf(i32.eqz(this.budget.get), this.pause),
      branchIf(i32.geU(this.ic.get, this.limit.get), this.refuse),
      element.set(i32.add(this.table.get, i32.shl(this.ic.get, 2))),
      count.set(i32.load(element.get)),
      when(i32.geS(count.get, 1), this.leave(count.get)),
      branchIf(i32.leS(count.get, read(HOT_COUNT)), this.pause),
      i32.store(element.get, i32.sub(count.get, 1)),
    ];
  }

  private fetch(): Code {
    const { scratch: at } = this;
    return [
      at.set(i32.add(this.base.get, i32.shl(this.ic.get, 3))),
      this.upper.set(loadHalf(at.get, 0)),
      this.lower.set(loadHalf(at.get, 4)),
    ];
  }

  private formAddress(): Code {
    const { tpr, upper, lower, scratch: number } = this;
    const ofPointer = (part: 'ring' | 'segment' | 'word' | 'bit'): Value =>
      readNth(number.get, [PR[0][part], PR[1][part]]);
    return [
      [tpr.ring.set(read(RING)), tpr.segment.set(read(CODE_SEGMENT)), tpr.word.set(upper.get), tpr.bit.set(0)],
      when(
        i32.and(lower.get, POINTER_FLAG),
        number.set(i32.shrU(upper.get, 15)),
        tpr.segment.set(ofPointer('segment')),
        tpr.word.set(i32.add(ofPointer('word'), i32.shrS(i32.shl(upper.get, 17), 17))),
        tpr.bit.set(ofPointer('bit')),
        when(i32.gtU(ofPointer('ring'), tpr.ring.get), tpr.ring.set(ofPointer('ring'))),
      ),
      when(i32.and(lower.get, TAG_MASK), this.applyTag()),
      [storeCell(TPR.ring, tpr.ring.get), storeCell(TPR.segment, tpr.segment.get), storeCell(TPR.bit, tpr.bit.get)],
      storeCell(TPR.word, i32.and(tpr.word.get, HALF_MASK)),
    ];
  }

  private applyTag(): Code {
    const { register, offset, lower, tpr } = this;
    const tagClass = i32.and(lower.get, CLASS_MASK);
    const addOffset = tpr.word.set(i32.add(tpr.word.get, offset.get));
    const done = new Label();
    return [
      open(done),
      branchIf(i32.eq(tagClass, CLASS.it), this.refuse),
      register.set(i32.and(lower.get, REGISTER_MASK)),
      offset.set(0),
      when(register.get, this.readRegister(done)),
      when(i32.ne(tagClass, CLASS.ir), addOffset, branchIf(i32.eqz(tagClass), done), offset.set(0)),
      this.followPair(),
      addOffset,
      END,
    ];
  }

  /** Puts what the tag's register adds in `offset`, or makes a direct operand and goes to `done`. */
  private readRegister(done: Label): Code {
    const { register, offset, lower, upper, tpr } = this;
    const half = (which: number): Value => i32.select(i32.eq(register.get, which), spreadHalf(upper.get), 0);
    const take = (which: number, value: Value): Code => when(i32.eq(register.get, which), offset.set(value));
    return [
      when(
        isOneOf(register.get, REGISTER.du, REGISTER.dl),
        branchIf(i32.and(lower.get, CLASS_MASK | POINTER_FLAG), this.refuse),
        i32.store(0, half(REGISTER.du), DIRECT_OPERAND.home),
        i32.store(0, half(REGISTER.dl), DIRECT_OPERAND.home + 4),
        [tpr.ring.set(0), tpr.segment.set(DIRECT_SEGMENT), tpr.word.set(0), branch(done)],
      ),
      when(i32.geU(register.get, REGISTER.x0), offset.set(readNth(i32.sub(register.get, REGISTER.x0), X))),
      [take(REGISTER.au, upperOf(readWide(A))), take(REGISTER.al, lowerOf(readWide(A)))],
      [take(REGISTER.qu, upperOf(readWide(Q))), take(REGISTER.ql, lowerOf(readWide(Q)))],
      take(REGISTER.ic, this.ic.get),
    ];
  }

  /** Goes where an ITS pair with no further tag points. Any other indirect word is refused. */
  private followPair(): Code {
    const { tpr, scratch: at, register: least, refuse } = this;
    const ofSegment = (element: number): Value => slotElement(tpr.ring.get, tpr.segment.get, element);
    return [
      tpr.word.set(i32.and(tpr.word.get, HALF_MASK)),
      branchIf(i32.or(i32.geU(tpr.word.get, ofSegment(SLOT.readLimit)), i32.and(tpr.word.get, 1)), refuse),
      at.set(i32.shl(i32.add(ofSegment(SLOT.base), tpr.word.get), 3)),
      least.set(ofSegment(SLOT.pointerRing)),
      tpr.bit.set(i32.load(at.get, 12)),
      branchIf(i32.gtU(tpr.bit.get, 0o77), refuse),
      tpr.ring.set(i32.shrU(i32.sub(i32.load(at.get, 4), SPREAD_ITS_TAG), 6)),
      tpr.ring.set(maximum(tpr.ring.get, least.get)),
      branchIf(i32.gtU(tpr.ring.get, read(HIGHEST_RING)), refuse),
      tpr.segment.set(keyOfSpread(i32.load(at.get))),
      tpr.word.set(loadHalf(at.get, 8)),
    ];
  }
}

/** Runs from the place in IC and CODE_SEGMENT. Returns an entry that it has come to, PAUSED or REFUSED. */
export function defineCycle(): FunctionDefinition {
  const cycle = new Cycle();
  return { locals: cycle.locals, body: cycle.body() };
}
