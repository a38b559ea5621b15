// The symbol table of an object segment: plain data, stored as JSON, read by the debugger.
//
// Addresses, offsets and extents are formulas, since many are known only at run time. In a formula an address is one
// number, `bitAddress (segment, word, bit)`, so that adding an offset in bits is plain addition.

export type Formula =
  | number
  /** The block's stack frame; word 0 of the object segment; the variable of level 1 that is being described. */
  | 'frame'
  | 'text'
  | 'variable'
  /** What is stored at an address: a signed word, or the address in an ITS pair or in a packed pointer. */
  | ['word' | 'pointer' | 'packed', Formula]
  /** An unsigned field of so many bits at an address. */
  | ['bits', Formula, number]
  /** `/` truncates; `>>` shifts right, keeping the sign. */
  | ['+' | '-' | '*' | '/' | '>>' | '&' | 'min' | 'max', Formula, Formula];

export interface Dimension {
  lower: Formula;
  upper: Formula;
  /** Bits from one element to the next. */
  stride: Formula;
}

/** A variable or a member of a structure. */
export interface Shape {
  name: string;
  type: 'fixed' | 'char' | 'bit' | 'pointer' | 'label' | 'entry' | 'area' | 'structure';
  /** The size of a fixed value (two's complement unless `unsigned`) or of a pointer (36 packed, else 72). */
  bits?: number;
  unsigned?: true;
  /** Of a string, or in words of an area. A varying string is a word with its current length, then this many. */
  length?: Formula;
  varying?: true;
  /** Its own, first to last. The address of an array is that of its first element. */
  dimensions?: Dimension[];
  /** Of a member: bits from the start of its structure. */
  offset?: Formula;
  members?: Shape[];
}

/** A variable of level 1. Those that the program never refers to are left out. */
export interface Variable extends Shape {
  storage: 'automatic' | 'static' | 'constant' | 'external' | 'based' | 'defined' | 'parameter';
  /** Absent for a based variable without a pointer of its own, and for a constant that has only a `value`. */
  address?: Formula;
  /** Of a scalar named constant: an integer in decimal, a character string, or a bit string as 0s and 1s. */
  value?: string;
}

/** What a function returns: in Q, AQ or PR2, by its last argument, or at an address. A `*` length is absent. */
export interface Result extends Shape {
  passing: 'registers' | 'argument' | Formula;
}

/** A procedure, begin block or on unit. Blocks that can never run are left out. */
export interface Block {
  /** The first name of a procedure, else `begin` or `on unit`. */
  name: string;
  kind: 'procedure' | 'begin' | 'on unit';
  /** Its code in the text section, `end` excluded. A begin block lies within its parent; other blocks lie apart. */
  start: number;
  end: number;
  entries: { name: string; offset: number; parameters?: string[]; result?: Result }[];
  /** The index of the block around it, and that block's frame. */
  parent?: number;
  parentFrame?: Formula;
  /** A quick block runs in the frame of its caller. A begin block that is not quick has a frame like a procedure's. */
  isQuick: boolean;
  /** Of a quick procedure with just one call: the text offset to return to. */
  returnsTo?: number;
  /**
   * Of any other quick procedure that makes calls: the word of the frame whose upper half is that offset. Its first
   * instruction stores it from X7. In the rest it stays in X7.
   */
  returnOffset?: number;
  variables: Variable[];
}

/** What a formula is evaluated against. `readWord` may throw if the word is out of reach. */
export interface FormulaContext {
  frame: number;
  text: number;
  variable?: number;
  readWord(segment: number, word: number): number;
}

const SEGMENT_SPAN = 2 ** 24;

export function bitAddress(segment: number, word: number, bit = 0): number {
  return segment * SEGMENT_SPAN + word * 36 + bit;
}

export function splitBitAddress(address: number): { segment: number; word: number; bit: number } {
  const offset = address % SEGMENT_SPAN;
  return { segment: Math.floor(address / SEGMENT_SPAN), word: Math.floor(offset / 36), bit: offset % 36 };
}

/** An unsigned field that may start anywhere and cross words. */
export function readField(context: Pick<FormulaContext, 'readWord'>, address: number, bits: number): bigint {
  const { segment, word, bit } = splitBitAddress(address);
  const words = Math.ceil((bit + bits) / 36);
  let all = 0n;
  for (let index = 0; index < words; index++) all = (all << 36n) | BigInt(context.readWord(segment, word + index));
  return BigInt.asUintN(bits, all >> BigInt(words * 36 - bit - bits));
}

export function evaluateFormula(formula: Formula, context: FormulaContext): number {
  if (typeof formula === 'number') return formula;
  if (typeof formula === 'string') return context[formula] ?? 0;
  const first = evaluateFormula(formula[1], context);
  const field = (position: number, bits: number): number => Number(readField(context, first + position, bits));
  if (formula.length === 2) {
    if (formula[0] === 'word')
      return Number(BigInt.asIntN(36, readField(context, first - ((first % SEGMENT_SPAN) % 36), 36)));
    if (formula[0] === 'packed')
      return bitAddress(field(6, 12) === 0o7777 ? 0o77777 : field(6, 12), field(18, 18), field(0, 6));
    if (field(30, 6) !== 0o43) throw new RangeError('a pointer on the way to it is not set');
    return bitAddress(field(3, 15), field(36, 18), field(57, 6));
  }
  const second = evaluateFormula(formula[2], context);
  switch (formula[0]) {
    case 'bits':
      return field(0, second);
    case '+':
      return first + second;
    case '-':
      return first - second;
    case '*':
      return first * second;
    case '/':
      return second === 0 ? 0 : Math.trunc(first / second);
    case '>>':
      return Math.floor(first / 2 ** second);
    case '&':
      return Number(BigInt(first) & BigInt(second));
    default:
      return Math[formula[0]](first, second);
  }
}
