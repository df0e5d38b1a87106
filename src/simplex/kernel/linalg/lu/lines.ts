import { type Floats, type Ints, type int, newFloats, newInts } from '../../../../runtime/kernel-language.js';
import { grownFloats, grownInts } from './entries.js';

/** The rows or the columns ("lines") of a sparse matrix. A line that outgrows its room moves to the end of the store. */
export class SparseLines {
  /** Line i has the entries from start[i] to end[i]. */
  readonly start: Ints;
  readonly end: Ints;
  index: Ints = newInts(0);
  value: Floats = newFloats(0);
  private readonly limit: Ints;
  private readonly hasValues: boolean;
  used: int = 0;
  capacity: int = 0;

  /** Without values only the pattern is kept. */
  constructor(lines: int, hasValues: boolean) {
    this.start = newInts(lines);
    this.end = newInts(lines);
    this.limit = newInts(lines);
    this.hasValues = hasValues;
  }

  /** Forgets every line. Each must be opened before it is used. */
  reset(): void {
    this.used = 0;
  }

  length(line: int): int {
    return this.end[line] - this.start[line];
  }

  /** Starts an empty line, with room for so many entries. */
  open(line: int, room: int): void {
    const start = this.used;
    if (start + room > this.capacity) this.grow(start + room);
    this.used = start + room;
    this.start[line] = start;
    this.end[line] = start;
    this.limit[line] = start + room;
  }

  /** Forgets every line, and takes the first entries of the store as `count` lines of these lengths. */
  reopenFull(count: int, lengths: Ints): void {
    const start = this.start;
    const end = this.end;
    const limit = this.limit;
    let used = 0;
    for (let line = 0; line < count; line++) {
      start[line] = used;
      used += lengths[line];
      end[line] = used;
      limit[line] = used;
    }
    this.used = used;
  }

  /** Makes room for so many more entries. The line, `index` and `value` may all move. */
  makeRoom(line: int, more: int): void {
    if (this.end[line] + more > this.limit[line]) this.move(line, more);
  }

  /** There must be room. */
  push(line: int, other: int, entry: number): void {
    const at = this.end[line];
    this.end[line] = at + 1;
    this.index[at] = other;
    this.value[at] = entry;
  }

  /** Where a line has the entry; it must be there. */
  find(line: int, other: int): int {
    const index = this.index;
    let at = this.start[line];
    while (index[at] !== other) at++;
    return at;
  }

  private move(line: int, more: int): void {
    const from = this.start[line];
    const length = this.length(line);
    this.open(line, 2 * (length + more) + 2);
    const to = this.start[line];
    const index = this.index;
    const value = this.value;
    for (let t = 0; t < length; t++) index[to + t] = index[from + t];
    if (this.hasValues) for (let t = 0; t < length; t++) value[to + t] = value[from + t];
    this.end[line] = to + length;
  }

  private grow(least: int): void {
    this.capacity = 2 * least + 256;
    this.index = grownInts(this.index, this.used, this.capacity);
    if (this.hasValues) this.value = grownFloats(this.value, this.used, this.capacity);
  }
}
