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

  private constructor(
    private readonly w: Writer,
    private readonly wanted: Variable,
    private readonly dispatch: Label,
  ) {}

  static write(w: Writer, writeBody: (flow: Flow) => void): void {
    const wanted = w.let(0);
    w.loop((dispatch) => {
      const flow = new Flow(w, wanted, dispatch);
      const [opening, first]: [Code, Label] = [[], new Label()];
      w.emit(opening);
      flow.numbers.set(first, 0);
      flow.place(first);
      writeBody(flow);
      const blocks = [...flow.placed].reverse().map((label) => open(label));
      opening.push(blocks, branchTable(wanted, [...flow.numbers.keys()], first));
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
