/** Copies the registers to their homes, where WebAssembly finds them, and back. */

import type { Cpu } from '../../microcode/cpu.js';
import { INDICATOR } from '../../microcode/registers.js';
import { signed, unsigned } from '../../microcode/word.js';
import { JIT_STATE } from '../layout.js';
import {
  A,
  CARRY,
  CODE_SEGMENT,
  E,
  IC,
  OTHER_INDICATORS,
  PR,
  Q,
  RESULT,
  RING,
  STATE_BYTES,
  TALLY_RUNOUT,
  TIMER_RUNS,
  TRUNCATION,
  X,
} from './cells.js';
import { keyOfSegment, segmentOfKey } from './words.js';

const TOP_BIT = 1 << 31;
const OWN_CELLS = INDICATOR.tallyRunout | INDICATOR.truncation;

export class Homes {
  /** A register's is at its `element`. One of 64 bits has the next too, for its high bits. */
  readonly elements: Int32Array;

  constructor(buffer: ArrayBuffer) {
    this.elements = new Int32Array(buffer, JIT_STATE, STATE_BYTES / 4);
  }

  fill(cpu: Cpu): void {
    const { elements } = this;
    this.setWide(A.element, signed(cpu.a));
    this.setWide(Q.element, signed(cpu.q));
    elements[RESULT.element] = cpu.zero ? 0 : 1;
    elements[RESULT.element + 1] = cpu.negative ? TOP_BIT : 0;
    elements[CARRY.element] = cpu.carry ? 1 : 0;
    elements[TALLY_RUNOUT.element] = cpu.minorIndicators & INDICATOR.tallyRunout ? 1 : 0;
    elements[TRUNCATION.element] = cpu.minorIndicators & INDICATOR.truncation ? 1 : 0;
    elements[OTHER_INDICATORS.element] = cpu.minorIndicators & ~OWN_CELLS;
    elements[E.element] = cpu.e;
    elements[TIMER_RUNS.element] = cpu.control.timerDeadline === Number.POSITIVE_INFINITY ? 0 : 1;
    elements[RING.element] = cpu.ring;
    elements[CODE_SEGMENT.element] = keyOfSegment(cpu.segment);
    elements[IC.element] = cpu.ic;
    for (let n = 0; n < 8; n++) {
      const pointer = cpu.pr[n];
      const cells = PR[n];
      elements[X[n].element] = cpu.x[n];
      elements[cells.ring.element] = pointer.ring;
      elements[cells.segment.element] = keyOfSegment(pointer.segment);
      elements[cells.word.element] = pointer.word;
      elements[cells.bit.element] = pointer.bit;
    }
  }

  /** Leaves PPR to the caller. */
  empty(cpu: Cpu): void {
    const { elements } = this;
    cpu.a = unsigned(this.getWide(A.element));
    cpu.q = unsigned(this.getWide(Q.element));
    cpu.negative = elements[RESULT.element + 1] < 0;
    cpu.zero = (elements[RESULT.element] | (elements[RESULT.element + 1] << 1)) === 0;
    cpu.carry = elements[CARRY.element] !== 0;
    cpu.e = elements[E.element];
    cpu.minorIndicators =
      elements[OTHER_INDICATORS.element] |
      (elements[TALLY_RUNOUT.element] * INDICATOR.tallyRunout) |
      (elements[TRUNCATION.element] * INDICATOR.truncation);
    for (let n = 0; n < 8; n++) {
      const pointer = cpu.pr[n];
      const cells = PR[n];
      cpu.x[n] = elements[X[n].element];
      pointer.ring = elements[cells.ring.element];
      pointer.segment = segmentOfKey(elements[cells.segment.element]);
      pointer.word = elements[cells.word.element];
      pointer.bit = elements[cells.bit.element];
    }
  }

  private getWide(element: number): number {
    return this.elements[element + 1] * 2 ** 32 + (this.elements[element] >>> 0);
  }

  private setWide(element: number, value: number): void {
    this.elements[element] = value;
    this.elements[element + 1] = Math.floor(value / 2 ** 32);
  }
}
