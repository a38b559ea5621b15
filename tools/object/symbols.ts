// The symbol table of an object segment: plain data, stored as JSON, read by the debugger.

/** A procedure, begin block or on unit. */
export interface Block {
  name: string;
  /** Its code in the text section, `end` excluded. */
  start: number;
  end: number;
}
