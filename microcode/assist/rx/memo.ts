/** What the backtracker remembers about one string: for a state and a position, a small number. */

const PAGE_BITS = 7;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
/** Positions are below 2^21. */
const PAGES_PER_STATE = 2 ** (21 - PAGE_BITS);
const MAX_ENTRIES = 1 << 25;

export const UNKNOWN = -1;
const MAX_VALUE = 0xfffe;

/** Pages are made as they are needed. When there are too many, all is forgotten: that costs time only. */
export class Memo {
  private readonly pages = new Map<number, number>();
  private entries = new Uint16Array(1 << 12);

  clear(): void {
    if (this.pages.size > 0) this.pages.clear();
  }

  get(state: number, position: number): number {
    const page = this.pages.get(state * PAGES_PER_STATE + (position >> PAGE_BITS));
    return page === undefined ? UNKNOWN : this.entries[page + (position & PAGE_MASK)] - 1;
  }

  set(state: number, position: number, value: number): void {
    const key = state * PAGES_PER_STATE + (position >> PAGE_BITS);
    const page = this.pages.get(key) ?? this.addPage(key);
    this.entries[page + (position & PAGE_MASK)] = value + 1;
  }

  /**
   * For a state whose numbers are distances back over positions that have failed: notes that this position has, and
   * answers the nearest below it that has not, or the floor. Each search shortens the way for the next.
   */
  nextBelow(state: number, failed: number, floor: number): number {
    let found = failed;
    while (found > floor && (found === failed || this.get(state, found) !== UNKNOWN)) {
      found -= Math.max(this.get(state, found), 1);
    }
    for (let position = failed; position > found; ) {
      const distance = Math.max(this.get(state, position), 1);
      this.set(state, position, Math.min(position - found, MAX_VALUE));
      position -= distance;
    }
    return Math.max(found, floor);
  }

  private addPage(key: number): number {
    if (this.pages.size << PAGE_BITS === MAX_ENTRIES) this.pages.clear();
    const page = this.pages.size << PAGE_BITS;
    if (page === this.entries.length) {
      const larger = new Uint16Array(2 * page);
      larger.set(this.entries);
      this.entries = larger;
    }
    this.entries.fill(0, page, page + PAGE_MASK + 1);
    this.pages.set(key, page);
    return page;
  }
}
