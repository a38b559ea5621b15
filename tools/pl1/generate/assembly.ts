// The text section while it is being made: words, labels and constants whose places are decided at the end.

import { opcodeByMnemonic } from '../../../microcode/opcodes.js';
import type { Word } from '../../object/module.js';
import type { Position } from '../diagnostics.js';
import { Label, type Slot } from '../ir/nodes.js';
import type { Block } from '../scopes/model.js';

export const HALF = 2 ** 18;

/** The register modifiers. X0 to X7 follow from `x0`. */
export const TAG = { none: 0, au: 1, du: 3, ic: 4, al: 5, ql: 6, dl: 7, x0: 8, indirect: 0o20 } as const;

export interface Operand {
  /** Counted from the pointer register or from the target, if there is one. */
  offset: number;
  base?: number;
  target?: Slot;
  tag: number;
}

export interface WordItem {
  kind: 'word';
  word: Word;
  /** Its offset is added to the upper half of the word, or with `isLow` to the lower. */
  target?: Slot;
  isLow?: boolean;
  /** The mnemonic, if this is a transfer to `target` that may be redirected or dropped. */
  transfer?: string;
  /** The word is dropped unless something reads this slot. */
  storesTo?: Slot;
}

export type Item =
  | WordItem
  | { kind: 'label'; label: Label }
  | { kind: 'line'; at: Position }
  | { kind: 'start' | 'end'; block: Block }
  /** Filled in when the whole program has been generated. */
  | { kind: 'later'; items: () => Item[] };

export interface Text {
  words: Word[];
  /** The constants start here. */
  codeLength: number;
  lines: { offset: number; at: Position }[];
  ranges: Map<Block, { start: number; end: number }>;
}

export function opcodeField(mnemonic: string): number {
  const opcode = opcodeByMnemonic(mnemonic);
  if (!opcode) throw new Error(`there is no instruction ${mnemonic}`);
  return opcode.code * 2 ** 8;
}

/** Bits 0-17 of an instruction or a descriptor. */
export function addressField({ offset, base }: Operand): number {
  return (base === undefined ? offset & (HALF - 1) : (base << 15) | (offset & 0o77777)) * HALF;
}

export function instruction(mnemonic: string, operand: Operand): WordItem {
  const pointerFlag = operand.base === undefined ? 0 : 0o100;
  const word = addressField(operand) + opcodeField(mnemonic) + pointerFlag + operand.tag;
  return { kind: 'word', word, target: operand.target };
}

export function direct(offset: number, tag: number = TAG.none): Operand {
  return { offset, tag };
}

export function based(base: number, offset: number, tag: number = TAG.none): Operand {
  return { base, offset, tag };
}

export function transfer(mnemonic: string, target: Slot): WordItem {
  return { ...instruction(mnemonic, { offset: 0, target, tag: TAG.none }), transfer: mnemonic };
}

const OPPOSITE_PAIRS = [
  ['tze', 'tnz'],
  ['tmi', 'tpl'],
  ['tmoz', 'tpnz'],
  ['tnc', 'trc'],
  ['ttn', 'ttf'],
];
const OPPOSITE_TRANSFER = new Map(OPPOSITE_PAIRS.flatMap(([a, b]) => [[a, b] as const, [b, a] as const]));

/** `extras` gives the words of constants that hold addresses themselves. */
export function layOutText(generated: Item[], isRead: (slot: Slot) => boolean, extras: Map<Slot, WordItem[]>): Text {
  const items = shortenTransfers(
    generated
      .flatMap((item) => (item.kind === 'later' ? item.items() : item))
      .filter((item) => item.kind !== 'word' || !item.storesTo || isRead(item.storesTo)),
  );
  const text: Text = { words: [], codeLength: 0, lines: [], ranges: new Map() };
  const references: [index: number, slot: Slot, scale: number][] = [];
  const append = ({ word, target, isLow }: WordItem): void => {
    if (target) references.push([text.words.length, target, isLow ? 1 : HALF]);
    text.words.push(word);
  };

  for (const item of items) {
    const offset = text.words.length;
    if (item.kind === 'word') append(item);
    else if (item.kind === 'label') item.label.offset = offset;
    else if (item.kind === 'start') text.ranges.set(item.block, { start: offset, end: offset });
    else if (item.kind === 'end')
      text.ranges.set(item.block, { start: text.ranges.get(item.block)?.start ?? 0, end: offset });
    else if (item.kind === 'line') {
      if (text.lines.at(-1)?.offset === offset) text.lines.pop();
      const previous = text.lines.at(-1)?.at;
      if (previous?.line !== item.at.line || previous.source !== item.at.source)
        text.lines.push({ offset, at: item.at });
    }
  }
  text.codeLength = text.words.length;

  for (const [index, slot, scale] of references) {
    if (slot.offset === undefined) {
      if (slot instanceof Label) throw new Error('a transfer goes to a label that was never placed');
      if (slot.words > 1 && text.words.length % 2 === 1) text.words.push(0);
      slot.offset = text.words.length;
      for (const item of extras.get(slot) ?? []) append(item);
      for (const word of slot.data ?? []) text.words.push(word);
    }
    text.words[index] = (text.words[index] + slot.offset * scale) % (HALF * HALF);
  }
  return text;
}

/** Redirects a transfer to a transfer, drops one to the next word, and turns a branch around a transfer into one. */
function shortenTransfers(items: Item[]): Item[] {
  const wordAfter = new Map<Slot, WordItem>();
  const nextWord = new Map<Item, WordItem | undefined>();
  const labelled = new Set<Item | undefined>();
  let following: WordItem | undefined;
  for (const item of items.toReversed()) {
    if (item.kind === 'word') {
      nextWord.set(item, following);
      following = item;
    } else if (item.kind === 'label' && following) {
      wordAfter.set(item.label, following);
      labelled.add(following);
    }
  }
  const destination = (start: Slot): Slot => {
    let label = start;
    for (let hops = 0; hops < 8; hops++) {
      const word = wordAfter.get(label);
      if (word?.transfer !== 'tra' || !word.target) break;
      label = word.target;
    }
    return label;
  };

  let absorbed: Item | undefined;
  return items.flatMap((item) => {
    if (item === absorbed) return [];
    if (item.kind !== 'word' || !item.transfer || !item.target) return item;
    const next = nextWord.get(item);
    const landing = wordAfter.get(item.target);
    if (item.transfer === 'tra' && landing === next) return [];
    const opposite = OPPOSITE_TRANSFER.get(item.transfer);
    if (opposite && next?.transfer === 'tra' && next.target && !labelled.has(next) && landing === nextWord.get(next)) {
      absorbed = next;
      return transfer(opposite, destination(next.target));
    }
    return transfer(item.transfer, destination(item.target));
  });
}
