// Values as text: PL/I's constants, with gdb's braces around arrays and structures.

import { isUtf8 } from 'node:buffer';
import { UserError } from '../host/errors.js';
import { type Shape, splitBitAddress } from '../object/symbols.js';
import { octal } from '../object/words.js';
import type { Format, Place } from './api.js';
import { formatPlace, NULL_SEGMENT } from './guest-memory.js';
import {
  calculate,
  element,
  isAggregate,
  load,
  member,
  placeOf,
  type Scalar,
  type Stored,
  type Value,
} from './storage.js';

const MOST_ELEMENTS = 200;
const MOST_UNITS = 4096;
const MOST_SHOWN_UNITS = 400;
/** A run of so many equal elements or trailing blanks is shown by its length. */
const LONG_RUN = 10;
const BLANK = 0o40;
const RADIX = { d: 10, o: 8, x: 16, t: 2 };

export interface Style {
  format?: Format;
  /** The name of the code at a place. */
  nameOf(place: Place): string | undefined;
}

export function formatValue(value: Value, style: Style): string {
  return value.kind === 'stored' ? formatStored(value, style, { left: MOST_ELEMENTS }) : formatScalar(value, style);
}

/** What cannot be read is shown by the reason, so that the rest still is. */
export function orReason(format: () => string): string {
  try {
    return format();
  } catch (error) {
    if (error instanceof UserError) return `<${error.message.replace(/\.$/, '')}>`;
    throw error;
  }
}

function formatStored(stored: Stored, style: Style, budget: { left: number }): string {
  const { shape, dimensions, context } = stored;
  if (dimensions.length > 0) return formatArray(stored, style, budget);
  if (shape.members) {
    const show = (each: Shape): string => orReason(() => formatStored(member(stored, each), style, budget));
    return `{${shape.members.map((each) => `${each.name} = ${show(each)}`).join(', ')}}`;
  }
  budget.left--;
  if (isAggregate(stored)) return `<an area of ${calculate(shape.length ?? 0, context)} words>`;
  return formatScalar(load(stored, MOST_UNITS), style);
}

function formatArray(array: Stored, style: Style, budget: { left: number }): string {
  const [{ lower, upper }] = array.dimensions;
  const runs: { text: string; count: number }[] = [];
  let index = lower;
  for (; index <= upper && budget.left > 0; index++) {
    const text = formatStored(element(array, index), style, budget);
    const last = runs.at(-1);
    if (last?.text === text) last.count++;
    else runs.push({ text, count: 1 });
  }
  const items = runs.flatMap(({ text, count }) =>
    count < LONG_RUN ? Array(count).fill(text) : `${text} <repeats ${count} times>`,
  );
  return `{${[...items, ...(index <= upper ? ['...'] : [])].join(', ')}}`;
}

function formatScalar(value: Scalar, { format, nameOf }: Style): string {
  if (value.kind === 'integer') return formatInteger(value.value, value.bits ?? 36, format);
  if (value.kind === 'pointer') {
    if (value.address === undefined) return '<not set>';
    const { segment, bit } = splitBitAddress(value.address);
    if (segment === NULL_SEGMENT) return 'null';
    const name = value.isCode ? nameOf(placeOf(value.address)) : undefined;
    return `${formatPlace(placeOf(value.address))}${bit ? `(${bit})` : ''}${name ? ` <${name}>` : ''}`;
  }
  const { kind, units, length } = value;
  if (kind === 'char') {
    if (format === undefined || format === 'c') return formatCharacters(units, length);
    return `{${units
      .slice(0, MOST_ELEMENTS)
      .map((unit) => formatInteger(BigInt(unit), 9, format))
      .join(', ')}}`;
  }
  const bits = units.slice(0, 3 * MOST_SHOWN_UNITS).join('');
  const more = bits.length < length ? '...' : '';
  if (format && format !== 't') return formatInteger(BigInt(`0b0${bits}`), bits.length, format) + more;
  if (format === 't' || length < 18 || length % 3 !== 0) return `"${bits}"b${more}`;
  return `"${BigInt(`0b${bits}`)
    .toString(8)
    .padStart(bits.length / 3, '0')}"b3${more}`;
}

function formatInteger(value: bigint, bits: number, format: Format = 'd'): string {
  if (format === 'd') return `${value}`;
  if (format === 'c') return `${value} ${formatCharacters([Number(value & 0o777n)], 1)}`;
  const digits = (value < 0n ? BigInt.asUintN(bits, value) : value).toString(RADIX[format]);
  return format === 't' ? digits : `0${format}${digits}`;
}

/** In quotes, with `\ooo` for what does not print. */
export function formatCharacters(units: number[], length: number): string {
  const used = units.findLastIndex((unit) => unit !== BLANK) + 1;
  const isPadded = units.length === length && length - used >= LONG_RUN && used <= MOST_SHOWN_UNITS;
  const shown = units.slice(0, isPadded ? used : MOST_SHOWN_UNITS);
  const bytes = Buffer.from(shown);
  const isText = shown.every((unit) => unit < 256) && isUtf8(bytes);
  const text = (isText ? bytes.toString() : String.fromCharCode(...shown))
    .replace(isText ? /\p{Cc}/gu : /[^ -~]/g, (character) => `\\${octal(character.charCodeAt(0), 3)}`)
    .replaceAll('"', '""');
  if (isPadded) return `"${text}" <and ${length - used} blanks>`;
  return shown.length < length ? `"${text}"... <${length} characters>` : `"${text}"`;
}

/** As a declaration would give them, with the extents as they now are. A precision is that of the storage. */
export function formatAttributes(stored: Stored): string {
  const { shape, dimensions, context } = stored;
  const { type, bits = 36, members } = shape;
  const bounds = dimensions.map(({ lower, upper }) => (lower === 1 ? upper : `${lower}:${upper}`));
  const words = bounds.length > 0 ? [`(${bounds.join(', ')})`] : [];
  if (members) {
    const first = { ...stored, dimensions: [] };
    const described = members.map((each) => `${each.name} ${orReason(() => formatAttributes(member(first, each)))}`);
    words.push(`{${described.join(', ')}}`);
  } else if (type === 'fixed') {
    words.push(shape.unsigned ? `fixed binary (${bits}) unsigned` : `fixed binary (${bits - 1})`);
  } else {
    words.push(shape.length === undefined ? type : `${type} (${calculate(shape.length, context)})`);
  }
  if (shape.varying) words.push('varying');
  if (type === 'pointer' && bits === 36) words.push('unaligned');
  return words.join(' ');
}
