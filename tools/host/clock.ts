const MILLISECONDS_FROM_1901_TO_1970 = -Date.UTC(1901, 0, 1);

/** A host time, in milliseconds since 1970, as the machine counts it: microseconds since 1901. */
export function machineTime(milliseconds: number): number {
  return Math.max(0, Math.floor(milliseconds + MILLISECONDS_FROM_1901_TO_1970) * 1000);
}
