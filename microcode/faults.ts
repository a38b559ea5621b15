/** The faults, by number and by name. An instruction raises one by throwing it, before it has changed anything. */

export const FAULT_NUMBERS = {
  store: 1,
  mme1: 2,
  fault_tag_1: 3,
  timer_runout: 4,
  command: 5,
  derail: 6,
  lockup: 7,
  illegal_procedure: 10,
  overflow: 13,
  divide_check: 14,
  directed_0: 16,
  directed_1: 17,
  directed_2: 18,
  directed_3: 19,
  access_violation: 20,
  mme2: 21,
  mme3: 22,
  mme4: 23,
  fault_tag_2: 24,
  fault_tag_3: 25,
} as const;

/** The bit that each subtype turns on in word 1 of the control unit's state. */
const ACCESS_VIOLATION_BITS = {
  iro: 0,
  oeb: 1,
  e_off: 2,
  orb: 3,
  r_off: 4,
  owb: 5,
  w_off: 6,
  no_ga: 7,
  ocb: 8,
  ocall: 9,
  boc: 10,
  crt: 12,
  ralr: 13,
  oosb: 15,
} as const;
const ILLEGAL_PROCEDURE_BITS = { ill_op: 1, ill_mod: 2, ill_slv: 3, ill_proc: 4, ill_dig: 6 } as const;

export type FaultName = keyof typeof FAULT_NUMBERS;
export type AccessViolation = keyof typeof ACCESS_VIOLATION_BITS;
export type IllegalProcedure = keyof typeof ILLEGAL_PROCEDURE_BITS;

/** Not an Error: faults are routine, and a stack trace is costly. */
export class Fault {
  constructor(
    readonly name: FaultName,
    readonly subtype?: AccessViolation | IllegalProcedure,
    readonly subtypeBit?: number,
  ) {}

  get number(): number {
    return FAULT_NUMBERS[this.name];
  }

  /** For example `overflow` or `access_violation:oosb`. */
  toString(): string {
    return this.subtype === undefined ? this.name : `${this.name}:${this.subtype}`;
  }
}

export function accessViolation(subtype: AccessViolation): Fault {
  return new Fault('access_violation', subtype, ACCESS_VIOLATION_BITS[subtype]);
}

export function illegalProcedure(subtype: IllegalProcedure): Fault {
  return new Fault('illegal_procedure', subtype, ILLEGAL_PROCEDURE_BITS[subtype]);
}

export function directedFault(code: number): Fault {
  return new Fault(`directed_${code as 0 | 1 | 2 | 3}`);
}

/** Thrown to give up an instruction without a fault. It is not counted, and the next run tries it again. */
export class Abandonment {
  constructor(readonly reason: 'waiting' | 'quit') {}
}
