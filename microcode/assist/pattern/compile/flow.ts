/**
 * Jumps between any two places, which WebAssembly does not have.
 *
 * Each place is the end of a block that opens at the start of the code, so a jump forward is a branch. A jump
 * backward goes round a loop that encloses them all, and through a table.
 */

import { branchTable, type Code, END, Label, open } from '../../../wasm/code.js';
import type { Variable, Writer } from '../kernel/writer.js';

export class Flow {
  private readonly placed = new Set<Label>();
  /** The places that are jumped back to, with their numbers in the table. */
  private readonly numbers = new Map<Label, number>();
  private readonly wanted: Variable;
  private dispatch = new Label();

  constructor(private readonly w: Writer) {
    this.wanted = w.let(0);
  }

  /** All places and jumps are in what `writeBody` writes. */
  enclose(writeBody: () => void): void {
    this.w.loop((dispatch) => {
      const [opening, first]: [Code, Label] = [[], new Label()];
      this.dispatch = dispatch;
      this.w.emit(opening);
      this.numbers.set(first, 0);
      this.place(first);
      writeBody();
      const blocks = [...this.placed].reverse().map((label) => open(label));
      opening.push(blocks, branchTable(this.wanted, [...this.numbers.keys()], first));
    });
  }

  /** Not inside any other construct. */
  place(label: Label): void {
    this.placed.add(label);
    this.w.emit([END]);
  }

  jump(label: Label): void {
    if (!this.placed.has(label)) {
      this.w.goTo(label);
      return;
    }
    const number = this.numbers.get(label) ?? this.numbers.size;
    this.numbers.set(label, number);
    this.wanted.set(number);
    this.w.goTo(this.dispatch);
  }
}
