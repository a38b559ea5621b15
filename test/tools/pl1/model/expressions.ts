// Random PL/I expressions, each with its meaning worked out independently of the compiler.

import { type Choices, compose, type Piece, require } from './choices.js';
import { BOUNDS, type Kind, type Member, VARIABLES } from './variables.js';

type Rule<Result> = () => Piece<Result>;

const ALPHABETS = { char: 'ab c,1', bit: '01' };
export const PADDING = { char: ' ', bit: '0' };

export function fits(value: bigint, bits: number): bigint {
  require(value > -(2n ** BigInt(bits)) && value < 2n ** BigInt(bits));
  return value;
}

function modulo(left: bigint, right: bigint): bigint {
  require(right !== 0n);
  return ((left % right) + right) % right;
}

function constant<Value>(text: string, value: Value): Piece<Value> {
  return { text, meaning: () => value };
}

function pad(kind: 'char' | 'bit', left: string, right: string): [string, string] {
  const length = Math.max(left.length, right.length);
  return [left.padEnd(length, PADDING[kind]), right.padEnd(length, PADDING[kind])];
}

function position(index: number): bigint {
  return BigInt(index + 1);
}

export function substringRange(string: string, start: bigint, length: bigint): [number, number] {
  require(start >= 1n && length >= 0n && start + length - 1n <= string.length);
  return [Number(start) - 1, Number(start + length) - 1];
}

export class Expressions {
  /** The loop counters that are in scope. */
  counters: string[] = [];

  constructor(private readonly choose: Choices) {}

  /** A variable, with the name of the element that it stands for as its meaning. */
  reference(kind: Kind, depth: number): Piece<string> & { member: Member } {
    const member = this.choose.among(VARIABLES.filter((variable) => variable.kind === kind));
    if (!member.isArray) return { ...constant(member.name, member.name), member };
    const element = (index: bigint): string => {
      require(BOUNDS.includes(Number(index)));
      return `${member.name} (${index})`;
    };
    return { ...compose([this.small(-1, 2, depth)], (index) => `${member.name} (${index})`, element), member };
  }

  private variable<Value>(kind: Kind, depth: number): Piece<Value> {
    const { text, meaning } = this.reference(kind, depth - 1);
    return { text, meaning: (state) => state.get(meaning(state)) as Value };
  }

  /** A number that is likely to lie in the range. */
  small(low: number, high: number, depth: number): Piece<bigint> {
    const value = this.choose.between(low, high);
    const span = BigInt(high - low + 1);
    const reduced: Rule<bigint> = () =>
      compose(
        [this.number(depth - 1)],
        (x) => `mod (${x}, ${span}) + ${low}`,
        (x) => modulo(x, span) + BigInt(low),
      );
    return this.choose.rule([
      () => constant(`${value}`, BigInt(value)),
      ...(depth > 0 ? [reduced] : []),
      ...this.counters.map(
        (name): Rule<bigint> =>
          () => ({ text: name, meaning: (state) => state.get(name) as bigint }),
      ),
    ]);
  }

  private literalNumber(): Piece<bigint> {
    const { choose } = this;
    const power = 2n ** BigInt(choose.among([0, 1, 2, 3, 4, 9, 17, 18, 34, 35, 36, 60]));
    const value = choose.among([BigInt(choose.between(0, 9)), BigInt(choose.between(0, 300_000)), power, power - 1n]);
    return choose.between(0, 3) === 0 ? constant(`-${value}`, -value) : constant(`${value}`, value);
  }

  number(depth: number): Piece<bigint> {
    const { choose } = this;
    const leaves: Rule<bigint>[] = [
      () => this.literalNumber(),
      () => this.variable('fixed', depth),
      () => this.variable('fixed', depth),
    ];
    if (depth <= 0) return choose.rule(leaves);
    const number = (): Piece<bigint> => this.number(depth - choose.between(1, 2));
    const characters = (): Piece<string> => this.string('char', depth - choose.between(1, 2));
    const two =
      (format: (a: string, b: string) => string, meaning: (a: bigint, b: bigint) => bigint): Rule<bigint> =>
      () =>
        compose([number(), number()], format, (a, b) => fits(meaning(a, b), 70));
    const find =
      (name: string, meaning: (string: string, other: string) => number): Rule<bigint> =>
      () =>
        compose(
          [characters(), characters()],
          (a, b) => `${name} (${a}, ${b})`,
          (a, b) => position(meaning(a, b)),
        );
    const precision = choose.among([35, 71]);
    const quotient = (a: bigint, b: bigint): bigint => {
      require(b !== 0n);
      return fits(a / b, precision);
    };
    const indexOf = (string: string, pattern: string): number => (pattern === '' ? -1 : string.indexOf(pattern));
    return choose.rule([
      ...leaves,
      two(
        (a, b) => `(${a} + ${b})`,
        (a, b) => a + b,
      ),
      two(
        (a, b) => `(${a} - ${b})`,
        (a, b) => a - b,
      ),
      two(
        (a, b) => `(${a} * ${b})`,
        (a, b) => a * b,
      ),
      two((a, b) => `divide (${a}, ${b}, ${precision}, 0)`, quotient),
      two((a, b) => `mod (${a}, ${b})`, modulo),
      two((a, b) => `trunc (${a} / ${b})`, quotient),
      two(
        (a, b) => `floor (${a} / ${b})`,
        (a, b) => quotient(fits(a, 69) - modulo(a, fits(b, 69)), b),
      ),
      two(
        (a, b) => `trunc (${a} / ${b} + 1)`,
        (a, b) => quotient(fits(a, 34) + fits(b, 34), b),
      ),
      two(
        (a, b) => `min (${a}, ${b})`,
        (a, b) => (a - b < 0n ? a : b),
      ),
      two(
        (a, b) => `max (${a}, ${b})`,
        (a, b) => (a - b > 0n ? a : b),
      ),
      two(
        (a, b) => `difference (${a}, ${b})`,
        (a, b) => fits(a, 35) - fits(b, 35),
      ),
      () =>
        compose(
          [number()],
          (x) => `-(${x})`,
          (x) => -x,
        ),
      () =>
        compose(
          [number()],
          (x) => `abs (${x})`,
          (x) => (x < 0n ? -x : x),
        ),
      () =>
        compose(
          [number()],
          (x) => `sign (${x})`,
          (x) => BigInt(Math.sign(Number(x))),
        ),
      () =>
        compose(
          [number()],
          (x) => `binary (char (fixed (${x}, 71)), 71)`,
          (x) => x,
        ),
      () =>
        compose(
          [this.small(0, 5, depth)],
          (x) => `triangle (${x})`,
          (x) => (x > 0n ? (x * (x + 1n)) / 2n : 0n),
        ),
      () =>
        compose(
          [characters()],
          (x) => `length (${x})`,
          (x) => BigInt(x.length),
        ),
      () =>
        compose(
          [characters()],
          (x) => `rank (substr (${x} || "z", 1, 1))`,
          (x) => BigInt(`${x}z`.charCodeAt(0)),
        ),
      () =>
        compose(
          [this.string('bit', depth - 1)],
          (x) => `fixed (${x}, 71)`,
          (x) => fits(BigInt(`0b0${x}`), x.length > 70 ? 0 : 70),
        ),
      () =>
        compose(
          [this.string('bit', depth - 1), this.string('bit', 0)],
          (a, b) => `index (${a}, ${b})`,
          (a, b) => position(indexOf(a, b)),
        ),
      find('index', indexOf),
      find('search', (string, set) => [...string].findIndex((one) => set.includes(one))),
      find('verify', (string, set) => [...string].findIndex((one) => !set.includes(one))),
    ]);
  }

  private literalString(kind: 'char' | 'bit'): Piece<string> {
    const text = this.choose.text(
      ALPHABETS[kind],
      this.choose.among([0, 1, 1, 1, 2, 2, 3, 4, 7, kind === 'bit' ? 38 : 12]),
    );
    return constant(`"${text}"${kind === 'bit' ? 'b' : ''}`, text);
  }

  string(kind: 'char' | 'bit', depth: number): Piece<string> {
    const { choose } = this;
    const leaves: Rule<string>[] = [
      () => this.literalString(kind),
      () => this.variable(kind, depth),
      () => this.variable(kind, depth),
    ];
    if (depth <= 0) return choose.rule(leaves);
    const string = (): Piece<string> => this.string(kind, depth - choose.between(1, 2));
    const small = (low: number, high: number): Piece<bigint> => this.small(low, high, depth - 1);
    const count = (value: bigint): number => Math.max(Number(value), 0);
    const splitAt = (whole: string, pattern: string): number =>
      whole.includes(pattern) ? whole.indexOf(pattern) : whole.length;
    const join: Rule<string> = () =>
      compose(
        [string(), string()],
        (a, b) => `(${a} || ${b})`,
        (a, b) => a + b,
      );
    return choose.rule([
      ...leaves,
      join,
      join,
      () =>
        compose(
          [string(), small(1, 3), small(0, 3)],
          (s, i, n) => `substr (${s}, ${i}, ${n})`,
          (s, i, n) => s.slice(...substringRange(s, i, n)),
        ),
      () =>
        compose(
          [string(), small(1, 3)],
          (s, i) => `substr (${s}, ${i})`,
          (s, i) => s.slice(substringRange(s, i, 0n)[0]),
        ),
      () =>
        compose(
          [string()],
          (s) => `reverse (${s})`,
          (s) => [...s].reverse().join(''),
        ),
      () =>
        compose(
          [string(), small(0, 6)],
          (s, n) => `copy (${s}, ${n})`,
          (s, n) => s.repeat(count(n)),
        ),
      () =>
        compose(
          [string(), small(0, 6)],
          (s, n) => `${kind} (${s}, ${n})`,
          (s, n) => s.slice(0, count(n)).padEnd(count(n), PADDING[kind]),
        ),
      () =>
        compose(
          [string(), string()],
          (s, p) => `before (${s}, ${p})`,
          (s, p) => s.slice(0, splitAt(s, p)),
        ),
      () =>
        compose(
          [string(), string()],
          (s, p) => `after (${s}, ${p})`,
          (s, p) => s.slice(splitAt(s, p) + p.length),
        ),
      ...(kind === 'char' ? this.characterRules(string, depth) : this.bitRules(string, depth)),
    ]);
  }

  private characterRules(string: Rule<string>, depth: number): Rule<string>[] {
    const trimmed = (text: string, set: string): string =>
      text !== '' && set.includes(text[0]) ? trimmed(text.slice(1), set) : text;
    const reversed = (text: string): string => [...text].reverse().join('');
    const translated = (text: string, to: string, from: string): string =>
      Array.from(text, (one) => (from.includes(one) ? (to[from.indexOf(one)] ?? ' ') : one)).join('');
    return [
      () =>
        compose(
          [string()],
          (s) => `ltrim (${s})`,
          (s) => s.trimStart(),
        ),
      () =>
        compose(
          [string()],
          (s) => `rtrim (${s})`,
          (s) => s.trimEnd(),
        ),
      () => compose([string(), string()], (s, set) => `ltrim (${s}, ${set})`, trimmed),
      () =>
        compose(
          [string(), string()],
          (s, set) => `rtrim (${s}, ${set})`,
          (s, set) => reversed(trimmed(reversed(s), set)),
        ),
      () => compose([string(), string(), string()], (s, to, from) => `translate (${s}, ${to}, ${from})`, translated),
      () =>
        compose(
          [string()],
          (s) => `bracketed (${s})`,
          (s) => `<${s}>`,
        ),
      () =>
        compose(
          [string()],
          (s) => `first_two (${s})`,
          (s) => s.padEnd(2).slice(0, 2),
        ),
      () =>
        compose(
          [this.small(0, 9, depth)],
          (n) => `byte (${n} + 97)`,
          (n) => String.fromCharCode(Number(n) + 97),
        ),
      () =>
        compose(
          [this.number(depth - 1)],
          (n) => `ltrim (char (fixed (${n}, 71)))`,
          (n) => `${n}`,
        ),
      () =>
        compose(
          [this.string('bit', depth - 1)],
          (bits) => `char (${bits})`,
          (bits) => bits,
        ),
    ];
  }

  private bitRules(string: Rule<string>, depth: number): Rule<string>[] {
    const combine = (a: string, b: string, rule: string): string => {
      const [left, right] = pad('bit', a, b);
      return Array.from(left, (bit, index) => rule.padEnd(4, '0')[2 * Number(bit) + Number(right[index])]).join('');
    };
    const width = this.choose.among([1, 6, 18, 36, 40]);
    const asBits = (value: bigint): string =>
      modulo(value, 2n ** BigInt(width))
        .toString(2)
        .padStart(width, '0');
    return [
      () =>
        compose(
          [string(), string()],
          (a, b) => `(${a} & ${b})`,
          (a, b) => combine(a, b, '0001'),
        ),
      () =>
        compose(
          [string(), string()],
          (a, b) => `(${a} | ${b})`,
          (a, b) => combine(a, b, '0111'),
        ),
      () =>
        compose(
          [string()],
          (a) => `^(${a})`,
          (a) => combine(a, '', '1100'),
        ),
      () => compose([string(), string(), this.string('bit', 0)], (a, b, rule) => `bool (${a}, ${b}, ${rule})`, combine),
      () => compose([this.number(depth - 1)], (n) => `bit (fixed (mod (${n}, 2 ** ${width}), ${width}))`, asBits),
      () =>
        compose(
          [this.condition(depth - 1)],
          (test) => test,
          (test) => (test ? '1' : '0'),
        ),
    ];
  }

  /** One bit. */
  condition(depth: number): Piece<boolean> {
    const { choose } = this;
    const [relation, orders] = choose.among(
      Object.entries({ '=': [0], '^=': [-1, 1], '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] }),
    );
    const holds = <Value>(a: Value, b: Value): boolean => orders.includes(a < b ? -1 : a > b ? 1 : 0);
    const format = (a: string, b: string): string => `(${a} ${relation} ${b})`;
    const strings = (kind: 'char' | 'bit') => (): Piece<boolean> =>
      compose([this.string(kind, depth - 1), this.string(kind, depth - 2)], format, (a, b) =>
        holds(...pad(kind, a, b)),
      );
    const test = (): Piece<boolean> => this.condition(depth - 1);
    const compound: Rule<boolean>[] = [
      () =>
        compose(
          [test(), test()],
          (a, b) => `(${a} & ${b})`,
          (a, b) => a && b,
        ),
      () =>
        compose(
          [test(), test()],
          (a, b) => `(${a} | ${b})`,
          (a, b) => a || b,
        ),
      () =>
        compose(
          [test()],
          (a) => `^${a}`,
          (a) => !a,
        ),
      () =>
        compose(
          [this.string('char', depth - 1)],
          (s) => `is_blank (${s})`,
          (s) => s.trim() === '',
        ),
    ];
    return choose.rule([
      () => compose([this.number(depth), this.number(depth - 1)], format, holds),
      () => compose([this.number(depth), constant('0', 0n)], format, holds),
      strings('char'),
      strings('bit'),
      ...(depth > 0 ? compound : []),
    ]);
  }
}
