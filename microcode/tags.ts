/** The fields of an instruction's lower half, and the values of its tag. */

export const POINTER_FLAG = 0o100;
export const TAG_MASK = 0o77;

/** The class of a tag is in its two high bits. */
export const CLASS_MASK = 0o60;
export enum CLASS {
  r = 0o00,
  ri = 0o20,
  it = 0o40,
  ir = 0o60,
}

/** In the classes R, RI and IR, the four low bits name a register. From `x0` on they are the index registers. */
export const REGISTER_MASK = 0o17;
export enum REGISTER {
  n = 0,
  au = 1,
  qu = 2,
  du = 3,
  ic = 4,
  al = 5,
  ql = 6,
  dl = 7,
  x0 = 8,
}

/** The tags of class IT. */
export enum TAG {
  f1 = 0o40,
  itp = 0o41,
  its = 0o43,
  sd = 0o44,
  scr = 0o45,
  f2 = 0o46,
  f3 = 0o47,
  ci = 0o50,
  i = 0o51,
  sc = 0o52,
  ad = 0o53,
  di = 0o54,
  dic = 0o55,
  id = 0o56,
  idc = 0o57,
}
