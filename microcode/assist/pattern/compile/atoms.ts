/** The atoms that the assist knows. Reaching any other hands its record back to guest code. */

import type { Item } from '../form.js';
import { balancedEnd, commonFoldedLength, commonLength, findFolded } from '../run/scans.js';
import { BLANK } from '../run/workspace.js';
import type { ExpressionCode } from './expressions.js';
import type { Source } from './source.js';
import { isShort, NULL_TEXT, type Text, type Value, type Values } from './values.js';

const ONE_BLANK: Text = { kind: 'text', at: '0', length: '1', literal: Uint16Array.of(BLANK) };

/** FENCE is not here: it belongs to backtracking. */
const ATOMS: Record<string, (atom: AtomCode) => void> = {
  ABBREV: (atom) => atom.advance(atom.call(commonLength, atom.text())),
  ABBREVCI: (atom) => atom.advance(atom.call(commonFoldedLength, atom.text())),
  ABORT: (atom) => atom.source.emit('return false;'),
  AFTER: (atom) => atom.goPast(atom.find(atom.text())),
  AFTERCI: (atom) => atom.goPast(atom.call(findFolded, atom.text())),
  ANY: (atom) => atom.advance('1', `cursor < end && ${atom.isMember(atom.list())}`),
  ARB: (atom) => atom.advance('1', 'cursor < end'),
  AT: (atom) => atom.test(atom.isAtText()),
  ATANY: (atom) => atom.test(`cursor < end && ${atom.isMember(atom.text())}`),
  ATCASEI: (atom) => atom.test(atom.isAtFoldedText()),
  BAL: (atom) => atom.goTo(`${atom.source.import(balancedEnd)}(space, cursor, end)`),
  BREAK: (atom) => atom.scan(false, (stop) => `${stop} < end`),
  CASEI: (atom) => atom.advance(atom.text().length, atom.isAtFoldedText()),
  FAIL: (atom) => atom.test('false'),
  FIRST: (atom) => atom.test('space.isFirst'),
  FLUSH: (atom) => atom.source.emit(`output.flush("atom", ${atom.text().at}, ${atom.text().length});`),
  IF: (atom) => atom.test(`${atom.values.asNumber(atom.value())} !== 0`),
  LEN: (atom) => atom.advance(atom.count(), `${atom.count()} <= end - cursor`),
  NEXTWORD: (atom) => atom.scan(true, () => 'true'),
  NOT: (atom) => atom.test(`!(${atom.isAtText()})`),
  NOTANY: (atom) => atom.advance('1', `cursor < end && !(${atom.isMember(atom.list())})`),
  NOTCASEI: (atom) => atom.test(`!(${atom.isAtFoldedText()})`),
  NULL: (atom) => atom.value(),
  ONCE: (atom) => atom.evaluateOnce(),
  OUTPUT: (atom) => atom.values.appendToOutput(atom.value()),
  POS: (atom) => atom.test(`cursor - start === ${atom.count()}`),
  REM: (atom) => atom.advance('end - cursor'),
  REST: (atom) => atom.advance('end - cursor'),
  RPOS: (atom) => atom.test(`end - cursor === ${atom.count()}`),
  RTAB: (atom) => atom.goTo(`end - ${atom.count()}`),
  SPAN: (atom) => atom.scan(true, (stop) => `${stop} > cursor`),
  STRING: (atom) => atom.advance(atom.text().length, atom.isAtText()),
  TAB: (atom) => atom.goTo(`${atom.count()} <= end - start ? start + ${atom.count()} : -1`),
  TO: (atom) => atom.goTo(atom.find(atom.text())),
  TOCASEI: (atom) => atom.goTo(atom.call(findFolded, atom.text())),
  TOWORD: (atom) => atom.scan(true, () => 'cursor < end'),
  WORD: (atom) => atom.scan(false, (stop) => `${stop} > cursor`),
};

/** Writes a block that moves the cursor, or runs the statement `fail` with the cursor as it was. */
export function writeAtom(expressions: ExpressionCode, item: Item, fail: string): void {
  const { values } = expressions;
  values.source.emit('{');
  if (Object.hasOwn(ATOMS, item.name)) ATOMS[item.name](new AtomCode(expressions, item, fail));
  else values.require('false');
  values.source.emit('}');
}

/** The parts that atoms are made of. However often the argument is asked for, it is evaluated once. */
class AtomCode {
  readonly values: Values;
  readonly source: Source;
  private knownText: Text | undefined;
  private knownCount: string | undefined;

  constructor(
    private readonly expressions: ExpressionCode,
    private readonly item: Item,
    private readonly fail: string,
  ) {
    this.values = expressions.values;
    this.source = this.values.source;
  }

  value(): Value {
    return this.item.argument === undefined ? NULL_TEXT : this.expressions.write(this.item.argument);
  }

  evaluateOnce(): void {
    this.source.emit(`if (${this.expressions.variables.firstTime(this.item.memory)}) {`);
    this.value();
    this.source.emit('}');
  }

  text(): Text {
    this.knownText ??= this.values.asText(this.value());
    return this.knownText;
  }

  count(): string {
    if (this.knownCount === undefined) {
      this.knownCount = this.values.asNumber(this.value());
      this.values.require(`${this.knownCount} >= 0`);
    }
    return this.knownCount;
  }

  list(): Text {
    if (this.item.argument === undefined) return ONE_BLANK;
    this.values.require(`${this.text().length} > 0`);
    return this.text();
  }

  test(condition: string): void {
    if (condition !== 'true') this.source.emit(`if (!(${condition})) ${this.fail}`);
  }

  advance(count: string, condition = 'true'): void {
    this.test(condition);
    this.source.emit(`cursor += ${count};`);
  }

  /** Fails if the position is left of the cursor, as -1 always is. */
  goTo(position: string): void {
    const to = this.source.constant(position);
    this.test(`${to} >= cursor`);
    this.source.emit(`cursor = ${to};`);
  }

  goPast(position: string): void {
    this.goTo(position);
    this.advance(this.text().length);
  }

  call(scan: unknown, { at, length }: Text): string {
    return `${this.source.import(scan)}(space, cursor, end, ${at}, ${length})`;
  }

  find({ at, length, literal }: Text): string {
    if (literal?.length === 1) return `space.findCharacter(cursor, end, ${literal[0]})`;
    return `space.findText(cursor, end, ${at}, ${length})`;
  }

  isAtText(): string {
    const text = this.text();
    const tests = isShort(text)
      ? Array.from(text.literal, (code, i) => `memory[cursor + ${i}] === ${code}`)
      : [`space.equals(cursor, ${text.at}, ${text.length})`];
    return [`${text.length} <= end - cursor`, ...tests].join(' && ');
  }

  isAtFoldedText(): string {
    return `${this.call(commonFoldedLength, this.text())} === ${this.text().length}`;
  }

  isMember({ at, length, literal }: Text, position = 'cursor'): string {
    if (literal === undefined) return `space.findCharacter(${at}, ${at} + ${length}, memory[${position}]) >= 0`;
    if (literal.length === 1) return `memory[${position}] === ${literal[0]}`;
    const members = new Uint8Array(512);
    for (const code of literal) members[code] = 1;
    return `${this.source.import(members)}[memory[${position}]] === 1`;
  }

  /** Passes the characters that are in the list, or those that are not, if the condition holds of where they stop. */
  scan(inside: boolean, condition: (stop: string) => string): void {
    const list = this.list();
    if (list.literal === undefined) {
      this.source.emit(`const stop = space.scan(cursor, end, ${list.at}, ${list.length}, ${inside});`);
    } else {
      this.source.emit('let stop = cursor;');
      this.source.emit(`while (stop < end && ${inside ? '' : '!'}(${this.isMember(list, 'stop')})) stop++;`);
    }
    this.test(condition('stop'));
    this.source.emit('cursor = stop;');
  }
}
