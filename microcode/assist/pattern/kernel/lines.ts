/** Lists the ends of the next records. Doing many at once spares a mispredicted branch for each. */

import { I64, i32, i64 } from '../../../wasm/code.js';
import { NEWLINE } from '../run/workspace.js';
import { LINE_LIST } from '../scratch.js';
import { equalTo, STRIDE } from './scans.js';
import { all, type Routine } from './writer.js';

const { add, sub } = i32;

const BLOCK = 64;
/** A request may end at its first record, so it does not look far beyond that. */
const REACH = 2048;
/** So many ends are stored from each block before it is asked how many it has. */
const USUAL_ENDS = 3;

/** Gives the size of the list, in bytes. */
export const listLines: Routine = (w, at, end) => {
  const newlines = equalTo(w, NEWLINE);
  const [size, enough] = [w.let(0), w.let(add(at, REACH))];
  w.while(all(i32.ltS(at, end), i32.or(i32.ltS(at, enough), i32.eqz(size))), () => {
    const bits = w.let(0, I64);
    for (let offset = 0; offset < BLOCK; offset += STRIDE) {
      bits.set(i64.or(bits, i64.shl(i64.extendU(newlines(add(at, offset))), offset)));
    }
    w.when(i32.ltS(sub(end, at), BLOCK), () => {
      bits.set(i64.and(bits, i64.sub(i64.shl(1, i64.extendU(sub(end, at))), 1)));
    });
    const next = w.let(size);
    w.increase(size, i32.shl(i32.wrap(i64.popcnt(bits)), 2));
    w.loop((again) => {
      for (let i = 0; i < USUAL_ENDS; i++) {
        w.stored(LINE_LIST + 4 * i, next).set(add(at, i32.wrap(i64.ctz(bits))));
        bits.set(i64.and(bits, i64.sub(bits, 1)));
      }
      w.increase(next, 4 * USUAL_ENDS);
      w.goToIf(i32.ltS(next, size), again);
    });
    w.increase(at, BLOCK);
  });
  return size;
};
