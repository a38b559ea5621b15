/**
 * The string routines that translated code calls. They work eight characters at a time, and may read past the end of
 * a string. A string is the byte address of its first character, and a length in characters.
 */

import {
  type Code,
  call,
  copyBytes,
  I32,
  I64,
  i32,
  i64,
  type Local,
  Locals,
  maximum,
  minimum,
  repeatWhile,
  result,
  V128,
  type Value,
  v128,
  when,
} from '../../microcode/wasm/code.js';
import type { FunctionDefinition } from '../../microcode/wasm/encode.js';
import { WATCH_MAP } from '../layout.js';
import { WATCH } from '../memory.js';
import { CHUNK_BITS, Chunks } from './bit-chunks.js';

const VECTOR_BYTES = 16;
/** From this many bytes on, the host's own copy is worth its call. */
const LONG_COPY_BYTES = 512;
/** What a move returns. A refused move has changed nothing. */
const MOVED = 0;
const REFUSED = 1;

/** Its parameters are the function's own, after the first. */
type Routine = (locals: Locals, ...parameters: Value[]) => Code;

const bytesOf = (characters: Value): Value => i32.shl(characters, 1);
const advance = (local: Local, step: number): Code => local.set(i32.add(local.get, step));

/** Runs `body` for an offset from `first`, by `step`, while it is below `end`. */
function forEach(offset: Local, first: Value, end: Value, step: number, ...body: Code[]): Code {
  return [offset.set(first), repeatWhile(i32.ltS(offset.get, end), body, advance(offset, step))];
}

function refuseIfAnyWatched(locals: Locals, first: Value, last: Value): Code {
  const word = locals.add(I32);
  const marks = i64.xor(i64.load(word.get, WATCH_MAP), BigInt(WATCH.unwatched) * 0x0101010101010101n);
  const beyondLast = i64.extendU(i32.shl(i32.sub(i32.add(word.get, 7), last), 3));
  return [
    forEach(word, first, i32.sub(last, 7), 8, when(i64.ne(marks, 0), result(REFUSED))),
    when(i64.ne(i64.shl(marks, beyondLast), 0), result(REFUSED)),
  ];
}

/** Refuses a move if any word of its target is watched. */
function refuseIfWatched(locals: Locals, to: Value, length: Value): Code {
  const last = i32.shrU(i32.sub(i32.add(to, bytesOf(length)), 1), 3);
  return [when(i32.eqz(length), result(MOVED)), refuseIfAnyWatched(locals, i32.shrU(to, 3), last)];
}

/** Copies as if through a buffer. A short string goes as two pieces, both loaded before either is stored. */
function copy(locals: Locals, to: Value, from: Value, bytes: Value): Code {
  const offset = locals.add(I32);
  const vector = locals.add(V128);
  const inTwoPieces = (size: number, tail: Local, load: typeof i32.load, store: typeof i32.store): Code =>
    when(
      i32.ltU(i32.sub(bytes, size), size),
      tail.set(load(i32.sub(i32.add(from, bytes), size))),
      store(to, load(from)),
      store(i32.sub(i32.add(to, bytes), size), tail.get),
    );
  const lastVector = i32.sub(bytes, VECTOR_BYTES);
  const byHost = i32.or(i32.geU(bytes, LONG_COPY_BYTES), i32.ltU(i32.sub(to, from), bytes));
  return [
    when(
      i32.ltU(bytes, VECTOR_BYTES),
      inTwoPieces(8, locals.add(I64), i64.load, i64.store),
      inTwoPieces(4, offset, i32.load, i32.store),
      when(i32.eq(bytes, 2), i32.store16(to, i32.load16(from))),
    ),
    when(
      i32.geU(bytes, VECTOR_BYTES),
      when(byHost, copyBytes(to, from, bytes)),
      when(
        i32.eqz(byHost),
        vector.set(v128.load(i32.add(from, lastVector))),
        forEach(offset, 0, lastVector, VECTOR_BYTES, [
          v128.store(i32.add(to, offset.get), v128.load(i32.add(from, offset.get))),
        ]),
        v128.store(i32.add(to, lastVector), vector.get),
      ),
    ),
  ];
}

function pad(locals: Locals, start: Value, end: Value, fill: Value): Code {
  const at = locals.add(I32);
  const vector = locals.add(V128);
  const lastVector = i32.sub(end, VECTOR_BYTES);
  return [
    when(
      i32.geS(lastVector, start),
      vector.set(v128.splat(fill)),
      forEach(at, start, lastVector, VECTOR_BYTES, v128.store(at.get, vector.get)),
      v128.store(lastVector, vector.get),
      result(MOVED),
    ),
    forEach(at, start, end, 2, i32.store16(at.get, fill)),
    result(MOVED),
  ];
}

/** Whether `later` lies inside the `bytes` that start at `earlier`, so that a move would read what it has written. */
function rereads(earlier: Value, later: Value, bytes: Value): Value {
  return i32.and(i32.ltU(i32.sub(later, earlier), bytes), i32.ne(later, earlier));
}

/** Runs `found` at the first character for which `matches`, given a byte offset, has a lane on. */
function search(locals: Locals, at: Local, from: Value, end: Value, matches: Value, found: Code): Code {
  const mask = locals.add(I32);
  return forEach(at, from, end, VECTOR_BYTES, [
    mask.set(v128.byteMask(matches)),
    // A match beyond the end leaves the offset there, which ends the loop.
    when(mask.get, at.set(i32.add(at.get, i32.ctz(mask.get))), when(i32.ltS(at.get, end), found)),
  ]);
}

/** Looks at `places` places from the right, and gives what `found` makes of the count passed over. */
function searchBackward(locals: Locals, start: Value, places: Value, test: (at: Value, passed: Value) => Code): Code {
  const passed = locals.add(I32);
  const at = i32.add(start, bytesOf(i32.sub(i32.sub(places, 1), passed.get)));
  return forEach(passed, 0, places, 1, test(at, passed.get));
}

/** `rule` is a truth table, with the fill above it. The result is 0 if all the bits that it gives are. */
function combineBits(stores: boolean): Routine {
  return (locals, target, length, start, first, end, rule) => {
    const chunks = new Chunks((type) => locals.add(type));
    const offset = locals.add(I32);
    const source = { start, first, end, fill: i32.shrU(rule, 4) };
    const round = chunks.combine(source, target, length, offset.get, rule, stores);
    return [forEach(offset, 0, length, CHUNK_BITS, round), result(chunks.outcome.get)];
  };
}

const ROUTINES = {
  moveFromLeft(locals, to, toLength, from, fromLength, fill) {
    const bytes = locals.add(I32);
    return [
      refuseIfWatched(locals, to, toLength),
      bytes.set(bytesOf(minimum(toLength, fromLength))),
      when(rereads(from, to, bytes.get), result(REFUSED)),
      copy(locals, to, from, bytes.get),
      pad(locals, i32.add(to, bytes.get), i32.add(to, bytesOf(toLength)), fill),
    ];
  },
  moveFromRight(locals, to, toLength, from, fromLength, fill) {
    const [bytes, target, source] = [locals.add(I32), locals.add(I32), locals.add(I32)];
    return [
      refuseIfWatched(locals, to, toLength),
      bytes.set(bytesOf(minimum(toLength, fromLength))),
      target.set(i32.sub(i32.add(to, bytesOf(toLength)), bytes.get)),
      source.set(i32.sub(i32.add(from, bytesOf(fromLength)), bytes.get)),
      when(rereads(target.get, source.get, bytes.get), result(REFUSED)),
      copy(locals, target.get, source.get, bytes.get),
      pad(locals, to, target.get, fill),
    ];
  },
  translate(locals, to, toLength, from, fromLength, fill, table) {
    const [bytes, offset] = [locals.add(I32), locals.add(I32)];
    const translated = (character: Value): Value => i32.load16(i32.add(table, bytesOf(character)));
    const end = i32.add(to, bytesOf(toLength));
    return [
      refuseIfWatched(locals, to, toLength),
      bytes.set(bytesOf(minimum(toLength, fromLength))),
      when(rereads(from, to, bytes.get), result(REFUSED)),
      when(i32.and(i32.ltU(table, end), i32.ltU(to, i32.add(table, bytesOf(512)))), result(REFUSED)),
      forEach(offset, 0, bytes.get, 2, [
        i32.store16(i32.add(to, offset.get), translated(i32.load16(i32.add(from, offset.get)))),
      ]),
      pad(locals, i32.add(to, bytes.get), end, translated(fill)),
    ];
  },

  /** The difference at the first place where the strings differ, or 0. */
  compare(locals, left, leftLength, right, rightLength, fill) {
    const [at, common] = [locals.add(I32), locals.add(I32)];
    const fills = locals.add(V128);
    const [leftAt, rightAt] = [i32.add(left, at.get), i32.add(right, at.get)];
    const upTo = (start: Value, end: Value, vectors: [Value, Value], characters: [Value, Value]): Code =>
      search(locals, at, start, end, v128.ne(...vectors), result(i32.sub(...characters)));
    return [
      common.set(bytesOf(minimum(leftLength, rightLength))),
      upTo(0, common.get, [v128.load(leftAt), v128.load(rightAt)], [i32.load16(leftAt), i32.load16(rightAt)]),
      fills.set(v128.splat(fill)),
      upTo(common.get, bytesOf(leftLength), [v128.load(leftAt), fills.get], [i32.load16(leftAt), fill]),
      upTo(common.get, bytesOf(rightLength), [fills.get, v128.load(rightAt)], [fill, i32.load16(rightAt)]),
      result(0),
    ];
  },

  // The scans give the number of places passed over, which is all of them if nothing is found.
  findCharacter(locals, start, length, sought, ignored) {
    const at = locals.add(I32);
    const [mask, wanted] = [locals.add(V128), locals.add(V128)];
    const matches = v128.eq(v128.or(v128.load(i32.add(start, at.get)), mask.get), wanted.get);
    return [
      mask.set(v128.splat(ignored)),
      wanted.set(v128.splat(i32.or(sought, ignored))),
      search(locals, at, 0, bytesOf(length), matches, result(i32.shrU(at.get, 1))),
      result(length),
    ];
  },
  findLastCharacter: (locals, start, length, sought, ignored) => [
    searchBackward(locals, start, length, (at, passed) =>
      when(i32.eq(i32.or(i32.load16(at), ignored), i32.or(sought, ignored)), result(passed)),
    ),
    result(length),
  ],
  findPair(locals, start, places, first, second) {
    const at = locals.add(I32);
    const [firsts, seconds] = [locals.add(V128), locals.add(V128)];
    const place = i32.add(start, at.get);
    const matches = v128.and(v128.eq(v128.load(place), firsts.get), v128.eq(v128.load(place, 2), seconds.get));
    return [
      firsts.set(v128.splat(first)),
      seconds.set(v128.splat(second)),
      search(locals, at, 0, bytesOf(places), matches, result(i32.shrU(at.get, 1))),
      result(places),
    ];
  },
  findLastPair: (locals, start, places, first, second) => [
    searchBackward(locals, start, places, (at, passed) =>
      when(i32.eq(i32.load(at), i32.or(first, i32.shl(second, 16))), result(passed)),
    ),
    result(places),
  ],

  /** Of the words from one absolute address to another. */
  isAnyWatched: (locals, first, last) => [refuseIfAnyWatched(locals, first, last), result(0)],
  combineBits: combineBits(true),
  testBits: combineBits(false),
  compareBits(locals, left, leftLength, right, rightLength, fill) {
    const chunks = new Chunks((type) => locals.add(type));
    const offset = locals.add(I32);
    const first = { start: left, first: 0, end: leftLength, fill };
    const second = { start: right, first: 0, end: rightLength, fill };
    const round = [chunks.compare(first, second, offset.get), when(chunks.outcome.get, result(chunks.outcome.get))];
    return [forEach(offset, 0, maximum(leftLength, rightLength), CHUNK_BITS, round), result(0)];
  },
} satisfies Record<string, Routine>;

export type RoutineName = keyof typeof ROUTINES;
const NAMES = Object.keys(ROUTINES) as RoutineName[];

/** Every translation imports the routines, in the order of `defineRoutines`. */
export function callRoutine(name: RoutineName, ...operands: Value[]): Code {
  return call(NAMES.indexOf(name), ...operands);
}

export function defineRoutines(): FunctionDefinition[] {
  return NAMES.map((name) => {
    const routine: Routine = ROUTINES[name];
    const locals = new Locals(routine.length - 1);
    return { name, locals, body: routine(locals, ...locals.parameters.map((parameter) => parameter.get)) };
  });
}
